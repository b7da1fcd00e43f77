"""The size of a cascade, read off the number Y(j) of units at each level j."""

from sympy import Function, Heaviside, Product, Sum, symbols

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
