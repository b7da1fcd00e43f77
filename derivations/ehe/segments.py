"""The determinants of a segment of units, which the ring and the line share."""

from sympy import Expr, Function, KroneckerDelta, S, Symbol, sqrt, symbols

from derivations.determinant import COLUMN, ROW, Det
from derivations.record import Step, at_each
from derivations.scope import Definition
from derivations.symbols import alpha, k, m, n

a, P0 = Symbol("a"), Symbol("P_0")
r, s = symbols("r s")
silent, free, _tridiagonal = Function("v"), Function("D"), Function("T")

DIAGONAL = KroneckerDelta(ROW, COLUMN)
NEIGHBOURS = KroneckerDelta(ROW, COLUMN + 1) + KroneckerDelta(ROW + 1, COLUMN)
HALF = alpha / 2

ROOT = Definition(a, sqrt(1 - alpha**2))
ROOTS = (Definition(r, (1 + a) / 2), Definition(s, (1 - a) / 2), ROOT)
CLAUSES = (
    Definition(_tridiagonal(m), Det(DIAGONAL - HALF * NEIGHBOURS, m)),
    Definition(free(m), (r ** (m + 1) - s ** (m + 1)) / a),
    *ROOTS,
)


def at_ends(*places: Expr) -> Expr:
    """The diagonal matrix that counts how many of the places a unit takes."""
    return DIAGONAL * sum(KroneckerDelta(ROW, place) for place in places)


INDUCTION = (
    Step(
        "The volume of m units in a row (Eq. 18) is a tridiagonal determinant; expand it along"
        " its last row.",
        _tridiagonal(m),
        _tridiagonal(m - 1) - HALF**2 * _tridiagonal(m - 2),
        at_each(m, range(2, 6)),
        "Laplace's expansion",
    ),
    Step(
        "The powers of r and s obey the same recurrence for every m, and so does D.",
        free(m),
        free(m - 1) - HALF**2 * free(m - 2),
    ),
    Step("T and D agree at m = 0.", _tridiagonal(0), free(0)),
    Step(
        "They agree at m = 1 too, so by induction D(m) is the volume for every m.",
        _tridiagonal(1),
        free(1),
    ),
)

ONE_TREE = Step(
    "An assembly is a segment, which has one spanning tree from any starting unit k; so the minor"
    " of its Laplacian in Eq. 20, here picked out by a 1 at (k, k), is a product of n − 1 weights.",
    Det(
        HALF * (2 * DIAGONAL - at_ends(S.One, n) - NEIGHBOURS) + at_ends(k),
        n,
    ),
    HALF ** (n - 1),
    tuple({n: size, k: start} for size, start in ((1, 1), (2, 1), (3, 2), (4, 2), (4, 4))),
    "the matrix-tree theorem",
)
