"""Arithmetic and order among rationals, balls and rational functions of symbols."""

from collections.abc import Mapping
from contextvars import ContextVar
from math import prod
from typing import Any

from flint import arb
from gmpy2 import mpq

from numerics.errors import TooLarge
from numerics.linear_algebra import to_fmpq
from numerics.precision import is_zero, to_ball
from numerics.programs.following.refusals import Stop

Value = Any
"""An int, an `mpq`, an Arb ball or a `RationalFunction`."""

RANGES: ContextVar[Mapping[str, tuple[Any, Any]]] = ContextVar("ranges")
RATIONAL = (mpq, int)
ONE = mpq(1)

_EVERY_SIGN = frozenset([-1, 0, 1])


def is_symbolic(value: Value) -> bool:
    return type(value) not in (mpq, int, arb)


def ball(value: Value) -> arb:
    if is_symbolic(value):
        raise Stop(TooLarge, "a symbol meets a number that is not rational. Give it a value.")
    return value if type(value) is arb else to_ball(value)


def alike(a: Value, b: Value) -> tuple[Value, Value]:
    """The two in one arithmetic."""
    if type(a) is type(b):
        return a, b
    if arb in (type(a), type(b)):
        return ball(a), ball(b)
    if is_symbolic(a):
        return a, a * 0 + b
    return (b * 0 + a, b) if is_symbolic(b) else (mpq(a), mpq(b))


def minus(a: Value, b: Value) -> Value:
    if a is b:
        return mpq(0)
    a, b = alike(a, b)
    return a - b


def over(a: Value, b: Value) -> Value:
    if is_zero(b):
        raise ZeroDivisionError("division by zero")
    a, b = alike(mpq(a) if type(a) is int else a, b)
    return a / b


def key_of(value: Value) -> Any:
    """Equal only for the same value in the same arithmetic."""
    if type(value) is not arb:
        return type(value), value
    return (value.mid().man_exp(), value.rad().man_exp()) if value.is_finite() else str(value)


def signs(value: Value) -> frozenset[int]:
    """Every sign that the value may have, and perhaps more."""
    if type(value) in RATIONAL:
        return frozenset([1 if value > 0 else -1 if value else 0])
    if type(value) is arb:
        excluded = {-1: value >= 0, 0: value != 0, 1: value <= 0}
        return frozenset(sign for sign in excluded if not excluded[sign])
    if not value:
        return frozenset([0])
    found = frozenset([1])
    for polynomial in (value.top, value.bottom):
        number, factors = polynomial.factor()
        found = frozenset(sign if number > 0 else -sign for sign in found)
        for factor, power in factors:
            found = frozenset(a * b ** int(power) for b in _signs_in_box(factor) for a in found)
    return found


def _signs_in_box(polynomial: Any) -> frozenset[int]:
    """Each range is mapped onto t ≥ 0, where coefficients of one sign settle the matter."""
    ring, ranges = polynomial.context(), RANGES.get({})
    degrees = [int(degree) for degree in polynomial.degrees()]
    maps: list[Any] = []
    corners: list[tuple[int, ...]] = [()]
    for name, t, degree in zip(ring.names(), ring.gens(), degrees, strict=True):
        low, high = ranges.get(bytes.fromhex(name[1:]).decode(), (None, None))
        is_bounded = low is not None and high is not None
        if is_bounded:
            maps.append((to_fmpq(low) + to_fmpq(high) * t, 1 + t))
        elif low is not None or high is not None:
            maps.append((to_fmpq(low) + t if high is None else to_fmpq(high) - t, t**0))
        elif degree:
            return _EVERY_SIGN
        else:
            maps.append((t, t))
        corners = [(*corner, end) for corner in corners for end in {0, degree * is_bounded}]
    mapped: Any = sum(
        coefficient
        * prod(
            top ** int(power) * bottom ** (degree - int(power))
            for (top, bottom), power, degree in zip(maps, powers, degrees, strict=True)
        )
        for powers, coefficient in polynomial.terms()
    )
    mapped = mapped.to_dict()
    found = {1 if coefficient > 0 else -1 for coefficient in mapped.values()}
    if len(found) != 1:
        return _EVERY_SIGN
    return frozenset(found if all(corner in mapped for corner in corners) else {0, *found})


def undecided(value: Value) -> Stop:
    if is_symbolic(value):
        return Stop(TooLarge, "what happens here depends on a symbol's value. Give it one.")
    return Stop(TooLarge, "two numbers are too close for their error bounds to tell them apart")


def lesser(a: Value, b: Value) -> Value:
    """The minimum, which is `a` or `b` itself where their order is known."""
    gap = minus(a, b)
    found = signs(gap)
    if 1 not in found:
        return a
    if -1 not in found:
        return b
    if is_symbolic(gap):
        raise undecided(gap)
    return ball(a).min(ball(b))


def greater(a: Value, b: Value) -> Value:
    least = lesser(a, b)
    return b if least is a else a if least is b else ball(a).max(ball(b))
