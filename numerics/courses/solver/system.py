"""Solving x = gains + moves · x on any graph: by substitution, except around its cycles."""

from collections.abc import Iterator

import numpy as np

from numerics.budget import Budget
from numerics.courses.solver.cycles import Diverges, around
from numerics.courses.solver.graph import links, strong_parts
from numerics.courses.solver.matrix import Matrix, merged, spans
from numerics.linear_algebra import Array


class System:
    """Column c of `matrix` stands for weights[c] · x[targets[c]], or for 0 if its target is −1.

    The unknowns are the states marked `unknown`, and x is 0 elsewhere. If given, `slack` is what
    each row of the matrix lacks to 1, which saves balls a subtraction.
    """

    def __init__(
        self,
        matrix: Matrix,
        targets: Array,
        unknown: Array,
        weights: Array | None = None,
        slack: Array | None = None,
    ) -> None:
        self._matrix, self._targets, self._weights, self._slack = matrix, targets, weights, slack
        self._unknown = unknown
        sources, reached = matrix.rows, targets[matrix.columns]
        kept = (reached >= 0) & unknown[sources] & unknown[reached]
        sources, reached = sources[kept], reached[kept]
        count, self._parts = strong_parts(sources, reached, matrix.height)
        ours, theirs = self._parts[sources], self._parts[reached]
        self._is_cyclic = np.bincount(ours[ours == theirs], minlength=count) > 0
        self._needed_by = links(theirs[ours != theirs], ours[ours != theirs], count)
        self._members = np.argsort(self._parts, kind="stable")
        self._firsts = np.concatenate([[0], np.cumsum(np.bincount(self._parts))])
        self.diverges = np.zeros(matrix.height, bool)
        """The cycles around which the sum is infinite. No x that rests on them has a meaning."""

    def solve(self, gains: Array, budget: Budget) -> Array:
        found = self._matrix.arithmetic.zeros(self._matrix.height + 1)  # The last is target −1.

        def columns(used: Array) -> Array:
            values = found[self._targets[used]]
            return values if self._weights is None else values * self._weights[used]

        for parts in self._levels():
            states = self._members[spans(self._firsts, parts)[0]]
            states = states[self._unknown[states]]
            found[states] = gains[states] + self._matrix.times(columns, budget, states)
            for part in parts[self._is_cyclic[parts]]:
                cycle = self._members[self._firsts[part] : self._firsts[part + 1]]
                try:
                    found[cycle] = around(*self._within(cycle, budget), found[cycle], budget)
                except Diverges:
                    self.diverges[cycle] = True
        return found[:-1]

    def _levels(self) -> Iterator[Array]:
        """The strongly connected parts, each after all those that it leads to."""
        starts, needing = self._needed_by.indptr, self._needed_by.indices
        missing = np.bincount(needing, minlength=len(starts) - 1)
        level = np.flatnonzero(missing == 0)
        while len(level):
            yield level
            touched, times = np.unique(needing[spans(starts, level)[0]], return_counts=True)
            missing[touched] -= times
            level = touched[missing[touched] == 0]

    def _within(self, cycle: Array, budget: Budget) -> tuple[Matrix, Array]:
        """The moves among these states, and what each row of them lacks to 1."""
        matrix, size = self._matrix, len(cycle)
        places, owners = spans(matrix.starts, cycle)
        budget.spend(100 + len(places))
        columns, chances = matrix.columns[places], matrix.entries[places]
        targets = self._targets[columns]
        inside = (targets >= 0) & (self._parts[targets] == self._parts[cycle[0]])
        kept, escaping = chances[inside], [(owners[~inside], chances[~inside])]
        if self._weights is not None:
            escaping.append((owners[inside], kept * (1 - self._weights[columns[inside]])))
            kept = kept * self._weights[columns[inside]]
        if self._slack is None:
            leaving = 1 - merged(owners[inside], kept)[1]
        else:
            leaving = self._slack[cycle]
            for rows, amounts in escaping:
                np.add.at(leaving, rows, amounts)
        within = np.searchsorted(cycle, targets[inside])
        return Matrix.square(size, owners[inside], within, kept, matrix.arithmetic), leaving
