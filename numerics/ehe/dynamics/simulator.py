"""Choose the kernel for each EHE network."""

import math
from fractions import Fraction

import numpy as np

from numerics.ehe.dynamics import limits, sparse
from numerics.ehe.dynamics.chain import ChainSimulator
from numerics.ehe.dynamics.network import Network
from numerics.ehe.dynamics.one_group import LEAST_WEIGHT, OneGroup
from numerics.ehe.dynamics.sparse import Sparse
from numerics.ehe.dynamics.stencil import Stencil
from numerics.ehe.dynamics.two_groups import TwoGroups
from numerics.ehe.general import EHE
from numerics.ehe.models import (
    EHEHomogeneous,
    EHELine,
    EHEModel,
    EHENoSelf,
    EHERing,
    EHETorus,
    EHETwoSubnets,
)
from numerics.errors import InputError, TooLarge


def simulator_for(
    model: EHEModel | EHE, cap: int | None = None, from_rest: bool = False, generations: int = 0
) -> ChainSimulator:
    """Chains start in the stationary state, or at zero and then run in if `from_rest`.

    Raises `TooLarge` before any long work.
    """
    if isinstance(model, EHE):
        if from_rest:
            raise InputError("only the named networks can start from rest")
        return ChainSimulator(_any_network(model), cap, None, generations)
    limits.check_size(model.units)
    limits.check_margin(1 - model.incoming)
    limits.check_input(model.input_size)
    run_in = run_in_inputs(model.units, model.input_size) if from_rest else None
    network = _network(model)
    limits.check_start(network.start_work)
    return ChainSimulator(network, cap, run_in, generations)


def run_in_inputs(units: int, u0: float) -> int:
    """The number of inputs after which a symmetric network has forgotten that it began at rest.

    After n inputs per unit, the units' totals differ by about u0·√n. Coupling at most halves the
    effect on their phases, so the slowest difference of phases fades as exp(−π²·u0²·n/2), which
    is 3e-9 at n = 4/u0². Large inputs are no diffusion, and get at least 1,000 per unit.
    """
    inputs = units * max(4 / u0**2, 1000)
    if inputs > limits.MAX_START_WORK:
        raise TooLarge(
            f"running in from rest would take {inputs:.1e} inputs, and the limit is"
            f" {limits.MAX_START_WORK:.0e}: use a larger u0 or fewer units, or the stationary start"
        )
    return math.ceil(inputs)


def _any_network(model: EHE) -> Sparse:
    limits.check_margin(1 - float((model.coupled.incoming / model.float_thresholds).max()))
    weights = model.coupled.weights
    graph = weights.indptr, weights.indices, weights.data
    return Sparse.from_csr(*graph, model.input_size, model.float_thresholds, model.float_chances)


def _network(model: EHEModel) -> Network:
    match model:
        case EHEHomogeneous(N=N, alpha=alpha):
            return _one_group(model, alpha / N, self_weights=True)
        case EHENoSelf(N=N, alpha=alpha):
            return _one_group(model, alpha / (N - 1), self_weights=False)
        case EHETwoSubnets(Ns=Ns, alpha=alpha, beta=beta):
            return TwoGroups.scaled(Ns, alpha / Ns, beta / Ns, model.input_size)
        case EHERing() | EHELine():
            return _ring_or_line(model)
        case EHETorus():
            return _torus(model)
    raise NotImplementedError(f"{model.name} has no simulator")


def _one_group(model: EHEModel, weight: Fraction, self_weights: bool) -> Network:
    if weight < LEAST_WEIGHT:  # zero, or too small to register in a potential
        return Sparse.from_csr(np.zeros(model.units + 1, np.int32), [], 0.0, model.input_size)
    return OneGroup.scaled(model.units, weight, model.input_size, self_weights)


def _check_lattice(model: EHEModel, degree: int) -> None:
    """Refuse before the connections are laid out."""
    edges = model.units * degree
    limits.check_size(model.units, edges)
    limits.check_start(sparse.start_work(model.units, edges, float(1 - model.incoming)))


def _ring_or_line(model: EHERing | EHELine) -> Sparse:
    _check_lattice(model, 2)
    N = model.N
    rows = 2 * np.arange(N + 1, dtype=np.int32)
    targets = (np.arange(N, dtype=np.int32)[:, None] + np.array([-1, 1], np.int32)).ravel() % N
    if isinstance(model, EHELine):  # cut the two connections that close the ring
        rows, targets = np.clip(rows - 1, 0, 2 * N - 2), targets[1:-1]
    return Sparse.from_csr(rows, targets, float(model.alpha / 2), model.input_size)


def _torus(model: EHETorus) -> Sparse:
    L, l = model.L, model.l
    degree = (2 * l + 1) ** 2 - 1
    _check_lattice(model, degree)
    near = (np.arange(L, dtype=np.int32)[:, None] + np.arange(-l, l + 1, dtype=np.int32)) % L
    squares = (L * near[:, None, :, None] + near[None, :, None, :]).reshape(L * L, degree + 1)
    targets = np.delete(squares, degree // 2, axis=1).ravel()  # the centre is the source
    rows = degree * np.arange(L * L + 1)
    kind = Stencil if l == 1 else Sparse
    return kind.from_csr(rows, targets, float(model.alpha / degree), model.input_size)
