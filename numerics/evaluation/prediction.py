"""One quantity of one model at fixed parameters, in the three arithmetics."""

import threading
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from mpmath import MPContext
from numpy.typing import ArrayLike, NDArray

from numerics.budget import PATIENT, Budget
from numerics.errors import TooLarge, Undefined
from numerics.evaluation.wide import EPSILON, Logs
from numerics.model import Support

NUMBER = (0,)
"""The points to ask for when the quantity is a single number."""

_FLOAT_DIGITS = 17
_GUARD_DIGITS = 20
_DOUBLINGS = 6

Exact = Any
"""A `Fraction`, or a SymPy expression where the value is irrational."""


class Prediction:
    """A distribution over `support`, a value for each of `labels`, or else a number.

    A subclass overrides the private methods that it can serve. Each is given points within the
    support, and falls back on the more exact one before it.
    """

    method: str = ""
    """How the values are found, for the reader."""
    support: Support | None = None
    labels: Sequence[str] | None = None
    enumerated: bool = False
    """Whether the values come from the dynamics alone."""

    def narrow(self) -> None:
        """Make `support` as narrow as can be, for a model that does not state its own."""

    def exact(self, points: Sequence[int] = NUMBER, work: float = PATIENT) -> list[Exact]:
        return self._zero_outside(points, Fraction(0), lambda at: self._exact(at, Budget(work)))

    def precise(
        self, digits: int, points: Sequence[int] = NUMBER, work: float = PATIENT
    ) -> list[Any]:
        """mpmath numbers whose first `digits` digits are confirmed by a ball or a finer run."""
        zero = context_with(digits).zero
        return self._zero_outside(points, zero, lambda at: self._confirmed(at, digits, work))

    def logs(self, points: ArrayLike = NUMBER) -> Logs:
        points = np.asarray(points, dtype=np.int64)
        result = Logs(np.zeros(len(points)), np.full(len(points), -np.inf), np.zeros(len(points)))
        inside = np.broadcast_to(self._holds(points), len(points))
        if inside.any():
            for field, values in zip(result, self._logs(points[inside]), strict=True):
                field[inside] = values
        return result

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        raise TooLarge(f"there is no exact value here: {self.method} works in floating point")

    def _precise(self, points: Sequence[int], context: MPContext, budget: Budget) -> list[Any]:
        return [to_mpf(value, context) for value in self._exact(points, budget)]

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        context = context_with(40)
        values = self.precise(_FLOAT_DIGITS, points.tolist())
        log = np.array([float(context.log(abs(value))) for value in values])
        sign = np.array([float(context.sign(value)) for value in values])
        return Logs(sign, log, np.where(sign == 0, 0.0, EPSILON * (np.abs(log) + 1)))

    def _guard_digits(self) -> int:
        return _GUARD_DIGITS

    def _confirmed(self, points: Sequence[int], digits: int, work: float) -> list[Any]:
        def attempt(at: Sequence[int], guard: int) -> list[Any]:
            slowdown = max(1.0, ((digits + guard) / 300) ** 1.5)
            return self._precise(at, context_with(digits + guard), Budget(work / slowdown))

        guard = self._guard_digits()
        values = dict(zip(points, attempt(points, guard), strict=True))
        pending = list(values)
        for _ in range(_DOUBLINGS):
            guard *= 2
            finer = dict(zip(pending, attempt(pending, guard), strict=True))
            pending = [p for p in pending if not _same(finer[p], values[p], digits + 3)]
            values |= finer
            if not pending:
                return [values[point] for point in points]
        raise Undefined(
            f"{digits} digits could not be confirmed with {guard} more in hand;"
            " the value may be exactly zero"
        )

    def _holds(self, points: Any) -> Any:
        if self.support is None:
            return True
        first, last = self.support
        return (points >= first) & (True if last is None else points <= last)

    def _zero_outside(
        self, points: Sequence[int], zero: Any, evaluate: Callable[[list[int]], list[Any]]
    ) -> list[Any]:
        inside = [point for point in points if self._holds(point)]
        values = dict(zip(inside, evaluate(inside), strict=True)) if inside else {}
        return [values.get(point, zero) for point in points]


def context_with(digits: int) -> MPContext:
    """A context apart from mpmath's global one. It is shared, so leave its precision alone."""
    return _context(digits, threading.get_ident())


@lru_cache(maxsize=256)
def _context(digits: int, thread: int) -> MPContext:
    context = MPContext()
    context.dps = digits
    return context


def to_mpf(value: Exact, context: MPContext) -> Any:
    if isinstance(value, Fraction):
        return context.mpf(value.numerator) / value.denominator
    return context.mpf(value.evalf(context.dps + 5))


def _same(finer: Any, coarser: Any, digits: int) -> bool:
    return bool(abs(finer - coarser) * 10**digits <= abs(finer))
