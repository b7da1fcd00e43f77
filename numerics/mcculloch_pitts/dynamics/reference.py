"""The dynamics, written to be read. The fast simulator is tested against it."""

import numpy as np

from numerics.mcculloch_pitts.models import McCullochPitts


def cascade(model: McCullochPitts, rng: np.random.Generator, cap: int) -> tuple[int, int]:
    """The size and duration of one cascade, which is cut off once its size reaches `cap`."""
    weights = model.wiring.weights.toarray()
    firing = np.arange(len(weights)) == rng.choice(model.starts)
    size = duration = 0
    while firing.any() and size < cap:
        size, duration = size + int(firing.sum()), duration + 1
        firing = rng.random(len(weights)) < firing @ weights
    return size, duration
