"""Testing a sample against a mean."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from numerics.simulation.tally import Tally
from verify.statistics.proportions import batch_variance, degrees_of_freedom


@dataclass(frozen=True)
class MeanEstimate:
    """A sample's mean, with an interval that allows for a heavy right tail."""

    mean: float
    error: float
    skewness: float
    """Of the estimate, not of one draw."""
    freedom: float
    unseen: float
    """What one effective draw more, beyond the largest seen, could add to the mean."""

    @classmethod
    def of(cls, tally: Tally, largest_possible: int | None) -> "MeanEstimate":
        """The sample must have no censored draw."""
        values, counts = tally.whole.ended
        total = tally.total
        shares = counts / total
        mean = float(shares @ values)
        second, third = (float(shares @ (values - mean) ** power) for power in (2, 3))
        variance, freedom = second / total, max(total - 1.0, 1.0)
        if not tally.independent:
            totals = np.array([batch.total for batch in tally.batches])
            sums = [
                [batch.ended.counts @ batch.ended.values.astype(float)] for batch in tally.batches
            ]
            variance = max(variance, float(batch_variance(np.array(sums), totals)[0]))
            freedom = degrees_of_freedom(totals)
        effective = second / variance if variance else total
        skewness = abs(third) / second**1.5 / np.sqrt(effective) if second else 0.0
        largest = int(values[-1])
        room = largest if largest_possible is None else max(largest_possible - largest, 0)
        return cls(mean, np.sqrt(variance), skewness, freedom, max(room, 1) / effective)

    def interval(self, level: float) -> tuple[float, float]:
        t = -special.stdtrit(self.freedom, level / 2)
        # The Cornish–Fisher term of a studentised mean, granted on both sides.
        reach = self.error * (t + self.skewness * (2 * t * t + 1) / 6)
        missed = -np.log(level / 2)
        low = self.mean - reach if self.error else self.mean * (1 - min(1, missed * self.unseen))
        return float(low), float(self.mean + reach + missed * self.unseen)

    def p_value(self, claimed: float) -> float:
        """The level at which the interval just excludes `claimed`, to two digits."""
        levels = np.logspace(0, -100, 10_001)
        first, last = 0, len(levels) - 1
        while first < last:
            middle = (first + last) // 2
            low, high = self.interval(levels[middle])
            first, last = (first, middle) if low <= claimed <= high else (middle + 1, last)
        return float(levels[max(first - 1, 0)])
