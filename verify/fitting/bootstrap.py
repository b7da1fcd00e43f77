"""The goodness-of-fit p-value: how often a true power law fits itself as badly as the sample."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from numerics.errors import TooLarge
from numerics.simulation.chunks import Stream
from numerics.simulation.workers import available_cores
from verify.fitting.power_law import PowerLaw
from verify.fitting.search import best_xmin
from verify.fitting.window import Window

MOST_VALUES = 10**8
_WORTH_THREADS = 20_000  # distinct values; below that, threads only wait for each other
_TIE = 1e-12


def p_value(
    tail: Window,
    searched: Window | None,
    replicates: int,
    stream: Stream,
    jobs: int | None = None,
    progress: Callable[[int], object] = lambda done: None,
) -> float:
    """`searched` is the sample in which xmin was sought; each replicate then seeks its own."""
    source = searched or tail
    if source.n > MOST_VALUES:
        raise TooLarge(f"the bootstrap takes up to {MOST_VALUES:,} values, not {source.n:,}")
    law = PowerLaw.fitted(tail)
    observed = law.distance(tail)

    def distance(index: int) -> float:
        replicate = _replicate(law, source, stream.generator(index))
        if searched:
            replicate = replicate.starting_at(best_xmin(replicate))
        return PowerLaw.fitted(replicate).distance(replicate)

    threads = (jobs or available_cores()) if len(source.values) > _WORTH_THREADS else 1
    as_bad = 0
    with ThreadPoolExecutor(threads) as pool:
        for first in range(0, replicates, threads):
            indices = range(first, min(first + threads, replicates))
            found = (pool.map if threads > 1 else map)(distance, indices)
            as_bad += sum(gap >= observed - _TIE for gap in found)
            progress(len(indices))
    # The sample counts as one more replicate, so that P(p ≤ level) ≤ level.
    return (as_bad + 1) / (replicates + 1)


def _replicate(law: PowerLaw, source: Window, rng: np.random.Generator) -> Window:
    """The law from its xmin on, and the sample's own values below (Clauset et al. 2009)."""
    body = int(np.searchsorted(source.values, law.xmin))
    shares = np.append(source.counts[:body], source.at_least[body]) / source.n
    while True:
        drawn = rng.multinomial(source.n, shares)
        tail = law.sample(int(drawn[-1]), rng)
        present = np.flatnonzero(drawn[:-1])
        values = np.append(source.values[present], tail.values)
        # One distinct value has no fit, and a sample like that would have been refused.
        if len(values) > 1:
            return replace(source, values=values, counts=np.append(drawn[present], tail.counts))
