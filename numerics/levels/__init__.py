"""The levels model, with input during avalanches (Das & Levina 2019)."""
