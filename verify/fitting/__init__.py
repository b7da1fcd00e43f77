"""Fitting power laws by maximum likelihood. Nothing here is compiled, so a fit starts at once."""
