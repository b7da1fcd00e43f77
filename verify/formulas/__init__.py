"""Judging a formula that a user brings."""
