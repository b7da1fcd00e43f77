"""Evaluating the laws of the limit N → ∞."""
