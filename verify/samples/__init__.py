"""Judging sizes or durations from someone else's simulator."""
