"""The laws that compete with the power law, each fitted on the same window.

Each is exp(coefficients · features of x) once its shape is fixed, so its likelihood has one
maximum, which Newton's method finds.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from verify.fitting.maximise import best_coefficients, best_point, combined
from verify.fitting.power_law import PowerLaw
from verify.fitting.quadrature import rule_for
from verify.fitting.window import Floats, Window

Curve = Callable[[Floats], Floats]
"""A function of t = ln(x/xmin)."""

_STEEPEST = 50.0  # the largest b of the stretched exponential


class Fitted(NamedTuple):
    parameters: dict[str, float]
    log_density: Curve


class Setting:
    """What every alternative is fitted with."""

    def __init__(self, window: Window) -> None:
        self.window, self.rule, self.power_law = window, rule_for(window), PowerLaw.fitted(window)

    def solve(
        self, features: list[Curve], start: list[float], last_negative: bool
    ) -> tuple[Floats, float, Curve]:
        """The best coefficients, the mean log-likelihood and the law."""
        means = np.array([[self.window.mean(feature(self.window.logs))] for feature in features])

        def centred(t: Floats) -> Floats:
            return np.array([feature(t) for feature in features]) - means

        found, height = best_coefficients(
            centred(self.rule.logs), self.rule, np.array(start), last_negative
        )
        return found, height, lambda t: combined(found, centred(t)) + height

    def power(self, b: float) -> Curve:
        """((x / the largest value)^b − 1) / b, held finite far beyond the sample."""
        top = self.window.logs[-1]
        return lambda t: np.expm1(np.minimum(b * (t - top), 100)) / b

    def decay(self, b: float, last_negative: bool) -> tuple[float, float, Curve]:
        """Fit exp(coefficient · power(b))."""
        window, feature = self.window, self.power(b)
        excess = window.mean(feature(window.logs)) - feature(np.zeros(1))[0]
        # As b → 0 this is a power law, which needs an exponent above 1.
        start = -1 / excess - 3 * (b * window.logs[-1] < 1)
        found, height, law = self.solve([feature], [start], last_negative)
        return float(found[0]), height, law

    def polynomial(self, degree: int, last_negative: bool) -> tuple[Floats, Curve]:
        """Fit the exponential of a polynomial in ln x, and return its coefficients."""
        window = self.window
        mean, spread = window.mean(window.logs), window.spread(window.logs)
        features: list[Curve] = [
            lambda t: (t - mean) / spread,
            lambda t: ((t - mean) / spread) ** 2,
            lambda t: ((t - mean) / spread) ** 2 * (t - mean) / spread,
        ]
        start = [-spread, -0.5, -1e-3 * min(1, spread / mean)]
        found, _, law = self.solve(features[:degree], start[:degree], last_negative)
        standard = Polynomial([-(mean + math.log(window.xmin)) / spread, 1 / spread])
        in_log_x = Polynomial([0, *found])(standard).coef.astype(float)
        return np.pad(in_log_x, (0, degree + 1 - len(in_log_x)))[1:], law


def exponential(setting: Setting) -> Fitted:
    """exp(−rate·x). With an xmax, the rate may be negative."""
    coefficient, _, law = setting.decay(1, not setting.window.bounded)
    return Fitted({"rate": -coefficient / setting.window.values[-1]}, law)


def stretched_exponential(setting: Setting) -> Fitted:
    """exp(a·(x/xmin)^b) with b > 0: f₂ of Das & Levina (2019), Table II."""
    window = setting.window
    top, negative = window.logs[-1], not window.bounded
    grid = np.linspace(math.log(1e-5 / top), math.log(min(_STEEPEST / min(top, 1), 300 / top)), 16)
    b = math.exp(best_point(lambda log_b: setting.decay(math.exp(log_b), negative)[1], grid))
    coefficient, _, law = setting.decay(b, negative)
    return Fitted({"a": coefficient * math.exp(-b * top) / b, "b": b}, law)


def cutoff(setting: Setting) -> Fitted:
    """x^-exponent · exp(−rate·x) with rate > 0."""
    start = [-setting.power_law.exponent, -1.0]
    found, _, law = setting.solve([lambda t: t, setting.power(1)], start, True)
    return Fitted({"exponent": -found[0], "rate": -found[1] / setting.window.values[-1]}, law)


def log_normal(setting: Setting) -> Fitted:
    """exp(−(ln x − mu)² / (2 sigma²)) / x."""
    (linear, square), law = setting.polynomial(2, True)
    variance = -0.5 / min(square, -1e-200)
    return Fitted({"mu": (linear + 1) * variance, "sigma": math.sqrt(variance)}, law)


def log_polynomial(setting: Setting) -> Fitted:
    """exp(a1 ln x + a2 ln² x + a3 ln³ x): f₁ of Das & Levina (2019), Table II."""
    found, law = setting.polynomial(3, not setting.window.bounded)
    return Fitted(dict(zip(("a1", "a2", "a3"), found, strict=True)), law)
