"""Finding the states of a chain that a question needs, within stated limits."""

from collections import deque
from collections.abc import Collection, Hashable
from heapq import heappop, heappush
from random import Random
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from numerics.budget import Budget
from numerics.courses.chain import Chain
from numerics.courses.solver.arithmetic import Rationals
from numerics.deadline import OutOfTime
from numerics.errors import TooLarge
from numerics.linear_algebra import Array
from numerics.precision import is_zero
from numerics.rational_functions import RationalFunction

MAX_STATES, MAX_MOVES = 200_000, 2_000_000
MAX_STATES_WITH_MEMORY, MAX_MOVES_WITH_MEMORY = 1_500_000, 4_000_000
MAX_WAITING = 150_000
MAX_DEPTH = 100_000

_FEW_MOVES = 10_000
_WIDE, _AVALANCHES_TRIED = 20_000, 5000
_STEP_COST, _MOVE_COST = 4, 4


class TooManyStates(TooLarge):
    """No other arithmetic would help."""


class Leaky(TooLarge):
    """Some outcomes were not followed, and the question cannot do without them."""


class Row(NamedTuple):
    """A `Step`, with a number for each arrival: a count of firings with the state it leads to."""

    most: int | None
    arrivals: tuple[int, ...]
    chances: tuple[Any, ...]
    beyond: Any
    lost: Any


class Atlas:
    """The steps followed so far. States are numbered, from 0 for the first state at rest.

    A state at rest and the same state within an avalanche have different numbers. Each search
    returns the states whose steps it needs.
    """

    def __init__(self, chain: Chain) -> None:
        self._chain, rest = chain, chain.rest
        self.has_memory = rest is not None
        self._states: list[Hashable] = [rest]
        self.resting = [True]
        self._numbers: dict[tuple[bool, Hashable], int] = {(True, rest): 0}
        self._arrivals: dict[tuple[int, Hashable], int] = {}
        self.firings: list[int] = []
        self.targets: list[int] = []
        self.rows: dict[int, Row] = {}
        self._begin()

    def _begin(self) -> None:
        """The limits are on each search, whatever earlier ones found."""
        self._moves, self._known = 0, len(self._states)
        # The last few steps foretell those that wait, so that a refusal comes early.
        self._widths: deque[int] = deque([0], maxlen=3)
        self._costs: deque[float] = deque([0], maxlen=3)

    def everything(self, budget: Budget) -> Collection[int]:
        """The most active states come first, which soon shows a chain that grows for ever."""
        self._begin()
        seen, waiting, is_doubtful = {0}, [(0, 0)], self.has_memory
        while waiting:
            if is_doubtful and len(waiting) > _WIDE:
                is_doubtful = False
                self._insist_on_returning(budget)
            row = self._row(heappop(waiting)[1], None, len(waiting), budget)
            if not is_zero(row.lost):
                raise Leaky("this rests on every outcome, however rare, and they are too many")
            for arrival in row.arrivals:
                if (target := self.targets[arrival]) not in seen:
                    seen.add(target)
                    heappush(waiting, (-self.firings[arrival], target))
        return seen

    def _insist_on_returning(self, budget: Budget) -> None:
        """Among as many states as the limits allow, a run of avalanches soon meets one twice."""
        random, state, met = Random(0), 0, {0}
        for _ in range(MAX_DEPTH):
            row = self._row(state, None, 0, budget)
            state = self.targets[random.choice(row.arrivals)] if row.arrivals else 0
            if self.resting[state]:
                if state in met:
                    return
                met.add(state)
            if len(met) > _AVALANCHES_TRIED:
                raise TooManyStates(
                    f"this model seems to have far more than the limit of"
                    f" {MAX_STATES_WITH_MEMORY:,} states"
                )

    def to_size(self, most: int, budget: Budget) -> Collection[int]:
        self._begin()
        least, waiting = {0: 0}, [(0, 0)]
        while waiting:
            size, state = heappop(waiting)
            if size == least[state]:
                for arrival in self._row(state, most - size, len(waiting) // 2, budget).arrivals:
                    target, grown = self.targets[arrival], size + self.firings[arrival]
                    if grown < least.get(target, most + 1):
                        least[target] = grown
                        heappush(waiting, (grown, target))
        return least

    def to_duration(self, most: int, budget: Budget) -> Collection[int]:
        """After the last generation, all that matters is whether the avalanche ends."""
        self._begin()
        seen, layer = {0}, [0]
        for duration in range(most + 1):
            later = []
            for done, state in enumerate(layer):
                if duration == most:
                    self._row(state, 0, 0, budget)
                    continue
                for arrival in self._row(state, None, len(layer) - done, budget).arrivals:
                    if (target := self.targets[arrival]) not in seen:
                        seen.add(target)
                        later.append(target)
            if not (layer := later):
                break
        return seen

    def likely(
        self, most: int | None, negligible: float, bases: tuple[float, float], budget: Budget
    ) -> Collection[int]:
        """The likely states, or all of them if that is not much more work."""
        followed = self._likely(most, negligible, bases, budget)
        if all(is_zero(self.rows[state].lost) for state in followed):
            allowed = budget.at_most(_MOVE_COST * (_FEW_MOVES + 3 * self._moves))
            try:
                with allowed:
                    if most is None:
                        return self.everything(budget)
                    return self.to_duration(most, budget)
            except OutOfTime:
                raise
            except TooLarge:
                pass
        return followed

    def _likely(
        self, most: int | None, negligible: float, bases: tuple[float, float], budget: Budget
    ) -> Collection[int]:
        """The states that more than a negligible mass reaches, in so many generations.

        Mass is discounted by a base for each firing and one for each generation. This search is
        in float64, and only chooses: what it leaves out is later counted as lost.
        """
        self._begin()
        flows: dict[int, tuple[Array, Array]] = {}
        mass, last_news = np.ones(1), 0
        reached = {0}
        for duration in range(MAX_DEPTH):
            unknown = np.array(sorted(reached - flows.keys()), dtype=int)
            chosen = unknown[mass[unknown] >= negligible].tolist()
            if duration == most:
                for state in chosen:
                    self._row(state, 0, 0, budget)
                return [*flows, *chosen]
            for done, state in enumerate(reversed(chosen)):
                row = self._row(state, None, len(chosen) - done, budget)
                flows[state] = self._flow(row, *bases)
                reached.update(flows[state][0].tolist())
                last_news = duration
            held = [state for state in np.flatnonzero(mass).tolist() if state in flows]
            if len(flows) == len(reached) or (chosen == [] and not held):
                return flows
            if most is None and duration > 2 * last_news + 100:
                return flows
            targets = np.concatenate([[0], *(flows[state][0] for state in held)])
            flowing = np.concatenate([[0], *(flows[state][1] * mass[state] for state in held)])
            budget.spend(50 + 2 * len(held) + len(reached) / 20 + len(targets) / 100)
            mass[held] = 0  # The rest waits, so that a trickle adds up.
            arriving: Array = np.bincount(targets, flowing, len(self._states))
            arriving[: len(mass)] += mass
            mass = arriving
        raise TooManyStates(f"new states still appear after {MAX_DEPTH:,} generations")

    def _flow(self, row: Row, size_base: float, duration_base: float) -> tuple[Array, Array]:
        firings = np.array([min(self.firings[arrival], 2**60) for arrival in row.arrivals])
        targets = np.array([self.targets[arrival] for arrival in row.arrivals], dtype=int)
        try:
            chances = np.array(list(map(float, row.chances)))
        except TypeError:
            raise TooLarge("a value with symbols has no digits") from None
        return targets[firings > 0], (chances * size_base**firings * duration_base)[firings > 0]

    def _row(self, state: int, most: int | None, waiting: int, budget: Budget) -> Row:
        row = self.rows.get(state)
        if row and (row.most is None or (most is not None and most <= row.most)):
            budget.spend(len(row.arrivals) / 5)
            self._widths.append(len(row.arrivals))
            self._moves += len(row.arrivals)
            return row
        self._check_limits(waiting)
        budget.expect(waiting * min(self._costs))
        follow = self._chain.start if self.resting[state] else self._chain.step
        moves, beyond, lost = follow(self._states[state], most)
        chances: dict[int, Any] = {}
        for firings, reached, chance in moves:
            key = (firings, reached if firings or self.has_memory else None)
            if (arrival := self._arrivals.get(key)) is None:
                arrival = self._add(*key)
            chances[arrival] = chances[arrival] + chance if arrival in chances else chance
        self._moves += len(chances)
        self._widths.append(len(chances))
        most = None if is_zero(beyond) else most
        row = Row(most, tuple(chances), tuple(chances.values()), beyond, lost)
        self.rows[state] = row
        each = _move_cost(moves[len(moves) // 2][2]) if moves else 0
        self._costs.append(_STEP_COST + len(moves) * each)
        budget.spend(self._costs[-1])
        return row

    def _add(self, firings: int, state: Hashable) -> int:
        number = self._numbers.setdefault((not firings, state), len(self._states))
        if number == len(self._states):
            self._states.append(state)
            self.resting.append(not firings)
        self._arrivals[firings, state] = len(self.targets)
        self.firings.append(int(firings))
        self.targets.append(number)
        return len(self.targets) - 1

    def _check_limits(self, waiting: int) -> None:
        states, moves = MAX_STATES, MAX_MOVES
        if self.has_memory:
            states, moves = MAX_STATES_WITH_MEMORY, MAX_MOVES_WITH_MEMORY
        if len(self._states) - self._known > states:
            raise TooManyStates(f"this needs more than the limit of {states:,} states")
        if waiting > MAX_WAITING:
            raise TooManyStates(f"the states branch out to more than {MAX_WAITING:,} at a time")
        if self._moves + waiting * min(self._widths) > moves:
            raise TooManyStates(f"this needs more than the limit of {moves:,} moves among states")


def _move_cost(chance: Any) -> float:
    if isinstance(chance, RationalFunction):
        return 5 * _MOVE_COST + chance.terms
    return _MOVE_COST + (Rationals().length(chance) ** 1.5 / 40 if isinstance(chance, mpq) else 0)
