"""Cascades read off the levels of all N units. Y(j) is the number of units at level j."""

from sympy import Function, Heaviside, Product, Sum, binomial, symbols

from derivations.levels.cascades import ARRANGEMENTS, k
from derivations.record import Formula
from derivations.sources import DAS_LEVINA, Source
from derivations.symbols import M, N

Y = Function("Y")
_i, _j, _m = symbols("i j m", integer=True)

# The least i at which the top i + 1 levels hold at most i units: count the i that come before it.
_goes_on = Heaviside(Sum(Y(_j), (_j, M - _m, M)) - _m, 0)
SIZE_FROM_LEVELS = Formula(
    "levels/size-from-levels",
    "A_{N,p}",
    Sum(Product(_goes_on, (_m, 0, _i)), (_i, 0, N)),
    Source(DAS_LEVINA, "Eq. A1"),
    (N < M,),
)

CONFIGURATIONS = Formula(
    "levels/configurations",
    r"\left|\{\omega : A_{N,p} = k,\ Y_M = a\}\right|",
    binomial(N, k) * (M - k - 1) ** (N - k) * ARRANGEMENTS.expression,
    Source(DAS_LEVINA, "Theorem A1"),
    (*ARRANGEMENTS.domain, k <= N, N < M),
    printed=ARRANGEMENTS.expression,
)
