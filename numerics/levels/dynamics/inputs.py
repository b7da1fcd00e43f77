"""How many inputs answer a first cascade."""

from fractions import Fraction
from math import ceil, comb

import numpy as np
from numpy.typing import NDArray

from numerics.enumerated import normalised
from numerics.levels.models import Levels

Integers = NDArray[np.int64]


def input_law(model: Levels, first: int) -> dict[int, Fraction]:
    """How many units are stimulated after a first cascade of this size."""
    phi, resting = model.phi, model.N - first
    if model.input == "ceil":
        return {min(ceil(first * phi), resting): Fraction(1)}
    return normalised(
        (min(drawn, resting), comb(first, drawn) * phi**drawn * (1 - phi) ** (first - drawn))
        for drawn in range(first + 1)
    )


def rounded_up(counts: Integers, share: Fraction) -> Integers:
    """⌈counts·share⌉ exactly; floats would give ⌈100·0.07⌉ = 8."""
    fits = max(int(counts.max(initial=1)), 1) * share.denominator < 2**62
    wide = counts if fits else counts.astype(object)
    return (-(-wide * share.numerator // share.denominator)).astype(np.int64)
