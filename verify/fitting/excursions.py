"""The thresholded Ornstein–Uhlenbeck process of Das & Levina (2019), Table II.

A size is the area between dx = −(x/80) dt + 0.625 dW and a threshold, during one excursion above
it. With that area as its clock the process is again a diffusion, and a size is its time of first
return. So the law of sizes is a sum of exponentials, from the spectrum of the generator. It
needs no simulation, whose noise would count against the process.
"""

import math

import numpy as np

from verify.fitting.alternatives import Curve, Fitted, Setting
from verify.fitting.maximise import best_point, combined
from verify.fitting.window import Floats

RELAXATION, NOISE = 80.0, 0.625
DEVIATION = NOISE * math.sqrt(RELAXATION / 2)
SMALLEST_XMIN = 0.01  # smaller areas would need levels too fine for float64

_AREA = DEVIATION * RELAXATION
_THRESHOLDS = DEVIATION * np.linspace(-4, 4, 9)
_LEVELS = 160


def ornstein_uhlenbeck(setting: Setting) -> Fitted:
    """The threshold is fitted, within four standard deviations of the process's mean."""
    window = setting.window

    def law(threshold: float) -> Curve:
        shape = log_area_density(threshold, window.xmin)
        log_total = setting.rule.log_total(shape(setting.rule.logs))
        return lambda t: shape(t) - log_total

    best = best_point(lambda threshold: window.mean(law(threshold)(window.logs)), _THRESHOLDS, 14)
    return Fitted({"threshold": best}, law(best))


def log_area_density(threshold: float, xmin: float) -> Curve:
    """ln of the density of areas from `xmin` on, up to a constant."""
    least = xmin / _AREA
    rates, weights = _spectrum(threshold / DEVIATION, min(least, 1))
    # Without its slowest exponential the density is smooth in ln x, and levels off.
    knots = np.linspace(0, max(math.log(40 / (rates[1] - rates[0]) / least), 1), 600)
    decays = np.outer(rates - rates[0], least * np.exp(knots))
    smooth = np.log(combined(weights, np.exp(-np.minimum(decays, 200))))
    return lambda t: np.interp(t, knots, smooth) - rates[0] * least * np.expm1(np.minimum(t, 350))


def _spectrum(threshold: float, least: float) -> tuple[Floats, Floats]:
    """Finite volumes for (u'' − (y + threshold) u') / y, absorbed at y = 0, in natural units."""
    from scipy.linalg import eigh_tridiagonal

    fine, top = 0.7 * least ** (1 / 3), 6 + max(-threshold, 0)
    half_steps = fine * np.sinh(np.linspace(0, math.asinh(top / fine), 2 * _LEVELS + 2))
    levels, faces = half_steps[::2], half_steps[1::2]
    conductance = np.exp(-((faces[:-1] + threshold) ** 2) / 2) / np.diff(levels)
    root_mass = np.sqrt(levels[1:] * np.exp(-((levels[1:] + threshold) ** 2) / 2) * np.diff(faces))
    diagonal = (conductance + np.append(conductance[1:], 0)) / root_mass**2
    beside = -conductance[1:] / (root_mass[:-1] * root_mass[1:])
    rates, modes = eigh_tridiagonal(diagonal, beside, lapack_driver="stemr")
    return rates, modes[0] ** 2
