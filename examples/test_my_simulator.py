"""A simulator of one's own, tested against the Abelian law."""

import numpy as np

import verify


def avalanche_sizes(units, alpha, count, seed):
    rng = np.random.default_rng(seed)
    potentials, u0, sizes = rng.random(units), (1 - alpha) / np.sqrt(2), []
    while len(sizes) < count:
        potentials[rng.integers(units)] += u0
        size = 0
        while fired := int((firing := potentials >= 1).sum()):
            potentials += fired * alpha / units - firing
            size += fired
        sizes += [size] if size else []
    return sizes


def test_sizes_follow_the_abelian_law():
    sizes = avalanche_sizes(units=10, alpha=0.6, count=20_000, seed=1)
    verify.assert_agrees(verify.check_samples("ehe-homogeneous", "size", sizes, N=10, alpha=0.6))


def test_my_formula_for_the_mean():
    verify.assert_agrees(verify.check_formula("ehe-homogeneous", "mean-size", "N/(N-(N-1)alpha)"))
