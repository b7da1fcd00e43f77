"""What is still to come of an avalanche, from each state."""

from functools import cached_property
from math import comb
from typing import Any

import numpy as np

from numerics.budget import Budget
from numerics.courses.moment import Factor, Fate, Moment
from numerics.courses.solver.arithmetic import Balls, Symbols, up_to
from numerics.courses.solver.bounds import largest
from numerics.courses.solver.graph import Graph
from numerics.courses.solver.plan import Plan
from numerics.courses.solver.system import System
from numerics.errors import Infinite, TooLarge
from numerics.linear_algebra import Array
from numerics.precision import is_zero


class Remainder:
    def __init__(self, graph: Graph, plan: Plan, budget: Budget) -> None:
        self._graph, self._plan, self._budget = graph, plan, budget
        self._is_plain = plan.size.base == 1 == plan.duration.base

    def total(self, moment: Moment, states: Array, sums: Array) -> Any:
        """Over the avalanches now in these states, which come with their sums of powers so far."""
        zero, size, duration = self._graph.arithmetic.zero, moment.size, moment.duration
        held = np.array([not is_zero(mass) for mass in sums[:, 0, 0]], dtype=bool)
        states, sums = states[held], sums[held]
        if size.is_flat and duration.is_flat:
            if moment.fate is Fate.ANY:
                return sum(sums[:, 0, 0], zero)
            if moment.fate is Fate.ENDLESS:
                return sum(sums[:, 0, 0] * self._endless[states], zero)
        elif moment.fate is not Fate.ENDS and self._may_last[states].any():
            bases = size.base, duration.base
            if min(bases) >= 1:
                self._graph.insist_on_possible_moves()
                raise Infinite("some avalanches never end")
            if max(bases) > 1:
                raise TooLarge("this mean has no clear value on the avalanches that never end")
        if moment.fate is Fate.ENDLESS:
            return zero
        ending, diverges = self._ending
        if diverges[states].any():
            self._graph.insist_on_possible_moves()
            raise Infinite("the sum over all avalanches diverges")
        a, b = size.power, duration.power
        return sum(
            comb(a, j) * comb(b, k) * sum(sums[:, j, k] * ending[states, a - j, b - k], zero)
            for j, k in np.ndindex(a + 1, b + 1)
        )

    @cached_property
    def _may_last(self) -> Array:
        return self._graph.leading_to(self._graph.is_trapped)

    def _system(self, weights: Array | None) -> System:
        graph = self._graph
        return System(graph.matrix, graph.onward, ~graph.is_trapped, weights, graph.lost)

    def _lost(self, j: int, k: int) -> Array:
        """All that the outcomes which were not followed could add."""
        graph, plan = self._graph, self._plan
        if not isinstance(graph.arithmetic, Balls) or not self._leaks:
            return graph.arithmetic.zeros(graph.size)
        size, duration = Factor(j, plan.size.base), Factor(k, plan.duration.base)
        return graph.lost * up_to(largest(size) * largest(duration))

    @cached_property
    def _leaks(self) -> bool:
        graph = self._graph
        return bool(graph.leading_to(graph.is_leaky)[graph.start[0]].any())

    @cached_property
    def _endless(self) -> Array:
        graph, arithmetic = self._graph, self._graph.arithmetic
        trapped = np.where(graph.is_trapped, arithmetic.one, arithmetic.zero)
        if not (graph.is_trapped.any() or self._leaks):
            return trapped
        gains = graph.matrix.times(trapped[graph.targets], self._budget)
        return trapped + self._system(None).solve(gains + self._lost(0, 0), self._budget)

    @cached_property
    def _ending(self) -> tuple[Array, Array]:
        """The means of S^j T^k and the bases, over remainders that end; and where they diverge."""
        graph, plan, budget = self._graph, self._plan, self._budget
        arithmetic, ends = graph.arithmetic, graph.onward < 0
        system = self._system(plan.weights(graph.firings, arithmetic))
        may_diverge = max(plan.size.base, plan.duration.base) > 1 and graph.has_cycles
        if may_diverge and isinstance(arithmetic, Symbols):
            raise TooLarge("whether this sum converges depends on the symbols; give them values")
        found = arithmetic.zeros(graph.size, plan.size.power + 1, plan.duration.power + 1)
        is_certain = self._is_plain and not (graph.is_trapped.any() or self._leaks)
        for j, k in np.ndindex(found.shape[1:]):
            if j == k == 0 and is_certain:
                found[:, 0, 0] = arithmetic.one
                continue
            # This power is still 0 in `found`, so only the lower ones count.
            budget.spend(len(ends) * found[0].size * (j + k + 1) / 5)
            known = plan.grown(found[graph.targets], graph.firings, arithmetic)[:, j, k]
            known[ends] = arithmetic.one if j == k == 0 else arithmetic.zero
            gains = graph.matrix.times(known, budget)
            found[:, j, k] = system.solve(gains + self._lost(j, k), budget)
        return found, graph.leading_to(system.diverges)
