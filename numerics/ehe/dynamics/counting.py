"""Count each unit's spikes along independent stationary chains."""

from typing import NamedTuple

import numpy as np

from numerics.ehe.dynamics.network import WORK_PER_CALL, Inputs, Integers
from numerics.ehe.dynamics.sparse import Sparse
from numerics.ehe.dynamics.sparse_kernels import Indices, Shares
from numerics.jit import kernel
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
    graph = network.rows, network.targets, network.weights, network.steps
    queue, only = np.empty(network.units + 1, np.int64), -1 if focus is None else focus
    for chain, (spikes, starts) in enumerate(zip(*counts, strict=True)):
        rng = stream.generator(chain)
        potentials = _stationary(network, rng)
        for done in range(0, inputs, _INPUTS_PER_DRAW):
            waiting = network.draw_inputs(rng, min(inputs - done, _INPUTS_PER_DRAW))
            if focus is not None:
                waiting[::2] = focus
            while len(waiting):
                waiting = waiting[
                    _drive(*graph, potentials, queue, waiting, only, spikes, starts) :
                ]
    return counts


def _stationary(network: Sparse, rng: np.random.Generator) -> Shares:
    relaxation = network.relax(rng.random(network.units))
    while True:
        try:
            next(relaxation)
        except StopIteration as done:
            return done.value


@kernel
def _drive(
    rows: Indices,
    targets: Indices,
    weights: Shares,
    steps: Shares,
    u: Shares,
    queue: Integers,
    inputs: Inputs,
    only: int,
    spikes: Integers,
    starts: Integers,
) -> int:
    """As `sparse_kernels.drive`. Returns the number of inputs used before it is time to pause."""
    work = 0
    for index in range(len(inputs)):
        unit = inputs[index]
        u[unit] += steps[unit]
        if u[unit] >= steps[unit]:
            continue
        starts[unit] += 1
        queue[0], fired, delivered = unit, 1, 0
        while delivered < fired:
            source = queue[delivered]
            delivered += 1
            spikes[source] += only < 0 or only == unit
            for edge in range(rows[source], rows[source + 1]):
                target = targets[edge]
                u[target] += weights[edge]
                queue[fired] = target
                fired += u[target] < weights[edge]
                work += 1
        if work >= WORK_PER_CALL:
            return index + 1
    return len(inputs)
