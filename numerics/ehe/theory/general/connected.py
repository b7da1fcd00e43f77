"""Sizes and durations in float64, from the assemblies that activity can span.

Beyond M, an assembly's weight involves only its members and the units that they send to. So the
first several sizes of a large sparse network cost little.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from math import comb, log
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from numerics.ehe.theory.general.generations import MAX_STEPS, Generations
from numerics.ehe.theory.general.resolvent import Resolvent
from numerics.errors import TooLarge
from numerics.evaluation.wide import EPSILON, Floats

MAX_WORK = 4e10
"""Roughly nanoseconds."""
MAX_SUBSETS = 1 << 26
MAX_SUBSET_UNITS = 40
_FEW_SUBSETS = 1 << 12  # not worth compiling a kernel for
_MOST_CANDIDATE_ENTRIES = 6e7
_ENTRIES_PER_BATCH = 1 << 20
_SMALLEST = 1e-290

Sets = NDArray[np.int32]
"""One set of units in each row, in increasing order."""


class Assemblies:
    """For unit thresholds. `chances` are p over U, in any scale."""

    def __init__(self, resolvent: Resolvent, chances: Floats) -> None:
        self.resolvent, self.chances, self.units = resolvent, chances, resolvent.units
        self._sent = csr_array(resolvent.shares.T)
        self._scale = float(self._sent.data.max(initial=0)) or 1.0
        self._levels = [np.flatnonzero(chances).astype(np.int32)[:, None]]
        self._work = [float(self._costs(self._levels[0]).sum())]
        self._log_sizes: dict[int, float] = {}
        self._spreads: dict[int, list[tuple[Sets, Floats]]] = {}

    @property
    def error(self) -> float:
        """An estimate of the relative error, which cancellation raises as alpha nears 1."""
        return min(0.1, 8 * self.resolvent.error + 256 * EPSILON / self.resolvent.margin**2)

    @cached_property
    def _total(self) -> float:
        return float(self.chances @ self.resolvent.dense.diagonal())

    def log_sizes(self, sizes: Sequence[int]) -> Floats:
        missing = sorted(set(sizes) - set(self._log_sizes))
        subsets = sum(comb(self.units, n) for n in missing) if self.units <= MAX_SUBSET_UNITS else 0
        if _FEW_SUBSETS < subsets <= MAX_SUBSETS:
            self._log_sizes |= {n: self.from_all_subsets(n) for n in missing}
        elif missing:
            self._require(missing[-1])
            self._log_sizes |= {n: self.from_connected(n) for n in missing}
        return np.array([self._log_sizes[n] for n in sizes])

    def _require(self, size: int) -> None:
        if (reach := self.reach(size)) < size:
            raise _past("size", reach, "26 nodes")

    def reach(self, wanted: int, effort: float = 1) -> int:
        """The largest size up to `wanted` within this share of the limit on work."""
        self.resolvent.check_held()
        size, work = 0, MAX_WORK * effort
        while size < wanted and len(self._levels[min(size, len(self._levels) - 1)]):
            if size == len(self._levels) and not self._grow(work):
                return size
            if sum(self._work[: size + 1]) > work:
                return size
            size += 1
        return wanted

    def _degrees(self, sets: Sets) -> Floats:
        return np.diff(self._sent.indptr)[sets].sum(axis=1).astype(float)

    def _costs(self, sets: Sets) -> Floats:
        span = np.minimum(sets.shape[1] + self._degrees(sets) * 0.8, self.units)
        return 3000 + 15 * span**2 + span**3 / 20

    def _grow(self, work: float) -> bool:
        """List the connected sets of the next size, unless there would clearly be too many."""
        sets = self._levels[-1]
        size = sets.shape[1]
        candidates = np.minimum(self._degrees(sets), self.units - size)
        entries = candidates.sum() * (size + 1)
        if entries > _MOST_CANDIDATE_ENTRIES or candidates @ self._costs(sets) > work * 2 * size:
            return False
        border = self._border(sets).tocoo()
        grown = np.sort(np.column_stack([sets[border.row], border.col.astype(np.int32)]), axis=1)
        rows = np.unique(grown.view(np.dtype((np.void, 4 * (size + 1)))))
        self._levels.append(rows.view(np.int32).reshape(-1, size + 1))
        self._work.append(float(self._costs(self._levels[-1]).sum()))
        return True

    def _border(self, sets: Sets) -> csr_array:
        """For each set, what the units outside it receive from it."""
        starts = np.arange(len(sets) + 1) * sets.shape[1]
        inside = csr_array((np.ones(sets.size), sets.ravel(), starts), (len(sets), self.units))
        received = inside @ self._sent
        return csr_array(received - received.multiply(inside))

    def from_connected(self, size: int) -> float:
        """The log of the probability of a size."""
        self._require(size)
        if size > len(self._levels) or not len(sets := self._levels[size - 1]):
            return -np.inf
        total = sum(float(self._trees(part) @ self._silence(part)) for part in _batches(sets, size))
        return self._log(total / self._total, size)

    def from_all_subsets(self, size: int) -> float:
        """The same, where most subsets are connected."""
        from numerics.ehe.theory.general.subset_kernel import assembly_sum

        weights = self.resolvent.shares.toarray()
        total = assembly_sum(weights, 1 - weights.sum(axis=1), self.chances, size, self._scale)
        return self._log(total / self._total / np.linalg.det(np.eye(self.units) - weights), size)

    def _log(self, value: float, size: int) -> float:
        """Undo the scaling of the trees. A zero is one only if nothing can have underflowed."""
        weakest = float(self._sent.data.min(initial=self._scale)) / self._scale
        if not np.isfinite(value) or (value < _SMALLEST and weakest ** (size - 1) < 1e-200):
            raise TooLarge(f"the probability of size {size} is beyond float64")
        return log(value) + (size - 1) * log(self._scale) if value > 0 else -np.inf

    def _trees(self, sets: Sets) -> Floats:
        """Σ_k p_k × the spanning trees from k, eliminated as in `subset_kernel`."""
        count, size = sets.shape
        pairs = np.repeat(sets, size, axis=1).ravel(), np.tile(sets, size).ravel()
        rows = np.zeros((count, size, size + 2))
        rows[:, :, :size] = self.resolvent.shares[pairs].reshape(count, size, size) / self._scale
        rows[:, :, -1] = self.chances[sets]
        product, rootless = np.ones((2, count))
        for k in range(size):
            own = rows[:, k, k + 1 :]
            root = ~own[:, :-1].any(axis=1)
            product[root] *= rootless[root] * own[root, -1]
            rootless[root], own[root, -2] = 0, 1
            pivot = own[:, :-1].sum(axis=1)
            product *= pivot
            rows[:, k + 1 :, k + 1 :] += rows[:, k + 1 :, k, None] * (own / pivot[:, None])[:, None]
        return product

    def _silence(self, sets: Sets) -> Floats:
        """The second volume of Eq. 20 over the whole volume, by Jacobi's identity for minors."""
        border, size, found = self._border(sets), sets.shape[1], np.empty(len(sets))
        widths = np.diff(border.indptr)
        for width in np.unique(widths).tolist():
            for chosen in _batches(np.flatnonzero(widths == width), size + width):
                stored = border.indptr[chosen, None] + np.arange(width)
                near = np.hstack([sets[chosen], border.indices[stored]])
                local = self.resolvent.dense[near[:, :, None], near[:, None, :]]
                local[:, :, size:] *= -border.data[stored][:, None, :]
                local[:, range(size, size + width), range(size, size + width)] += 1
                found[chosen] = np.linalg.det(local)
        return found

    def log_assembly(self, units: Sequence[int], start: int | None) -> float:
        """The log of the probability of one assembly, among all avalanches or those of `start`."""
        own = self if start is None else Assemblies(self.resolvent, np.eye(1, self.units, start)[0])
        sets = np.array([sorted(units)], dtype=np.int32)
        return self._log(float(own._trees(sets) @ self._silence(sets)) / own._total, len(units))

    def log_avalanche(self, generations: Sequence[Sequence[int]]) -> float:
        """The log of Eq. 19."""
        steps = pairwise(generations)
        received = [self._sent[list(old)].sum(axis=0)[list(new)] for old, new in steps]
        sets = np.array([sorted(unit for group in generations for unit in group)], dtype=np.int32)
        start = generations[0][0]
        with np.errstate(divide="ignore"):
            spread = sum(np.log(amounts).sum() for amounts in received)
        return spread + log(self._silence(sets)[0] / self.resolvent.dense[start, start])

    @cached_property
    def generations(self) -> Generations:
        self.resolvent.check_held()
        edges = self._sent.tocoo()
        pairs = zip(edges.row.tolist(), edges.col.tolist(), strict=True)
        weights = dict(zip(pairs, (edges.data / self._scale).tolist(), strict=True))
        return Generations(weights, self.chances.tolist())

    def log_durations(self, durations: Sequence[int]) -> Floats:
        if (reach := self.duration_reach(max(durations))) < max(durations):
            raise _past("duration", reach, "11 densely coupled nodes")
        return np.array([self._log_duration(duration) for duration in durations])

    def duration_reach(self, wanted: int, effort: float = 1) -> int:
        """The longest duration up to `wanted` within this share of the limits on work."""
        work = 0.0
        for duration in range(1, wanted + 1):
            if self.generations.reach(duration, MAX_STEPS * effort) < duration:
                return duration - 1
            if not (spread := self._spread(duration)):
                break
            work += sum(self._costs(sets).sum() for sets, _ in spread)
            if work > MAX_WORK * effort:
                return duration - 1
        return wanted

    def _spread(self, duration: int) -> list[tuple[Sets, Floats]]:
        """The assemblies of this duration with their weights, size by size."""
        if duration not in self._spreads:
            by_size: dict[int, dict[tuple[int, ...], float]] = {}
            for units, weight in self.generations.spread(duration).items():
                by_size.setdefault(len(units), {})[units] = weight
            self._spreads[duration] = [
                (np.array(list(weights), dtype=np.int32), np.array(list(weights.values())))
                for weights in by_size.values()
            ]
        return self._spreads[duration]

    def _log_duration(self, duration: int) -> float:
        logs = [
            self._log(float(self._silence(sets) @ weights) / self._total, sets.shape[1])
            for sets, weights in self._spread(duration)
        ]
        return float(np.logaddexp.reduce([-np.inf, *logs]))


def _past(variable: str, reach: int, whole: str) -> TooLarge:
    feasible = (
        f"feasible up to {variable} {reach}, as with --at 1:{reach}" if reach else "too costly"
    )
    return TooLarge(
        f"on this network the exact law is {feasible}. Whole laws come up to {whole};"
        " `verify simulate` gives the rest"
    )


def _batches(rows: NDArray[Any], side: int) -> Iterator[NDArray[Any]]:
    """Few enough rows at a time that a square matrix for each takes little memory."""
    step = max(1, _ENTRIES_PER_BATCH // side**2)
    return (rows[first : first + step] for first in range(0, len(rows), step))
