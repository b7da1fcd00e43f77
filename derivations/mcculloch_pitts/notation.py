"""The paper, its symbols, and the operators that its records need beyond the general ones."""

from itertools import product
from math import gcd
from typing import Any

from sympy import Add, ImmutableMatrix, Symbol, log, symbols

from derivations.notation.matrices import Entry, matrix_symbol
from derivations.notation.operators import by_sympy, define
from derivations.notation.sets import NODES, SumOver, cycles
from derivations.sources import Paper
from derivations.symbols import j

JU = Paper(
    "ju",
    "Ju, Kim & Bassett",
    "preprint",
    "Network topology of neural systems supporting avalanche dynamics predicts stimulus"
    " propagation and recovery",
    "the undated preprint",
)

A, y, s, z = map(matrix_symbol, "Aysz")
i, h, tau = symbols("i h tau", integer=True)
t = Symbol("t", integer=True, nonnegative=True)
INCOMING = SumOver(j, NODES, Entry(A, i, j))
PROBABILITIES = (INCOMING <= 1,)


def states(nodes: int) -> list[list[int]]:
    """The silent state comes first."""
    return [list(bits) for bits in product((0, 1), repeat=nodes)]


def _period(matrix: ImmutableMatrix) -> int:
    return gcd(*(n for n in range(1, matrix.rows + 1) if (matrix**n).trace() != 0))


def _entropy(law: ImmutableMatrix) -> Any:
    return -Add(*(chance * log(chance) for chance in law if chance)) / log(2)


def _eigenvectors(matrix: ImmutableMatrix) -> list[list[Any]]:
    """Orthonormal within each eigenspace.

    Numbers to 40 digits: nested radicals of complex roots take SymPy minutes to invert.
    """
    vectors, values = matrix.diagonalize()
    columns: list[Any] = []
    for place in range(matrix.cols):
        column = vectors.col(place).evalf(40)
        for earlier, other in enumerate(columns):
            if values[earlier, earlier] == values[place, place]:
                column = (column - other * (other.H * column)).expand()
        columns.append(column / column.norm())
    return ImmutableMatrix.hstack(*columns).tolist()


def _solved(matrix: ImmutableMatrix, side: ImmutableMatrix) -> list[Any]:
    return list(matrix.LUsolve(side).expand())


def _largest(values: ImmutableMatrix) -> Any:
    return max(values, key=lambda value: value.evalf(40))


Eigenvectors = define(
    "unit_eigenvectors",
    r"\operatorname{unit\,eigenvectors}(#1)",
    by_sympy(_eigenvectors),
    array=True,
)
Solved = define("solved", r"\left(#(1)^{-1} #(2)\right)", by_sympy(_solved), array=True)
Norm = define("norm", r"\left\|#1\right\|_2", by_sympy(ImmutableMatrix.norm))
Same = define("same", r"\left[#1 = #2\right]", lambda _, one, other: int((one == other).all()))
Entropy = define("entropy", r"H_2\left(#1\right)", by_sympy(_entropy))
Period = define("period", r"\operatorname{period}(#1)", by_sympy(_period))
States = define("states", r"\{0, 1\}^{#1}", lambda on, nodes: on.array(states(nodes)))
Cycles = define("cycles", r"\operatorname{cycles}[#1]", lambda _, nodes: cycles(range(nodes)))
Next = define("next", "#1(#2)", lambda _, cycle, k: cycle[(cycle.index(k) + 1) % len(cycle)])
Largest = define(
    "largest",
    r"\max_{#1 \in #2} #(3)",
    lambda on, xs: on.by_sympy(_largest, on.array(xs)),
    over=True,
)
