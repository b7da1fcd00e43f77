"""Formulas about neuronal avalanches, each typed once as a SymPy record."""

from derivations.catalogue import formulas
from derivations.record import Formula

__all__ = ["Formula", "formulas"]
