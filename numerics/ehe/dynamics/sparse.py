"""Any network, held as compressed rows: a spike costs its out-degree.

Each unit's potential is an unsigned 64-bit fraction of its own threshold. Firing is then the carry
of an addition, and the reset is the wrap-around, so a spike is delivered without a branch.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numerics.ehe.dynamics import sparse_kernels
from numerics.ehe.dynamics.inputs import uniform_inputs
from numerics.ehe.dynamics.limits import check_input, check_margin, check_size, check_start
from numerics.ehe.dynamics.network import Floats, Inputs, Integers, Potentials, Relaxation, State
from numerics.ehe.dynamics.sparse_kernels import Indices, Shares, Tally
from numerics.errors import InputError

THRESHOLD = 2.0**64

_UNROLLED_DEGREE = 8


@dataclass(frozen=True, eq=False)
class Sparse:
    """Unit j sends `weights[e]` to `targets[e]`, for e from `rows[j]` up to `rows[j + 1]`."""

    rows: Indices
    targets: Indices
    weights: Shares
    steps: Shares
    margins: Shares
    cumulative_p: Floats | None

    @classmethod
    def from_csr(
        cls,
        indptr: ArrayLike,
        indices: ArrayLike,
        weights: ArrayLike,
        u0: float,
        U: ArrayLike = 1.0,
        p: ArrayLike | None = None,
    ) -> Sparse:
        """Build from CSR arrays with the source in the row.

        `weights` and the thresholds `U` may be single numbers. The input probabilities `p` are
        uniform by default, and are normalised.
        """
        rows, targets = _structure(np.asarray(indptr), np.asarray(indices))
        units = len(rows) - 1
        thresholds = _numbers("the thresholds U", U, units)
        if not (thresholds.all() and u0 > 0):
            raise InputError("u0 and the thresholds U must be positive")
        shares = thresholds[targets]
        np.divide(_numbers("the weights", weights, len(targets)), shares, out=shares)
        incoming = np.zeros(units)
        np.add.at(incoming, targets, shares)
        _check_single_firing(incoming, u0 / thresholds)
        check_start(start_work(units, len(targets), 1 - float(incoming.max())))
        shares *= THRESHOLD
        scaled = shares.astype(np.uint64)
        margins = np.full(units, 2**64 - 1, np.uint64)
        np.subtract.at(margins, targets, scaled)
        # The minimum keeps Eq. 5 true after rounding: the kernel's queue relies on it.
        steps = np.minimum(_scale(u0 / thresholds), margins)
        network = cls(rows, targets, scaled, steps, margins, _cumulative(p, units))
        check_input(network._mean(u0 / thresholds))
        return network

    @property
    def units(self) -> int:
        return len(self.steps)

    @cached_property
    def common_row(self) -> tuple[np.uint64, ...] | None:
        """The weights out of a unit, if all units have the same few and all are equal."""
        degree = int(self.rows[1])
        if not 0 < degree <= _UNROLLED_DEGREE or (np.diff(self.rows) != degree).any():
            return None
        return tuple(self.weights[:degree]) if self.weights.min() == self.weights.max() else None

    def _mean(self, values: NDArray[Any]) -> float:
        """The mean over the units that receive inputs."""
        p = None if self.cumulative_p is None else np.diff(self.cumulative_p, prepend=0)
        return float(np.average(values, weights=p))

    @property
    def input_share(self) -> float:
        return self._mean(self.steps / THRESHOLD)

    @property
    def start_work(self) -> float:
        return start_work(self.units, len(self.targets), float(self.margins.min()) / THRESHOLD)

    def draw_inputs(self, rng: np.random.Generator, count: int) -> Inputs:
        if self.cumulative_p is None:
            return uniform_inputs(rng, self.units, count)
        return self.cumulative_p.searchsorted(rng.random(count), "right").astype(np.uint32)

    def hastened(self) -> Self:
        factor = (self.margins / np.maximum(self.steps, 1)).min() / math.sqrt(2)
        return replace(self, steps=(self.steps * factor).astype(np.uint64))

    def relax(self, z: Floats) -> Relaxation:
        potentials = _scale(z)
        firing, following = np.empty((2, self.units + 1), np.uint32)
        graph = self.rows, self.targets, self.weights
        count = sparse_kernels.seed(*graph, z, potentials, firing)
        while count:
            yield
            count = sparse_kernels.relax(*graph, potentials, firing, following, count)
        return potentials

    def state(self, potentials: Potentials) -> State:
        return SparseState(self, potentials)


def start_work(units: int, edges: int, margin: float) -> float:
    """While relaxing, a unit fires up to about 1/(2·margin) times."""
    return 10 * units + (units + edges) / (2 * margin)


def _structure(indptr: NDArray[Any], indices: NDArray[Any]) -> tuple[Indices, Indices]:
    """Check what the kernels take on trust."""
    if indptr.ndim != 1 or indices.ndim != 1 or len(indptr) < 2:
        raise InputError("a network needs at least one unit, and flat index arrays")
    check_size(len(indptr) - 1, len(indices))
    if indptr[0] != 0 or indptr[-1] != len(indices) or not (indptr[:-1] <= indptr[1:]).all():
        raise InputError("the row pointers must rise from 0 to the number of connections")
    if len(indices) and not 0 <= indices.min() <= indices.max() < len(indptr) - 1:
        raise InputError("a connection leads to a unit that does not exist")
    return indptr.astype(np.uint32), indices.astype(np.uint32)


def _numbers(name: str, given: ArrayLike, count: int) -> Floats:
    values = np.asarray(given, np.float64)
    if values.shape not in ((), (count,)):
        raise InputError(f"{name} must be one number or {count:,}, not {values.size:,}")
    if not (np.isfinite(values) & (values >= 0)).all():
        raise InputError(f"{name} must be finite and not negative")
    return np.broadcast_to(values, count)


def _check_single_firing(incoming: Floats, steps: Floats) -> None:
    worst = int(np.argmax(incoming + steps))
    if incoming[worst] + steps[worst] > 1 + 1e-11:  # allow for the rounding of the sum
        raise InputError(
            f"u0 and the weights into unit {worst} must add up to less than its threshold,"
            " or it could fire twice in one avalanche"
        )
    check_margin(1 - float(incoming.max()))


def _cumulative(p: ArrayLike | None, units: int) -> Floats | None:
    if p is None:
        return None
    chances = _numbers("the input probabilities p", p, units)
    if not chances.any():
        raise InputError("the input probabilities p must not all be zero")
    if chances.min() == chances.max():
        return None
    cumulative = np.cumsum(chances / chances.max())
    return cumulative / cumulative[-1]


def _scale(shares: Floats) -> Shares:
    return (np.minimum(shares, np.nextafter(1, 0)) * THRESHOLD).astype(np.uint64)


class SparseState:
    def __init__(self, network: Sparse, potentials: Potentials, tally: Tally | None = None) -> None:
        self._network, self._tally = network, tally
        self._potentials = potentials.astype(np.uint64)
        self._queue = np.empty(network.units + 1, np.int64)

    def drive(
        self, inputs: Inputs, size: Integers, duration: Integers, course: Integers | None = None
    ) -> tuple[int, int, int]:
        network = self._network
        graph = network.rows, network.targets, network.weights, network.common_row
        state = self._potentials, self._queue, self._tally
        return sparse_kernels.drive(*graph, network.steps, *state, inputs, size, duration, course)

    def potentials(self) -> Shares:
        return self._potentials.copy()
