"""The p-value that belongs to a correlation."""

from sympy import Integral, Rational, Symbol, gamma, pi, sqrt

from derivations.chapter import Chapter
from derivations.mcculloch_pitts.notation import JU
from derivations.symbols import N

r, x = Symbol("r", positive=True), Symbol("x", real=True)

P_VALUE = Chapter("mcculloch-pitts", JU).record(
    "p-value",
    "p",
    2
    * gamma((N - 1) / 2)
    / (sqrt(pi) * gamma(N / 2 - 1))
    * Integral((1 - x**2) ** (N / 2 - 2), (x, r, 1)),
    "Results, on Fig. 4c",
    domain=(N > 3, r < 1),
    printed=Rational(127, 10**7),
)
