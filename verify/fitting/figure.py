"""The plot of a fit: the sample in logarithmic bins, the laws, and the residuals."""

import numpy as np

from verify.core.figures import Figure, Panel, Series, numbers
from verify.fitting.comparison import compare
from verify.fitting.power_law import PowerLaw
from verify.fitting.window import Floats, Window, log_ratio

_BINS = 30


def figure(window: Window, caption: str = "The sample and the fits.") -> Figure:
    law = PowerLaw.fitted(window)
    edges = np.geomspace(window.xmin, window.values[-1] + window.discrete, _BINS + 1)
    edges = np.unique(np.rint(edges) if window.discrete else edges)
    observed = np.histogram(window.values, edges, weights=window.counts)[0]
    reaching = law.shares(np.minimum(edges, window.xmax))[0]
    if window.discrete:
        reaching[edges > window.xmax] = 0
    expected = np.maximum(-np.diff(reaching) * window.n, 1e-300)
    centres = np.sqrt(edges[:-1] * (edges[1:] - window.discrete))
    density = observed / window.n / np.diff(edges)
    floor = density[observed > 0].min() / 10
    x = np.geomspace(window.xmin, window.values[-1], 120)

    def curve(log_density: Floats) -> tuple[float | None, ...]:
        return numbers(np.where(log_density > np.log(floor), np.exp(log_density), np.nan))

    series = [
        Series("sample", "points", numbers(centres), numbers(density), colour=0),
        Series(
            f"power law {law.exponent:.4g}", "line", numbers(x), curve(law.log_density(x)), colour=6
        ),
    ]
    others = sorted(compare(window).items(), key=lambda item: item[1][0].delta_aic)
    distinct = [(name, fitted) for name, (found, fitted) in others if found.parameters]
    for colour, (name, fitted) in enumerate(distinct[:3], 1):
        y = curve(fitted(log_ratio(x, window.xmin)))
        series.append(Series(name, "dashed", numbers(x), y, colour=colour))
    # The Freeman–Tukey residual stays near a standard normal in bins with few values.
    residuals = np.sqrt(observed) + np.sqrt(observed + 1) - np.sqrt(4 * expected + 1)
    strip = Series("", "points", numbers(centres), numbers(residuals), colour=0)
    label = "probability" if window.discrete else "density"
    return Figure(
        caption,
        (
            Panel("value", f"{label} within the window", tuple(series), "log", "log"),
            Panel("value", "residual / error", (strip,), "log", residuals=True),
        ),
    )
