"""Testing a sample against a reference sample. The draws of either may be correlated."""

import numpy as np
from scipy import special

from numerics.simulation.tally import Integers, Tally
from verify.statistics.law import Miss, binned, cumulative, evenly_spread, fine_edges, pooled
from verify.statistics.mean import MeanEstimate
from verify.statistics.proportions import Floats, Proportions


def compare_samples(sample: Tally, reference: Tally, first: int, stop: int) -> tuple[float, Miss]:
    """The p-value, and the cell that gives it. Censored draws and those from `stop` on are pooled.

    The cells and the bound over them are those of `compare_law`.
    """
    edges = _edges(sample, reference, first, stop)
    cells = [(binned(tally, edges), cumulative(tally, edges[1:])) for tally in (sample, reference)]
    p_values = np.concatenate([equal_shares(*pair) for pair in zip(*cells, strict=True)])
    observed, claimed = (np.append(bins.share, running.share) for bins, running in cells)
    worst = Miss.in_cell(int(np.argmin(p_values)), edges, claimed, observed)
    return min(1.0, float(p_values.min()) * len(p_values)), worst


def equal_shares(one: Proportions, other: Proportions) -> Floats:
    """Two-sided p-values, for each cell alone.

    The signed root of the likelihood ratio of the effective counts, with half a count taken off
    their difference, follows Fisher's exact test into the far tail and takes fractional counts.
    """
    draws = np.array([one.effective, other.effective])
    common = (one.share * draws[0] + other.share * draws[1]) / draws.sum(axis=0)
    excess = (one.share - common) * draws[0]
    excess = np.sign(excess) * np.maximum(np.abs(excess) - 0.5, 0) * np.array([[1], [-1]])
    hits, misses = common * draws, (1 - common) * draws
    deviance = special.kl_div(hits + excess, hits) + special.kl_div(misses - excess, misses)
    score = np.sqrt(2 * np.maximum(deviance.sum(axis=0), 0))
    freedom = _welch((1 / draws[0], one.freedom), (1 / draws[1], other.freedom))
    return 2 * special.stdtr(freedom, -score)


def gap_between(sample: Tally, reference: Tally, first: int, stop: int, level: float) -> float:
    """The largest gap between the distribution functions below `stop` that cannot be excluded."""
    seen = np.concatenate([tally.whole.ended.values for tally in (sample, reference)])
    every = np.unique(np.clip(np.concatenate([seen, seen + 1, [first, stop]]), first, stop))
    edges = evenly_spread(every, reference.whole.ended.below(every) / reference.total, sample.total)
    one, other = (cumulative(tally, edges) for tally in (sample, reference))
    # Between two edges that are not neighbours, each function lies between its ends.
    places, apart = np.arange(len(edges)), np.flatnonzero(np.diff(edges) > 1)
    upper, lower = np.append(places, apart + 1), np.append(places, apart)
    gaps = []
    for above, below in ((one, other), (other, one)):
        rise = above.interval(level / len(edges))[1] - above.share
        fall = below.share - below.interval(level / len(edges))[0]
        gaps.append(above.share[upper] - below.share[lower] + np.hypot(rise[upper], fall[lower]))
    return min(1.0, float(np.max(gaps)))


def means_of(sample: Tally, reference: Tally, largest: int) -> tuple[MeanEstimate, MeanEstimate]:
    """Neither may have a censored draw.

    A short sample misses the heavy tail, so its error and skewness are at least those of as many
    independent draws from the reference.
    """
    own, other = MeanEstimate.of(sample, largest), MeanEstimate.of(reference, largest)
    shuffled = MeanEstimate.of(Tally(reference.batches, True), largest)
    return own.no_finer_than(shuffled.with_draws(sample.total / reference.total)), other


def difference(one: MeanEstimate, other: MeanEstimate) -> MeanEstimate:
    """Of two independent estimates. The skewnesses are added, though they may cancel."""
    error = float(np.hypot(one.error, other.error))
    skewness = sum(x.skewness * (x.error / error) ** 3 for x in (one, other)) if error else 0.0
    freedom = _welch(*((np.array(x.error**2 + 1e-100), x.freedom) for x in (one, other)))
    unseen = one.unseen[0] + other.unseen[1], one.unseen[1] + other.unseen[0]
    return MeanEstimate(one.mean - other.mean, error, skewness, float(freedom), unseen)


def _welch(*parts: tuple[Floats, float]) -> Floats:
    """The degrees of freedom of a sum of variances, each given with its own."""
    total = sum(variance for variance, _ in parts)
    spread = sum((variance / total) ** 2 / freedom for variance, freedom in parts)
    return 1 / np.maximum(spread, 1e-12)


def _edges(sample: Tally, reference: Tally, first: int, stop: int) -> Integers:
    """Bins of the joint sample, which favour neither side, and one for what only one reaches."""
    fine = fine_edges(first, stop)
    one, other = binned(sample, fine), binned(reference, fine)
    masses = np.average([one.share, other.share], axis=0, weights=[sample.total, reference.total])
    edges = pooled(fine, masses, min(one.effective.min(), other.effective.min()))
    ends = [int(tally.whole.ended.values.max(initial=first)) + 1 for tally in (sample, reference)]
    return np.union1d(edges, [min(*ends, stop), stop])
