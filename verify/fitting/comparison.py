"""The power law against each alternative: likelihood ratio, its p-value, AIC and BIC."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from verify.fitting import alternatives, excursions, significance
from verify.fitting.alternatives import Curve, Fitted, Setting
from verify.fitting.window import Window

SIGNIFICANT = 0.05
_NO_GAIN = 1e-10  # of log-likelihood for each value: the accuracy of the normalising sums


@dataclass(frozen=True)
class Comparison:
    """One alternative against the power law. Positive differences favour the power law.

    Attributes
    ----------
    parameters
        Those of the alternative. There are none if its best fit is the power law, as a limit.
    log_likelihood, log_likelihood_ratio
        The alternative's log-likelihood, and by how much the power law's exceeds it.
    nested
        Whether the alternative holds the power law. If not, the test is Vuong's.
    p_value
        It is small when the ratio is more than chance would give.
    delta_aic, delta_bic
        The alternative's information criteria minus the power law's.

    Examples
    --------
    >>> import verify
    >>> result = verify.fit([1] * 36 + [2] * 9 + [3] * 4, xmin=1, xmax=3)
    >>> result.alternatives["exponential"].favours
    'neither'
    """

    parameters: Mapping[str, float]
    log_likelihood: float
    log_likelihood_ratio: float
    nested: bool
    p_value: float
    delta_aic: float
    delta_bic: float

    @property
    def favours(self) -> str:
        """By the p-value at 5 %: `power law`, `alternative` or `neither`."""
        if self.p_value >= SIGNIFICANT:
            return "neither"
        return "power law" if self.log_likelihood_ratio > 0 else "alternative"


class Alternative(NamedTuple):
    fit: Callable[[Setting], Fitted]
    parameters: int
    null: significance.Null | None = None
    """For an alternative that holds the power law, the p-value of its gain."""


def _alternatives(setting: Setting) -> dict[str, Alternative]:
    window, edge = setting.window, significance.chi_square(0, 1)
    cubic = significance.chi_square(2) if window.bounded else significance.chi_square(1, 2)
    stable = significance.for_cutoff(setting.power_law, window.n)
    found = {
        "log-normal": Alternative(alternatives.log_normal, 2, edge),
        "exponential": Alternative(alternatives.exponential, 1),
        "stretched-exponential": Alternative(alternatives.stretched_exponential, 2, edge),
        "log-polynomial": Alternative(alternatives.log_polynomial, 3, cubic),
        "power-law-with-cutoff": Alternative(alternatives.cutoff, 2, stable),
    }
    if window.xmin >= excursions.SMALLEST_XMIN:
        found["ornstein-uhlenbeck"] = Alternative(excursions.ornstein_uhlenbeck, 1)
    # With a parameter for each distinct value, a likelihood may have no maximum.
    return {name: entry for name, entry in found.items() if entry.parameters < len(window.values)}


def compare(window: Window) -> dict[str, tuple[Comparison, Curve]]:
    """Each alternative that the window can determine, with its fitted log-density."""
    setting = Setting(window)
    return {name: _compare(setting, entry) for name, entry in _alternatives(setting).items()}


def _compare(setting: Setting, alternative: Alternative) -> tuple[Comparison, Curve]:
    window, n = setting.window, setting.window.n
    parameters, curve = alternative.fit(setting)
    own = setting.power_law.log_density(window.values)
    differences = own - curve(window.logs)
    ratio = n * window.mean(differences)
    if not alternative.null:
        p_value = significance.vuong(window, differences) if abs(ratio) > n * _NO_GAIN else 1.0
    elif ratio > -n * _NO_GAIN:
        parameters, ratio, p_value = {}, 0.0, 1.0
    else:
        p_value = alternative.null(-ratio)
    extra = alternative.parameters - 1
    comparison = Comparison(
        {name: float(value) for name, value in parameters.items()},
        n * window.mean(own) - ratio,
        ratio,
        bool(alternative.null),
        p_value,
        2 * ratio + 2 * extra,
        2 * ratio + extra * math.log(n),
    )
    return comparison, curve
