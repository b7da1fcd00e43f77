"""The whole Abelian law in float64, to 12 digits where log-gamma would leave 8.

The law is a binomial probability at p = nα/N times a simple factor.
"""

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from derivations.symbols import N, alpha
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.wide import EPSILON, Floats, Logs
from numerics.saddle_point import deviance, stirling_rest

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
    per_spike = deviance(-gap, np.ones(1))[0] if gap < 0.5 else -gap - log_a
    ways = stirling_rest(np.array([float(units)])) - stirling_rest(n) - stirling_rest(inner)
    binomial = np.where(silent > 0, ways - n * per_spike - deviance(n * gap, inner), units * log_a)
    spread = (n * a / units) * ((silent + n * gap) / units)
    return binomial - np.log(spread) + np.log(gap / (1 + (units - 1) * gap))
