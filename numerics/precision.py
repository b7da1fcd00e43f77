"""The working precision of Arb's balls, and how many digits a ball has."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flint import arb, ctx

from numerics.linear_algebra import to_fmpq

ROUGH = 8
"""Whoever is asked for no more digits than these may work in float64."""

_BITS_A_DIGIT = 3.33
_PRECISION_LOCK = threading.RLock()


@contextmanager
def working(digits: int) -> Iterator[None]:
    """Hold flint's precision, which all threads share."""
    with _PRECISION_LOCK, ctx.workdps(digits):
        yield


@contextmanager
def series_of(length: int) -> Iterator[None]:
    """Let flint's power series have so many terms. That limit is shared too."""
    with _PRECISION_LOCK:
        before, ctx.cap = ctx.cap, length
        try:
            yield
        finally:
            ctx.cap = before


def to_ball(rational: Any) -> arb:
    return arb(to_fmpq(rational))


def is_zero(value: Any) -> bool:
    """For certain, be it a ball, a rational or a function of symbols."""
    return value.is_zero() if isinstance(value, arb) else not value


def has_digits(ball: arb, digits: int) -> bool:
    """An exact zero has them all."""
    return bool(ball.is_finite() and ball.rel_accuracy_bits() >= digits * _BITS_A_DIGIT)


def from_logarithm(log: float, relative_error: float) -> arb:
    """A value that may lie far outside the range of float64. Zero has the logarithm −inf."""
    return arb(0) if log == -float("inf") else arb(log).exp() * arb(1, relative_error)
