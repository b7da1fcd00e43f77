"""Run a network as chains of avalanches, each of a length that is fixed before it starts."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from numerics.ehe.dynamics.network import WORK_PER_CALL, Network, State, finish
from numerics.simulation.simulator import Block, blank_generations

_INPUTS_PER_DRAW = 1 << 17  # each draw takes the GIL three times
_AVALANCHES_PER_BLOCK = 1 << 16
_RECORDED_PER_CALL = 1 << 20

_PILOT_SEED = 0
_PILOT_AVALANCHES = 20_000
_PILOT_WORK = 30_000_000
_PILOT_LEAST_AVALANCHES = 10


class _Pace(NamedTuple):
    """What one avalanche takes on average."""

    inputs: float
    work: float


class ChainSimulator:
    """A `Simulator` whose every chunk is one chain.

    A chain starts in the stationary state. Given `run_in`, it starts at rest instead, and
    discards between that many inputs and twice as many.
    """

    independent = False

    def __init__(
        self,
        network: Network,
        cap: int | None = None,
        run_in: int | None = None,
        generations: int = 0,
    ):
        self.network = network
        self._cap = math.inf if cap is None else cap
        self._run_in = run_in
        self._generations = generations
        self._pace: _Pace | None = None

    @property
    def shortest_chunk(self) -> int:
        pace = finish(self._paced())
        if self._run_in is None:
            return math.ceil(self.network.start_work / pace.work)
        return math.ceil(1.5 * self._run_in / pace.inputs)

    def prepare(self) -> None:
        finish(self._paced())

    def chunk(self, rng: np.random.Generator, avalanches: int) -> Iterator[Block]:
        for blocks in self._chain(rng, avalanches):
            yield Block.joined(blocks or [])

    def _chain(self, rng: np.random.Generator, avalanches: int) -> Iterator[list[Block] | None]:
        """Yields None at each pause before the first avalanche."""
        pace = yield from self._paced()
        state = yield from self._start(rng)
        pending: list[Block] = []
        count = work = 0
        inputs = round(avalanches * pace.inputs)
        for block, _, done in _run(self.network, state, rng, inputs, self._generations, self._cap):
            pending.append(block)
            count, work = count + len(block.size), work + done
            if count >= _AVALANCHES_PER_BLOCK or work >= WORK_PER_CALL:
                yield pending
                pending, count, work = [], 0, 0
        yield pending

    def _paced(self) -> Generator[None, None, _Pace]:
        # The pilot depends on the network alone, so threads that race here store the same value.
        if self._pace is None:
            self._pace = yield from _pilot(self.network)
        return self._pace

    def _start(self, rng: np.random.Generator) -> Generator[None, None, State]:
        network = self.network
        if self._run_in is None:
            potentials = yield from network.relax(rng.random(network.units))
            yield
            return network.state(potentials)
        state = network.state(np.zeros(network.units, np.int64))
        # The sum of the phases turns by the same angle at every input, whichever unit receives
        # it. Only a random number of inputs can make it random.
        inputs = int(rng.integers(self._run_in, 2 * self._run_in, endpoint=True))
        for _ in _run(network, state, rng, inputs):
            yield
        return state


def _run(
    network: Network,
    state: State,
    rng: np.random.Generator,
    inputs: int,
    generations: int = 0,
    cap: float = math.inf,
) -> Iterator[tuple[Block, int, int]]:
    """For each call to a kernel: its avalanches, the inputs used and the work done."""
    room = min(inputs, _INPUTS_PER_DRAW, _RECORDED_PER_CALL // max(generations, 1))
    size, duration = np.empty((2, room), np.int64)
    course = blank_generations(room, generations)
    for done in range(0, inputs, _INPUTS_PER_DRAW):
        waiting = network.draw_inputs(rng, min(inputs - done, _INPUTS_PER_DRAW))
        while len(waiting):
            used, count, work = state.drive(waiting[:room], size, duration, course)
            waiting = waiting[used:]
            rows = None
            if course is not None:
                rows, course[:count] = course[:count].copy(), 0
            sizes = size[:count].copy()
            yield Block(sizes, duration[:count].copy(), sizes >= cap, rows), used, work


def _pilot(network: Network) -> Generator[None, None, _Pace]:
    """Measure the pace on a fixed stream. An error here changes a chain's length, not its law.

    The pilot uses large inputs, so that it sees avalanches however small u0 is, and scales back.
    """
    rng = np.random.default_rng(_PILOT_SEED)
    hastened = network.hastened()
    state = hastened.state((yield from network.relax(rng.random(network.units))))
    inputs = avalanches = work = 0
    for block, used, done in _run(hastened, state, rng, _PILOT_WORK):
        inputs, avalanches, work = inputs + used, avalanches + len(block.size), work + done
        if avalanches >= _PILOT_AVALANCHES or work >= _PILOT_WORK:
            break
        yield
    if avalanches < _PILOT_LEAST_AVALANCHES:  # too few to go by: assume evenly spread potentials
        return _Pace(1 / network.input_share, 2 / network.input_share)
    needed = inputs / avalanches * hastened.input_share / network.input_share
    return _Pace(needed, needed + (work - inputs) / avalanches)
