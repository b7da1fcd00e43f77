"""The interpreter's arithmetic for digits: Arb's balls, each of which contains the true value."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from math import prod
from typing import Any

import sympy
from flint import acb, arb
from gmpy2 import mpq
from mpmath import MPContext
from mpmath.libmp import NoConvergence

from numerics.budget import Budget
from numerics.errors import Imprecise, Intractable, NotReal, TooLarge, Undefined
from numerics.evaluation.prediction import context_with
from numerics.evaluation.series import Series, infinite_sum

TIE_DIGITS = 1000
"""With this many digits, two sides that cannot be told apart are taken to be equal."""

_MOST_BITS = 100_000
_MAX_MAGNITUDE = 100  # of an exponent or argument, in bits
_LARGEST_ARGUMENT = arb(2**_MAX_MAGNITUDE)
# Special functions are sums whose length grows with the order, and cannot be interrupted.
_MAX_ORDER = 1000
_MAX_SPECIAL_DIGITS = 500
_SPECIAL_COST = 2000
_ARB_SPEED = 10
"""Those three are for mpmath. Arb is as quick at so many times the order and the digits."""


class NotAnalytic(Exception):
    """A function with a kink, a step or a cut was given a ball off the real line."""


@dataclass(frozen=True, eq=False)
class Inexact:
    """The value of a bound symbol that is not rational."""

    ball: acb

    def __hash__(self) -> int:
        return id(self.ball)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Inexact) and other.ball is self.ball


def _integer(value: acb) -> int:
    if (whole := value.unique_fmpz()) is None:
        raise Undefined("a number that must be whole is not")
    return int(whole)


def _is_pole(value: acb) -> bool:
    """Of the gamma function."""
    return bool(value.real <= 0 and value.real.is_integer())


def _may_be_infinite(name: str, order: acb, x: acb | None = None) -> bool:
    if name == "zeta" or x is None:
        return bool(order == 1)
    return bool(x.is_zero() or (name == "lowergamma" and _is_pole(order)))


def _first_terms(upper: Sequence[acb], lower: Sequence[acb], z: acb, last: int) -> acb:
    if any(_is_pole(b) and -b.real < last for b in lower):
        raise Undefined("hyper is infinite here")
    total = term = acb(1)
    for k in range(last):
        term *= z * prod(a + k for a in upper) / prod(b + k for b in (*lower, acb(1)))
        total += term
    return total


def _binomial(top: acb, chosen: acb) -> acb:
    if not (top.real.is_integer() and chosen.real.is_integer()):
        return (top + 1).gamma() * (chosen + 1).rgamma() * (top - chosen + 1).rgamma()
    if chosen.real < 0 or 0 <= top.real < chosen.real:
        return acb(0)
    if top.real < 0:
        return (-1) ** (_integer(chosen) % 2) * _binomial(chosen - top - 1, chosen)
    return (top + 1).gamma() / ((chosen + 1).gamma() * (top - chosen + 1).gamma())


_MEROMORPHIC: dict[str, Callable[..., acb]] = {
    **{name: getattr(acb, name) for name in ("exp", "sin", "cos", "tan", "gamma", "erf", "erfc")},
    **{name: getattr(acb, name) for name in ("sinh", "cosh", "tanh")},
    "factorial": lambda x: (x + 1).gamma(),
    "binomial": _binomial,
    "beta": lambda x, y: x.gamma() * y.gamma() * (x + y).rgamma(),
}
_OF_REALS: dict[str, Callable[..., acb]] = {
    **{name: getattr(acb, name) for name in ("log", "asin", "acos", "atan")},
    "loggamma": acb.lgamma,
    "Abs": lambda x: acb(abs(x)),
    "Max": lambda *values: acb(reduce(arb.max, (x.real for x in values))),
    "Min": lambda *values: acb(reduce(arb.min, (x.real for x in values))),
    "LambertW": lambda x, branch=0: x.lambertw(_integer(acb(branch))),
}
_WITH_ORDER: dict[str, Callable[..., acb]] = {
    "uppergamma": lambda order, x: x.gamma_upper(order),
    "lowergamma": lambda order, x: x.gamma_lower(order),
    "expint": lambda order, x: x.expint(order),
    "besseli": lambda order, x: x.bessel_i(order),
    "besselj": lambda order, x: x.bessel_j(order),
    "besselk": lambda order, x: x.bessel_k(order),
    "bessely": lambda order, x: x.bessel_y(order),
    "zeta": acb.zeta,
}


class Balls:
    """Works at flint's precision, which the caller holds at `digits`.

    Values are complex balls, and leave the real line only inside an integral.
    """

    encloses_integrals = True

    def __init__(self, digits: int, budget: Budget) -> None:
        self.digits, self.budget = digits, budget
        self.estimated = False
        """Whether a radius so far is an estimate, as that of a series is."""
        self.tied = False
        """Whether two sides so far were taken to be equal without proof."""
        self.inexact_symbols = False

    def rational(self, value: Any) -> acb:
        whole = acb(int(value.numerator))
        return whole if value.denominator == 1 else whole / int(value.denominator)

    def constant(self, atom: sympy.Basic) -> acb:
        if atom in (sympy.oo, -sympy.oo):
            return acb(float(atom))
        known = {sympy.pi: arb.pi, sympy.E: arb.const_e, sympy.EulerGamma: arb.const_euler}
        if atom not in known:
            raise Undefined(f"{atom} is not a real number")
        return acb(known[atom]())

    def bind(self, value: acb) -> mpq | Inexact:
        if value.is_exact() and value.is_finite() and value.imag.is_zero():
            mantissa, exponent = map(int, value.real.man_exp())
            if abs(exponent) < _MOST_BITS:
                return mantissa * mpq(2) ** exponent
        self.inexact_symbols = True
        return Inexact(value)

    def whole(self, value: acb) -> int:
        """The end of a sum."""
        nearest = (value.real.mid() + 0.5).floor().unique_fmpz()
        if nearest is None or self.sign(value, acb(nearest)):
            raise Intractable("a sum or product whose end is not a whole number")
        return int(nearest)

    def total(self, terms: Sequence[acb]) -> acb:
        return sum(terms, acb(0))

    def sign(self, left: acb, right: acb) -> int:
        """Of left − right."""
        if not (left.imag.is_zero() and right.imag.is_zero()):
            raise NotAnalytic
        a, b = left.real, right.real
        if a < b or a > b or a == b:
            return (a > b) - (a < b)
        scale = max(arb(1) if a == 0 or b == 0 else arb(0), abs(a).mid())
        if self.digits < TIE_DIGITS or not (a - b).rad() * 10 ** (TIE_DIGITS // 2) < scale:
            raise Imprecise("a condition cannot be decided")
        self.tied = True
        return 0

    def power(self, base: acb, exponent: acb) -> acb:
        _allow([exponent])
        if base.is_zero() and exponent.real < 0:
            raise ZeroDivisionError
        if not (base.imag.is_zero() and exponent.imag.is_zero()):
            return base.pow(exponent, analytic=True)
        if base.real < 0 and exponent.real.is_integer():
            return (-base) ** exponent * (-1) ** (_integer(exponent) % 2)
        return _real(base**exponent, [base, exponent])

    def function(self, function: type, arguments: Sequence[acb]) -> acb:
        name = function.__name__
        if not all(x.imag.is_zero() for x in arguments):
            if function is sympy.log:
                return arguments[0].log(analytic=True)
            if name not in _MEROMORPHIC:
                raise NotAnalytic
            return _MEROMORPHIC[name](*arguments)
        if function in (sympy.floor, sympy.ceiling, sympy.Mod, sympy.KroneckerDelta):
            return self._stepwise(function, *arguments)
        if name not in ("log", "Abs", "Max", "Min"):
            _allow(arguments)
        if name in _WITH_ORDER:
            if function is sympy.zeta and not all(x.real > 0 for x in arguments[1:]):
                raise Intractable("zeta needs a positive second argument")
            self._pay(name, arguments[:1])
        evaluate = _MEROMORPHIC.get(name) or _OF_REALS.get(name) or _WITH_ORDER.get(name)
        if evaluate is None:
            raise Intractable(f"{name} cannot be evaluated")
        value = evaluate(*arguments)
        if name in _WITH_ORDER and not (value.is_finite() or _may_be_infinite(name, *arguments)):
            raise Imprecise(f"{name} has lost its digits")  # as it does at a high order
        return _real(value, arguments, name)

    def hypergeometric(self, upper: Sequence[acb], lower: Sequence[acb], z: acb) -> acb:
        arguments = [*upper, *lower, z]
        if not all(x.imag.is_zero() for x in arguments):
            raise NotAnalytic
        _allow([z])
        self._pay("hyper", arguments[:-1])
        ends = [-_integer(a) for a in upper if _is_pole(a)]
        if ends and any(map(_is_pole, lower)):  # Arb's 1F1 would go on past the 0/0.
            return _first_terms(upper, lower, z, 0 if z.is_zero() else min(ends))
        if (value := z.hypgeom(list(upper), list(lower))).is_finite():
            return _real(value, arguments)
        if any(x.rel_accuracy_bits() < 2 * self.digits for x in arguments):
            raise Imprecise("a hypergeometric function has lost its digits")
        return self._continued(upper, lower, z)

    def _continued(self, upper: Sequence[acb], lower: Sequence[acb], z: acb) -> acb:
        """Arb does not continue every such function beyond its circle of convergence."""
        self._pay("hyper", [*upper, *lower], speed=1)
        if not (z.is_zero() or any(map(_is_pole, upper))) and len(upper) > len(lower) + 1:
            raise Undefined("a hypergeometric series that diverges")
        context = context_with(self.digits)
        above, below = ([midpoint(x.real, context) for x in row] for row in (upper, lower))
        try:
            value = context.hyper(above, below, midpoint(z.real, context))
        except (ValueError, NoConvergence):
            raise Intractable("hyper has no value here that can be found") from None
        if not context.isfinite(value):
            raise Undefined("hyper is infinite here")
        if value.imag:
            raise NotReal("a value that is not real")
        self.estimated = True
        return acb(from_mpf(value.real) * arb(1, arb(10) ** -(self.digits * 3 // 4)))

    def series(self, series: Series) -> acb:
        total, rest = infinite_sum(series, arb(10) ** -self.digits, self.budget)
        self.estimated = True
        return total + arb(0, rest)

    def _stepwise(self, function: type, x: acb, other: acb | None = None) -> acb:
        if other is None:
            return self._floor(x) if function is sympy.floor else -self._floor(-x)
        if function is sympy.KroneckerDelta:
            return acb(int(self.sign(x, other) == 0))
        return x - other * self._floor(x * self.power(other, acb(-1)))

    def _floor(self, x: acb) -> acb:
        if abs(x) > arb(2) ** _MOST_BITS:
            raise TooLarge(f"a whole part here exceeds 2^{_MOST_BITS}")
        nearest = (x.real.mid() + 0.5).floor().unique_fmpz()
        if nearest is None or not x.real.rad() < 0.25:
            raise Imprecise("a whole part cannot be decided")
        return acb(nearest - (self.sign(x, acb(nearest)) < 0))

    def _pay(self, name: str, orders: Sequence[acb], speed: int = _ARB_SPEED) -> None:
        order = max((float(abs(x)) for x in orders), default=0) / speed
        if order > _MAX_ORDER:
            raise TooLarge(f"the order of {name} is limited to {_MAX_ORDER * speed:,}")
        if (digits := self.digits // speed) > _MAX_SPECIAL_DIGITS:
            raise TooLarge(f"{name} is limited to {_MAX_SPECIAL_DIGITS * speed:,} working digits")
        self.budget.spend(_SPECIAL_COST * (1 + order / 10) * max(1, digits / 30) ** 2)


def from_mpf(value: Any) -> arb:
    sign, mantissa, exponent, _ = value._mpf_
    return arb(((-1) ** sign * int(mantissa), int(exponent)))


def midpoint(ball: arb, context: MPContext) -> Any:
    return context.mpf(tuple(map(int, ball.mid().man_exp())))


def _allow(values: Sequence[acb]) -> None:
    if any(abs(x) > _LARGEST_ARGUMENT for x in values):
        raise TooLarge(f"an exponent or argument here exceeds 2^{_MAX_MAGNITUDE}")


def _real(value: acb, arguments: Sequence[acb], name: str = "a power") -> acb:
    if not value.is_finite():
        if all(x.is_exact() for x in arguments):
            raise Undefined(f"{name} is infinite here")
        raise Imprecise(f"{name} has lost its digits")
    if value.imag.is_zero():
        return value
    if not value.imag.contains(0):
        raise NotReal("a value that is not real")
    return acb(value.real)
