"""The branching network with input during avalanches (Das & Levina 2019, Sec. II B)."""
