"""Tails, moments and generating functions as sums over a known size or duration law."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from flint import arb
from gmpy2 import mpq
from numpy.typing import NDArray

from numerics.budget import Budget
from numerics.courses.moment import ONE, Factor, Fate, Moment
from numerics.courses.stretches import Stretches
from numerics.errors import Infinite, InputError, TooLarge
from numerics.evaluation.balls import from_mpf
from numerics.evaluation.prediction import Prediction
from numerics.evaluation.wide import EPSILON, Floats
from numerics.parameters import MAX_POINTS
from numerics.precision import ROUGH, from_logarithm, to_ball

_SHORTEST_STRETCH = 32
_LONGEST_SERIES = 1 << 21
_EARLY = 10_000
_LONG_DECAY = 1000  # in powers of e
_LONGEST_TAIL = 200_000  # Past it, 1 less the head is quicker.

Sums = Callable[[Factor, Sequence[range]], list[Any]]
"""For each stretch of values, the sum of the law times a factor that has no bounds."""


class FromLaw:
    """Every sum has positive terms only, so a far tail keeps its digits.

    The exception is a tail too heavy to sum, which is 1 less the head, with that loss of digits
    shown in its ball.
    """

    def __init__(self, count: str, law: Prediction, mean: Callable[[], Prediction]) -> None:
        assert law.support
        self._count, self._law, self._mean = count, law, mean
        self._first, self._last = law.support
        self.method = f"the {count} law, from {law.method}"

    def serves(self, moment: Moment) -> bool:
        return moment.only_of(self._count)

    def exact(self, moments: Sequence[Moment], budget: Budget) -> list[Any]:
        sums = partial(self._in_rationals, budget)

        def unbounded(factor: Factor) -> Any:
            if factor.power > 1 or factor.base != 1:
                raise TooLarge("this is an infinite series with no exact value; ask for digits")
            whole = _rational(self._mean().exact(work=budget.limit)[0]) if factor.power else 1
            return whole - self._between([self._head(factor)], sums, mpq(0))[0]

        return self._values(moments, sums, mpq, lambda factors: list(map(unbounded, factors)))

    def enclosed(self, moments: Sequence[Moment], digits: int, budget: Budget) -> list[arb]:
        sums = self._in_floats if digits <= ROUGH else partial(self._in_balls, digits, budget)
        series = partial(self._series, sums, digits)
        return self._values(moments, sums, arb, series, self._shortened)

    def _values(
        self,
        moments: Sequence[Moment],
        sums: Sums,
        number: Callable[[int], Any],
        series: Callable[[list[Factor]], list[Any]],
        rewritten: Callable[[Factor], Factor] = lambda factor: factor,
    ) -> list[Any]:
        factors = {moment: (x := self._factor(moment)) and rewritten(x) for moment in moments}
        kept = list({factor for factor in factors.values() if factor})
        bounded = [factor for factor in kept if factor.most is not None]
        found = dict(zip(bounded, self._between(bounded, sums, number(0)), strict=True))
        if unbounded := [factor for factor in kept if factor.most is None]:
            grows = any(x.power and x.base >= 1 for x in unbounded)
            if grows and isinstance(self._mean_failure, Infinite):
                raise self._mean_failure
            found |= zip(unbounded, series(unbounded), strict=True)
        return [found[factor] if factor else number(0) for factor in map(factors.get, moments)]

    def _factor(self, moment: Moment) -> Factor | None:
        """Within the support. None if the moment is zero."""
        factor = getattr(moment, self._count).times(Factor(least=self._first, most=self._last))
        settled = moment.fate is Fate.ANY or self._last is not None or factor.base < 1
        if not (settled or self._has_mean):
            raise TooLarge(f"the {self._count} law does not tell which avalanches end")
        if factor.is_empty or moment.fate is Fate.ENDLESS:
            return None
        is_tail = factor == Factor(least=factor.least, most=self._last)
        is_long = (self._last or 0) - factor.least > max(_LONGEST_TAIL, factor.least)
        return factor._replace(most=None) if is_tail and is_long else factor

    def _shortened(self, factor: Factor) -> Factor:
        """As a series, if its base ends the sum long before the law does."""
        if factor.most is None or factor.most != self._last or factor.base >= 1:
            return factor
        decay = (1 - factor.base) * (factor.most - factor.least)
        return factor._replace(most=None) if decay > _LONG_DECAY else factor

    @cached_property
    def _mean_failure(self) -> InputError | None:
        try:
            self._mean().logs()
        except InputError as error:
            return error
        return None

    @property
    def _has_mean(self) -> bool:
        """If so, every avalanche ends."""
        return self._mean_failure is None

    def _head(self, factor: Factor) -> Factor:
        return factor.head._replace(least=self._first)

    def _series(self, sums: Sums, digits: int, factors: list[Factor]) -> list[arb]:
        tails = [factor for factor in factors if factor.is_flat]
        heads = self._between(list(map(self._head, tails)), sums, arb(0))
        found = {tail: 1 - head for tail, head in zip(tails, heads, strict=True)}
        for factor in factors:
            cancelled = factor in found and not found[factor] > 1e-3 and self._has_mean
            if factor not in found or cancelled:
                try:
                    found[factor] = self._summed(factor, sums, digits)
                except TooLarge:
                    if factor not in found:
                        raise
        return [found[factor] for factor in factors]

    def _summed(self, factor: Factor, sums: Sums, digits: int) -> arb:
        """In stretches that double, until what is left no longer counts."""
        if factor.base > 1 or (factor.base == 1 and not self._has_mean):
            raise TooLarge(f"the {self._count} law does not show whether this series converges")
        length, total, before = _SHORTEST_STRETCH, arb(0), arb(0)
        start = factor.least
        while length <= _LONGEST_SERIES:
            [stretch] = sums(factor.unbounded, [range(start, start + length)])
            total, start, length = total + stretch, start + length, 2 * length
            if self._last is not None and start > self._last:
                return total
            if factor.base < 1 and 2 * factor.power < start * (1 - factor.base):
                left = start**factor.power * to_ball(factor.base) ** start
            elif stretch < before / 1000 or (total > 0 and stretch.is_zero() and before.is_zero()):
                # An estimate: the terms fall geometrically, unless mass is missing from the law.
                seen = [range(self._first, start)]
                unseen = 1 - self._in_floats(ONE, seen)[0] if start < _EARLY else 0
                left = stretch + (unseen * start**factor.power if unseen > 0 else 0)
            else:
                left = arb("inf")
            if left <= total * arb(10) ** -(digits + 3):
                return total + arb(0, left.abs_upper())
            before = stretch
        raise TooLarge(f"the series over the {self._count} law converges too slowly here")

    def _between(self, factors: Sequence[Factor], sums: Sums, zero: Any) -> list[Any]:
        """Factors that differ only in their bounds share the sums between those bounds."""
        groups: dict[Factor, list[Factor]] = defaultdict(list)
        for factor in factors:
            if not factor.is_empty:
                groups[factor.unbounded].append(factor)
        found: dict[Factor, Any] = {}
        for weight, group in groups.items():
            changes = Counter(x.least for x in group)
            changes.subtract((x.most or 0) + 1 for x in group)
            edges = sorted(changes)
            covering = zip(pairwise(edges), accumulate(changes[x] for x in edges), strict=False)
            stretches = [range(a, b if covered else a) for (a, b), covered in covering]
            if sum(x.stop - x.start for x in stretches) > MAX_POINTS:
                raise TooLarge(f"a sum over a law takes up to {MAX_POINTS:,} values")
            parts = Stretches(edges[:-1], sums(weight, stretches), zero)
            found |= {factor: parts.between(factor.least, factor.most) for factor in group}
        return [found.get(factor, zero) for factor in factors]

    def _in_rationals(self, budget: Budget, weight: Factor, parts: Sequence[range]) -> list[Any]:
        points = _points(parts, budget)
        law = map(_rational, self._law.exact(points, budget.left))
        terms = (mpq(weight.of(x)) * chance for x, chance in zip(points, law, strict=True))
        return [sum((next(terms) for _ in part), mpq(0)) for part in parts]

    def _in_balls(
        self, digits: int, budget: Budget, weight: Factor, parts: Sequence[range]
    ) -> list[arb]:
        points = _points(parts, budget)
        law = map(from_mpf, self._law.precise(digits, points, budget.left))
        base, error = to_ball(weight.base), arb(1, arb(10) ** -digits)
        terms = (x**weight.power * base**x * p for x, p in zip(points, law, strict=True))
        return [sum((next(terms) for _ in part), arb(0)) * error for part in parts]

    def _in_floats(self, weight: Factor, parts: Sequence[range]) -> list[arb]:
        if max(part.stop for part in parts) > 2**53:
            raise TooLarge("float64 does not reach such values")
        points = np.concatenate([np.arange(part.start, part.stop) for part in parts])
        law = self._law.logs(points)
        log = log_factor(weight, points)
        terms, errors = log + law.log, law.error + 8 * EPSILON * np.abs(log)
        edges = pairwise(accumulate(map(len, parts), initial=0))
        return [log_total(terms[a:b], errors[a:b]) for a, b in edges]


def log_factor(factor: Factor, counts: NDArray[np.int64]) -> Floats:
    """Its logarithm at these counts, whatever its bounds."""
    with np.errstate(divide="ignore", invalid="ignore"):
        is_near = abs(factor.base - 1) < 0.5
        log_base = np.log1p(float(factor.base - 1)) if is_near else np.log(float(factor.base))
        logs = factor.power * np.log(counts) + counts * log_base
    return np.where(counts > 0, logs, -np.inf if factor.power else 0.0)


def log_total(logs: Floats, errors: Floats) -> arb:
    """The sum of terms that have these logarithms and relative errors."""
    counts = logs != -np.inf
    if not counts.any():
        return arb(0)
    logs, errors = logs[counts], errors[counts]
    peak = logs.max()
    shares = np.exp(logs - peak)
    total = shares.sum()
    error = shares @ (errors + 8 * EPSILON * (np.abs(logs) + 8)) / total
    return from_logarithm(float(peak + np.log(total)), float(error))


def _points(parts: Sequence[range], budget: Budget) -> list[int]:
    budget.spend(20 * sum(part.stop - part.start for part in parts))
    return [point for part in parts for point in part]


def _rational(value: Any) -> mpq:
    if not isinstance(value, Fraction):
        raise TooLarge("the exact value is not a rational number; ask for digits")
    return mpq(value)
