"""Recognising a rational spectral radius, which keeps rescaled weights exact."""

from fractions import Fraction
from functools import lru_cache

from numerics.linear_algebra import determinant
from numerics.networks.network import Network

_MOST_NODES = 40
_DENOMINATOR = 10**6


@lru_cache(maxsize=8)
def rational_radius(network: Network) -> Fraction | None:
    """The radius, if every node has that outgoing sum, or a small network has it as a root."""
    approximate = network.spectral_radius
    if abs(network.weights.sum(axis=1) / approximate - 1).max() < 1e-9:
        sums = network.exact_sums(incoming=False)
        if len(set(sums)) == 1:
            return sums[0]
    guess = Fraction(approximate).limit_denominator(_DENOMINATOR)
    if abs(guess / approximate - 1) >= 1e-12 or network.size > _MOST_NODES:
        return None
    weights, nodes = network.exact_weights(), range(network.size)
    shifted = [[weights.get((i, j), 0) - guess * (i == j) for j in nodes] for i in nodes]
    return None if determinant(shifted) else guess
