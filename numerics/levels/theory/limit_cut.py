"""The infinite-N law under binomial input, as an integral along its generating function's cut.

With T = z·exp(T − 1), the generating function is G(z) = T(w)/w at w = z·(1 − phi + phi·T(z)).
T keeps each half plane, so G is singular only for z ≥ 1 and z < −2. Up to a term of order 2^−k,

    P(k) = (1/π) ∫ Im G(e^s + i0) · e^(−ks) ds   over s > 0.

On that cut T = θ·cot θ + iθ. The integrand is positive and analytic in log θ, where the
trapezoidal rule converges geometrically, and one set of nodes serves every size.
"""

from fractions import Fraction
from math import ceil, exp, log, pi, sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numerics.evaluation.budget import Budget
from numerics.evaluation.prediction import context_with

_NODE_COST = 600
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
        # 1 − θ·cot θ cancels twice the digits of θ, and Lambert's W as many near its branch point.
        self._context = context = context_with(digits + 10 + ceil(-2 * bottom / log(10)))
        self._phi = context.mpf(phi.numerator) / phi.denominator
        angles = (exp(top) * context.exp(-context.mpf(step) * node) for node in range(count))
        self._nodes = [(s, step * weight) for s, weight in map(self._node, angles)]

    def _node(self, angle: Any) -> tuple[Any, Any]:
        context = self._context
        real = angle * context.cot(angle)
        s = 1 - real + context.log(angle / context.sin(angle))
        w = context.exp(s) * (1 - self._phi + self._phi * context.mpc(real, angle))
        # Without input w lies on the cut itself, where only the sign of Im T is open.
        jump = abs((context.lambertw(-w / context.e) / w).imag)
        return s, jump * ((1 - real) ** 2 + angle**2) / context.pi

    def precise(self, size: int, budget: Budget) -> Any:
        budget.spend(10 * len(self._nodes))
        return self._context.fsum(w * self._context.exp(-size * s) for s, w in self._nodes)

    def floats(self, sizes: NDArray[np.int64]) -> NDArray[np.float64]:
        rates, weights = np.array(self._nodes, dtype=float).T
        parts = np.array_split(sizes, len(sizes) // _SIZES_AT_ONCE + 1)
        return np.concatenate(
            [np.einsum("ij,j", np.exp(-np.outer(part, rates)), weights) for part in parts]
        )
