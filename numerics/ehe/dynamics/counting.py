"""Count each unit's spikes along independent stationary chains."""

from typing import NamedTuple

import numpy as np

from numerics.ehe.dynamics.network import Integers, finish, give_all
from numerics.ehe.dynamics.sparse import Sparse, SparseState
from numerics.simulation.chunks import Stream

_INPUTS_PER_DRAW = 1 << 16


class Counts(NamedTuple):
    """A row for each chain, and a column for each unit."""

    spikes: Integers
    starts: Integers


def count_spikes(
    network: Sparse, chains: int, inputs: int, stream: Stream, focus: int | None = None
) -> Counts:
    """Give each chain `inputs` inputs.

    With a `focus`, every other input goes to that unit, which leaves the state stationary, and
    spikes are counted only in the avalanches that it starts.
    """
    counts = Counts(*np.zeros((2, chains, network.units), np.int64))
    for chain, (spikes, starts) in enumerate(zip(*counts, strict=True)):
        rng = stream.generator(chain)
        potentials = finish(network.relax(rng.random(network.units)))
        state = SparseState(network, potentials, (spikes, starts, -1 if focus is None else focus))
        for done in range(0, inputs, _INPUTS_PER_DRAW):
            waiting = network.draw_inputs(rng, min(inputs - done, _INPUTS_PER_DRAW))
            if focus is not None:
                waiting[::2] = focus
            give_all(state, waiting)
    return counts
