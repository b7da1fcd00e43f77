"""What a chain needs from a network.

Every kernel counts potentials in integers, with a threshold between 2^60 and 2^64. Sums are then
exact in any order, and nothing drifts however long a chain runs.
"""

from collections.abc import Generator
from typing import Any, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

WORK_PER_CALL = 1 << 22
"""Work counts inputs, spikes and edges, at a few nanoseconds each. A kernel pauses after this."""

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Inputs = NDArray[np.uint32]
Potentials = NDArray[Any]
Result = TypeVar("Result")

Relaxation = Generator[None, None, Potentials]
"""Pauses now and then, so that it can be interrupted, and returns the relaxed potentials."""


class State(Protocol):
    """The changing state of one chain."""

    def drive(
        self, inputs: Inputs, size: Integers, duration: Integers, course: Integers | None = None
    ) -> tuple[int, int, int]:
        """Give inputs to these units, and write down the avalanches, until it is time to pause.

        `size` and `duration` have room for one avalanche per input, and so has `course`, whose
        rows of zeros get the first generations. Returns the inputs used, the avalanches written
        and the work done.
        """

    def potentials(self) -> Potentials:
        """The potentials, on the network's integer scale."""


class Network(Protocol):
    """Weights, thresholds and the size of an input. Never changes, so threads can share it."""

    @property
    def units(self) -> int: ...

    @property
    def input_share(self) -> float:
        """The mean share of its threshold that an input gives to a unit."""

    @property
    def start_work(self) -> float:
        """Roughly the work that `relax` takes."""

    def draw_inputs(self, rng: np.random.Generator, count: int) -> Inputs:
        """The units that receive the next inputs."""

    def hastened(self) -> Self:
        """The same network with inputs nearly as large as Eq. 5 allows."""

    def relax(self, z: Floats) -> Relaxation:
        """Relax W·1 + (diag U − W)z, which gives a stationary state if z is uniform."""

    def state(self, potentials: Potentials) -> State:
        """A chain that starts from these potentials."""


def finish(job: Generator[None, None, Result]) -> Result:
    """Run through all its pauses."""
    while True:
        try:
            next(job)
        except StopIteration as done:
            return done.value


def give_all(state: State, inputs: Inputs) -> None:
    """Give these inputs, and keep no avalanche."""
    size, duration = np.empty((2, len(inputs)), np.int64)
    while len(inputs):
        inputs = inputs[state.drive(inputs, size, duration)[0] :]
