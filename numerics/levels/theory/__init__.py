"""The laws of the levels model, as numbers."""
