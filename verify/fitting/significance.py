"""P-values of likelihood ratios. A `gain` is a log-likelihood less that of the power law."""

import math
from collections.abc import Callable

import numpy as np

from verify.fitting.power_law import PowerLaw
from verify.fitting.window import Floats, Window

Null = Callable[[float], float]


def vuong(window: Window, differences: Floats) -> float:
    """Two-sided, for laws of which neither holds the other (Vuong 1989)."""
    # Scaled first, since the squares of a hopeless fit would overflow.
    scaled = differences / np.abs(differences).max()
    mean, spread = window.mean(scaled), window.spread(scaled)
    return math.erfc(abs(mean) * math.sqrt(window.n / 2) / max(spread, 1e-100))


def chi_square(*freedoms: int) -> Null:
    """Twice the gain is an even mixture of χ² laws: two, if the power law lies on an edge."""

    def p_value(gain: float) -> float:
        tails = (0.0, math.erfc(math.sqrt(gain)), math.exp(-gain))
        return sum(tails[freedom] for freedom in freedoms) / len(freedoms)

    return p_value


def for_cutoff(law: PowerLaw, n: int) -> Null:
    """Unless the sample fills the window, a cutoff's gain rests on its few largest values.

    Their sum is stable with index exponent − 1, which makes the gain an exponential variable over
    Zolotarev's function of a uniform angle. At exponent 1.5 that is χ² with one degree of
    freedom, which errs on the safe side for steeper laws.
    """
    if law.xmax < math.inf:
        upper_half = np.array([max(law.xmax / 2, law.xmin)], dtype=float)
        if n * law.shares(upper_half)[0][0] >= 10:
            return chi_square(0, 1)
    if law.exponent >= 1.5:
        return chi_square(1)
    index = max(law.exponent - 1, 0.001)
    angles = np.pi * (np.arange(500) + 0.5) / 500
    inner, outer = np.sin(index * angles) / index, np.sin((1 - index) * angles) / (1 - index)
    zolotarev = (inner / np.sin(angles)) ** (1 / (1 - index)) * outer / inner
    return lambda gain: float(np.exp(-gain * zolotarev).mean())
