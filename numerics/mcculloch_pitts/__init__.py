"""Stochastic McCulloch–Pitts cascades: inputs add, and nothing is refractory."""
