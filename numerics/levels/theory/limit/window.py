"""The infinite-N law when the input is rounded up: a sum over the size o of the first cascade.

A second cascade of m ≤ k units from r inputs has probability below exp(−r²/2k), so all the first
cascades past o together add less than exp(−(phi·o)²/2k), and some √k/phi terms are enough.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, log, sqrt
from typing import Any

import numpy as np
from mpmath import MPContext

from numerics.budget import Budget
from numerics.evaluation.wide import Floats
from numerics.levels.dynamics.inputs import rounded_up
from numerics.saddle_point import deviance, stirling_rest

_SLICE = 1 << 14
_TERMS_PER_OPERATION = 15
_PRECISE_TERM_COST = 60


def floats(phi: Fraction, sizes: Sequence[int], digits: int, budget: Budget) -> Floats:
    budget.expect(30 * len(sizes))
    stops = [_stop(phi, size, digits) for size in sizes]
    budget.spend(sum(stops) / _TERMS_PER_OPERATION)
    pairs = zip(sizes, stops, strict=True)
    return np.array([part(phi, size, 1, stop) if size else np.exp(-1) for size, stop in pairs])


def part(phi: Fraction, size: int, start: int, stop: int) -> float:
    """The probability of this size with a first cascade in range(start, stop), from 1 on."""
    stop = min(stop, _feasible(phi, size))
    total = 0.0
    for offset in range(start, stop, _SLICE):
        first = np.arange(offset, min(offset + _SLICE, stop))
        inputs, second = rounded_up(first, phi).astype(float), (size - first).astype(float)
        total += float(np.sum(_borel_tanner(1.0, first + 1.0) * _borel_tanner(inputs, second)))
    return total


def precise(phi: Fraction, sizes: Sequence[int], context: MPContext, budget: Budget) -> list[Any]:
    stops = [_stop(phi, size, context.dps) for size in sizes]
    budget.spend(sum(stops) * _PRECISE_TERM_COST)

    def log_borel_tanner(inputs: int, size: int) -> Any:
        """Without its factor `inputs`."""
        later = size - inputs
        return (later - 1) * context.log(size) - size - context.loggamma(later + 1)

    def term(size: int, first: int) -> Any:
        inputs = ceil(phi * first)
        both = log_borel_tanner(1, first + 1) + log_borel_tanner(inputs, size - first)
        return inputs * context.exp(both)

    return [
        context.fsum(term(size, first) for first in range(1, stop)) if size else context.exp(-1)
        for size, stop in zip(sizes, stops, strict=True)
    ]


def _feasible(phi: Fraction, size: int) -> int:
    """The first o with o + ⌈phi·o⌉ above the size."""
    return size * phi.denominator // (phi.denominator + phi.numerator) + 1


def _stop(phi: Fraction, size: int, digits: int) -> int:
    # The term o = 1 alone exceeds exp(−4)·size^(−3/2).
    inputs = ceil(sqrt(2 * size * (digits * log(10) + 1.5 * log(size + 1) + 4)))
    return min(inputs * phi.denominator // phi.numerator + 2, _feasible(phi, size))


def _borel_tanner(inputs: Any, size: Any) -> Floats:
    """(r/m)·Poisson(m − r; m)."""
    later = size - inputs
    return inputs / size * np.exp(-deviance(inputs, later) - stirling_rest(later))
