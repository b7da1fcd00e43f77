"""The pile of large values that a run leaves where it was cut off."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_STEP = 4
_FEWEST = 10


def pile_start(values: NDArray[Any], counts: NDArray[Any]) -> int | None:
    """Where distinct whole values, in rising order, suddenly become several times as frequent.

    A run that stops after a whole generation overshoots its cap. So the nearer half of the values
    from each one on is held against an equally wide range below it.
    """
    before = np.append(0, np.cumsum(counts))
    middle = np.searchsorted(before, (before[:-1] + before[-1]) / 2)
    start = 2 * values - values[middle - 1] - 1
    # The range below holds a value even if only every other one can occur.
    lowest = np.minimum(values.searchsorted(start), np.arange(len(values)) - 1).clip(0)
    above, below = before[middle] - before[:-1], before[:-1] - before[lowest]
    # On the rising flank of a single peak, little lies further down.
    excess = np.where(before[lowest] > below, above - _STEP * below, 0)
    if excess[at := excess.argmax()] < _FEWEST:
        return None
    near = counts[at : middle[at]]
    return int(values[at + np.argmax(2 * near >= near.mean())])
