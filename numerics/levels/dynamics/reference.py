"""The levels model as its definition reads, one unit at a time. Slow, and plain to check."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

import numpy as np

from numerics.levels.models import Levels
from numerics.simulation.simulator import Block


class Cascade(NamedTuple):
    course: tuple[int, ...]
    resting: list[int]
    """The levels at which the units that did not fire are left."""

    @property
    def size(self) -> int:
        return sum(self.course)


def cascade(levels: Sequence[int], top: int) -> Cascade:
    """Units at the top fire and drop out, each lifting the others by one, until none is there."""
    resting, course = list(levels), []
    while firing := sum(level >= top for level in resting):
        resting = [level + firing for level in resting if level < top]
        course.append(firing)
    return Cascade(tuple(course), resting)


def stimulated(levels: Sequence[int], chosen: Sequence[int], top: int) -> Cascade:
    """The cascade that follows when the units at the places `chosen` are put at the top."""
    lifted = list(levels)
    for place in chosen:
        lifted[place] = top
    return cascade(lifted, top)


def avalanche(model: Levels, rng: np.random.Generator) -> tuple[int, int]:
    """The size and duration of one avalanche."""
    top = model.levels
    first = cascade(rng.integers(1, top, size=model.N, endpoint=True).tolist(), top)
    if model.input == "ceil":
        inputs = ceil(first.size * model.phi)
    else:
        inputs = int(rng.binomial(first.size, float(model.phi)))
    second = stimulated(first.resting, rng.permutation(len(first.resting))[:inputs].tolist(), top)
    return first.size + second.size, len(first.course + second.course)


@dataclass(frozen=True)
class ReferenceSimulator:
    """A `Simulator` for a finite model that draws every level."""

    model: Levels
    independent = True
    shortest_chunk = 1

    def prepare(self) -> None:
        """There is nothing to compile."""

    def chunk(self, rng: np.random.Generator, avalanches: int) -> Iterator[Block]:
        for done in range(0, avalanches, 100):
            drawn = [avalanche(self.model, rng) for _ in range(min(100, avalanches - done))]
            size, duration = np.array(drawn, dtype=np.int64).T
            yield Block(size, duration, np.zeros(len(size), np.bool_))
