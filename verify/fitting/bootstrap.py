"""Fitting replicates of a sample, for a goodness-of-fit p-value and for the exponent's interval."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from numerics.errors import TooLarge
from numerics.simulation.chunks import Stream
from numerics.simulation.workers import available_cores
from verify.fitting.power_law import PowerLaw
from verify.fitting.search import tail_of
from verify.fitting.window import Window

MOST_VALUES = 10**8
FEWEST_REPLICATES = 39
"""For an interval: the least and the greatest of so many cut off 2.5 % each."""
_WORTH_THREADS = 20_000  # distinct values; below that, threads only wait for each other
_TIE = 1e-12


@dataclass(frozen=True)
class Bootstrap:
    """If `search`, xmin was sought in the sample, and each replicate then seeks its own."""

    sample: Window
    search: bool
    replicates: int
    jobs: int | None = None
    progress: Callable[[int], object] = lambda done: None

    def p_value(self, stream: Stream) -> float:
        """How often a true power law fits itself as badly as the sample."""
        law = PowerLaw.fitted(tail := tail_of(self.sample, self.search))
        observed = law.distance(tail)

        def distance(index: int) -> float:
            replicate = tail_of(_replicate(law, self.sample, stream.generator(index)), self.search)
            return PowerLaw.fitted(replicate).distance(replicate)

        as_bad = sum(gap >= observed - _TIE for gap in self._of_replicates(distance))
        # The sample counts as one more replicate, so that P(p ≤ level) ≤ level.
        return (as_bad + 1) / (self.replicates + 1)

    def exponent_interval(self, stream: Stream) -> tuple[float, float]:
        """The central 95 % of the exponents of resamples."""

        def exponent(index: int) -> float:
            resample = _resample(self.sample, stream.generator(index))
            return PowerLaw.fitted(tail_of(resample, self.search)).exponent

        exponents = sorted(self._of_replicates(exponent))
        rank = (self.replicates + 1) // (FEWEST_REPLICATES + 1)
        return exponents[rank - 1], exponents[-rank]

    def _of_replicates(self, statistic: Callable[[int], float]) -> Iterator[float]:
        sample = self.sample
        if sample.n > MOST_VALUES:
            raise TooLarge(f"the bootstrap takes up to {MOST_VALUES:,} values, not {sample.n:,}")
        threads = (self.jobs or available_cores()) if len(sample.values) > _WORTH_THREADS else 1
        with ThreadPoolExecutor(threads) as pool:
            for first in range(0, self.replicates, threads):
                indices = range(first, min(first + threads, self.replicates))
                yield from (pool.map if threads > 1 else map)(statistic, indices)
                self.progress(len(indices))


def _resample(sample: Window, rng: np.random.Generator) -> Window:
    """As many values as the sample has, drawn from it with replacement."""
    while True:
        drawn = rng.multinomial(sample.n, sample.counts / sample.n).astype(float)
        if np.count_nonzero(drawn) > 1:
            return replace(sample, values=sample.values[drawn > 0], counts=drawn[drawn > 0])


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
