"""The paper, the symbols, and what its records need beyond the notation for any network."""

from sympy import Expr, Symbol, expand, factorial, symbols

from derivations.chapter import Chapter
from derivations.notation.matrices import Component, Entry, matrix_symbol
from derivations.notation.operators import by_sympy, define
from derivations.notation.sets import NODES, ProductOver, SumOver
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
UNCERTAIN = Entry(A, i, j) < 1
record = Chapter("excitable", LARREMORE, (UNCERTAIN,)).record
SMALL = ({N: 2}, {N: 3})


def _coefficient(variable: Symbol, power: int, series: Expr) -> Expr:
    if series.is_polynomial(variable):
        return expand(series).coeff(variable, power)
    return series.diff(variable, power).subs(variable, 0) / factorial(power)


Coefficient = define("coefficient", r"\left[#1^{#2}\right]\left(#3\right)", by_sympy(_coefficient))
Partial = define(
    "partial", r"\frac{\partial}{\partial #1}\left(#2\right)", by_sympy(lambda x, g: g.diff(x))
)
MeanOver = define(
    "mean_over",
    r"\left\langle #3 \right\rangle",
    lambda on, terms: on.total(terms) / on.number(len(terms)),
    over=True,
)


def total(index: Symbol, term: Expr) -> Expr:
    return SumOver(index, NODES, term)


def mean(term: Expr) -> Expr:
    """Over the nodes j."""
    return MeanOver(j, NODES, term)


def offspring(each: Expr) -> Expr:
    """The generating function of the children of i, with `each` for a child at j."""
    return ProductOver(j, NODES, 1 - Entry(A, i, j) + Entry(A, i, j) * each)


u_i, u_j, v_i, v_j = (Component(vector, index) for vector in (u, v) for index in (i, j))


def paper(where: str) -> Source:
    return Source(LARREMORE, where)
