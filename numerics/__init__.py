"""Models, the numbers that their formulas give, and their simulators."""

import lazy_loader

# The public names are in __init__.pyi. They load on first use, so a simulator never loads SymPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
