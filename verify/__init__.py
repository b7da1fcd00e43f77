"""Judging formulas about neuronal avalanches against proofs, enumerations and simulations."""

import lazy_loader

# The public names are in __init__.pyi. They load on first use, so `verify --help` is quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
