"""Claims about the levels model."""
