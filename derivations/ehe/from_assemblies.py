"""Eq. 20 as the start of a derivation: the size law of any network, before it is written out."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from sympy import Expr, Function, Matrix, Symbol

from derivations.ehe.general import ASSEMBLY, STARTS, P
from derivations.ehe.notation import I
from derivations.notation.sets import NODES, Subsets, SumOver
from derivations.record import Formula, Step
from derivations.symbols import N, k, n

_starts = Function("q", commutative=True)


def _summed(share: Expr) -> Expr:
    return SumOver(I, Subsets(NODES, n), SumOver(k, I, share * P(k, I)))


EVEN_STARTS = _summed(1 / N)
"""Where a symmetry takes any unit to any other, each starts the same share of the avalanches."""
WEIGHTED_STARTS = _summed(_starts(k))

SYMMETRY = "the invariance of a determinant under a relabelling of the units"
MATRIX_TREE = "the matrix-tree theorem"


def written_out(
    says: str,
    meaning: Expr,
    right: Expr,
    theorem: str,
    matrix: Callable[[int], Matrix],
    sizes: Sequence[int],
    size: Symbol = N,
) -> Step:
    """The general records are evaluated on `matrix` at these sizes, which guards `right`."""
    cited: dict[Formula, Expr] = {ASSEMBLY: P(k, I)}
    if meaning.has(_starts):
        cited[STARTS] = _starts(k)
    return Step(
        says,
        meaning,
        right,
        tuple({size: x, n: count + 1} for x in sizes for count in range(matrix(x).rows)),
        theorem,
        tuple(clause for record, name in cited.items() for clause in record.called(name)),
        uses=tuple(cited),
        network=partial(at_size, matrix, size),
    )


def at_size(matrix: Callable[[int], Matrix], size: Symbol, case: Mapping[str, int]) -> Matrix:
    return matrix(int(case[size.name]))
