"""The whole Abelian law in float64, to 12 digits where log-gamma would leave 8.

The law is a binomial probability at p = nα/N times a simple factor, and that probability is found
in its saddle-point form (Loader 2000), in which no large terms cancel.
"""

from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray
from scipy.special import gammaln

from derivations.symbols import N, alpha
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.wide import EPSILON, Floats, Logs

_SLICE = 1 << 15


class Abelian(ClosedForm):
    def _coupling(self) -> mpq:
        return self.parameters[alpha]

    def _rough_logs(self, points: NDArray[np.int64]) -> Logs:
        units, coupling = int(self.parameters[N]), self._coupling()
        if min(coupling, 1 - coupling) < 1e-100:
            return super()._rough_logs(points)
        slices = np.array_split(points.astype(float), len(points) // _SLICE + 1)
        log = np.concatenate([_log_abelian(sizes, units, coupling) for sizes in slices])
        return Logs(np.ones(len(log)), log, 16 * EPSILON * (np.abs(log) + 2 * np.log(units) + 4))


class NoSelf(Abelian):
    """Dividing through by 1 + w turns the law without self-weights w into an Abelian one."""

    def _coupling(self) -> mpq:
        units, coupling = self.parameters[N], self.parameters[alpha]
        return units * coupling / (units - 1 + coupling)


def _log_abelian(n: Floats, units: int, coupling: mpq) -> Floats:
    a, gap = float(coupling), float(1 - coupling)
    silent = units - n
    inner = np.maximum(silent, 1)  # n = N takes the other branch below
    log_a = np.log1p(-gap) if gap < 0.5 else np.log(a)
    per_spike = _excess(np.array([-gap]))[0] if gap < 0.5 else -gap - log_a
    binomial = np.where(
        silent > 0,
        _stirling_error(np.array([float(units)]))
        - _stirling_error(n)
        - _stirling_error(inner)
        - n * per_spike
        - inner * _excess(n * gap / inner)
        + 0.5 * np.log(units / (2 * np.pi * n * inner)),
        units * log_a,
    )
    spread = (n * a / units) * ((silent + n * gap) / units)
    return binomial - np.log(spread) + np.log(gap / (1 + (units - 1) * gap))


def _excess(x: Floats) -> Floats:
    """x − ln(1 + x), by its series where the two nearly cancel."""
    v = x / (2 + x)
    series: Any = 0.0
    for power in range(21, 1, -2):
        series = (series + 1 / power) * v * v
    return np.where(np.abs(v) < 0.15, v * (x - 2 * series), x - np.log1p(x))


def _stirling_error(n: Floats) -> Floats:
    """ln n! less Stirling's approximation."""
    r = 1 / (n * n)
    error = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / n
    small = n[n < 16]
    error[n < 16] = (
        gammaln(small + 1) - (small + 0.5) * np.log(small) + small - np.log(2 * np.pi) / 2
    )
    return error
