"""Sums and integrals of x^-exponent over a window, for many exponents and lower ends at once.

A long sum is its first and last terms, and an integral between them with Gregory's end
corrections. Unlike a difference of zeta functions, that holds for every exponent.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from verify.fitting.window import Floats, log_ratio

_GREGORY = (1 / 2, 1 / 12, 1 / 24, 19 / 720, 3 / 160, 863 / 60480, 275 / 24192, 33953 / 3628800)
_SMOOTH = 200
"""From this many times the exponent on, terms change slowly enough for the short rule."""


class Moments(NamedTuple):
    """ln of the total of (x/xmin)^-exponent, and the mean and variance of ln(x/xmin)."""

    log_total: Floats
    mean: Floats
    variance: Floats


@cache
def end_weights(plain: int, corrections: int) -> Floats:
    """Weights of the terms at one end of a sum, whose integral starts after `plain` of them."""
    corrected = [
        (-1) ** j * sum(_GREGORY[k] * math.comb(k, j) for k in range(j, corrections))
        for j in range(corrections)
    ]
    return np.array([1.0] * plain + corrected)


def moments(exponent: Floats, xmin: Floats, xmax: float, discrete: bool) -> Moments:
    """`exponent` and `xmin` have the same length. Without `xmax`, exponents must exceed 1."""
    if not discrete:
        return _integral(exponent, xmin, xmin, xmax)
    smooth = xmin >= _SMOOTH * (np.abs(exponent) + 4)
    short = xmax - xmin < 64
    found = np.empty((3, len(xmin)))
    for rows, rule in ((smooth & ~short, (0, 4)), (~smooth & ~short, (24, 8)), (short, None)):
        if rows.any():
            found[:, rows] = _sum(exponent[rows], xmin[rows], xmax, rule)
    return Moments(*found)


def _integral(exponent: Floats, xmin: Floats, start: Floats, end: float) -> Moments:
    """Over start..end, ln x is exponential with rate exponent − 1."""
    rate, offset = exponent - 1, log_ratio(start, xmin)
    log_start = np.log(start) - exponent * offset
    if end == math.inf:
        return Moments(log_start - np.log(rate), offset + 1 / rate, rate**-2.0)
    length = log_ratio(end, start)
    z = rate * length
    size = np.maximum(np.abs(z), 1e-100)
    kept, square = -np.expm1(-size), z * z
    with np.errstate(divide="ignore"):
        log_total = log_start + np.log(length * kept / size) + np.maximum(-z, 0)
    near = size < 0.02  # where the closed forms cancel
    tilt = np.sign(z) * (1 / size - 1 / kept + 0.5)
    mean = 0.5 + np.where(near, -z / 12 * (1 - square / 60), tilt)
    variance = np.where(near, (1 - square / 20) / 12, size**-2.0 - (1 - kept) / kept**2)
    return Moments(log_total, offset + length * mean, length**2 * variance)


def _sum(exponent: Floats, xmin: Floats, xmax: float, rule: tuple[int, int] | None) -> Moments:
    if rule is None:
        steps = np.arange(64.0)[:, None]
        weights = (steps <= xmax - xmin).astype(float)
        logs = np.log1p(np.minimum(steps, xmax - xmin) / xmin)
        rest = Moments(np.full(len(xmin), -np.inf), np.zeros(1), np.zeros(1))
    else:
        weights = end_weights(*rule)[:, None]
        steps = np.arange(len(weights), dtype=float)[:, None]
        logs = np.log1p(steps / xmin)
        if xmax < math.inf:
            logs = np.vstack([logs, log_ratio(xmax - steps, xmin)])
            weights = np.vstack([weights, weights])
        rest = _integral(exponent, xmin, xmin + rule[0], xmax - rule[0])
    powers = -exponent * logs
    peak = np.maximum(powers.max(axis=0), rest.log_total)
    terms, between = weights * np.exp(powers - peak), np.exp(rest.log_total - peak)
    total = terms.sum(axis=0) + between
    mean = ((terms * logs).sum(axis=0) + between * rest.mean) / total
    spread = (terms * (logs - mean) ** 2).sum(axis=0)
    spread += between * (rest.variance + (rest.mean - mean) ** 2)
    return Moments(peak + np.log(total), mean, spread / total)
