"""Stochastic McCulloch–Pitts cascades (Ju, Kim & Bassett). `A[i, j]` is the weight from j to i."""
