"""The levels model's generations as a Markov chain."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

from numerics.courses.chain import Chain, Move, Step
from numerics.courses.steps import MAX_MOVES, Listed, as_chance, poisson_step
from numerics.errors import TooLarge
from numerics.levels.dynamics.enumeration import course_law
from numerics.levels.dynamics.inputs import input_law
from numerics.levels.models import Levels


def chain_of(model: Levels, digits: int | None) -> Chain:
    return Cascades(model, digits) if model.infinite else Listed(course_law(model))


class Cascades:
    """At N=inf, where each firing lifts a Poisson number of units to the top, with mean 1.

    A state is whether the input has come, the firings that still matter, and the last generation.
    """

    rest = None

    def __init__(self, model: Levels, digits: int | None) -> None:
        self.model, self.digits = model, digits
        self._inputs: dict[int, dict[int, Any]] = {}

    def start(self, rest: Hashable, most: int | None) -> Step:
        return self.toppled(not self.model.phi, 0, 1, most)

    def step(self, state: Any, most: int | None) -> Step:
        answered, fired, last = state
        step = self.toppled(answered, fired, last, most)
        if answered or step.moves[0].firings:
            return step
        if fired not in self._inputs:
            law = input_law(self.model, fired)
            self._inputs[fired] = {r: as_chance(p, self.digits) for r, p in law.items()}
        pause, *moves = step.moves
        for r, chance in self._inputs[fired].items():
            moves.append(Move(r, self.state(True, fired, r), pause.chance * chance))
        return step._replace(moves=moves)

    def state(self, answered: bool, fired: int, firings: int) -> Hashable:
        return answered, 0 if answered else fired + firings, firings

    def toppled(self, answered: bool, fired: int, last: int, most: int | None) -> Step:
        """The next generation of the same cascade, with the move that ends it first."""
        step = poisson_step(
            Fraction(last), self.digits, most, lambda firings: self.state(answered, fired, firings)
        )
        if fired**2 * len(step.moves) > MAX_MOVES:
            raise TooLarge(
                "at N=inf, courses with input are followed for sizes up to about 100:"
                " bound the size, or use `verify simulate`"
            )
        return step
