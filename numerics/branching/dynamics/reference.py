"""The model as the paper words it, neuron by neuron. Slow, and the yardstick for the kernels."""

import numpy as np

from numerics.branching.models import Branching

RESTING, ACTIVE = 0, 1


def avalanche(model: Branching, rng: np.random.Generator, cap: int) -> tuple[int, int, bool]:
    """The size and duration of one avalanche at finite N, and whether it reached `cap`."""
    neurons, weight, stimulus = int(model.N), float(model.weight), float(model.stimulus)
    edges = rng.random((neurons, neurons)) < float(model.p_conn)  # the source is the row
    state = np.full(neurons, RESTING)
    state[rng.integers(neurons)] = ACTIVE
    size = duration = 0
    while (active := state == ACTIVE).any():
        size, duration = size + int(active.sum()), duration + 1
        if size >= cap:
            return cap, duration, True
        passed = edges[active] & (rng.random((active.sum(), neurons)) < weight)
        excited = passed.any(axis=0) | (rng.random(neurons) < stimulus)
        state = np.where(state == RESTING, excited, (state + 1) % model.states)
    return size, duration, False
