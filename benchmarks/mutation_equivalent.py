"""The mutants that no check can catch, each with the reason."""

EQUIVALENT: dict[str, str] = {}
"""By the mutant's line as the command prints it."""
