"""Poisson and binomial probabilities in Loader's (2000) form, where no large logarithms cancel.

At the mean count + gap, log Poisson(count) is −deviance(gap, count) − stirling_rest(count).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, xlogy

Floats = NDArray[np.float64]

_LEAST_FOR_STIRLING = 16
_few = np.arange(float(_LEAST_FOR_STIRLING))
_FIRST_RESTS = gammaln(_few + 1) - xlogy(_few, _few) + _few


def deviance(gap: Any, count: Floats) -> Floats:
    """gap − count·log(1 + gap/count), by its series where the two nearly cancel."""
    v = gap / (2 * count + gap)
    square, series = v * v, np.zeros(len(v))
    for odd in range(19, 1, -2):
        series += 1 / odd
        series *= square
    value = v * (gap - 2 * count * series)
    if (far := square > 0.15**2).any():
        gaps, counts = np.broadcast_to(gap, v.shape)[far], count[far]
        value[far] = gaps - counts * np.log1p(gaps / np.maximum(counts, 1))
    return value


def stirling_rest(count: Floats) -> Floats:
    """log(count!) − count·log(count) + count."""
    large = np.maximum(count, _LEAST_FOR_STIRLING)
    x = 1 / (large * large)
    series = (1 / 12 - x * (1 / 360 - x * (1 / 1260 - x * (1 / 1680 - x / 1188)))) / large
    value = np.log(2 * np.pi * large) / 2 + series
    small = count < _LEAST_FOR_STIRLING
    value[small] = _FIRST_RESTS[count[small].astype(np.intp)]
    return value
