"""Claims about the EHE model."""
