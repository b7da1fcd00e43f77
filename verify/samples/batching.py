"""Cutting a user's sample into batches that are long enough to be independent of each other."""

import numpy as np
from numpy.typing import NDArray

from numerics.simulation.tally import BATCHES, Batch, Histogram, Tally
from verify.readers.record import Samples
from verify.statistics.law import FEWEST_BATCHES

_PARTS = 4  # of a batch. If neighbouring parts are nearly uncorrelated, whole batches are more so.
_MOST_CORRELATION = 0.3
_FEWEST_CHAINS = 16


def tally_of(samples: Samples, independent: bool) -> tuple[Tally, str]:
    """The counts, and a sentence on what their errors assume.

    A tally of one batch that is not independent has no measurable error.
    """
    values = samples.values
    censored = np.zeros(len(values), bool) if samples.censored is None else samples.censored
    if samples.counts is not None:
        parts = (Histogram(values[kept], samples.counts[kept]) for kept in (~censored, censored))
        whole = Batch(*(_without_empty_rows(Histogram.merged([part])) for part in parts))
        return Tally(
            (whole,), True
        ), "A histogram has lost its order, so this assumes independence."
    if independent or samples.metadata.get("independent") is True:
        return Tally((Batch.of(values, censored),), True), "This assumes independence, as stated."
    steps = np.diff(values)
    if len(values) > 20 and ((steps >= 0).all() or (steps <= 0).all()):
        note = "The values are sorted, so their order is lost and this assumes independence."
        return Tally((Batch.of(values, censored),), True), note
    groups, note = _groups(samples)
    return Tally(tuple(Batch.of(values[group], censored[group]) for group in groups), False), note


def _without_empty_rows(histogram: Histogram) -> Histogram:
    return Histogram(*(column[histogram.counts > 0] for column in histogram))


def _groups(samples: Samples) -> tuple[list[NDArray[np.intp]], str]:
    places = np.arange(len(samples.values))
    if samples.chain is not None:
        chains, owner = np.unique(samples.chain, return_inverse=True)
        if len(chains) >= _FEWEST_CHAINS:
            groups = [places[owner % BATCHES == i] for i in range(min(len(chains), BATCHES))]
            return groups, f"Errors come from the file's {len(chains):,} independent chains."
    count = BATCHES
    while count >= FEWEST_BATCHES:
        if (
            len(places) >= count * _PARTS
            and _correlation(samples.values, count * _PARTS) < _MOST_CORRELATION
        ):
            note = f"Values in order may be correlated, so errors come from {count} batches."
            return np.array_split(places, count), note
        count //= 2
    return [places], (
        "The sample is too short, drifts, or stays correlated too long to be cut into"
        f" {FEWEST_BATCHES} independent batches. If its order means nothing, pass --independent."
    )


def _correlation(values: NDArray[np.int64], parts: int) -> float:
    """The largest correlation between neighbouring parts, in their shares below a value."""
    starts = np.linspace(0, len(values), parts + 1).astype(int)
    found = [0.0]
    for cut in np.unique(np.quantile(values, [0.1, 0.5, 0.9, 0.99], method="lower")):
        shares = np.add.reduceat(values <= cut, starts[:-1], dtype=np.int64) / np.diff(starts)
        shares -= shares.mean()
        if shares.any():
            found.append(float(shares[1:] @ shares[:-1] / (shares @ shares)))
    return max(found)
