"""The states of a small network, and the avalanche that each input sets off. No formula is used.

If the weights and thresholds are whole multiples of the input, states stay on a lattice. Those that
can be reached from the fullest one are equally likely, so giving every input to every one of them
gives each avalanche's probability as a ratio of counts.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from math import comb, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

_STATES_AT_ONCE = 1 << 12

Integers = NDArray[np.int64]
States = NDArray[np.integer]

Avalanche = bytes
"""For each unit, the generation in which it fires, from 1 on; 0 if it stays silent."""
Avalanches = NDArray[np.int8]
"""One in each row."""


class Census(NamedTuple):
    avalanches: Counter[Avalanche]
    """From how many inhabited states each one can be set off."""
    states: int


class Lattice:
    """`W[i, j]` is what unit i receives from unit j, `U` holds the thresholds, `step` an input."""

    def __init__(self, W: ArrayLike, U: ArrayLike, step: int = 1) -> None:
        self.W, self.U, self.step = np.asarray(W, np.int64), np.asarray(U, np.int64), step
        self.units = len(self.U)
        self._change = (self.W.T - np.diag(self.U)).astype(np.int32)

    @property
    def cell_count(self) -> int:
        return prod(self.U.tolist())

    def index(self, states: States) -> Integers:
        return np.ravel_multi_index(tuple(states.T), tuple(self.U))

    def _copies(self, states: States) -> Integers:
        """For how many states each one stands."""
        return np.ones(len(states), np.int64)

    def give(self, states: States, unit: Integers | int, step: int) -> tuple[States, Avalanches]:
        """Eq. 4, on many states at once: to one unit, or to one for each state."""
        states, driven = states.copy(), np.arange(len(states)) * self.units + unit
        states.ravel()[driven] += step
        generation = np.zeros(states.shape, np.int8)
        active, count = np.flatnonzero(states.take(driven) >= self.U[unit]), 0
        while len(active):
            count += 1
            firing = (relaxing := states[active]) >= self.U
            states[active] = relaxing = relaxing + firing @ self._change
            generation[active] += np.int8(count) * firing
            active = active[(relaxing >= self.U).any(axis=1)]
        return states, generation

    def search(self) -> Iterator[tuple[States, Avalanches]]:
        """The inhabited states, some at a time, and for each what an input to each unit sets off.

        Only a flag is held for the other states.
        """
        seen = np.zeros(self.cell_count, dtype=bool)
        frontier = (self.U - 1).astype(np.int32)[None, :]
        seen[self.index(frontier)] = True
        while len(frontier):
            found = []
            for first in range(0, len(frontier), _STATES_AT_ONCE):
                states = frontier[first : first + _STATES_AT_ONCE]
                inputs = states.repeat(self.units, 0), np.tile(np.arange(self.units), len(states))
                after, avalanches = self.give(*inputs, 1)
                yield states, avalanches if self.step == 1 else self.give(*inputs, self.step)[1]
                places = self.index(after)
                fresh = np.flatnonzero(~seen[places])
                places, once = np.unique(places[fresh], return_index=True)
                seen[places] = True
                found.append(after[fresh[once]])
            frontier = np.concatenate(found)

    @cached_property
    def census(self) -> Census:
        counts: Counter[Avalanche] = Counter()
        total = 0
        for states, avalanches in self.search():
            copies = self._copies(states)
            total += int(copies.sum())
            started = np.flatnonzero(states + self.step >= self.U)
            weights = copies[started // self.units].tolist()
            for avalanche, weight in zip(listed(avalanches[started]), weights, strict=True):
                counts[avalanche] += weight
        return Census(counts, total)


class AlikeLattice(Lattice):
    """Alike units are sorted by state, which stands for all their arrangements at once."""

    @property
    def cell_count(self) -> int:
        return comb(int(self.U[0]) + self.units - 1, self.units)

    def index(self, states: States) -> Integers:
        return self._ranks[states, np.arange(self.units)].sum(axis=1)

    @cached_property
    def _ranks(self) -> Integers:
        """The combinatorial number system, which numbers sorted states without gaps."""
        levels, units = range(self.U[0]), range(self.units)
        return np.array([[comb(level + i, i + 1) for i in units] for level in levels])

    def _copies(self, states: States) -> Integers:
        count, run = np.ones((2, len(states)), dtype=np.int64)
        for unit in range(1, self.units):
            run = np.where(states[:, unit] == states[:, unit - 1], run + 1, 1)
            count = count * (unit + 1) // run
        return count

    def give(self, states: States, unit: Integers | int, step: int) -> tuple[States, Avalanches]:
        after, avalanches = super().give(states, unit, step)
        after.sort(axis=1)
        return after, avalanches


def listed(avalanches: Avalanches) -> list[Avalanche]:
    """As bytes, which hash quickly."""
    return avalanches.view(f"V{avalanches.shape[1]}").ravel().tolist()
