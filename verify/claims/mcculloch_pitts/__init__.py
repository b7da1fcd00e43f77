"""Claims about stochastic McCulloch–Pitts cascades."""
