"""Evaluating the records and the metrics."""
