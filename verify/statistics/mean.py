"""Testing a sample against a mean."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from numerics.simulation.tally import BATCHES, Integers, Tally
from verify.statistics.proportions import Floats, batch_variance, degrees_of_freedom
from verify.statistics.stretches import Stretches, inflation_of, serial_factor

_LEVELS = np.logspace(0, -100, 10_001)


def errors_to_limit(level: float, freedom: float, skewness: float = 0) -> float:
    """Half the width of Student's interval, in standard errors, for an estimate of that skewness.

    The Cornish–Fisher terms are granted on both sides, and reach the exact limit of a rare count.
    """
    t = -special.stdtrit(freedom, level / 2)
    return float(t + abs(skewness) * (t * t + 2) / 3 + skewness**2 * t**3 / 24)


class Spread(NamedTuple):
    """Of one draw."""

    second: float
    third: float
    """The central moments."""
    below: float
    above: float
    """How far beyond the draws seen another one is taken to lie."""


@dataclass(frozen=True)
class MeanEstimate:
    """A sample's mean, with an interval that allows for heavy tails."""

    mean: float
    error: float
    skewness: float
    """Of the estimate, not of one draw."""
    freedom: float
    unseen: tuple[float, float]
    """How far one effective draw more, beyond those seen, could lower the mean, and raise it."""

    @classmethod
    def of(cls, tally: Tally, largest_possible: int | None) -> "MeanEstimate":
        """The sample must have no censored draw."""
        values, counts = tally.whole.ended
        total = tally.total
        shares = counts / total
        mean = float(shares @ values)
        second, third = (float(shares @ (values - mean) ** power) for power in (2, 3))
        totals = np.array([batch.total for batch in tally.batches])
        sums = np.array([x.ended.counts @ x.ended.values.astype(float) for x in tally.batches])
        largest = int(values[-1])
        room = largest if largest_possible is None else max(largest_possible - largest, 0)
        spread = Spread(second, third, int(values[0]), max(room, 1))
        return cls.from_batches(mean, spread, sums, totals, tally)

    @classmethod
    def from_batches(
        cls, mean: float, spread: Spread, sums: Floats, totals: Integers, tally: Tally
    ) -> "MeanEstimate":
        """From the sum and the number of the draws in each batch. `tally` says how they depend."""
        second, third, below, above = spread
        total = float(totals.sum())
        variance, freedom = second / total, max(total - 1.0, 1.0)
        if not tally.independent:
            between = float(batch_variance(sums[:, None], totals)[0])
            if isinstance(tally, Stretches):
                between *= serial_factor(sums[totals > 0] / totals[totals > 0])
            variance = max(variance, between) * inflation_of(tally)
            freedom = degrees_of_freedom(totals)
        effective = second / variance if second else total / inflation_of(tally)
        skewness = abs(third) / second**1.5 / np.sqrt(effective) if second else 0.0
        unseen = below / effective, above / effective
        return cls(mean, np.sqrt(variance), skewness, freedom, unseen)

    def with_draws(self, factor: float) -> "MeanEstimate":
        """What so many times the draws would give. They fill at least 64 batches."""
        root, (lower, higher) = np.sqrt(factor), self.unseen
        freedom, unseen = max(self.freedom, BATCHES - 1), (lower / factor, higher / factor)
        return MeanEstimate(self.mean, self.error / root, self.skewness / root, freedom, unseen)

    def no_finer_than(self, other: "MeanEstimate") -> "MeanEstimate":
        """For a short sample, which misses the heavy tail that a longer one shows."""
        error, skewness = max(self.error, other.error), max(self.skewness, other.skewness)
        return replace(self, error=error, skewness=skewness)

    def interval(self, level: float) -> tuple[float, float]:
        reach = self.error * errors_to_limit(level, self.freedom, self.skewness)
        below, above = (reach - np.log(level / 2) * x for x in self.unseen)
        return float(self.mean - below), float(self.mean + above)

    def p_value(self, claimed: float) -> float:
        """The level at which the interval just excludes `claimed`, to two digits."""

        def includes(level: float) -> bool:
            low, high = self.interval(level)
            return low <= claimed <= high

        first = bisect_left(_LEVELS, True, hi=len(_LEVELS) - 1, key=includes)
        return float(_LEVELS[max(first - 1, 0)])
