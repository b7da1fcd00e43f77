"""The excitable model's values in the three arithmetics."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from gmpy2 import mpq
from mpmath import MPContext
from numpy.typing import NDArray

from numerics.budget import Budget
from numerics.errors import TooLarge
from numerics.evaluation.fallback import ByArithmetic, FallsBackOnFloats, from_logarithms
from numerics.evaluation.prediction import Exact, Prediction, to_mpf
from numerics.evaluation.wide import EPSILON, Logs
from numerics.excitable.dynamics.enumeration import chain_of
from numerics.excitable.models import RADIUS_ERROR, Excitable
from numerics.excitable.theory import recursions
from numerics.excitable.theory.linear import reachable
from numerics.model import Support
from numerics.networks.state_chain.chain import LAWS
from numerics.networks.state_chain.prediction import from_chain
from numerics.rationals import to_fraction

_MOST_WORK = 2e10  # multiplications in float64
_MOST_COEFFICIENTS = 5e7
_STEP_OVERHEAD = 8  # in edges


def _weight_error(model: Excitable) -> float:
    """Of one factor w or 1 − w. The second loses digits where w is near 1."""
    model.require_float_weights()
    error = EPSILON if model.lambda_ is None else RADIUS_ERROR
    return error / (1 - model.largest_uncertain_weight)


def in_floats(
    values: Any, error: Any, method: str, labels: Sequence[str] | None = None
) -> Prediction:
    """A number, or one for each label, that is not negative and is known in float64 alone."""
    with np.errstate(divide="ignore"):
        logs = from_logarithms(np.log(values), error)
    return ByArithmetic(method, lambda at: Logs(*(field[at] for field in logs)), labels=labels)


def true_dynamics(quantity: str, model: Excitable) -> Prediction:
    """A law or a number of the true dynamics."""
    nodes, support = model.network.size, Support(1, None) if quantity in LAWS else None

    def error(points: NDArray[np.int64]) -> Any:
        step = (4 * EPSILON + _weight_error(model)) * nodes
        return step * (points if support else nodes)

    method = "the exact chain on 2^N states"
    return from_chain(method, partial(chain_of, model), quantity, model.starts, support, error)


class TreeLaw(FallsBackOnFloats):
    """The size or duration law of the branching process, within a limit on float64 `work`."""

    support = Support(1, None)

    def __init__(self, model: Excitable, variable: str, work: float = _MOST_WORK) -> None:
        self._model, self._variable, self._work = model, variable, work
        self._known = np.empty(0)
        equation = "Eq. 4" if variable == "duration" else "Eq. 30"
        self.method = f"the branching approximation, Larremore et al. (2012), {equation}"

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        return list(map(to_fraction, self._recursion(points, mpq, budget)))

    def _precise(self, points: Sequence[int], context: MPContext, budget: Budget) -> list[Any]:
        return self._recursion(points, lambda weight: to_mpf(weight, context), budget)

    def _recursion(
        self, points: Sequence[int], number: Callable[[Any], Any], budget: Budget
    ) -> list[Any]:
        model, last = self._model, max(points)
        steps = last * (last if self._variable == "size" else 6)
        budget.expect((model.network.edges + 1) * (steps + 20) + model.network.size * last)
        rows: recursions.Rows = [[] for _ in model.network.labels]
        for (source, target), weight in model.exact_weights().items():
            rows[source].append((target, number(weight)))
        recursion = recursions.sizes if self._variable == "size" else recursions.durations
        laws = islice(recursion(rows, number(Fraction(1)), budget), last)
        means = [sum(law[node] for node in model.starts) / len(model.starts) for law in laws]
        return [means[point - 1] for point in points]

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        if (last := int(points.max())) > len(self._known):
            self._known = self._tabulate(last)
        degree = np.diff(self._model.weights.indptr).max()
        # Rounding in P(duration < t) acts on every later step, until the law has decayed.
        memory = points if self._variable == "duration" else 0
        memory = np.minimum(memory, 1 / max(abs(1 - self._model.radius), EPSILON))
        error = EPSILON * (8 + degree + memory) + _weight_error(self._model)
        return from_logarithms(self._known[points - 1], points * error)

    def _tabulate(self, last: int) -> np.ndarray:
        A, starts = reachable(self._model.weights, self._model.starts)
        edges = A.nnz + A.shape[0] + _STEP_OVERHEAD
        if self._variable == "size":
            most = int(min(np.sqrt(2 * self._work / edges), _MOST_COEFFICIENTS / edges))
        else:
            most = int(min(self._work / 5 / edges, _MOST_COEFFICIENTS))
        if last > most:
            raise TooLarge(f"on this network tree-{self._variable} reaches {most:,}, not {last:,}")
        tabulate = recursions.log_sizes if self._variable == "size" else recursions.log_durations
        return tabulate(A, starts, last)
