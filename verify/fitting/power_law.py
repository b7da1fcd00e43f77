"""The power law on a window: its exponent by maximum likelihood, its distribution, its draws."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from verify.fitting.sums import Moments, moments
from verify.fitting.window import LARGEST, Floats, Window, log_ratio, tally

_LISTED = 2048
"""So many of the smallest whole values are drawn together, as one multinomial."""


def best_exponents(mean_log: Floats, xmin: Floats, xmax: float, discrete: bool) -> Floats:
    """Solve the likelihood equation: the law's mean of ln(x/xmin) equals the sample's."""
    margin = 0.5 * discrete
    shifted = mean_log + log_ratio(xmin, xmin - margin) if discrete else mean_log
    exponent = 1 + 1 / shifted
    if xmax < math.inf:
        exponent -= 1 / np.maximum(log_ratio(xmax + margin, xmin - margin) - shifted, 1e-17)
    elif not discrete:
        return exponent
    # Newton's method, kept inside a bracket. The mean falls as the exponent grows.
    low = np.full(len(xmin), 1.0 if xmax == math.inf else -np.inf)
    high = np.full(len(xmin), np.inf)
    rows = np.arange(len(xmin))
    for _ in range(200):
        now = exponent[rows]
        _, mean, variance = moments(now, xmin[rows], xmax, discrete)
        step = (mean - mean_log[rows]) / np.maximum(variance, 1e-200)
        low[rows[step > 0]], high[rows[step < 0]] = now[step > 0], now[step < 0]
        reach = 1 + np.abs(now)
        going = np.abs(step) > 1e-8 * reach
        after = now + np.clip(step, -reach, reach)
        outside = going & ((after <= low[rows]) | (after >= high[rows]))
        after[outside] = (low[rows[outside]] + high[rows[outside]]) / 2
        exponent[rows] = after
        if not len(rows := rows[going]):
            break
    return exponent


def tail_shares(
    x: Floats, exponent: Floats, xmin: Floats, log_total: Floats, xmax: float, discrete: bool
) -> tuple[Floats, Floats]:
    """P(X ≥ x) and P(X > x), for one law or one x or as many of each."""
    log_term = -exponent * log_ratio(x, xmin) - log_total
    exponent, x = np.broadcast_arrays(exponent, x)
    reaching = np.exp(moments(exponent, x, xmax, discrete).log_total + log_term)
    return reaching, reaching - np.exp(log_term) if discrete else reaching


@dataclass(frozen=True)
class PowerLaw:
    """Probability, or density, proportional to x^-exponent from `xmin` to `xmax`."""

    exponent: float
    xmin: float
    xmax: float = math.inf
    discrete: bool = True

    @classmethod
    def fitted(cls, window: Window) -> "PowerLaw":
        mean_log, xmin = np.array([window.mean(window.logs)]), np.array([float(window.xmin)])
        exponent = best_exponents(mean_log, xmin, window.xmax, window.discrete)
        return cls(float(exponent[0]), window.xmin, window.xmax, window.discrete)

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats]:
        return np.array([self.exponent], dtype=float), np.array([self.xmin], dtype=float)

    @cached_property
    def _moments(self) -> Moments:
        return moments(*self._arrays, self.xmax, self.discrete)

    def stderr(self, n: int) -> float:
        """The Fisher information of one value is the variance of ln x on the window."""
        return 1 / math.sqrt(n * self._moments.variance[0])

    def log_density(self, x: Floats) -> Floats:
        return -self.exponent * log_ratio(x, self.xmin) - self._moments.log_total

    def shares(self, x: Floats) -> tuple[Floats, Floats]:
        """P(X ≥ x) and P(X > x)."""
        return tail_shares(x, *self._arrays, self._moments.log_total, self.xmax, self.discrete)

    def distance(self, window: Window) -> float:
        """The Kolmogorov–Smirnov distance, taken on both sides of every step."""
        reaching, passing = self.shares(window.values)
        before = window.at_least / window.n - reaching
        after = (window.at_least - window.counts) / window.n - passing
        return float(max(np.abs(before).max(), np.abs(after).max()))

    def sample(self, n: int, rng: np.random.Generator) -> Window:
        if self.discrete:
            values, counts = self._draw_whole(n, rng)
        else:
            values, counts = tally(self._draw_real(n, self.xmin, self.xmax, rng))
        return Window(values, counts, self.xmin, self.xmax, self.discrete)

    def _draw_real(self, n: int, start: float, end: float, rng: np.random.Generator) -> Floats:
        rate, length = max(abs(self.exponent - 1), 1e-100), float(log_ratio(end, start))
        logs = -np.log1p(rng.random(n) * math.expm1(-rate * length)) / rate
        logs = logs if self.exponent >= 1 else length - logs
        return np.clip(start * np.exp(np.minimum(logs, math.log(LARGEST / start))), start, end)

    def _draw_whole(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        listed = self.xmin + np.arange(min(_LISTED, self.xmax - self.xmin + 1), dtype=float)
        shares = np.exp(self.log_density(listed))
        rest = max(1 - shares.sum(), 0) if listed[-1] < self.xmax else 0
        counts = rng.multinomial(n, np.append(shares, rest) / (shares.sum() + rest))
        further = self._draw_rounded(int(counts[-1]), listed[-1] + 1, rng)
        return tally(np.append(listed, further), np.append(counts[:-1], np.ones(len(further))))

    def _draw_rounded(self, n: int, first: float, rng: np.random.Generator) -> Floats:
        """Round continuous draws, and reject the few that make the law of the rest exact."""
        kept = np.zeros(0)
        while len(kept) < n:
            real = self._draw_real(n - len(kept), first - 0.5, self.xmax + 0.5, rng)
            whole = np.clip(np.rint(real), first, self.xmax)
            least = self._log_excess(np.array([first, min(self.xmax, LARGEST)])).min()
            accepted = rng.random(len(whole)) < np.exp(least - self._log_excess(whole))
            kept = np.append(kept, whole[accepted])
        return kept

    def _log_excess(self, k: Floats) -> Floats:
        """ln of the integral of x^-exponent over k ± ½, over k^-exponent. It is monotonic."""
        rate = 1 - self.exponent
        below, width = np.log1p(-0.5 / k), np.log1p(1 / (k - 0.5))
        size = np.maximum(abs(rate) * width, 1e-200)
        growth = np.log(-np.expm1(-size) / size) + size * (rate > 0)
        return np.log(k * width) + rate * below + growth
