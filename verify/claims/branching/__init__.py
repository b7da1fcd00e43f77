"""Claims about the branching model with input."""
