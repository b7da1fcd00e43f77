"""Every state of a small lattice, and where each input takes it.

Each state stands for one unit cell of the continuous state space.
"""

from collections import Counter
from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from numerics.ehe.dynamics.lattice import Avalanche, Avalanches, Integers, Lattice, listed
from numerics.errors import InputError, TooLarge

MAX_CELLS = 2_000_000

Generations = tuple[frozenset[int], ...]


class Moves(NamedTuple):
    """What an input to one unit does to each cell."""

    successor: Integers
    generation: Avalanches


class StateGraph(Lattice):
    def __init__(self, W: ArrayLike, U: ArrayLike) -> None:
        super().__init__(W, U)
        if (self.W.sum(axis=1) >= self.U).any():
            raise InputError("the weights into a unit must add up to less than its threshold")
        if self.cell_count > MAX_CELLS:
            raise TooLarge(f"listing the states is limited to {MAX_CELLS:,} of them")

    @cached_property
    def cells(self) -> Integers:
        """Every state below the thresholds, the fullest one last."""
        return np.indices(tuple(self.U)).reshape(self.units, -1).T

    @cached_property
    def moves(self) -> list[Moves]:
        given = (self.give(self.cells, unit, self.step) for unit in range(self.units))
        return [Moves(self.index(after), avalanches) for after, avalanches in given]

    def _transitions(self, driven: Collection[int]) -> csr_array:
        count, degree = len(self.cells), len(driven)
        targets = np.column_stack([self.moves[unit].successor for unit in driven]).ravel()
        rows = degree * np.arange(count + 1)
        transitions = csr_array((np.ones(len(targets)), targets, rows), (count, count))
        transitions.sum_duplicates()
        return transitions

    @cached_property
    def inhabited(self) -> NDArray[np.bool_]:
        """For each cell, whether inputs lead to it from the fullest one."""
        count = len(self.cells)
        reached, _ = breadth_first_order(self._transitions(range(self.units)), count - 1)
        return np.bincount(reached, minlength=count) > 0

    @property
    def volume(self) -> int:
        return int(self.inhabited.sum())

    def below(self, bounds: ArrayLike) -> int:
        """The number of inhabited states with every unit below its bound."""
        return int((self.cells[self.inhabited] < np.asarray(bounds)).all(axis=1).sum())

    def closed_classes(self, driven: Collection[int]) -> int:
        """Into how many sets that cannot reach each other these inputs split the region."""
        _, labels = connected_components(self._transitions(driven), connection="strong")
        return len(np.unique(labels[self.inhabited]))

    def recurrent(self) -> NDArray[np.bool_]:
        """For each cell, whether a chain that drives every unit keeps returning to it."""
        _, labels = connected_components(self._transitions(range(self.units)), connection="strong")
        leaving = np.any([labels[move.successor] != labels for move in self.moves], axis=0)
        return ~np.isin(labels, labels[leaving])

    def ever_firing(self, driven: Collection[int]) -> NDArray[np.bool_]:
        """For each unit, whether an input to a driven unit can make it fire."""
        return np.any([self.moves[k].generation[self.inhabited].any(axis=0) for k in driven], 0)

    def avalanches(self, start: int) -> Counter[Generations]:
        """In how many inhabited states an input to `start` sets off each avalanche."""
        rows = Counter(listed(self.moves[start].generation[self.inhabited]))
        return Counter({_generations(row): count for row, count in rows.items() if row[start]})

    def assemblies(self, start: int) -> Counter[frozenset[int]]:
        counts: Counter[frozenset[int]] = Counter()
        for generations, count in self.avalanches(start).items():
            counts[frozenset().union(*generations)] += count
        return counts

    def sizes(self, start: int) -> Counter[int]:
        fired = np.count_nonzero(self.moves[start].generation[self.inhabited], axis=1)
        return Counter(fired[fired > 0].tolist())


def _generations(row: Avalanche) -> Generations:
    return tuple(
        frozenset(unit for unit, fired in enumerate(row) if fired == generation)
        for generation in range(1, max(row) + 1)
    )
