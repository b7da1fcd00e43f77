"""Finding maxima of likelihoods that are infinite outside a region of their parameters."""

import math
from collections.abc import Callable

import numpy as np

from verify.fitting.quadrature import Rule
from verify.fitting.window import Floats

_GOLDEN = (math.sqrt(5) - 1) / 2


def combined(weights: Floats, rows: Floats) -> Floats:
    """`weights @ rows` without BLAS, whose threads stall on a busy machine."""
    return np.einsum("i,ij->j", weights, rows)


def best_coefficients(
    features: Floats, rule: Rule, start: Floats, last_negative: bool
) -> tuple[Floats, float]:
    """Maximise the likelihood of the law ∝ exp(coefficients · features), which is concave.

    `features` has a row for each coefficient and a column for each node, and is centred on the
    sample's means. The mean log-likelihood, returned with the coefficients, is then −ln(total).
    """
    now, cost, length = start, rule.log_total(combined(start, features)), 1.0
    for _ in range(1000):
        log_shares = combined(now, features) + rule.log_weights - cost
        held = log_shares > -200
        shares = rule.signs[held] * np.exp(log_shares[held])
        step, promised = _newton(features[:, held], shares, now, last_negative)
        if not promised > 1e-14:
            break
        length = min(1.0, 4 * length)
        while not (lower := rule.log_total(combined(now + length * step, features))) < cost:
            length /= 2
            if length * promised < 1e-16:
                return now, -cost
        now, cost = now + length * step, lower
    return now, -cost


def _newton(
    features: Floats, shares: Floats, now: Floats, last_negative: bool
) -> tuple[Floats, float]:
    """A step, and the gain that it promises to first order."""
    mean = combined(shares, features.T)
    centred = features - mean[:, None]
    covariance = np.einsum("ik,jk->ij", centred * shares, centred)
    step = _solve(covariance, -mean)
    if last_negative and step[-1] > -0.9 * now[-1]:
        # Approach zero without crossing it, and let the other coefficients follow.
        step[-1] = -0.9 * now[-1]
        step[:-1] = _solve(covariance[:-1, :-1], -mean[:-1] - covariance[:-1, -1] * step[-1])
    return step, float(-mean @ step)


def _solve(covariance: Floats, target: Floats) -> Floats:
    scale = np.sqrt(np.maximum(np.diag(covariance), 1e-100))
    correlation = covariance / np.outer(scale, scale) + 1e-13 * np.eye(len(scale))
    return np.linalg.solve(correlation, target / scale) / scale


def best_point(height: Callable[[float], float], grid: Floats, rounds: int = 22) -> float:
    """The highest point of the grid, refined between its neighbours by golden sections."""
    heights = {float(x): height(float(x)) for x in grid}
    top = int(np.argmax(list(heights.values())))
    far, end = float(grid[max(top - 1, 0)]), float(grid[min(top + 1, len(grid) - 1)])
    inner = far + _GOLDEN * (end - far)
    heights[inner] = height(inner)
    for _ in range(rounds):
        other = far + _GOLDEN * (inner - far)
        heights[other] = height(other)
        far, end, inner = (
            (far, inner, other) if heights[other] > heights[inner] else (end, other, inner)
        )
    return max(heights, key=heights.__getitem__)
