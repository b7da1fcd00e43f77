"""The states that simulated chains pass through."""

import numpy as np
from numpy.typing import NDArray

from numerics.ehe.dynamics.network import give_all
from numerics.ehe.dynamics.sparse import THRESHOLD, Sparse

_RUN_IN = 4000  # inputs to each unit


def snapshots(network: Sparse, rng: np.random.Generator, count: int) -> NDArray[np.float64]:
    """Potentials as shares of the thresholds, from one chain that starts at rest and runs in."""
    state = network.state(np.zeros(network.units, np.int64))
    run_in = int(rng.integers(_RUN_IN, 2 * _RUN_IN)) * network.units
    give_all(state, network.draw_inputs(rng, run_in))
    seen = np.empty((count, network.units))
    between = np.split(network.draw_inputs(rng, 8 * seen.size), count)
    for row, inputs in zip(seen, between, strict=True):
        give_all(state, inputs)
        row[:] = state.potentials() / THRESHOLD
    return seen
