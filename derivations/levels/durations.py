"""Durations, which the paper only simulates.

W(c, f, g, d) is the chance that exactly d more generations follow in cascade c (1 or 2) and after
it, when f units have fired, g of them in the last generation. The other N − f units are uniform
on M − 1 − f + g levels, of which those g firings reach g.
"""

from sympy import Eq, Function, KroneckerDelta, Piecewise, Sum, Symbol, binomial, symbols

from derivations.levels.with_input import DOMAIN, RULES, over_inputs, r
from derivations.record import Formula
from derivations.scope import Definition
from derivations.sources import DAS_LEVINA, Source
from derivations.symbols import M, N

t = Symbol("t", integer=True, nonnegative=True)
c, f, g, h, d = symbols("c f g h d", integer=True)
_ahead, _toppled = Function("W"), Function("B")

_reach = g / (M - 1 - f + g)
_TOPPLED = Definition(
    _toppled(h, f, g), binomial(N - f, h) * _reach**h * (1 - _reach) ** (N - f - h)
)
_DERIVED = Source(DAS_LEVINA, "derived here from Sec. II A")


def _definitions(rule: str) -> tuple[Definition, ...]:
    ends = KroneckerDelta(d, 0)
    after_input = Piecewise((ends, Eq(r, 0)), (_ahead(2, f + r, r, d - 1), True))
    pauses = Piecewise((over_inputs(rule, f, after_input), Eq(c, 1)), (ends, True))
    goes_on = Sum(_toppled(h, f, g) * _ahead(c, f + h, h, d - 1), (h, 1, N - f))
    ahead = Piecewise(
        (0, (d < 0) | (d > N - f)), (1, Eq(f, N)), (_toppled(0, f, g) * pauses + goes_on, True)
    )
    return Definition(_ahead(c, f, g, d), ahead), _TOPPLED


DURATIONS = {
    rule: Formula(
        f"levels/{rule}-input/duration",
        "P(D = t)",
        _ahead(1, 0, 1, t),
        _DERIVED,
        (*DOMAIN, t <= N),
        variable=t,
        definitions=_definitions(rule),
    )
    for rule in RULES
}
MEAN_DURATIONS = {
    rule: Formula(
        f"levels/{rule}-input/mean-duration",
        r"\mathrm{E}[D]",
        Sum(t * law.expression, (t, 1, N)),
        _DERIVED,
        DOMAIN,
        definitions=law.definitions,
    )
    for rule, law in DURATIONS.items()
}
BINOMIAL_DURATION, CEIL_DURATION = DURATIONS.values()
BINOMIAL_MEAN_DURATION, CEIL_MEAN_DURATION = MEAN_DURATIONS.values()
