"""Comparing a sample with a law or a mean. docs/statistics.md gives the reasons."""
