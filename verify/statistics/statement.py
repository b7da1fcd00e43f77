"""A statement's values from a sample: shares, means and covariances under a condition."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from numerics.courses.moment import Moment
from numerics.courses.statement import Polynomial
from numerics.simulation.sums import Summing, Sums, factors_of
from numerics.simulation.tally import Tally
from verify.statistics.intervals import Intervals
from verify.statistics.law import has_errors
from verify.statistics.mean import MeanEstimate, Spread
from verify.statistics.proportions import Floats, Proportions, degrees_of_freedom
from verify.statistics.stretches import inflation_of
from verify.statistics.two_samples import difference, equal_shares

FEWEST_AVALANCHES = 100
_FEWEST_NONZERO = 30
_LEAST_FREEDOM = 4
_MOST_SKEWNESS = 0.3
"""Of an estimate from independent draws. It is reached when about ten carry the variance."""
_HARMLESS_ERROR = 1e-3  # relative, as where nearly all values are the same


class Lack(StrEnum):
    """Why a point has no estimate, as a clause."""

    NO_ERRORS = "the sample's errors cannot be measured"
    IMPOSSIBLE = "the condition has probability zero"
    CENSORED = "censored avalanches hide the value"
    UNMET = "no avalanche meets the condition"
    FEW = "too few avalanches count towards it"
    ZERO = "every avalanche gives 0"
    HEAVY = "a few large avalanches carry the value, which may be infinite"
    NO_REFERENCE = "the simulation that it is held against has no estimate"
    HUGE = "the powers are too large for floating point"


@dataclass(frozen=True, eq=False)
class Estimates:
    """One for each point of a statement. Where a point has a `Lack`, its numbers are NaN."""

    summing: Summing
    batches: Sequence[Sums]
    tally: Tally
    """Of the same batches. It says how the draws depend on each other."""
    largest: int | None = None
    """The largest count that an avalanche can have."""

    @cached_property
    def whole(self) -> Sums:
        return Sums.merged(self.batches)

    @cached_property
    def lacks(self) -> list[Lack | None]:
        return [x if isinstance(x, Lack) else None for x in self._found]

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        return np.array([lack is None for lack in self.lacks])

    @cached_property
    def constant(self) -> NDArray[np.bool_]:
        """Where every avalanche gave the same."""
        return (self.whole.least == self.whole.most).any(axis=1)

    @cached_property
    def value(self) -> Floats:
        return np.array([_centre(x)[0] for x in self._found])

    @cached_property
    def error(self) -> Floats:
        """The standard error."""
        return np.array([_centre(x)[1] for x in self._found])

    def intervals(self, level: float) -> Intervals:
        """They hold all together."""
        each, ends = level / max(self.usable.sum(), 1), np.full((2, len(self.usable)), np.nan)
        for point in np.flatnonzero(self.usable).tolist():
            ends[:, point] = np.ravel(self.at(point).interval(each))
        return Intervals(self.value, *ends)

    def p_values(self, claimed: Floats) -> Floats:
        """For each point alone, by its cautious interval. They are 1 where nothing is tested."""
        found = np.ones(len(claimed))
        for point in np.flatnonzero(self.usable & ~np.isnan(claimed)).tolist():
            estimate, value = self.at(point, True), claimed[point]
            if isinstance(estimate, MeanEstimate):
                found[point] = estimate.p_value(value)
            else:
                found[point] = estimate.p_values(np.array([value]))[0]
        return found

    def at(self, point: int, cautious: bool = False) -> MeanEstimate | Proportions:
        """A moment allows for avalanches too rare to have been drawn.

        They have up to twice the counts seen or, if `cautious`, any that the model's bound allows.
        """
        found = self._found[point]
        assert not isinstance(found, Lack)
        if cautious and isinstance(found, MeanEstimate):
            usual, utmost = self._room(point, False), self._room(point, True)
            below, above = (x * b / a for x, a, b in zip(found.unseen, usual, utmost, strict=True))
            return replace(found, unseen=(below, above))
        return found

    @cached_property
    def _met(self) -> NDArray[np.int64]:
        """With a row for each batch."""
        return np.array([batch.met for batch in self.batches]).astype(np.int64)

    @cached_property
    def _found(self) -> list[MeanEstimate | Proportions | Lack]:
        lacks = [self._lack(point) for point in range(len(self.summing.recipes))]
        with np.errstate(all="ignore"):
            points = [point for point, lack in enumerate(lacks) if lack is None]
            found = self._shares(points) if self.summing.of_events else self._moments(points)
        return [lack or found[point] for point, lack in enumerate(lacks)]

    def _lack(self, point: int) -> Lack | None:
        whole = self.whole
        if self.summing.recipes[point].condition is None:
            return Lack.IMPOSSIBLE
        if whole.hidden[point]:
            return Lack.CENSORED
        if not whole.met[point]:
            return Lack.UNMET
        if not has_errors(self.tally):
            return Lack.NO_ERRORS
        if not (self.summing.of_events or whole.nonzero[point]):
            return Lack.ZERO
        counted = self.summing.of_events or whole.nonzero[point] >= _FEWEST_NONZERO
        spread = self.tally.independent or degrees_of_freedom(self._met[:, point]) >= _LEAST_FREEDOM
        return None if whole.met[point] >= FEWEST_AVALANCHES and counted and spread else Lack.FEW

    def _shares(self, points: list[int]) -> dict[int, Proportions]:
        hits = np.array([batch.nonzero for batch in self.batches]).astype(np.int64)
        groups, found = defaultdict(list), {}
        for point in points:
            groups[self.summing.recipes[point].condition].append(point)
        for group in groups.values():
            totals, tally = self._met[:, group[0]], self.tally
            cells = Proportions.of(hits[:, group], totals, tally.independent, inflation_of(tally))
            # Empty cells show no correlation, and must not outvote those that do.
            seen = cells.effective[(cells.share > 0) & (cells.share < 1)]
            effective = np.minimum(cells.effective, np.median(seen) if len(seen) else np.inf)
            for place, point in enumerate(group):
                found[point] = Proportions(cells.share[[place]], effective[[place]], cells.freedom)
        return found

    def _moments(self, points: list[int]) -> dict[int, MeanEstimate | Lack]:
        """A covariance is, to first order, the mean of (x − mean)(y − mean)."""
        whole, centred = self.whole, int(self.summing.centred)
        first, second, third = (whole.central[:, a, a * centred] / whole.met for a in (1, 2, 3))
        value = first * whole.met / (whole.met - 1) if centred else whole.mean[:, 0]
        second, third = second - first**2, third - 3 * first * second + 2 * first**3
        sums = np.array([batch.about(whole.mean)[:, 1, centred] for batch in self.batches])
        found: dict[int, MeanEstimate | Lack] = {}
        for point in points:
            varies = not self.constant[point] and second[point] > 0
            spread = Spread(second[point] if varies else 0, third[point], *self._room(point, False))
            if not np.isfinite([value[point], *spread]).all():
                found[point] = Lack.HUGE
                continue
            batches = sums[:, point], self._met[:, point]
            mean = MeanEstimate.from_batches(float(value[point]), spread, *batches, self.tally)
            limit = _MOST_SKEWNESS * spread.second**1.5 * np.sqrt(whole.met[point])
            skewed = abs(third[point]) > limit
            if skewed and mean.error > _HARMLESS_ERROR * abs(mean.mean):
                found[point] = Lack.HEAVY if self.largest is None else Lack.FEW
            else:
                found[point] = mean
        return found

    def _room(self, point: int, cautious: bool) -> tuple[float, float]:
        """How far below the draws, and above them, one that was not drawn is taken to lie."""
        recipe, whole, reaches = self.summing.recipes[point], self.whole, []
        for column, body in enumerate(recipe.centred or [recipe.product]):
            least, most = whole.least[point, column], whole.most[point, column]
            seen, bound = max(-least, most, 1e-300), _bound(body, self.largest)
            far = bound if cautious and bound < math.inf else min(seen * _growth(body), bound)
            positive = all(coefficient > 0 for coefficient in body.values())
            reaches.append((0 if positive else -far, far, whole.mean[point, column], seen))
        if not recipe.centred:
            ((low, high, mean, seen),) = reaches
            return max(mean - low, 1e-9 * seen), max(high - mean, 1e-9 * seen)
        (x, y) = ((low - mean, high - mean) for low, high, mean, _ in reaches)
        own = abs(whole.central[point, 1, 1]) / whole.met[point] + 1e-9
        corners = [x[0] * y[0], x[1] * y[1]]
        if recipe.centred[0] == recipe.centred[1]:
            return own, max(*corners, own)
        return own - min(x[0] * y[1], x[1] * y[0], 0), max(*corners, own)


@dataclass(frozen=True, eq=False, kw_only=True)
class Beside(Estimates):
    """To be held against the values of a `reference`, whose errors are added to its own."""

    reference: Estimates

    @cached_property
    def lacks(self) -> list[Lack | None]:
        own = (x if isinstance(x, Lack) else None for x in self._found)
        pairs = zip(own, self.reference.usable, strict=True)
        return [lack or (None if usable else Lack.NO_REFERENCE) for lack, usable in pairs]

    def p_values(self, claimed: Floats) -> Floats:
        if not self.summing.of_events:
            return super().p_values(claimed)
        found = np.ones(len(claimed))
        for point in np.flatnonzero(self.usable).tolist():
            own, other = Estimates.at(self, point), self.reference.at(point)
            assert isinstance(own, Proportions) and isinstance(other, Proportions)
            found[point] = equal_shares(own, replace(other, share=claimed[[point]].clip(0, 1)))[0]
        return found

    def at(self, point: int, cautious: bool = False) -> MeanEstimate | Proportions:
        """Two samples can miss the same rare avalanches, so no bound is allowed for."""
        own, other = super().at(point), self.reference.at(point)
        if isinstance(own, Proportions):
            assert isinstance(other, Proportions)
            effective = 1 / (1 / own.effective + 1 / other.effective)
            return Proportions(own.share, effective, min(own.freedom, other.freedom))
        assert isinstance(other, MeanEstimate)
        like = other.with_draws(self.whole.met[point] / self.reference.whole.met[point])
        return difference(own.no_finer_than(like), replace(other, mean=0))


def _centre(found: MeanEstimate | Proportions | Lack) -> tuple[float, float]:
    if isinstance(found, Proportions):
        share = float(found.share[0])
        return share, math.sqrt(share * (1 - share) / found.effective[0])
    return (found.mean, found.error) if isinstance(found, MeanEstimate) else (math.nan, math.nan)


def _growth(body: Polynomial) -> float:
    """What doubling every count does to it. An exponential is taken for a cube."""
    degrees = (sum(x.power + 3 * (x.base > 1) for x in factors_of(moment)) for moment in body)
    return float(np.exp2(max([1, *degrees])))


def _bound(body: Polynomial, largest: int | None) -> float:
    """Above its absolute value for every avalanche."""

    def bound(moment: Moment) -> float:
        product = np.float64(1)
        for power, base, _, most in factors_of(moment):
            last = np.float64(min(x for x in (most, largest, math.inf) if x is not None))
            product *= last**power * max(float(base), 1) ** last
        return float(product)

    try:
        with np.errstate(all="ignore"):
            return sum(abs(float(c)) * bound(moment) for moment, c in body.items())
    except OverflowError:
        return math.inf
