"""The xmin whose fit has the least Kolmogorov–Smirnov distance (Clauset et al. 2009).

The gap at any one value bounds a candidate's distance from below. So the candidate with the
lowest bound is measured in full, the values where it fits worst raise the bounds of all the
others, and those that can no longer win drop out. Neighbours fit worst at the same values, so a
few dozen rounds find the minimum that measuring every candidate would.
"""

import numpy as np
from numpy.typing import NDArray

from verify.fitting.power_law import best_exponents, tail_shares
from verify.fitting.sums import moments
from verify.fitting.window import Floats, Window, log_ratio

Indices = NDArray[np.intp]

# A short or narrow tail fits any law closely. The smallest value is a candidate regardless.
FEWEST_VALUES, FEWEST_DISTINCT, NARROWEST = 10, 3, 2
_AT_ONCE = 4096


def candidate_count(window: Window) -> int:
    """The candidates for xmin are this many of the smallest distinct values."""
    allowed = (window.at_least >= FEWEST_VALUES) & (window.values * NARROWEST <= window.xmax)
    return max(1, min(int(allowed.sum()), len(window.values) - FEWEST_DISTINCT + 1))


def tail_of(window: Window, search: bool) -> Window:
    return window.starting_at(best_xmin(window)) if search else window


def best_xmin(window: Window) -> float:
    """`window` holds at least two distinct values."""
    fits = _Candidates(window)
    alive = np.arange(len(fits.exponents))
    bounds = fits.gaps(alive, alive)
    for share in (0.7, 0.3):
        places = np.searchsorted(-window.at_least, -share * window.at_least[alive])
        bounds = np.maximum(bounds, fits.gaps(alive, np.minimum(places, len(window.values) - 1)))
    best = (np.inf, 0)
    while len(alive):
        chosen = alive[lowest := bounds.argmin()]
        gaps = fits.gaps(np.array([chosen]), np.arange(chosen, len(window.values)))
        best = min(best, (gaps.max(), chosen))
        bounds[lowest] = np.inf
        hopeful = bounds <= best[0]
        alive, bounds = alive[hopeful], bounds[hopeful]
        worst = chosen + gaps.argmax()
        if reach := np.searchsorted(alive, worst, side="right"):
            bounds[:reach] = np.maximum(bounds[:reach], fits.gaps(alive[:reach], np.array([worst])))
        hopeful = bounds <= best[0]
        alive, bounds = alive[hopeful], bounds[hopeful]
    return float(window.values[best[1]])


class _Candidates:
    """The fit that starts at each candidate."""

    def __init__(self, window: Window) -> None:
        self.window, count = window, candidate_count(window)
        values, at_least = window.values, window.at_least
        rises = at_least[1:] * log_ratio(values[1:], values[:-1])
        mean_logs = np.cumsum(rises[::-1])[::-1] / at_least[:-1]
        self.exponents, self.log_totals = np.empty((2, count))
        for start in range(0, count, _AT_ONCE):
            part = slice(start, min(start + _AT_ONCE, count))
            ends = values[part], window.xmax, window.discrete
            self.exponents[part] = best_exponents(mean_logs[part], *ends)
            self.log_totals[part] = moments(self.exponents[part], *ends).log_total

    def gaps(self, starts: Indices, places: Indices) -> Floats:
        """How far the fits from `starts` are from the sample at the values in `places`."""
        starts, places = np.broadcast_arrays(starts, places)
        parts = (slice(first, first + _AT_ONCE) for first in range(0, len(starts), _AT_ONCE))
        return np.concatenate([self._gaps(starts[part], places[part]) for part in parts])

    def _gaps(self, starts: Indices, places: Indices) -> Floats:
        window = self.window
        law = self.exponents[starts], window.values[starts], self.log_totals[starts]
        reaching, passing = tail_shares(window.values[places], *law, window.xmax, window.discrete)
        n, at_least = window.at_least[starts], window.at_least[places]
        after = (at_least - window.counts[places]) / n - passing
        return np.maximum(np.abs(at_least / n - reaching), np.abs(after))
