"""The paper, its symbols, and the operators that its records need beyond the general ones."""

from collections.abc import Iterator
from itertools import combinations, permutations, product
from math import gcd
from typing import Any

from sympy import Add, Basic, Expr, ImmutableMatrix, S, Symbol, eye, kronecker_product, log, symbols

from derivations.notation import All, Entry, Over, SumOver, define, matrix_symbol
from derivations.record import Formula
from derivations.scope import Definition
from derivations.sources import Paper, Source
from derivations.symbols import N, j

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
NODES = All(N)
INCOMING = SumOver(j, NODES, Entry(A, i, j))


def record(
    name: str,
    label: str,
    expression: Expr,
    where: str | Source,
    *clauses: Definition,
    domain: tuple[Basic, ...] = (INCOMING <= 1,),
    **more: Any,
) -> Formula:
    source = Source(JU, where) if isinstance(where, str) else where
    id = f"mcculloch-pitts/{name}"
    return Formula(id, label, expression, source, domain, definitions=clauses, **more)


def _states(nodes: int) -> list[ImmutableMatrix]:
    """The silent state comes first."""
    return [ImmutableMatrix(bits) for bits in product((0, 1), repeat=nodes)]


def _cycles(nodes: int) -> Iterator[tuple[int, ...]]:
    for length in range(1, nodes + 1):
        for first, *others in combinations(range(nodes), length):
            yield from ((first, *order) for order in permutations(others))


def _period(matrix: ImmutableMatrix) -> Any:
    return S(gcd(*(n for n in range(1, matrix.rows + 1) if (matrix**n).trace() != 0)))


def _entropy(law: ImmutableMatrix) -> Any:
    return -Add(*(chance * log(chance) for chance in law if chance)) / log(2)


def _eigenvectors(matrix: ImmutableMatrix) -> ImmutableMatrix:
    """Numbers to 40 digits: nested radicals of complex roots take SymPy minutes to invert."""
    vectors = matrix.diagonalize()[0].evalf(40)
    return ImmutableMatrix.hstack(*(v / v.norm() for v in map(vectors.col, range(matrix.cols))))


def _matrix(name: str, latex: str, rule: Any) -> Any:
    return define(name, latex, rule, matrix=True)


Identity = _matrix("identity", "I_{%s}", lambda nodes: eye(nodes).as_immutable())
Unit = _matrix("unit", "{e_{%s}^{[%s]}}", lambda k, nodes: eye(nodes).col(k).as_immutable())
Power = _matrix("power", r"\left(%s\right)^{%s}", lambda matrix, n: matrix**n)
Kronecker = _matrix("kronecker", r"\left(%s \otimes %s\right)", kronecker_product)
Eigenvectors = _matrix("unit_eigenvectors", r"\operatorname{unit\,eigenvectors}(%s)", _eigenvectors)
Eigenvalues = _matrix(
    "eigenvalues", r"\operatorname{eig}(%s)", lambda m: m.diagonalize()[1].diagonal().T
)
Solved = _matrix("solved", "%s^{-1} %s", lambda matrix, side: matrix.LUsolve(side).expand())

Element = define("element", r"\left(%s\right)_{%s}", lambda vector, k: vector[k])
Trace = define("trace", r"\operatorname{Trace}\left(%s\right)", lambda matrix: matrix.trace())
Norm = define("norm", r"\left\|%s\right\|_2", lambda vector: vector.norm())
Same = define("same", r"\left[%s = %s\right]", lambda one, other: S(int(one == other)))
Entropy = define("entropy", r"H_2\left(%s\right)", _entropy)
Period = define("period", r"\operatorname{period}(%s)", _period)
States = define("states", r"\{0, 1\}^{%s}", _states)
Cycles = define("cycles", r"\operatorname{cycles}[%s]", _cycles)
Next = define("next", "%s(%s)", lambda cycle, k: cycle[(cycle.index(k) + 1) % len(cycle)])


class Column(Over):
    """A vector with one entry for each member of a set."""

    is_commutative = False
    rule = staticmethod(lambda *entries: ImmutableMatrix(entries))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        index, members, term = map(printer._print, self.args)
        return rf"\left[{term}\right]_{{{index} \in {members}}}"


class Columns(Column):
    """A matrix with one column for each member of a set."""

    rule = staticmethod(ImmutableMatrix.hstack)


class Largest(Over):
    is_commutative = True
    latex = r"\max_{%s \in %s} %s"
    rule = staticmethod(lambda *values: max(values, key=lambda value: value.evalf(40)))
