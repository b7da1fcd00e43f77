"""Moments of a model in which an avalanche of a given size is a uniformly random rooted tree.

That holds wherever k firings after a generation of g weigh g^k/k!, and all else depends on the size
alone. G_t = z·exp(G_(t−1)) counts the trees of at most t levels, and D_t = G_t − G_(t−1) follows
with no subtraction from D_(t+1) = G_t·expm1(D_t). With a mark on one node of level i, the trees
of at most t levels are counted by G_t·G_(t−1) ⋯ G_(t−i+1).
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from math import ceil, factorial, inf, log, sqrt
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_series, fmpq, fmpq_series
from scipy.special import gammaln

from numerics.budget import Budget, OverBudget
from numerics.courses.moment import COUNT, Factor, Fate, Moment
from numerics.errors import TooLarge
from numerics.evaluation.balls import from_mpf
from numerics.evaluation.prediction import Prediction
from numerics.evaluation.wide import EPSILON, Floats
from numerics.linear_algebra import to_fmpq
from numerics.precision import ROUGH, from_logarithm, has_digits, series_of
from numerics.rationals import to_mpq
from numerics.statements.float_series import SMALLEST, FloatSeries
from numerics.statements.from_law import log_factor, log_total

_REACH = (
    "durations up to about 1,000 are feasible at N=10,000 and up to about 80 at any N, or N=500"
    " with more digits than float64 and N=250 exactly: ask for less, or use `verify simulate`"
)
_LONGEST_LAW = 200_000
_SHORT_LAW = 2000
_HEADROOM = 640  # in e-folds, of the range of float64
_HIGHEST_POWER_IN_FLOATS = 4
_USUAL_LOG = -12.0  # A first pass expects its moments to be no smaller.
_TILTS = np.geomspace(1e-6, 60, 500)


class Column(NamedTuple):
    """What is summed over the trees of each size."""

    duration: Factor
    place: int | None
    """The generation whose firings are a factor."""


class Trees:
    """If the root is `hidden`, it is no firing: its children are the first generation."""

    method = "the size law and the generating functions of rooted trees"

    def __init__(self, law: Prediction, hidden: bool = False) -> None:
        assert law.support
        self._law, self._root = law, int(hidden)
        self._first, self._last = law.support
        self._log_tail = cache(self._tails)

    def serves(self, moment: Moment) -> bool:
        is_bounded = self._last is not None or moment.size.most is not None
        is_known = [factor for _, factor in moment.generations] in ([], [COUNT])
        return is_bounded and is_known and not moment.only_of("size")

    def exact(self, moments: Sequence[Moment], budget: Budget) -> list[Any]:
        if self._last is None:
            raise TooLarge("at N=inf this has no rational value; ask for digits")
        kept = self._clipped(moments)
        largest = max((m.size.most or 0 for m in kept.values()), default=self._first)
        cost = 20 + largest**2.5 / 50
        with series_of(largest + 2):
            plan = self._plan(kept.values(), largest, largest, cost, budget)
            chances = self._law.exact(range(self._first, largest + 1), budget.left)
            found = self._summed(kept, plan, fmpq_series([0, 1]), list(map(to_fmpq, chances)))
        return [to_mpq(found.get(moment, 0)) for moment in moments]

    def enclosed(self, moments: Sequence[Moment], digits: int, budget: Budget) -> list[arb]:
        found: dict[Moment, arb] = {}
        if (self._last or 0) > _SHORT_LAW:  # A heavy tail is 1 less the head.
            tails = [m for m in moments if m == Moment(duration=Factor(least=m.duration.least))]
            heads = [Moment(duration=m.duration.head) for m in tails]
            for tail, head in zip(tails, self._enclosed(heads, digits, budget), strict=True):
                if 1 - head > 1e-4:
                    found[tail] = 1 - head
        others = [moment for moment in moments if moment not in found]
        found |= zip(others, self._enclosed(others, digits, budget), strict=True)
        return [found[moment] for moment in moments]

    def _enclosed(self, moments: Sequence[Moment], digits: int, budget: Budget) -> list[arb]:
        """Sizes and durations that cannot count are left out, and a bound on them is added."""
        kept, nats = self._clipped(moments), (digits + 2) * log(10)
        found: dict[Moment, arb] = {}
        logs, largest = dict.fromkeys(kept, _USUAL_LOG), -1
        while kept:
            needed = max(largest, *(max(m.duration.least, m.size.least) for m in kept.values()))
            for moment, own in kept.items():
                while self._log_larger(own, needed) > logs[moment] - nats:
                    needed = min(needed + needed // 12 + 1, own.size.most or 0)
            if needed == largest:
                break
            try:
                largest, found = needed, self._up_to(kept, needed, digits, budget)
            except OverBudget:
                if not found or not all(has_digits(x, 3) for x in found.values()):
                    raise
                break
            logs = {m: float(x.mid().log()) if x.mid() > 0 else -1e9 for m, x in found.items()}
            logs = {m: x + 2 * log(10) for m, x in logs.items()}
        return [found.get(moment, arb(0)) for moment in moments]

    def _up_to(
        self, kept: dict[Moment, Moment], largest: int, digits: int, budget: Budget
    ) -> dict[Moment, arb]:
        durations = [moment.duration for moment in kept.values()]
        power = max(x.power for x in durations)
        is_flat = all(x.base == 1 for x in durations)
        nats = (digits + 4) * log(10) + (power + 2) * log(largest + 2)
        least = max(x.least for x in durations)
        longest = ceil(sqrt(least**2 + 2 * (largest + 1) * nats)) + 1 if is_flat else largest
        if digits <= ROUGH and is_flat and power <= _HIGHEST_POWER_IN_FLOATS:
            cost = 60 + largest / 3 + largest**2 / 10_000
            found = self._in_floats(kept, self._plan(kept.values(), largest, longest, cost, budget))
        else:
            cost = (20 + largest**1.5) * (0.8 + (digits / 170) ** 1.4)
            plan = self._plan(kept.values(), largest, longest, cost, budget)
            sizes = range(self._first, largest + 1)
            chances = self._law.precise(digits + 3, sizes, budget.left)
            error = arb(1, arb(10) ** -(digits + 3))
            with series_of(largest + 2):
                balls = [from_mpf(chance) * error for chance in chances]
                found = self._summed(kept, plan, arb_series([0, 1]), balls)
        for moment, own in kept.items():
            for left in (self._log_larger(own, largest), self._log_longer(own, largest, longest)):
                found[moment] += from_logarithm(left, 0) * arb(0, 2)
        return found

    def _clipped(self, moments: Sequence[Moment]) -> dict[Moment, Moment]:
        """Each with bounds on both counts. Those that are plainly zero are left out."""
        kept = {}
        for moment in moments:
            least = max(self._first, moment.duration.least, *(i for i, _ in moment.generations))
            is_alone = moment.duration.most == self._first
            size = moment.size.times(Factor(least=least, most=self._first if is_alone else None))
            size = size.times(Factor(most=self._last if size.base else 0))
            least = max(least, self._first + (size.least > self._first))
            duration = moment.duration.times(Factor(least=least, most=size.most))
            if not (size.is_empty or duration.is_empty or moment.fate is Fate.ENDLESS):
                kept[moment] = Moment(size, duration, moment.generations)
        return kept

    def _plan(
        self, moments: Any, largest: int, longest: int, cost: float, budget: Budget
    ) -> "_Plan":
        """`cost` is that of one product of series."""
        columns: dict[Column, None] = dict.fromkeys(map(_column, moments))
        wanted: dict[int, dict[int | None, list[Column]]] = defaultdict(lambda: defaultdict(list))
        spans = [range(x.least, min(x.most or 0, longest, largest) + 1) for x, _ in columns]
        try:
            budget.spend(sum(map(len, spans)) * (8 + cost / (20 + largest / 8)))
            budget.expect(2 * cost * max((span.stop for span in spans), default=0))
            for column, span in zip(columns, spans, strict=True):
                for duration in span:
                    wanted[duration][column.place].append(column)
            products = sum(3 * max(i or 0 for i in places) for places in wanted.values())
            budget.spend(cost * (2 * max(wanted, default=0) + products))
        except OverBudget:
            raise OverBudget(_REACH) from None
        return _Plan(largest, wanted)

    def _columns(self, plan: "_Plan", z: Any) -> dict[Column, Any]:
        found: dict[Column, Any] = defaultdict(lambda: z * 0)
        for duration, place, series in self._series(plan, z):
            for column in plan.wanted[duration].get(place, ()):
                factor = column.duration
                weight = (
                    duration**factor.power if factor.base == 1 else to_fmpq(factor.of(duration))
                )
                found[column] = found[column] + series * weight
        return found

    def _series(self, plan: "_Plan", z: Any) -> Iterator[tuple[int, int | None, Any]]:
        """The trees of each wanted duration, plain and then with a mark on each generation."""
        within, exactly, root = [z * 0, z], [z * 0, z], self._root
        has_marks = any(i for places in plan.wanted.values() for i in places)
        for t in range(1, max(plan.wanted, default=-1) + root + 1):
            if t > 1:
                gain = exactly[-1].expm1() if isinstance(z, FloatSeries) else exactly[-1].exp() - 1
                exactly.append(within[-1] * gain)
                within.append(within[-1] + exactly[-1])
            if not has_marks:
                del within[:-2], exactly[:-2]
            if t - root not in plan.wanted:
                continue
            yield t - root, None, exactly[-1]
            marked, shorter = exactly[-1], within[-2]
            for level in range(1, max(i or -root for i in plan.wanted[t - root]) + root + 1):
                if level > 1:
                    marked = marked * within[-level] + shorter * exactly[-level]
                    shorter = shorter * within[-level - 1]
                yield t - root, level - root, marked

    def _summed(
        self, kept: dict[Moment, Moment], plan: "_Plan", z: Any, chances: list[Any]
    ) -> dict[Moment, Any]:
        columns, zero = self._columns(plan, z), 0 * chances[0]
        weights = [p * fmpq(factorial(n), n ** (n - 1)) for n, p in enumerate(chances, 1)]
        found = {}
        for moment, own in kept.items():
            size, series = own.size, columns[_column(own)]
            terms = (
                to_fmpq(size.of(n)) * weights[n - self._first] * series[n + self._root]
                for n in range(size.least, min(size.most or 0, plan.largest) + 1)
            )
            found[moment] = sum(terms, zero)
        return found

    def _in_floats(self, kept: dict[Moment, Moment], plan: "_Plan") -> dict[Moment, arb]:
        """The coefficient of z^n lies between 1/n! and e^n, so z is scaled to keep it in range."""
        sizes = np.arange(self._first, plan.largest + 1)
        nodes, law = sizes + self._root, self._law.logs(sizes)
        z = np.zeros(len(nodes) + 1)
        z[1] = np.exp(min(1, _HEADROOM / len(nodes)) - 1)
        growth = 1 + log(z[1])
        log_weights = law.log + gammaln(nodes + 1) - (nodes - 1) * np.log(nodes) - nodes * log(z[1])
        errors = law.error + EPSILON * (nodes + 32) * (nodes / 2 + 8 * np.log(nodes + 1))
        columns, found = self._columns(plan, FloatSeries(z)), {}
        for moment, own in kept.items():
            part = slice(own.size.least - self._first, (own.size.most or 0) - self._first + 1)
            factor, items = log_factor(own.size, sizes[part]), columns[_column(own)].items[1:][part]
            with np.errstate(divide="ignore"):
                found[moment] = log_total(factor + log_weights[part] + np.log(items), errors[part])
            # What was dropped weighs at most so much among the trees of n nodes.
            dropped = log(SMALLEST) - growth * own.duration.least
            shares = factor + law.log[part] + (own.duration.power + 4) * np.log(nodes[part])
            found[moment] += log_total(shares + dropped, np.zeros(len(shares))) * arb(0, 2)
        return found

    @cached_property
    def _log_law(self) -> Floats:
        """By the size, from 0."""
        return self._law.logs(np.arange((self._last or 0) + 1)).log

    def _tails(self, factor: Factor) -> Floats:
        """The logarithm of the law's sum with this factor, from each size on."""
        terms = self._log_law + log_factor(factor, np.arange(len(self._log_law)))
        return np.logaddexp.accumulate(terms[::-1])[::-1]

    def _log_larger(self, moment: Moment, largest: int) -> float:
        """A bound on what the sizes above `largest` add."""
        size, duration, generations, _ = moment
        if largest >= (size.most or 0):
            return -inf
        power = size.power + duration.power + len(generations)
        growing, bound = Factor(power, size.base * max(duration.base, Fraction(1))), inf
        if self._last is not None and self._last <= _LONGEST_LAW:
            bound = self._log_tail(growing)[largest + 1]
        if growing.base <= 1 and (levels := (duration.most or 0) + self._root) < _SHORT_LAW:
            # c(t, n) ≤ G_t(x)/x^n for any x = e^(s−1), and n!/n^(n−1) ≤ e·n^(3/2)·e^(−n).
            nodes = largest + 1 + self._root
            logs = _log_within()[levels] + 1 + (1.5 + power) * log(nodes) - _TILTS * nodes
            bound = min(bound, logs[_TILTS * nodes >= 1.5 + power].min(initial=inf))
        return float(bound)

    def _log_longer(self, moment: Moment, largest: int, longest: int) -> float:
        """The same for longer durations: level k + 1 has a mean below (k + 1)·exp(−k²/2n)."""
        size, duration, generations, _ = moment
        top = min(size.most or 0, largest)
        if longest >= min(duration.most or 0, top):
            return -inf
        sizes = np.arange(max(size.least, longest + 1), top + 1)
        terms = self._law.logs(sizes).log + log_factor(size, sizes) - longest**2 / (2 * sizes + 2)
        terms += (duration.power + len(generations) + 1) * np.log(sizes + 1)
        return float(np.logaddexp.reduce(terms, initial=-inf))


class _Plan(NamedTuple):
    largest: int
    wanted: dict[int, dict[int | None, list[Column]]]
    """By the duration and the marked generation, the columns that it adds to."""


def _column(moment: Moment) -> Column:
    return Column(moment.duration, next((place for place, _ in moment.generations), None))


@cache
def _log_within() -> Floats:
    """log G_t(e^(s−1)) for each t and each s of `_TILTS`."""
    rows = np.full((_SHORT_LAW, len(_TILTS)), -inf)
    with np.errstate(over="ignore"):
        for t in range(1, _SHORT_LAW):
            rows[t] = _TILTS - 1 + np.exp(rows[t - 1])
    return rows
