"""The generic checks, which work for any record, model and quantity."""
