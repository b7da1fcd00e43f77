"""What a named network has no closed form for comes from the general theory."""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array, eye_array, kron
from scipy.special import gammaln, logsumexp

from numerics.budget import Budget
from numerics.ehe.general import EHE
from numerics.ehe.models import EHELine, EHEModel, EHERing, EHETorus, EHETwoSubnets
from numerics.ehe.theory.general.quantities import GENERAL_QUANTITIES
from numerics.ehe.theory.general.resolvent import MAX_HELD_UNITS
from numerics.errors import TooLarge
from numerics.evaluation.derived import Tabulated
from numerics.evaluation.fallback import FallsBackOnFloats, from_logarithms
from numerics.evaluation.prediction import Exact, Prediction
from numerics.evaluation.quantity import LETTERS
from numerics.evaluation.wide import EPSILON, Floats, Logs
from numerics.networks.network import Network

MAX_EDGES = 1_000_000
MAX_DENSE_UNITS = 300
MAX_SUBNET_UNITS = 30

GENERAL_ROWS = {quantity.name: quantity for quantity in GENERAL_QUANTITIES}


def as_general(model: EHEModel) -> EHE:
    """Where all units are alike, only the first is driven: its avalanches stand for all."""
    if isinstance(model, EHERing | EHELine | EHETorus):
        network = Network.of(_lattice(model)).scaled(model.weight(0, 1))
    else:
        _limit(model, MAX_DENSE_UNITS)
        pairs = product(range(model.units), repeat=2)
        network = Network.from_edges((*pair, model.weight(*pair)) for pair in pairs)
    return EHE.from_parameters(
        {"network": network, "p": 1 if isinstance(model, EHELine) else "0:1"}
    )


def _limit(model: EHEModel, units: int) -> None:
    if model.units > units:
        raise TooLarge(
            f"this has no closed form on {model.name}, and the general theory takes up to"
            f" {units:,} units here: use `verify simulate`"
        )


def _lattice(model: EHERing | EHELine | EHETorus) -> csr_array:
    side, reach = (model.L, model.l) if isinstance(model, EHETorus) else (model.N, 1)
    _limit(model, min(MAX_HELD_UNITS, MAX_EDGES // (2 * reach + 1) ** 2))
    offsets = list(range(-reach, reach + 1))
    if not isinstance(model, EHELine):
        offsets += [step - side if step > 0 else step + side for step in offsets if step]
    band = diags_array([1.0] * len(offsets), offsets=offsets, shape=(side, side))
    near = kron(band, band) if isinstance(model, EHETorus) else band
    return csr_array(near - eye_array(model.units))


class FromGeneralTheory(FallsBackOnFloats):
    """Exact values that it cannot afford fall back on enumeration."""

    method = "the general theory (Eq. 18–20)"

    def __init__(self, quantity: str, model: EHEModel) -> None:
        self._quantity, self._model = quantity, model
        self.support = model.support(quantity) if quantity in LETTERS else None

    @cached_property
    def _general(self) -> Prediction:
        return GENERAL_ROWS[self._quantity].predict(as_general(self._model))

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        try:
            return self._general._exact(points, budget)
        except TooLarge as refusal:
            try:
                counted = Tabulated(partial(self._model.enumerate, self._quantity), self.support)
                return counted._exact(points, budget)
            except TooLarge:
                raise refusal from None

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        return self._general._logs(points)


class SubnetsDuration(FromGeneralTheory):
    """Eq. 19 depends only on how many units of each subnetwork are in each generation."""

    def __init__(self, model: EHETwoSubnets) -> None:
        super().__init__("duration", model)
        self._subnets = model

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        model = self._subnets
        if model.Ns > MAX_SUBNET_UNITS:
            raise TooLarge(
                f"the duration law of two subnetworks is feasible up to Ns={MAX_SUBNET_UNITS}:"
                " use `verify simulate`"
            )
        weights = _log_weights(model)
        with np.errstate(divide="ignore"):
            logs = np.log(_spreads(model, int(points.max()))) + weights
            log = logsumexp(logs, axis=(1, 2))[points - 1]
        return from_logarithms(log, 2000 * model.Ns * EPSILON, roundings=16)


def _spreads(model: EHETwoSubnets, longest: int) -> Floats:
    """Σ V_a over the generations' factorials, by duration and the number fired in each subnetwork.

    The first subnetwork starts, and the weights are scaled to alpha + beta = Ns.
    """
    side, total = model.Ns + 1, model.incoming or 1
    within, between = float(model.alpha / total), float(model.beta / total)
    first, second = np.divmod(np.arange(side**2), side)
    step = (within * first + between * second)[:, None] ** first
    step *= (within * second + between * first)[:, None] ** second
    step /= np.exp(gammaln(first + 1) + gammaln(second + 1))
    state = np.zeros((side, side, side**2))  # fired in each subnetwork, and the last generation
    state[1, 0, side] = 1
    spreads = [state.sum(axis=2)]
    for _ in range(1, longest):
        moved, state = (state.reshape(side**2, -1) @ step).reshape(state.shape), 0 * state
        for last, (x, y) in list(enumerate(zip(first, second, strict=True)))[1:]:
            state[x:, y:, last] = moved[: side - x, : side - y, last]
        spreads.append(state.sum(axis=2))
    return np.array(spreads)


def _log_weights(model: EHETwoSubnets) -> Floats:
    """The other factors of Eq. 19, and the ways to choose the units that fire."""
    Ns, margin = model.Ns, float(1 - model.incoming)
    a, b = float(model.alpha / Ns), float(model.beta / Ns)
    x, y = np.indices((Ns + 1, Ns + 1))  # the silent units
    silence = (
        (x - 1) * np.log(margin + a * x + b * y)
        + (y - 1) * np.log(margin + a * y + b * x)
        + np.log(margin * (margin + b * (x + y)))
    )
    ways = 2 * gammaln(Ns + 1) - gammaln(x + 1) - gammaln(y + 1)
    scale = (2 * Ns - x - y - 1) * np.log(float(model.incoming or 1) / Ns)
    start = np.log(Ns * ((1 - a * (Ns - 1)) * (margin + b * Ns) - b * b * Ns * (Ns - 1)))
    return (silence + ways + scale - start)[::-1, ::-1]
