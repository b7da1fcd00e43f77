"""The part of a chain that has been followed, as arrays."""

from collections.abc import Collection
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import scipy  # Its parts load on first use.
from flint import arb

from numerics.courses.solver.arithmetic import Arithmetic, Balls, Rationals, Symbols, objects, up_to
from numerics.courses.solver.atlas import Atlas
from numerics.courses.solver.matrix import Matrix
from numerics.errors import TooLarge
from numerics.linear_algebra import Array
from numerics.precision import is_zero
from numerics.rational_functions import RationalFunction


def links(sources: Array, targets: Array, size: int) -> "scipy.sparse.csr_array":
    return scipy.sparse.csr_array(
        (np.ones(len(sources), bool), (sources, targets)), shape=(size, size)
    )


def strong_parts(sources: Array, targets: Array, size: int) -> tuple[int, Array]:
    """How many sets of states all lead to each other, and the set of each state."""
    among = links(sources, targets, size)
    return scipy.sparse.csgraph.connected_components(among, connection="strong")


class Graph:
    """`matrix` has a row for each state, and a column for each arrival.

    An arrival has its `firings` and one of the states as its target. Whatever reaches a state
    that was not followed is `lost`.
    """

    def __init__(self, atlas: Atlas, followed: Collection[int], digits: int | None) -> None:
        states = sorted(followed)
        rows = [atlas.rows[state] for state in states]
        chances = list(chain.from_iterable(row.chances for row in rows))
        beyond = {
            x: row.beyond for x, row in zip(states, rows, strict=True) if row.most is not None
        }
        lost = {x: row.lost for x, row in zip(states, rows, strict=True) if not is_zero(row.lost)}
        kinds = set(map(type, chain(chances, beyond.values())))
        if digits is None and (lost or arb in kinds):
            raise TooLarge("the chances of this model are not all rational; ask for digits")
        exact = Symbols() if RationalFunction in kinds else Rationals()
        self.arithmetic: Arithmetic = exact if digits is None else Balls(digits)
        number = self.arithmetic.number

        self.size, self.resting = len(atlas.resting), np.array(atlas.resting)
        self.targets = np.array(atlas.targets, dtype=int)
        is_small = max(atlas.firings, default=0) < 2**40
        self.firings = np.array(atlas.firings, dtype=int if is_small else object)
        widths = np.zeros(self.size + 1, dtype=int)
        widths[np.array(states) + 1] = [len(row.arrivals) for row in rows]
        columns = np.fromiter(chain.from_iterable(row.arrivals for row in rows), int)
        entries = objects(map(number, chances))
        self.matrix = Matrix(np.cumsum(widths), columns, entries, self.arithmetic)

        self.beyond, self.is_cut = self._column({x: number(p) for x, p in beyond.items()})
        self.lost, self.is_leaky = self._column({x: up_to(number(p)) for x, p in lost.items()})
        unfollowed = np.ones(self.size, bool)
        unfollowed[states] = False
        self.lost[unfollowed], self.is_leaky[unfollowed] = self.arithmetic.one, True
        self.start = np.zeros(1, dtype=int), objects([self.arithmetic.one])
        """The states in which an avalanche may find the model, and their chances."""

    def _column(self, values: dict[int, Any]) -> tuple[Array, Array]:
        column, is_set = self.arithmetic.zeros(self.size), np.zeros(self.size, bool)
        column[list(values)], is_set[list(values)] = objects(values.values()), True
        return column, is_set

    @cached_property
    def onward(self) -> Array:
        """The target of each arrival, or −1 if it ends the avalanche."""
        return np.where(self.firings > 0, self.targets, -1)

    @cached_property
    def _going(self) -> tuple[Array, Array]:
        """The source and the target of each move that does not end the avalanche."""
        targets = self.onward[self.matrix.columns]
        return self.matrix.rows[targets >= 0], targets[targets >= 0]

    @cached_property
    def has_cycles(self) -> bool:
        """Whether one avalanche can come to the same state twice."""
        sources, targets = self._going
        count, _ = strong_parts(sources, targets, self.size)
        return bool(count < self.size or (sources == targets).any())

    @cached_property
    def is_trapped(self) -> Array:
        """The states from which an avalanche is sure never to end."""
        leaves = self.is_leaky.copy()
        leaves[self.matrix.rows[self.onward[self.matrix.columns] < 0]] = True
        return ~self.leading_to(leaves)

    def leading_to(self, goals: Array) -> Array:
        """The states from which an avalanche can reach one of the goals, or is there."""
        if not goals.any():
            return goals
        # The search runs backwards, from one more state that stands for all the goals.
        (sources, targets), found, root = self._going, np.flatnonzero(goals), self.size
        heads = np.append(targets, np.full(len(found), root))
        backwards = links(heads, np.append(sources, found), root + 1)
        leads = np.zeros(root + 1, bool)
        leads[scipy.sparse.csgraph.breadth_first_order(backwards, root)[0]] = True
        return leads[:-1]

    def insist_on_possible_moves(self) -> None:
        """An argument from which moves exist needs chances that are known not to be zero."""
        if isinstance(self.arithmetic, Balls) and not all(x > 0 for x in self.matrix.entries):
            raise TooLarge("rounding hides whether some steps of this model are possible")
