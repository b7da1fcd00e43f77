"""The chain of a user's model."""

import math
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

import numpy as np

from numerics.courses.chain import Move, Step
from numerics.errors import TooLarge
from numerics.programs.blame import Blame
from numerics.programs.following.exact_guard import ExactGuard
from numerics.programs.following.generator import EveryOutcome
from numerics.programs.following.laws import Laws
from numerics.programs.following.paths import Paths
from numerics.programs.following.reals import Real, Stored, from_exact, lifted
from numerics.programs.following.refusals import explaining
from numerics.programs.following.unknowns import Tail, TailNeeded, Uniform, Unknown
from numerics.programs.following.values import RANGES
from numerics.programs.program import (
    ModelFault,
    Program,
    checked_firings,
    checked_pair,
    checked_state,
    name_of,
)

MOST_EXACT_OUTCOMES = 512
"""How far past `most` an unbounded draw is followed in search of an exact answer."""

_BEYOND = "beyond"
_INT = frozenset([int])


def _stored(number: Any) -> Any:
    if isinstance(number, bool | np.bool_):
        # As a key True equals 1, but an array of the one is a mask and of the other an index.
        return str(number)
    if isinstance(number, Unknown):
        number.refuse()
    if isinstance(number, float) and not math.isfinite(number):
        return number if math.isinf(number) else None
    number = lifted(number)
    return None if number is None else Stored.of(number)


def _restored(state: Any) -> Any:
    if isinstance(state, tuple) and not _INT.issuperset(map(type, state)):
        return tuple.__new__(type(state), map(_restored, state))
    if type(state) is str:
        return state == "True"
    return state.restored() if type(state) is Stored else state


def _firings(firings: Any, function: Any) -> int:
    if isinstance(firings, Uniform):
        raise ModelFault(f"{name_of(function)} gave a continuous draw as its firings")
    if isinstance(firings, Real):
        if not firings.is_integer():
            raise ModelFault(f"{name_of(function)} gave {firings} firings, which is not whole")
        firings = int(firings)
    return checked_firings(firings, function)


class ProgramChain:
    """`values` are ints, fractions or symbols.

    `ranges` gives each symbol the ends of an interval that holds its domain, with None for no end.
    Without it no comparison with that symbol can be decided, not even `rng.random() < p`.
    """

    def __init__(
        self,
        program: Program,
        values: Mapping[str, Any],
        digits: int | None,
        ranges: Mapping[str, tuple[Any, Any]] | None = None,
        blame: Blame | None = None,
    ) -> None:
        self._program, self._ranges = program, ranges or {}
        self._blame = blame or nullcontext()
        self._values = {
            name: x if isinstance(x, int) else from_exact(x) for name, x in values.items()
        }
        self._paths = Paths(Laws(digits))
        self.unchecked = self._paths.laws.unchecked
        self._rng = EveryOutcome(self._paths)
        self._guard = ExactGuard(program.step, self._paths)

    @property
    def rest(self) -> Hashable:
        if (function := self._program.rest) is None:
            return None
        self._paths.refuel()
        with self._running(function) as copy:
            return checked_state(copy(**self._values), function, _stored)

    def start(self, rest: Hashable, most: int | None) -> Step:
        return self._follow(self._program.start, (rest,) if self._program.rest else (), most)

    def step(self, state: Hashable, most: int | None) -> Step:
        return self._follow(self._program.step, (state,), most)

    @contextmanager
    def _running(self, function: Any) -> Iterator[Any]:
        """Gives the copy of the function that is followed."""
        token = RANGES.set(self._ranges)
        try:
            with self._blame, explaining(function, self._guard.files, is_exact=True):
                yield self._guard.admit(function, function.__name__)
        finally:
            RANGES.reset(token)

    def _cuts(self, most: int | None) -> list[float]:
        """Where unbounded draws give way to their tails, from the cheapest to the surest."""
        first = [] if most is None else [most + 1]
        if not self._paths.laws.is_exact:
            return [*first, math.inf]
        return [*first, (most or 0) + 32, (most or 0) + MOST_EXACT_OUTCOMES]

    def _follow(self, function: Any, given: tuple[Any, ...], most: int | None) -> Step:
        rng, values, arguments = self._rng, self._values, _restored(given)

        def run() -> Hashable:
            firings, state = checked_pair(copy(rng, *arguments, **values), function)
            if type(firings) is np.int64:
                firings = int(firings)
            if type(firings) is Tail:
                return _BEYOND if most is not None and firings.low > most else firings.refuse()
            if type(firings) is not int or firings < 0:
                firings = _firings(firings, function)
            if most is not None and firings > most:
                return _BEYOND
            return firings, checked_state(state, function, _stored)

        with self._running(function) as copy:
            for cut in self._cuts(most):
                self._paths.laws.cut = cut
                with suppress(TailNeeded):
                    found, lost = self._paths.follow(run)
                    beyond = found.pop(_BEYOND, 0)
                    moves = [Move(k, state, chance) for (k, state), chance in found.items()]
                    return Step(moves, beyond, lost)
        raise TooLarge(f"{name_of(function)} has a draw with infinitely many outcomes")
