"""Determinants whose size is a symbol."""

from sympy import Expr, Matrix, S, Symbol
from sympy.polys.matrices import DomainMatrix

from derivations.binding import Binding

ROW, COLUMN = Symbol("i", integer=True), Symbol("j", integer=True)


class Det(Binding):
    """`Det(entry, size)`, where `entry` depends on `ROW` and `COLUMN`, which count from 1.

    `Scope.unfold` works it out once the size is a number. Until then nothing is known of it.
    """

    latex = r"\det\left[{0}\right]_{{i,j=1}}^{{{1}}}"
    text = "det[{0}; i, j = 1..{1}]"

    @property
    def free_symbols(self) -> set[Symbol]:
        entry, size = self.args
        return (entry.free_symbols - {ROW, COLUMN}) | size.free_symbols


def determinant(matrix: Matrix) -> Expr:
    """Over the ring of its entries, which is much faster than `Matrix.det`."""
    if not matrix.rows:
        return S.One
    over_ring = DomainMatrix.from_Matrix(matrix)
    return over_ring.domain.to_sympy(over_ring.det())
