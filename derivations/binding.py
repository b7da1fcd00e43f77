"""Expressions that bind a symbol, as a sum does its index."""

from typing import Any

from sympy import Expr, Symbol


class Binding(Expr):
    """By default the second argument is bound in the first. `latex` and `text` format them all."""

    is_commutative = True
    latex: str
    text: str

    @property
    def free_symbols(self) -> set[Symbol]:
        body, bound, *others = self.args
        return (body.free_symbols - {bound}).union(*(other.free_symbols for other in others))

    def _latex(self, printer: Any) -> str:
        return self.latex.format(*map(printer._print, self.args))

    def _sympystr(self, printer: Any) -> str:
        return self.text.format(*map(printer._print, self.args))
