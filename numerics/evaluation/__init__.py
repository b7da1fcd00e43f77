"""Turning formula records into numbers."""
