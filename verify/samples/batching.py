"""Cutting a user's sample into batches, from which its errors can be measured."""

from collections.abc import Iterable
from itertools import accumulate, pairwise, starmap

import numpy as np
from numpy.typing import NDArray

from numerics.simulation.tally import BATCHES, Batch, Histogram, Tally
from verify.readers.record import Samples
from verify.statistics.stretches import FEWEST_DRAWS, Stretches, inflation, memory

_MOST_CORRELATION = 0.35
_FEWEST_CHAINS = 16


def tally_of(samples: Samples, independent: bool) -> tuple[Tally, str]:
    """The counts, and a sentence on what their errors assume.

    A tally of one batch that is not independent has no measurable error.
    """
    values, censored = samples.values, samples.cut
    if samples.counts is not None:
        counts = samples.counts
        rows = (kept & (counts > 0) for kept in (~censored, censored))
        whole = Batch(*(Histogram.merged([Histogram(values[x], counts[x])]) for x in rows))
        note = "A histogram has lost its order, so this assumes independence."
        return Tally((whole,), True), note
    if independent or samples.metadata.get("independent") is True:
        return Tally((Batch.of(values, censored),), True), "This assumes independence, as stated."
    steps = np.diff(values)
    if len(values) > 20 and ((steps >= 0).all() or (steps <= 0).all()):
        note = "The values are sorted, so their order is lost and this assumes independence."
        return Tally((Batch.of(values, censored),), True), note
    if samples.chain is not None:
        chains, groups = _by_chain(samples.chain)
        if chains >= _FEWEST_CHAINS:
            note = f"Errors come from the file's {chains:,} independent chains."
            return Tally(tuple(Batch.of(values[g], censored[g]) for g in groups), False), note
    return _in_order(values, censored)


def rows_of(samples: Samples, tally: Tally) -> Iterable[slice | NDArray[np.bool_]]:
    """Which rows lie in each batch of the sample's tally."""
    if len(tally.batches) == 1:
        return [slice(None)]
    if isinstance(tally, Stretches):
        return starmap(slice, pairwise(accumulate((x.total for x in tally.batches), initial=0)))
    assert samples.chain is not None
    return _by_chain(samples.chain)[1]


def _by_chain(chain: NDArray[np.int64]) -> tuple[int, Iterable[NDArray[np.bool_]]]:
    chains, owner = np.unique(chain, return_inverse=True)
    owner %= BATCHES
    return len(chains), (owner == i for i in range(min(len(chains), BATCHES)))


def _in_order(values: NDArray[np.int64], censored: NDArray[np.bool_]) -> tuple[Tally, str]:
    if len(values) < FEWEST_DRAWS or (correlation := memory(values)) > _MOST_CORRELATION:
        return Tally((Batch.of(values, censored),), False), (
            "The sample is too short, drifts, or stays correlated too long for its errors to be"
            " measured. If its order means nothing, pass --independent."
        )
    batches = map(Batch.of, np.array_split(values, BATCHES), np.array_split(censored, BATCHES))
    factor = inflation(correlation, len(values))
    note = (
        f"Values in order may be correlated, so errors come from {BATCHES} batches, with"
        f" {factor:.1f} times their variance for correlation that outlasts a batch."
    )
    return Stretches(tuple(batches), False, factor), note
