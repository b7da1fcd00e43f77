"""The exact chain on 2^N states, for nodes that switch on independently given the current state.

A state is an integer whose bit k says whether node k is on. An avalanche starts from one of the
nodes `starts`, each as likely as the others, and ends in state 0. Size counts the nodes that are
on, step by step, and duration the steps, the first included. In float64 nothing subtracts, so
that it keeps its relative accuracy in the tails.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from numerics.enumerated import LazyLaw
from numerics.errors import Infinite, TooLarge
from numerics.linear_algebra import cleared, solve, whole_product
from numerics.model import Support, Truth
from numerics.networks.state_chain.limits import (
    limit_nodes,
    limit_solving,
    limit_steps,
    solving_work,
    stepping_work,
)
from numerics.networks.state_chain.matrix import in_halves, total_gains
from numerics.rationals import to_fraction

Vector = NDArray[Any]
Chances = Callable[[tuple[int, ...]], Sequence[Any]]
"""From the nodes that are on, each node's chance of being on next, as a rational."""

LAWS = ("size", "duration", "survival")
NUMBERS = ("never-ends", "mean-duration", "mean-size")  # in the order of `_fates`


class StateChain:
    """Results are `Fraction`s if `exact`, and floats otherwise. Past a limit: `TooLarge`.

    >>> chain = StateChain(1, lambda on: [Fraction(len(on), 3)], exact=True)
    >>> chain.law("duration", range(1), 2), chain.number("mean-size", range(1))
    ([Fraction(2, 3), Fraction(2, 9)], Fraction(3, 2))
    """

    def __init__(self, nodes: int, chances: Chances, exact: bool = False) -> None:
        limit_nodes(nodes, exact)
        self.nodes, self.exact, self._chances = nodes, exact, chances
        self._scalar: Callable[[Any], Any] = mpq if exact else float
        self._result: Callable[[Any], Any] = to_fraction if exact else float
        self._firings = np.bitwise_count(np.arange(1 << nodes)).astype(int)

    def distributions(self, starts: range, last: int) -> Iterator[Vector]:
        """The chance of every state after 0, 1, …, `last` steps; `mpq`s if exact."""
        limit_steps(self.nodes, last, self._bits)
        mass = self._vector(starts)
        yield mass
        for _ in range(last):
            yield (mass := self._step(mass))

    def distribution(self, starts: range, steps: int) -> Vector:
        """The chance of every state after so many steps."""
        return np.array(list(map(self._result, deque(self.distributions(starts, steps), 1)[0])))

    def law(self, quantity: str, starts: range, last: int) -> list[Any]:
        """The law of `size` or `duration` at 1..last, or `survival`: P(duration > t) at 0..last.

        For an exact chain.
        """
        return [to_fraction(value) for value, _ in self._law(quantity, starts, last)]

    def logs(self, quantity: str, starts: range, last: int) -> NDArray[np.float64]:
        """The logarithms of `law`, which do not underflow. For a chain in float64."""
        values, powers = np.array(self._law(quantity, starts, last)).reshape(-1, 2).T
        with np.errstate(divide="ignore"):
            return np.log(values) + powers * math.log(2)

    def number(self, quantity: str, starts: range) -> Any:
        """`mean-size`, `mean-duration`, or `never-ends`: the share that goes on for ever."""
        mass = self._vector(starts)
        may_last = self._may_last[np.flatnonzero(mass)].any()
        if quantity == "never-ends" and not may_last:
            return self._result(0)
        if quantity != "never-ends" and may_last:
            raise Infinite(
                f"the {quantity.replace('-', ' ')} is infinite: some avalanches never end"
            )
        return self._result(mass @ self._fates[:, NUMBERS.index(quantity)])

    def truth(self, quantity: str, starts: range) -> Truth:
        """One of `LAWS` or `NUMBERS`, as an enumerator gives it. For an exact chain."""
        if quantity in NUMBERS:
            return self.number(quantity, starts)
        support = Support(0 if quantity == "survival" else 1, None)
        return LazyLaw(partial(self.law, quantity, starts), support)

    def work(self, steps: int | None = None) -> float:
        """What exact values cost in the units of `Budget`: so many steps, or else a mean."""
        if steps is None:
            return solving_work(self.nodes, self._bits)
        return stepping_work(self.nodes, steps, self._bits)

    def _law(self, quantity: str, starts: range, last: int) -> list[tuple[Any, int]]:
        """Pairs (value, power of 2). Row k of `ahead` enters a state k + 1 further on the axis."""
        limit_steps(self.nodes, last, self._bits)
        survival = quantity == "survival"
        stride = self._firings if quantity == "size" else np.minimum(self._firings, 1)
        live = np.flatnonzero(self._can_end | survival)[1:]
        ahead = self._zeros((stride.max(), 1 << self.nodes))
        ahead[stride[live] - 1, live] = self._vector(starts)[live]
        law, power = [], 0
        for _ in range(last + 1 if survival else last):
            after = self._step(ahead[0])
            law.append((ahead[0].sum() if survival else after[0], power))
            ahead[:-1], ahead[-1] = ahead[1:], self._scalar(0)
            ahead[stride[live] - 1, live] += after[live]
            if not self.exact:
                shift = math.frexp(ahead.max())[1]
                np.ldexp(ahead, -shift, out=ahead)
                power += shift
        return law

    def _step(self, mass: Vector) -> Vector:
        if not self.exact:
            high, low = self._halves
            return (high.T @ (mass[:, None] * low)).ravel()
        (high, low, scale), held = self._whole_halves, np.flatnonzero(mass)
        whole, denominator = cleared(mass[held, None])
        after = whole_product(high[held].T, whole * low[held])
        return np.array(after, dtype=object) * mpq(1, denominator * scale)

    @cached_property
    def _table(self) -> Vector:
        """Each node's chance of being on after each state."""
        table = np.full((1 << self.nodes, self.nodes), mpq(0))
        for state in range(1, len(table)):
            on = tuple(k for k in range(self.nodes) if state >> k & 1)
            table[state] = list(map(mpq, self._chances(on)))
        if table.min() < 0 or table.max() > 1:
            raise ValueError("each node needs a chance between 0 and 1")
        return table

    @cached_property
    def _halves(self) -> tuple[Vector, Vector]:
        """A row of the transition matrix is the outer product of these two rows."""
        kind = object if self.exact else float
        halves = in_halves((1 - self._table).astype(kind), self._table.astype(kind))
        if not self.exact and any(
            ((half < 1e-150) & (possible > 0)).any()
            for half, possible in zip(halves, self._possible, strict=True)
        ):
            raise TooLarge("some steps are too unlikely for float64; ask for exact values")
        return halves

    @cached_property
    def _whole_halves(self) -> tuple[Vector, Vector, int]:
        """The halves as whole numbers, and the denominator of their products."""
        (high, first), (low, second) = map(cleared, self._halves)
        return high, low, first * second

    @cached_property
    def _possible(self) -> tuple[Vector, Vector]:
        return in_halves((self._table < 1).astype(np.float32), (self._table > 0).astype(np.float32))

    def _leading_to(self, goal: NDArray[np.bool_]) -> NDArray[np.bool_]:
        high, low = self._possible
        while True:
            wider = goal | ((high @ goal.reshape(high.shape[1], -1)) * low).any(axis=1)
            if (wider == goal).all():
                return goal
            goal = wider

    @cached_property
    def _can_end(self) -> NDArray[np.bool_]:
        return self._leading_to(self._firings == 0)

    @cached_property
    def _may_last(self) -> NDArray[np.bool_]:
        return self._leading_to(~self._can_end)

    @cached_property
    def _fates(self) -> Vector:
        """For each state: the chance of never ending, and the steps and firings until decided."""
        limit_solving(self.nodes, self._bits)
        live, endless = np.flatnonzero(self._can_end)[1:], ~self._can_end
        fates = self._zeros((1 << self.nodes, 3))
        fates[endless, 0] = self._scalar(1)
        if not len(live):
            return fates
        high, low, scale = self._whole_halves if self.exact else (*self._halves, 1)
        moves = (high[live, :, None] * low[live, None, :]).reshape(len(live), -1)
        trapped, steps = moves[:, endless].sum(axis=1), np.full(len(live), scale, moves.dtype)
        gains = np.column_stack([trapped, steps, steps * self._firings[live]])
        if self.exact:
            fates[live] = solve(np.diag(steps) - moves[:, live], gains)
        else:
            fates[live] = total_gains(moves[:, live], trapped + moves[:, 0], gains)
        return fates

    @cached_property
    def _bits(self) -> int:
        """How much longer a step makes the rationals; 0 in float64."""
        if not self.exact:
            return 0
        columns = self._table.T
        return sum(math.lcm(*(x.denominator for x in column)).bit_length() for column in columns)

    def _zeros(self, shape: Any) -> Vector:
        return np.full(shape, self._scalar(0), dtype=object if self.exact else float)

    def _vector(self, starts: range) -> Vector:
        mass = self._zeros(1 << self.nodes)
        mass[[1 << node for node in starts]] = self._scalar(Fraction(1, len(starts)))
        return mass
