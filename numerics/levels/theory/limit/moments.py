"""Any moment of the size and the duration at N=inf with binomial input, and the mean shape.

With x marking firings, F_(u+1) = x·exp(F_u − 1) counts the lines of a stimulated unit that last
at most u generations. A firing of the first cascade then weighs a_u = x (1 − phi + phi F_u), and
H_s = exp(a_u H_(s−1) − 1) counts the avalanches whose cascades last at most s and u generations.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import factorial
from typing import Any

import numpy as np
from flint import arb, arb_series

from numerics.courses.moment import ONE, Factor, Fate
from numerics.errors import Infinite, TooLarge
from numerics.evaluation.wide import EPSILON, Floats
from numerics.precision import series_of, to_ball
from numerics.statements.generating import Generating, Rows, Spend, lineage, marked, step_cost

_COLUMNS_AT_ONCE = 256
_NEGLIGIBLE = 1e-200
_WEAKEST_IN_FLOATS = 1e-30
_HIGHEST_ORDER_IN_FLOATS = 8

Jet = list[Any]
"""The coefficients of ε, each an array over u."""


class TwoCascades(Generating):
    first = 0
    reach = (
        "at N=inf with input, generating functions reach durations of about 20,000 in float64 and"
        " 1,000 with more digits, and the joint law for sizes of about 150: ask for less, or use"
        " `verify simulate`"
    )

    def __init__(self, phi: Fraction) -> None:
        self._phi, self.uses_floats = phi, phi > _WEAKEST_IN_FLOATS

    def possible(self, size: int, duration: int) -> bool:
        if self._phi == 1 and duration in (1, 2):  # Every first firing is answered.
            return duration == 2 and size > 0 and size % 2 == 0
        return super().possible(size, duration)

    def by_duration(self, mark: arb_series, longest: int, spend: Spend) -> Rows:
        spend(longest * (longest / 2 + 1 if self._phi else 1) * step_cost())
        phi, line = to_ball(self._phi), mark * 0
        rows, earlier = [mark * 0] * (longest + 1), [mark * 0] * (longest + 1)
        for u in range(longest + 1 if self._phi else 1):
            weight, within = mark * (line * phi + (1 - phi)), mark * 0
            for s in range(longest + 1 - u):
                before, within = within, (weight * within - 1).exp()
                exactly = within - before
                rows[s + u], earlier[s] = rows[s + u] + exactly - earlier[s], exactly
            line = mark * (line - 1).exp()
        return rows

    def roughly_by_duration(self, order: int, longest: int, spend: Spend) -> Rows:
        if order > _HIGHEST_ORDER_IN_FLOATS:
            raise TooLarge(f"with input, powers of the size go up to {_HIGHEST_ORDER_IN_FLOATS}")
        spend(longest * (longest / 100 + 20) * (order + 1) ** 1.5)
        values, errors = np.zeros((2, order + 1, longest + 1))
        excess = _excesses(float(self._phi), order, longest)
        for s, (_, exactly) in enumerate(_first_cascades(excess, longest)):
            for k, column in enumerate(exactly):
                values[k, s:] += np.diff(column, prepend=0.0)
                errors[k, s:] += column * (s + 4)
        # The weights carry a relative error that grows with u, and is nearly the same for u − 1.
        errors = 32 * (order + 1) * EPSILON * (errors + np.arange(longest + 1) * np.abs(values))
        pairs = np.stack([values, errors + _NEGLIGIBLE], axis=-1).transpose(1, 0, 2).tolist()
        return [[arb(*pair) for pair in row] for row in pairs]

    def shape(self, duration: int, places: list[int], rough: bool, spend: Spend) -> list[arb]:
        """Sum E[Z(i); T1 = s, T2 ≤ u] over s, at u = t − s less at u = t − s − 1."""
        seconds = duration + 1 if self._phi else 1
        spend(duration * (seconds * (0.08 if rough else 7) + 30))
        phi, one = (float(self._phi), 1.0) if rough else (to_ball(self._phi), arb(1))
        alive: list[Any] = [one]
        for _ in range(seconds):
            alive.append(-np.expm1(-alive[-1]))
        lines, excess = (np.exp(-np.array(alive[:-1])), -phi * np.array(alive[:-1]))
        values, errors = np.full((2, duration), 0 * one)
        for start in range(0, seconds, _COLUMNS_AT_ONCE):
            chunk = excess[start : start + _COLUMNS_AT_ONCE]
            table = np.full((2, len(chunk), duration - start + 1), 0 * one)
            for s, (within, exactly) in enumerate(_first_cascades([chunk], duration - start)):
                table[:, : len(within[0]), s] = within[0], exactly[0]
            for u, (within, exactly) in enumerate(table.transpose(1, 0, 2), start):
                second, weight = np.cumprod(lines[:u][::-1]) * phi, 1 + excess[u]
                for sign, s in ((1, duration - u), (-1, duration - u - 1))[: 2 if self._phi else 1]:
                    if s > 0:
                        means = _first_shape(weight, within[: s + 1], exactly[: s + 1])
                        means = np.append(means * weight, second * means.sum())
                        values[: s + u] += sign * means
                        if rough:
                            errors[: s + u] += means * np.maximum(np.arange(5, s + u + 5), s + 4)
        if not rough:
            return [values[i - 1] for i in places]
        return [arb(values[i - 1], 32 * EPSILON * errors[i - 1] + _NEGLIGIBLE) for i in places]

    def generation(self, place: int, spend: Spend) -> arb:
        """Both cascades keep their mean: 1, and phi times the size of a first one that is over."""
        with series_of(2):
            first = TwoCascades(Fraction(0)).by_duration(marked(Fraction(1)), place - 1, spend)
        return 1 + to_ball(self._phi) * sum(row[1] for row in first)

    def rational(self, size: Factor, duration: Factor, fate: Fate) -> Fraction | None:
        if fate is Fate.ENDLESS:
            return Fraction(0)
        return Fraction(1) if size == duration == ONE else None

    def whole(self, size: Factor, duration: Factor, fate: Fate, spend: Spend) -> arb:
        if (known := self.rational(size, duration, fate)) is not None:
            return to_ball(known)
        if min(size.base, duration.base) >= 1:
            raise Infinite("at N=inf the law's tail is too heavy")
        if duration != ONE:
            raise TooLarge("at N=inf, a weight on the duration needs a bound on it or on the size")
        with series_of(size.power + 1):
            mark, phi, one = marked(size.base), to_ball(self._phi), Fraction(1)
            weight = mark * (lineage(one, mark) * phi + (1 - phi))
            return (lineage(one, weight) - 1).exp()[size.power] * factorial(size.power)


def _first_shape(weight: Any, within: Any, exactly: Any) -> Any:
    """E[Z(i) a^(S1 − 1); T1 = s] for i from 1 to s, from H and its differences up to s."""
    above = np.cumprod(np.append(within[:1] * 0 + 1, within[-2:0:-1] * weight))
    return above * within[-2::-1] * np.cumsum(exactly[::-1])[1:]


def _excesses(phi: float, order: int, longest: int) -> list[Floats]:
    """a_u − 1 for x = e^ε."""
    logs, log = [], [-1.0, 1.0, *[0.0] * order][: order + 1]
    for _ in range(longest):
        logs.append(log)
        log = _expm1(log)
        log[1:2] = [x + 1 for x in log[1:2]]
    lines = _expm1(list(np.array(logs).reshape(longest, order + 1).T))
    less = [phi * np.append(-1.0 * (k == 0), line) for k, line in enumerate(lines)]
    mark = [1 / factorial(k) for k in range(order + 1)]
    return [x + (mark[k] if k else 0) for k, x in enumerate(_times(less, mark))]


def _first_cascades(excess: Jet, longest: int) -> Iterator[tuple[Jet, Jet]]:
    """H_s and H_s − H_(s−1) with no subtraction, over those u that fit within `longest`."""
    weight = [excess[0] + 1, *excess[1:]]
    log = [0 * excess[0] - 1, *(0 * x for x in excess[1:])]
    exactly = None
    for left in range(longest, -1, -1):
        less = _expm1(log)
        within = [less[0] + 1, *less[1:]]
        yield within, exactly or within
        excess, weight, less, within, exactly = (
            [x[:left] for x in jet] for jet in (excess, weight, less, within, exactly or within)
        )
        log = [x + y for x, y in zip(_times(excess, within), less, strict=True)]
        exactly = _times(within, _expm1(_times(weight, exactly)))
        if exactly[0].dtype == float:  # Denormal numbers are slow.
            exactly = [np.where(x > _NEGLIGIBLE * 1e-50, x, 0.0) for x in exactly]


def _times(a: Jet, b: Jet) -> Jet:
    return [sum((a[j] * b[k - j] for j in range(k)), a[k] * b[0]) for k in range(len(a))]


def _expm1(jet: Jet) -> Jet:
    less = np.expm1(jet[0])
    found = [less + 1]
    for k in range(1, len(jet)):
        found.append(sum((j / k * jet[j] * found[k - j] for j in range(1, k)), jet[k] * found[0]))
    return [less, *found[1:]]
