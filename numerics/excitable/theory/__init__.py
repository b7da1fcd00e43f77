"""The branching approximation, on sparse matrices."""
