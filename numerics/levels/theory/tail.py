"""What the tail of the infinite-N law needs beside its records."""

from fractions import Fraction

import numpy as np
from scipy.special import lambertw

from numerics.errors import TooLarge

MAX_PERIOD = 10**6


def rounding_excess(phi: Fraction, input: str) -> float:
    """The mean of r − phi·o over the first cascade's size o: the rho of the tail's records.

    Rounding up adds an amount that is periodic in o, so its mean follows from the first
    cascade's generating function at the roots of unity.
    """
    if input == "binomial":
        return 0.0
    period = phi.denominator
    if period > MAX_PERIOD:
        raise TooLarge(f"the denominator of phi is limited to {MAX_PERIOD:,} here")
    residues = np.arange(period)
    roots = np.exp(2j * np.pi * residues[1:] / period)
    generating = np.concatenate([[1], -lambertw(-roots / np.e, tol=1e-14) / roots])
    shares = np.fft.fft(generating).real / period
    return float(shares @ (-phi.numerator * residues % period)) / period
