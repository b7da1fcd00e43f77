"""The states that simulated chains pass through."""

import numpy as np
from numpy.typing import NDArray

from numerics.ehe.dynamics.sparse import THRESHOLD, Sparse

_RUN_IN = 4000  # inputs to each unit


def snapshots(network: Sparse, rng: np.random.Generator, count: int) -> NDArray[np.float64]:
    """Potentials as shares of the thresholds, from one chain that starts at rest and runs in."""
    state = network.state(np.zeros(network.units, np.int64))

    def advance(inputs: NDArray[np.uint32]) -> None:
        size, duration = np.empty((2, len(inputs)), np.int64)
        while len(inputs):
            inputs = inputs[state.drive(inputs, size, duration)[0] :]

    advance(network.draw_inputs(rng, int(rng.integers(_RUN_IN, 2 * _RUN_IN)) * network.units))
    seen = np.empty((count, network.units))
    for row, inputs in zip(
        seen, np.split(network.draw_inputs(rng, 8 * seen.size), count), strict=True
    ):
        advance(inputs)
        row[:] = state.potentials() / THRESHOLD
    return seen
