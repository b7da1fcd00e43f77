"""The generations of any EHE network as a small chain, from Eq. 19.

Given the course so far, each unit of the next generation brings the weight that it gets from the
last one, and the units that stay silent bring the volume of their states: the determinant of
U − W among them, with U lowered by all that they have received. Alike units are only counted.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import product
from math import comb, prod
from operator import add, mul, sub
from typing import Any, NamedTuple

from flint import fmpq_mat
from gmpy2 import mpq

from numerics.courses.chain import Chance, Move, Step
from numerics.courses.steps import MAX_MOVES, as_chance, power
from numerics.ehe.general import EHE
from numerics.ehe.models import (
    EHEHomogeneous,
    EHELine,
    EHEModel,
    EHENoSelf,
    EHETorus,
    EHETwoSubnets,
)
from numerics.errors import TooLarge
from numerics.linear_algebra import to_fmpq
from numerics.rationals import to_mpq

MAX_UNLIKE_UNITS = 40
_ALL_TO_ALL = (EHEHomogeneous, EHENoSelf, EHETwoSubnets)
_COST_OF_A_WIDE_STEP = 30
_MOVES_A_DETERMINANT = 1 / 40  # for each of its entries

Counts = tuple[int, ...]


class Kinds(NamedTuple):
    """The network as groups of alike units."""

    units: Counts
    received: Sequence[Sequence[Any]]
    """By the target's kind and the source's: the weight between two different units."""
    thresholds: Sequence[Any]
    """Less the self-weight, and plus the weight within the kind."""
    driven: Sequence[Any]
    """The relative chance of an input to each kind."""


def kinds_of(model: EHEModel | EHE) -> Kinds:
    is_complete = isinstance(model, EHETorus) and 2 * model.l + 1 == model.L
    if isinstance(model, EHEModel) and (is_complete or isinstance(model, _ALL_TO_ALL)):
        firsts = (0, model.Ns) if isinstance(model, EHETwoSubnets) else (0,)
        size = model.units // len(firsts)
        received = [[model.weight(j + size - 1, i) for j in firsts] for i in firsts]
        threshold = 1 - model.weight(0, 0) + received[0][0]
        return Kinds((size,) * len(firsts), received, [threshold] * len(firsts), (1, 0))
    if model.units > MAX_UNLIKE_UNITS:
        raise _too_large()
    units = range(model.units)
    received = [[model.weight(j, i) for j in units] for i in units]
    if isinstance(model, EHE):
        return Kinds((1,) * model.units, received, model.thresholds, model.chances)
    driven = [int(isinstance(model, EHELine) or not unit) for unit in units]
    return Kinds((1,) * model.units, received, [1] * model.units, driven)


class Lumped:
    """A state is how many units of each kind are still silent, and how many have just fired."""

    rest = None

    def __init__(self, model: EHEModel | EHE, digits: int | None) -> None:
        self._kinds, self._digits = kinds_of(model), digits
        self._received = [list(map(to_fmpq, row)) for row in self._kinds.received]
        self._thresholds = list(map(to_fmpq, self._kinds.thresholds))
        self._volumes: dict[tuple[Counts, Counts], Chance] = {}

    def start(self, rest: Hashable, most: int | None) -> Step:
        starts = list(self._starts())
        weights = [as_chance(p, self._digits) * self._volume(*state) for state, p in starts]
        whole, pairs = sum(weights), zip(starts, weights, strict=True)
        return Step([Move(1, state, weight / whole) for (state, _), weight in pairs])

    def step(self, state: Any, most: int | None) -> Step:
        silent, last = state
        gains = self._gains(last)
        if not self._is_feasible(silent, gains, most):
            raise _too_large()
        bounds = self._bounds(silent, gains, most)
        factors = [
            [comb(left, k) * power(as_chance(gain, self._digits), k) for k in bound]
            for left, gain, bound in zip(silent, gains, bounds, strict=True)
        ]
        scale, moves = 1 / self._volume(silent, last), []
        for firing, own in zip(product(*bounds), product(*factors), strict=True):
            following = tuple(map(sub, silent, firing)), firing
            moves.append(Move(sum(firing), following, prod(own) * self._volume(*following) * scale))
        is_whole = bounds == self._bounds(silent, gains, None)
        return Step(moves, 0 if is_whole else 1 - sum(move.chance for move in moves))

    def _starts(self) -> Iterator[tuple[tuple[Counts, Counts], Any]]:
        units = self._kinds.units
        for kind, chance in enumerate(self._kinds.driven):
            if chance:
                first = tuple(int(other == kind) for other in range(len(units)))
                yield (tuple(map(sub, units, first)), first), chance

    def _gains(self, firing: Counts) -> list[mpq]:
        sources = [(j, count) for j, count in enumerate(firing) if count]
        return [to_mpq(sum(row[j] * count for j, count in sources)) for row in self._received]

    def _bounds(self, silent: Counts, gains: list[mpq], most: int | None) -> list[range]:
        lasts = (left if most is None else min(left, most) for left in silent)
        return [range(1 + (last if gain else 0)) for last, gain in zip(lasts, gains, strict=True)]

    def _volume(self, silent: Counts, last: Counts) -> Chance:
        """Of the states in which the generations before `last` leave these units silent."""
        if (known := self._volumes.get((silent, last))) is not None:
            return known
        earlier = list(map(sub, self._kinds.units, map(add, silent, last)))
        kinds = [kind for kind, left in enumerate(silent) if left]
        room = {i: self._thresholds[i] - sum(map(mul, self._received[i], earlier)) for i in kinds}
        entries = [
            (room[i] if i == j else 0) - self._received[i][j] * silent[j]
            for i, j in product(kinds, repeat=2)
        ]
        volume = self._number(fmpq_mat(len(kinds), len(kinds), entries).det())
        for kind in kinds:
            if silent[kind] > 1:
                volume *= power(self._number(room[kind]), silent[kind] - 1)
        self._volumes[silent, last] = volume
        return volume

    def _number(self, value: Any) -> Chance:
        return as_chance(to_mpq(value), self._digits)

    def _is_feasible(self, silent: Counts, gains: list[mpq], most: int | None) -> bool:
        """Whether the chain has few enough moves, before any volume is worked out."""
        units = self._kinds.units
        if max(units) == 1:
            return self._has_few_courses
        if sum(units) - sum(silent) == 1 or most == 0:  # Two generations need one wide step.
            moves = prod(map(len, self._bounds(silent, gains, most)))
            return moves * _COST_OF_A_WIDE_STEP <= MAX_MOVES
        pairs = zip(units, silent, strict=True)
        tops = (n if most is None else min(n, n - left + most) for n, left in pairs)
        return prod(comb(top + 2, 3) for top in tops) <= MAX_MOVES

    @cached_property
    def _has_few_courses(self) -> bool:
        """Where each unit is a kind, the work is counted on bit masks."""
        units = range(len(self._received))
        targets = [sum(bool(self._received[i][j]) << i for i in units) for j in units]
        pending = [(1 << last.index(1),) * 2 for (_, last), _ in self._starts()]
        seen, work = set(pending), 0.0
        while pending:
            fired, last = pending.pop()
            reached = 0
            for source in units:
                reached |= targets[source] if last >> source & 1 else 0
            group = reached = reached & ~fired
            work += 2 ** reached.bit_count() + 10 + _MOVES_A_DETERMINANT * len(units) ** 2
            if work > MAX_MOVES / 2:
                return False
            while group:
                if (state := (fired | group, group)) not in seen:
                    seen.add(state)
                    pending.append(state)
                group = (group - 1) & reached
        return True


def _too_large() -> TooLarge:
    return TooLarge(
        "courses are summed for 150 units all-to-all (or sizes up to 150), 11 in each of two"
        f" subnetworks, a ring of {MAX_UNLIKE_UNITS}, and about 8 in a dense network:"
        " take fewer units, or use `verify simulate`"
    )
