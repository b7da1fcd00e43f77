"""The infinite-N law under binomial input, as an integral along its generating function's cut.

With T = z·exp(T − 1), the generating function is G(z) = T(w)/w at w = z·(1 − phi + phi·T(z)).
T keeps each half plane, so G is singular only for z ≥ 1 and z < −2. Up to a term of order 2^−k,

    P(k) = (1/π) ∫ Im G(e^s + i0) · e^(−ks) ds   over s > 0.

On that cut T = θ·cot θ + iθ. The integrand is positive and analytic in log θ, where the
trapezoidal rule converges geometrically, and one set of nodes serves every size.
"""

from fractions import Fraction
from math import ceil, log, pi, sqrt

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from numerics.budget import Budget
from numerics.precision import to_ball, working

_NODE_COST = 200
_SIZES_AT_ONCE = 4096


def smallest_size(digits: int) -> int:
    """From this size on, the cut on the negative axis lies below the last digit."""
    return 4 * digits + 16


class Cut:
    """Nodes and weights that give `digits` digits at every size from `first` to `last`."""

    def __init__(self, phi: Fraction, first: int, last: int, digits: int, budget: Budget) -> None:
        decay = (digits + 2) * log(10)
        step = pi**2 / 2 / (decay + 10)  # the integrand decays in a strip of half-width π/4
        top = log(sqrt(2 * (decay + 5) / first))
        bottom = -log(last) / 2 - decay / 2.5
        count = ceil((top - bottom) / step) + 1
        budget.spend(count * _NODE_COST)
        # 1 − θ·cot θ cancels twice the digits of θ, and so does T(w) near its branch point.
        self._digits = ceil((decay - 2 * bottom) / log(10)) + 10
        with working(self._digits):
            angles = ((bottom + arb(step) * node).exp().mid() for node in range(count))
            self._nodes = [_node(to_ball(phi), angle, step) for angle in angles]

    def precise(self, size: int, budget: Budget) -> tuple[int, int]:
        """The mantissa and the binary exponent."""
        budget.spend(5 * len(self._nodes))
        with working(self._digits):
            total = sum((weight * (-size * s).exp() for s, weight in self._nodes), arb(0))
            mantissa, exponent = total.mid().man_exp()
        return int(mantissa), int(exponent)

    def floats(self, sizes: NDArray[np.int64]) -> NDArray[np.float64]:
        rates, weights = np.array(self._nodes, dtype=float).T
        parts = np.array_split(sizes, len(sizes) // _SIZES_AT_ONCE + 1)
        return np.concatenate(
            [np.einsum("ij,j", np.exp(-np.outer(part, rates)), weights) for part in parts]
        )


def _node(phi: arb, angle: arb, step: float) -> tuple[arb, arb]:
    """s, and Im G/π times the step in s."""
    real = angle * angle.cot()
    s = 1 - real + (angle / angle.sin()).log()
    # Lambert's W is continuous from above its cut, so G is taken at the conjugate of w.
    w = (s.exp() * (1 - phi + phi * acb(real, -angle))).mid()
    tree = -(-w / arb.const_e()).lambertw()
    weight = -(tree / w).imag * ((1 - real) ** 2 + angle**2) * step / arb.pi()
    return s.mid(), weight.mid()
