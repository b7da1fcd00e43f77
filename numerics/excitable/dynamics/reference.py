"""The dynamics, written to be read. The fast simulator is tested against it."""

import numpy as np

from numerics.excitable.models import Excitable


def avalanche(
    model: Excitable, rng: np.random.Generator, cap: int, tree: bool = False
) -> tuple[int, int]:
    """The size and duration of one avalanche, which is left once it has `cap` firings."""
    weights = model.weights.toarray()
    active = [rng.choice(model.starts)]
    size, duration = 1, 1
    while size < cap:
        reached = [
            target
            for source in active
            for target, weight in enumerate(weights[source])
            if rng.random() < weight
        ]
        active = reached if tree else sorted(set(reached) - set(active))
        if not active:
            break
        size, duration = size + len(active), duration + 1
    return min(size, cap), duration
