"""Tests and intervals for proportions of a sample whose draws may be correlated.

Counts are divided by the design effect, the variance between batches over the binomial variance,
and then given exact binomial tails (Korn & Graubard 1998). Since that variance is estimated, the
tail is read as Student's t.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

Floats = NDArray[np.float64]


def degrees_of_freedom(totals: NDArray[np.int64]) -> float:
    """Of a variance between batches, less where the batches differ in length."""
    return float(totals.sum() ** 2 / (totals.astype(float) ** 2).sum() - 1)


def batch_variance(sums: NDArray[np.float64], totals: NDArray[np.int64]) -> Floats:
    """The variance of Σ sums / Σ totals, for each column of `sums`."""
    total = float(totals.sum())
    residuals = sums - np.outer(totals, sums.sum(axis=0) / total)
    freedom = degrees_of_freedom(totals)
    return (residuals**2).sum(axis=0) / total**2 * (freedom + 1) / freedom


@dataclass(frozen=True)
class Proportions:
    share: Floats
    effective: Floats
    """The number of independent draws that the sample is worth, for each cell."""
    freedom: float
    """Infinite if the draws are known to be independent."""

    @classmethod
    def of(
        cls,
        counts: NDArray[np.int64],
        totals: NDArray[np.int64],
        independent: bool,
        inflation: float = 1,
    ) -> "Proportions":
        """`counts` has a row for each batch, and a column for each cell."""
        total = float(totals.sum())
        share = counts.sum(axis=0) / total
        if independent:
            return cls(share, np.full(len(share), total), np.inf)
        binomial = np.maximum(share * (1 - share), 1 / total) / total
        effect = batch_variance(counts.astype(float), totals) / binomial
        # A cell's own estimate is noisy, and says nothing if the cell is empty.
        floor = max(1.0, float(np.median(effect))) if len(effect) else 1.0
        effective = total / np.maximum(effect, floor) / inflation
        return cls(share, effective, degrees_of_freedom(totals))

    def p_values(self, expected: Floats) -> Floats:
        """Two-sided, for each cell alone."""
        hits, misses = self.share * self.effective, (1 - self.share) * self.effective
        expected = np.clip(expected, 0, 1)
        at_least = np.where(hits > 0, special.betainc(hits, misses + 1, expected), 1)
        at_most = np.where(misses > 0, special.betaincc(hits + 1, misses, expected), 1)
        tail = np.minimum(np.minimum(at_least, at_most), 0.5)
        return 2 * special.stdtr(self.freedom, np.maximum(special.ndtri(tail), -1e10))

    def interval(self, level: float) -> tuple[Floats, Floats]:
        """The expected shares whose p-value is at least `level`."""
        tail = max(special.ndtr(special.stdtrit(self.freedom, level / 2)), 1e-300)
        hits, misses = self.share * self.effective, (1 - self.share) * self.effective
        low = np.where(hits > 0, special.betaincinv(hits, misses + 1, tail), 0)
        high = np.where(misses > 0, special.betainccinv(hits + 1, misses, tail), 1)
        return np.nan_to_num(low, nan=0.0), np.nan_to_num(high, nan=1.0)
