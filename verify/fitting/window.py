"""The range that is fitted, and the values in it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

SMALLEST, LARGEST = 1e-150, 1e150
"""Between these, the ratio of two values cannot overflow."""


@dataclass(frozen=True, eq=False)
class Window:
    """Distinct `values` in increasing order, with their `counts`, all from `xmin` to `xmax`."""

    values: Floats
    counts: Floats
    xmin: float
    xmax: float
    discrete: bool

    @cached_property
    def n(self) -> int:
        return round(self.counts.sum())

    @property
    def bounded(self) -> bool:
        return self.xmax < math.inf

    @cached_property
    def logs(self) -> Floats:
        return log_ratio(self.values, self.xmin)

    @cached_property
    def at_least(self) -> Floats:
        """How many values reach each distinct one."""
        return np.cumsum(self.counts[::-1])[::-1]

    def mean(self, of: Floats) -> float:
        return float((self.counts * of).sum() / self.n)

    def spread(self, of: Floats) -> float:
        """The standard deviation."""
        return math.sqrt(self.mean((of - self.mean(of)) ** 2))

    def starting_at(self, xmin: float) -> "Window":
        first = np.searchsorted(self.values, xmin)
        return Window(self.values[first:], self.counts[first:], xmin, self.xmax, self.discrete)


def log_ratio(x: Floats | float, base: Floats | float) -> Floats:
    """ln(x / base) for x ≥ base, to full precision when the two are close."""
    return np.log1p(np.subtract(x, base) / base)


def tally(draws: Floats, counts: Floats | None = None) -> tuple[Floats, Floats]:
    """The distinct values and how often each occurs."""
    if counts is None:
        values, repeats = np.unique(draws, return_counts=True)
        return values, repeats.astype(float)
    values, places = np.unique(draws, return_inverse=True)
    totals = np.bincount(places, counts, len(values)).astype(float)
    return values[totals > 0], totals[totals > 0]


def shown(x: float) -> str:
    return f"{x:.15g}"
