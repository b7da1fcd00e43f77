"""Excitable networks. `A[i, j]` is the chance that a firing passes from i to j."""
