"""What the EHE formulas predict."""
