"""Moments of an infinite network, from generating functions in Arb's balls.

A firing is marked by x. With x = z·e^ε the coefficients of ε are moments of the size, and with
x = ε they are its law. Differences lose digits, so the precision rises until the balls are sharp.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import factorial
from typing import Any

from flint import arb, arb_series, ctx

from numerics.budget import Budget, OverBudget
from numerics.courses.moment import COUNT, ONE, Factor, Fate, Moment
from numerics.errors import TooLarge
from numerics.precision import ROUGH, has_digits, series_of, to_ball, working

_GUARD_DIGITS = 25
_MOST_DIGITS = 20_000

Spend = Callable[[float], None]
"""Takes the cost of what comes next, as it would be at a low precision."""
Rows = Sequence[Any]
"""By the duration, from 0: something whose items are the coefficients of ε."""


class Generating:
    """What the sources of the branching model and of the levels model share."""

    method = "generating functions"
    first: int
    """The smallest size, which is the smallest duration too."""
    reach: str
    uses_floats = False
    """Whether rough values come in float64, so that a higher precision is of no use to them."""

    def by_duration(self, mark: arb_series, longest: int, spend: Spend) -> Rows:
        """E[mark^S; T = t] up to the longest t."""
        raise NotImplementedError

    def roughly_by_duration(self, order: int, longest: int, spend: Spend) -> Rows:
        """The same for the mark e^ε, if it `uses_floats`."""
        raise NotImplementedError

    def shape(self, duration: int, places: list[int], rough: bool, spend: Spend) -> list[arb]:
        """E[Z(i); T = duration] for rising i, none of them past the duration."""
        raise NotImplementedError

    def generation(self, place: int, spend: Spend) -> arb:
        """E[Z(i)]."""
        raise NotImplementedError

    def whole(self, size: Factor, duration: Factor, fate: Fate, spend: Spend) -> arb:
        """The moment of two factors that have no bounds."""
        raise NotImplementedError

    def rational(self, size: Factor, duration: Factor, fate: Fate) -> Fraction | None:
        """As `whole`, where it is known to be rational."""
        return None

    def possible(self, size: int, duration: int) -> bool:
        return size == duration == self.first or self.first < duration <= size

    def serves(self, moment: Moment) -> bool:
        size, duration, generations, fate = moment
        if generations:
            is_count = [factor for _, factor in generations] == [COUNT]
            is_tail = duration.is_flat and fate is Fate.ANY
            return is_count and size == ONE and (is_tail or duration.most is not None)
        is_plain_tail = size.least > 0 and size.is_flat
        is_sum_over_law = size.most is not None or is_plain_tail
        return duration != ONE or fate is not Fate.ANY or not is_sum_over_law

    def exact(self, moments: Sequence[Moment], budget: Budget) -> list[Any]:
        values = [
            self.rational(size, duration, fate)
            if not generations and (size, duration) == (size.unbounded, duration.unbounded)
            else None
            for size, duration, generations, fate in moments
        ]
        if None in values:
            raise TooLarge("at N=inf this has no rational value; ask for digits")
        return values

    def enclosed(self, moments: Sequence[Moment], digits: int, budget: Budget) -> list[arb]:
        found: dict[Moment, arb] = {}
        pending, precision = list(moments), digits + _GUARD_DIGITS
        while pending and precision < _MOST_DIGITS:
            sums = _Sums(self, self.uses_floats and digits <= ROUGH, budget, precision)
            try:
                with working(precision):
                    found |= zip(pending, sums.of(pending), strict=True)
            except OverBudget:
                if not all(has_digits(found.get(moment, arb("nan")), 3) for moment in pending):
                    raise OverBudget(self.reach) from None
                break
            balls = ((moment, found[moment]) for moment in pending if not sums.in_floats)
            pending = [m for m, x in balls if not has_digits(x, digits + 2)]
            is_near = all(has_digits(found[moment], 1) for moment in pending)
            precision += digits + 5 if is_near else 2 * precision
        return [found[moment] for moment in moments]


def marked(base: Fraction, slope: int = 1) -> arb_series:
    """base·e^(slope·ε)."""
    return arb_series([0, slope]).exp() * to_ball(base)


def lineage(sigma: Fraction, mark: arb_series) -> arb_series:
    """The solution h of h = mark·exp(sigma (h − 1)) that counts the lineages that end."""
    rate = to_ball(sigma)
    return -(mark * (-rate * (-rate).exp())).lambertw() / rate if sigma else mark


def step_cost() -> float:
    """Of one product and one exponential of series, at the present length."""
    return 10 + 1.5 * ctx.cap**1.3


def _values(factor: Factor) -> range:
    return range(factor.least, (factor.most or 0) + 1)


def _weight(factor: Factor, count: int) -> arb | int:
    return count**factor.power * (1 if factor.base == 1 else to_ball(factor.base) ** count)


class _Sums:
    """One round at one precision. A moment with no upper bound is the whole less a head."""

    def __init__(self, source: Generating, rough: bool, budget: Budget, precision: int) -> None:
        self._source, self._rough, self._budget = source, rough, budget
        self._slowdown = 0.8 + (precision / 170) ** 1.4
        self.in_floats = False

    def spend(self, units: float) -> None:
        self._budget.spend(units * self._slowdown)

    def of(self, moments: list[Moment]) -> list[arb]:
        parts = {moment: self._parts(moment) for moment in moments}
        every = list(dict.fromkeys(part for own in parts.values() for _, part in own))
        joint = [m for m in every if m.size.most is not None]
        lasting = [m for m in every if m.size.most is None and m.duration.most is not None]
        found = {
            m: self._source.generation(m.generations[0][0], self.spend)
            if m.generations
            else self._source.whole(m.size, m.duration, m.fate, self.spend)
            for m in every
            if m.size.most is None and m.duration.most is None
        }
        found |= self._joint(joint) if joint else {}
        found |= self._shapes([m for m in lasting if m.generations])
        groups = defaultdict(list)
        for moment in lasting:
            if not moment.generations:
                groups[moment.size.base].append(moment)
        for base, group in groups.items():
            found |= self._lasting(base, group)
        return [sum((sign * found[part] for sign, part in parts[m]), arb(0)) for m in moments]

    def _parts(self, moment: Moment) -> list[tuple[int, Moment]]:
        """Each has a largest size, or any size and a longest duration, or no bounds at all."""
        size, duration, generations, fate = moment
        first = self._source.first
        if generations and duration.most is None:
            head = moment._replace(duration=Factor(most=max(duration.least - 1, 0)))
            return [(1, moment._replace(duration=ONE)), (-1, head)]
        if generations:
            return [(1, moment)]
        if fate is Fate.ENDLESS:
            return [(1, Moment(size.unbounded, duration.unbounded, (), fate))]
        if not (size.base and duration.base):
            size = size.times(Factor(most=0))
        if duration.most is not None and duration.most <= first:
            size = size.times(Factor(most=first))
        if size.most is not None:
            return [(1, Moment(size, duration.times(Factor(most=size.most))))]
        if size.least > max(first, duration.least):
            head = Moment(size.head, duration)
        elif duration.most is None and duration.least > first:
            head = Moment(size.unbounded, duration.head)
            duration = duration.unbounded
        else:
            duration = duration.unbounded if duration.most is None else duration
            return [(1, Moment(size.unbounded, duration, (), fate))]
        less = [(-sign, part) for sign, part in self._parts(head)]
        return self._parts(Moment(size.unbounded, duration, (), fate)) + less

    def _joint(self, moments: list[Moment]) -> dict[Moment, arb]:
        self.spend(2 * sum(len(_values(m.size)) * len(_values(m.duration)) for m in moments))
        with series_of(max(m.size.most or 0 for m in moments) + 2):
            longest = max(m.duration.most or 0 for m in moments)
            rows = self._source.by_duration(arb_series([0, 1]), max(longest, 1), self.spend)
        return {
            m: sum(
                (
                    rows[t][n] * _weight(m.size, n) * _weight(m.duration, t)
                    for t in _values(m.duration)
                    for n in _values(m.size)
                    if self._source.possible(n, t)
                ),
                arb(0),
            )
            for m in moments
        }

    def _lasting(self, base: Fraction, moments: list[Moment]) -> dict[Moment, arb]:
        source, order = self._source, max(m.size.power for m in moments)
        longest = max(m.duration.most or 0 for m in moments)
        if self._rough and base == 1:
            rows = source.roughly_by_duration(order, longest, self.spend)
            self.in_floats = True
        else:
            with series_of(order + 1):
                rows = source.by_duration(marked(base), longest, self.spend)
        found = {}
        running: dict[tuple[int, Factor], tuple[int, arb]] = {}
        for moment in sorted(moments, key=lambda m: m.duration.most or 0):
            power, duration = moment.size.power, moment.duration
            key = power, duration._replace(most=None)
            start, total = running.get(key, (duration.least, arb(0)))
            durations = range(start, _values(duration).stop)
            self.spend(len(durations))
            for t in durations:
                if source.possible(t, t):
                    total += rows[t][power] * _weight(duration, t)
            running[key] = durations.stop, total
            found[moment] = total * factorial(power)
        return found

    def _shapes(self, moments: list[Moment]) -> dict[Moment, arb]:
        self.spend(5 * sum(len(_values(moment.duration)) for moment in moments))
        wanted: dict[int, dict[int, list[Moment]]] = defaultdict(lambda: defaultdict(list))
        for moment in moments:
            [(place, _)] = moment.generations
            for t in _values(moment.duration):
                if place <= t and self._source.possible(t, t):
                    wanted[t][place].append(moment)
        found = dict.fromkeys(moments, arb(0))
        for t in sorted(wanted, reverse=True):
            places = sorted(wanted[t])
            self.in_floats |= self._rough
            means = self._source.shape(t, places, self._rough, self.spend)
            for place, mean in zip(places, means, strict=True):
                for moment in wanted[t][place]:
                    found[moment] = found[moment] + mean * _weight(moment.duration, t)
        return found
