"""The fast simulator: one random number for each generation, and no state for any unit.

A level matters only once the cascade reaches it. The units that have not fired stay uniform on
the levels not yet reached, so a generation of g firings reaches a binomial number of them.
"""

import math
from collections.abc import Iterator

import numpy as np

from numerics.errors import TooLarge
from numerics.jit import kernel
from numerics.levels.dynamics.inputs import Integers, rounded_up
from numerics.levels.models import Levels
from numerics.simulation.simulator import Block, blank_generations

MAX_CAP = 10**12

_GENERATIONS_PER_BLOCK = 1 << 20
_LARGEST_INVERTED_MEAN = 30


class LevelsSimulator:
    independent = True
    shortest_chunk = 1 << 12

    def __init__(self, model: Levels, cap: int | None = None, generations: int = 0) -> None:
        self._model, self._generations = model, generations
        if model.infinite and cap is not None and cap > MAX_CAP:
            raise TooLarge(f"with N=inf the cap can be at most {MAX_CAP:.0e}, not {cap:,}")
        self._cap = cap or model.default_cap or model.N + 1

    def prepare(self) -> None:
        self._block(np.random.default_rng(0), 0)

    def chunk(self, rng: np.random.Generator, avalanches: int) -> Iterator[Block]:
        # With input, the mean duration grows as the fourth root of the largest size.
        length = int(_GENERATIONS_PER_BLOCK / (16 + min(self._cap, self._model.N) ** 0.25))
        for done in range(0, avalanches, length):
            yield self._block(rng, min(length, avalanches - done))

    def _block(self, rng: np.random.Generator, count: int) -> Block:
        model = self._model
        units, levels = (0, None) if model.infinite else (model.N, model.levels)
        size, duration = np.zeros((2, count), np.int64)
        course = blank_generations(count, self._generations)
        # Reaching the top level alone is what one firing would do, were there a level above it.
        _cascades(rng, units, levels, self._cap, np.ones(count, np.int64), size, duration, course)
        if model.phi:
            inputs = np.where(size < self._cap, self._inputs(rng, size), 0)
            inputs = inputs if model.infinite else np.minimum(inputs, units - size)
            size += inputs
            if course is not None:
                rows = np.flatnonzero(duration < self._generations)
                course[rows, duration[rows]] = inputs[rows]
            duration += inputs > 0
            _cascades(rng, units, levels, self._cap, inputs, size, duration, course)
        return Block(size, duration, size >= self._cap, course)

    def _inputs(self, rng: np.random.Generator, firings: Integers) -> Integers:
        if self._model.input == "ceil":
            return rounded_up(firings, self._model.phi)
        return rng.binomial(firings, float(self._model.phi))


@kernel
def _cascades(
    rng: np.random.Generator,
    units: int,
    levels: int | None,
    cap: int,
    starters: Integers,
    size: Integers,
    duration: Integers,
    course: Integers | None,
) -> None:
    """Continue each avalanche from a generation of `starters`, which `size` already counts."""
    for place in range(len(size)):
        firing, fired = starters[place], size[place]
        while firing and fired < cap:
            if levels is None:
                firing = rng.poisson(firing)
            elif fired < units:
                firing = _binomial(rng, units - fired, firing / (levels - 1 - fired + firing))
            else:
                firing = 0
            fired += firing
            if course is not None and duration[place] < course.shape[1]:
                course[place, duration[place]] = firing
            duration[place] += firing > 0
        size[place] = fired


@kernel
def _binomial(rng: np.random.Generator, trials: int, chance: float) -> int:
    if chance >= 1:
        return trials
    if trials * chance > _LARGEST_INVERTED_MEAN:
        return rng.binomial(trials, chance)
    # numba's own inversion takes log(1 − chance), which loses the digits of a tiny chance.
    mass, odds = math.exp(trials * math.log1p(-chance)), chance / (1 - chance)
    left, drawn = rng.random(), 0
    while left > mass > 0 and drawn < trials:
        left -= mass
        mass *= odds * (trials - drawn) / (drawn + 1)
        drawn += 1
    return drawn
