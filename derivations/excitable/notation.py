"""The paper, the symbols, and what its records need beyond the notation for any network."""

from collections.abc import Mapping
from typing import Any

from sympy import Add, Basic, Expr, ImmutableMatrix, Symbol, expand, eye, factorial, ones, symbols

from derivations.notation import (
    All,
    Component,
    Entry,
    Explicit,
    Over,
    ProductOver,
    SumOver,
    define,
    matrix_symbol,
)
from derivations.record import Formula
from derivations.sources import Paper, Source
from derivations.symbols import N, j

LARREMORE = Paper(
    "larremore",
    "Larremore, Carpenter, Ott & Restrepo",
    2012,
    "Statistical properties of avalanches in networks",
    "Phys. Rev. E 85, 066131",
)

A, H, b, f, u, v = map(matrix_symbol, "AHbfuv")
i = Symbol("i", integer=True)
s, z, epsilon = symbols("s z epsilon", positive=True)
decay = Symbol("lambda_D", positive=True)
NODES = All(N)
SMALL = ({N: 2}, {N: 3})


def _coefficient(variable: Symbol, power: int, series: Expr) -> Expr:
    if series.is_polynomial(variable):
        return expand(series).coeff(variable, power)
    return series.diff(variable, power).subs(variable, 0) / factorial(power)


Coefficient = define("coefficient", r"\left[%s^{%s}\right]\left(%s\right)", _coefficient)
Partial = define("partial", r"\frac{\partial}{\partial %s}\left(%s\right)", lambda x, g: g.diff(x))
Ones = define("ones", r"\mathbf{1}_{%s}", lambda n: ImmutableMatrix(ones(n, 1)), matrix=True)
Identity = define("identity", "I_{%s}", lambda n: ImmutableMatrix(eye(n)), matrix=True)


def total(index: Symbol, term: Expr) -> Expr:
    return SumOver(index, NODES, term)


class MeanOver(Over):
    """In the paper's angle brackets, which show neither the index nor the set."""

    latex = r"%.0s%.0s\left\langle %s \right\rangle"
    rule = staticmethod(lambda *terms: Add(*terms) / len(terms))
    is_commutative = True


def mean(term: Expr) -> Expr:
    """Over the nodes j."""
    return MeanOver(j, NODES, term)


def offspring(each: Expr) -> Expr:
    """The generating function of the children of i, with `each` for a child at j."""
    return ProductOver(j, NODES, 1 - Entry(A, i, j) + Entry(A, i, j) * each)


u_i, u_j, v_i, v_j = (Component(vector, index) for vector in (u, v) for index in (i, j))


def paper(where: str) -> Source:
    return Source(LARREMORE, where)


def record(name: str, label: str, expression: Expr, where: str, **more: Any) -> Formula:
    domain = (Entry(A, i, j) < 1, *more.pop("domain", ()))
    return Formula(f"excitable/{name}", label, expression, paper(where), domain, **more)


class Recursive(Explicit):
    """Works out only the case that applies, so that a recursion ends."""

    def of(self, part: Basic, point: Mapping[str, Any]) -> Any:
        if part.is_Piecewise:
            part = next(value for value, holds in part.args if self.of(holds, point))
        return super().of(part, point)
