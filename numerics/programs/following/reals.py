"""The number that stands in for a float while a user's code is followed."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb
from gmpy2 import iroot, mpq

from numerics.errors import TooLarge
from numerics.programs.following.refusals import Stop, unfollowed
from numerics.programs.following.values import (
    RATIONAL,
    Value,
    alike,
    ball,
    greater,
    is_symbolic,
    key_of,
    lesser,
    minus,
    over,
    signs,
    undecided,
)
from numerics.rationals import to_fraction, to_mpq

MOST_BITS = 10**7
FLOAT_ERROR = 2.0**-48
"""The relative error allowed for in a float whose origin is unknown."""

_DRIFT = 1e-9


def _power(base: Value, exponent: Value) -> Value:
    if type(exponent) is not int:
        if is_symbolic(exponent):
            raise undecided(exponent)
        if type(exponent) is arb or exponent.denominator != 1:
            return _root(base, exponent)
        exponent = int(exponent)
    if type(base) is mpq:
        if abs(exponent) > 200 and abs(exponent) * _bits(base) > MOST_BITS:
            return ball(base) ** exponent
    elif type(base) is int:
        return _power(mpq(base), exponent)
    elif type(base) is arb and exponent > 0 and base.contains(0):
        return arb(0, (base.abs_upper() ** exponent).upper())
    return base**exponent


def _bits(value: Any) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length() - 2


def _root(base: Value, exponent: Value) -> Value:
    if type(base) in RATIONAL and base >= 0 and type(exponent) is mpq and _bits(exponent) < 30:
        roots = [iroot(x, exponent.denominator) for x in (base.numerator, base.denominator)]
        if all(is_exact for _, is_exact in roots):
            return _power(mpq(roots[0][0], roots[1][0]), int(exponent.numerator))
    return ball(base) ** ball(exponent)


def _arithmetic(exact: Any, rounded: Any = None, mixes: bool = False) -> tuple[Any, Any]:
    rounded = rounded or exact

    def forward(self: "Real", other: Any) -> Any:
        a = self.value
        shadow: Any
        if type(other) is int:
            b = shadow = other
        elif type(other) is Real or (other := lifted(other)) is not None:
            b, shadow = other.value, other.shadow
            if not mixes and type(a) is not type(b):
                a, b = alike(a, b)
        else:
            return NotImplemented
        try:
            shadow = rounded(self.shadow, shadow)
        except (ArithmeticError, ValueError):
            shadow = math.nan
        return Real(exact(a, b), shadow)

    def backward(self: "Real", other: Any) -> Any:
        if type(other) is not int:  # As in 1 - p, an int is too common to be lifted.
            return NotImplemented if (other := lifted(other)) is None else forward(other, self)
        try:
            shadow = rounded(other, self.shadow)
        except (ArithmeticError, ValueError):
            shadow = math.nan
        return Real(exact(other, self.value), shadow)

    return forward, backward


def _rounding_decides(exactly: Any, in_floats: Any) -> Stop:
    found = "may differ" if in_floats is None else f"is {in_floats}"
    return Stop(
        TooLarge,
        f"rounding decides here: the exact result is {exactly}, but in floats it {found}. "
        "Count in whole numbers to get an exact law.",
    )


def _is_near(gap: Value, size: Value) -> bool:
    return not is_symbolic(gap) and not abs(ball(gap)) > _DRIFT * (1 + abs(ball(size)))


def _comparison(holds: Callable[[Any, Any], bool]) -> Any:
    def compare(self: "Real", other: Any) -> Any:
        if isinstance(other, float) and not math.isfinite(other):
            return holds(0.0, other)
        if (other := lifted(other)) is None:
            return NotImplemented
        in_floats = bool(holds(self.shadow, other.shadow))
        gap = minus(self.value, other.value)
        is_known = self.has_shadow and other.has_shadow
        answers = {holds(sign, 0) for sign in signs(gap)}
        if len(answers) > 1:
            if is_known and all(type(x) is Given or type(x.value) is mpq for x in (self, other)):
                return in_floats
            raise undecided(gap)
        answer = answers.pop()
        if is_known and answer != in_floats:
            raise _rounding_decides(answer, in_floats)
        if not is_known and _is_near(gap, self.value):
            raise _rounding_decides(answer, None)
        return answer

    return compare


class Real:
    """`value` is what the code means, and `shadow` is what floats give, or NaN if unknown.

    A comparison or a rounding must come out the same in both. Otherwise the exact law would not
    be that of the simulation.
    """

    __slots__ = ("shadow", "value")

    def __init__(self, value: Value, shadow: Any) -> None:
        self.value = value
        self.shadow = shadow

    @property
    def has_shadow(self) -> bool:
        return self.shadow == self.shadow

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(over, operator.truediv, mixes=True)
    __pow__, __rpow__ = _arithmetic(_power, math.pow, mixes=True)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)

    def __neg__(self) -> "Real":
        return type(self)(-self.value, -self.shadow)

    def __pos__(self) -> "Real":
        return self

    def __abs__(self) -> "Real":
        return type(self)(greater(self.value, -self.value), abs(self.shadow))

    def __bool__(self) -> bool:
        return self != 0

    def __hash__(self) -> int:
        if not self.has_shadow:
            raise unfollowed("a real number is used as a key")
        return hash(self.shadow)

    def __float__(self) -> float:
        raise unfollowed("a real number goes where only a float can, and its error is unknown")

    def __repr__(self) -> str:
        return str(self.shadow)

    def __format__(self, style: str) -> str:
        return format(self.shadow, style)

    def __deepcopy__(self, _: Any) -> "Real":
        return self

    def _whole(self, rounding: Callable[[Any], Any], shadow: Any = None) -> int:
        shadow = self.shadow if shadow is None else shadow
        if type(self) is Given:
            return int(rounding(shadow))
        if is_symbolic(self.value) or (type(self.value) is arb and not self.value.is_finite()):
            raise undecided(self.value)
        low, high = _ends(self.value)
        answer = rounding(low)
        if rounding(high) != answer:
            raise undecided(self.value)
        if math.isfinite(shadow):
            if rounding(shadow) != answer:
                raise _rounding_decides(answer, rounding(shadow))
        else:
            drift = Fraction(_DRIFT) * (1 + abs(low))
            if rounding(low - drift) != rounding(high + drift):
                raise _rounding_decides(answer, None)
        return int(answer)

    def __int__(self) -> int:
        return self._whole(math.trunc)

    __trunc__ = __int__

    def __floor__(self) -> int:
        return self._whole(math.floor)

    def __ceil__(self) -> int:
        return self._whole(math.ceil)

    def __round__(self, places: int | None = None) -> Any:
        if places is None:
            return self._whole(round)
        scale = Fraction(10) ** places
        shadow = round(self.shadow, places)
        return Real(mpq((self * scale)._whole(round, shadow * scale) / scale), shadow)

    def __floordiv__(self, other: Any) -> Any:
        if (other := lifted(other)) is None:
            return NotImplemented
        whole = (self / other)._whole(math.floor, self.shadow // other.shadow)
        return Real(mpq(whole), float(whole))

    def __mod__(self, other: Any) -> Any:
        if (other := lifted(other)) is None:
            return NotImplemented
        return Real((self - self // other * other).value, self.shadow % other.shadow)

    def __rfloordiv__(self, other: Any) -> Any:
        return NotImplemented if (other := lifted(other)) is None else other // self

    def __rmod__(self, other: Any) -> Any:
        return NotImplemented if (other := lifted(other)) is None else other % self

    def __divmod__(self, other: Any) -> Any:
        return self // other, self % other

    def is_integer(self) -> bool:
        return self == math.floor(self)

    def item(self) -> "Real":
        return self


class Given(Real):
    """A float of unknown origin. Its value is a ball, but its order is the float's own."""

    __slots__ = ()


def _ends(value: Value) -> tuple[Fraction, Fraction]:
    if type(value) is not arb:
        return to_fraction(value), to_fraction(value)
    middle, radius = (to_fraction(x.fmpq()) for x in (value.mid(), value.rad()))
    return middle - radius, middle + radius


def lifted(number: Any) -> Any:
    """Any number as a `Real`, and anything else as None."""
    if isinstance(number, Real):
        return number
    if isinstance(number, int | np.integer | np.bool_):
        return Real(mpq(int(number)), int(number))
    if isinstance(number, Fraction):
        return Real(mpq(number), number)
    if isinstance(number, float | np.floating):
        error = FLOAT_ERROR if isinstance(number, float) else 16 * float(np.finfo(number).eps)
        return Given(arb(float(number)) * arb(1, error), float(number))
    return None


def real(number: Any) -> Real:
    if (found := lifted(number)) is None:
        refuse = getattr(number, "refuse", None)
        raise refuse() if refuse else TypeError(f"must be real number, not {type(number).__name__}")
    return found


def from_exact(value: Any) -> Real:
    """A parameter or a literal."""
    if hasattr(value, "denominator"):
        value = to_mpq(value)
        return Real(value, float(value))
    return real(value) if isinstance(value, float) else Real(value, math.nan)


def extreme(a: Any, b: Any, is_least: bool) -> Any:
    """`min` or `max`. They are continuous, so a near tie does no harm."""
    x, y = lifted(a), lifted(b)
    if x is None or y is None or math.inf in (abs(x.shadow), abs(y.shadow)):
        return b if (b < a if is_least else b > a) else a
    value = (lesser if is_least else greater)(x.value, y.value)
    if not (x.has_shadow and y.has_shadow):
        is_near = _is_near(minus(x.value, y.value), value)
        if is_near or (value is not x.value and value is not y.value):
            return Real(value, math.nan)
        return a if value is x.value else b
    is_second = y.shadow < x.shadow if is_least else y.shadow > x.shadow
    chosen, original = (y, b) if is_second else (x, a)
    return original if value is chosen.value else Real(value, chosen.shadow)


@dataclass(frozen=True)
class Stored:
    """A real number in a state. Of its float, only this is kept: whether it is the nearest."""

    key: Any
    shadow: float | None
    value: Value = field(compare=False)

    @classmethod
    def of(cls, number: Real) -> "Stored":
        is_nearest = type(number.value) is mpq and float(number.value) == float(number.shadow)
        shadow = float(number.shadow) if is_nearest or type(number) is Given else None
        return cls(key_of(number.value), shadow, number.value)

    def restored(self) -> Real:
        if self.shadow is None:
            return Real(self.value, math.nan)
        return (Given if type(self.value) is arb else Real)(self.value, self.shadow)
