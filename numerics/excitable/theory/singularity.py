"""The true cutoff of the size law, 1/ln z at the singularity of its generating function.

With θ = ln z and y = ln(G/b), Eq. 32 reads y = θ + Σ ln(1 + H(e^y − 1)). Its right side is convex,
so Newton's method rises to a solution if there is one, and turns back if θ is too large.
"""

import math

import numpy as np
from scipy.sparse import csr_array

from numerics.errors import TooLarge
from numerics.excitable.theory.linear import row_sums, solve, with_entries
from numerics.excitable.theory.process import Process


def true_cutoff(process: Process, tolerance: float = 1e-13) -> float:
    """Near the singularity dy/dθ grows as (θ* − θ)^−½, which points to θ* from below."""
    process.require_cutoff()
    H, y = process.H, np.zeros(process.H.shape[0])
    slope = solve(H, np.ones(len(y)))
    low, high, estimate = 0.0, math.inf, math.inf
    trial = 0.1 * (1 - process.decay_rate) / slope.max()
    for _ in range(400):
        found = _solution(H, trial, y + (trial - low) * slope)
        if found is None:
            high, trial = trial, (low + trial) / 2
        else:
            growth = (found[1].max() / slope.max()) ** 2 - 1
            earlier, estimate = estimate, trial + (trial - low) / max(growth, 0.1)
            if abs(estimate - earlier) <= tolerance * estimate and estimate < trial * 1.001:
                return 1 / estimate
            low, (y, slope) = trial, found
            trial = low + (0.9 * (estimate - low) if estimate < high else (high - low) / 2)
        if high - low <= tolerance * low:
            return 1 / low
    raise TooLarge("the singularity does not converge in float64 on this network")


def _solution(H: csr_array, theta: float, y: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """y and dy/dθ at θ, from a start below the solution; None past the singularity."""
    for _ in range(60):
        if not y.max() < 600:
            return None
        raised = np.expm1(y)[H.indices]
        jacobian = with_entries(H, H.data * (1 + raised) / (1 + H.data * raised))
        residual = theta + row_sums(H, np.log1p(H.data * raised)) - y
        if np.abs(residual).max() <= 2e-15 * y.max():
            slope = solve(jacobian, np.ones(len(y)))
            return (y, slope) if slope.min() > 0 else None
        step = solve(jacobian, residual)
        if not step.min() >= -0.01 * np.abs(step).max() - 1e-9 * y.max():
            return None
        y = y + step
    return None
