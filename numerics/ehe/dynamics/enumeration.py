"""Exact values for a small network, by counting states on a lattice of spacing 1/q.

The states are found with inputs of 1/q to all units, so that they are the stationary ones whatever
p and u0 are. No law of an avalanche depends on u0.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from math import lcm, prod
from typing import Any

import numpy as np

from numerics.courses.steps import Course, Listed
from numerics.ehe.dynamics.fluctuations import asymptotic_covariance
from numerics.ehe.dynamics.lattice import AlikeLattice, Avalanche, Lattice
from numerics.ehe.general import EHE
from numerics.ehe.models import EHEHomogeneous, EHEModel, EHENoSelf
from numerics.ehe.patterns import assembly_in, avalanche_in
from numerics.enumerated import normalised
from numerics.errors import TooLarge
from numerics.model import Truth

MAX_NAMED_STATES, MAX_NAMED_UNITS = 20_000_000, 24
MAX_STATES, MAX_UNITS = 3_000_000, 15
MAX_STEPS = 20_000
"""Of the search, which takes about q·N of them."""
MAX_COVARIANCE_STATES = 300

Weights = Mapping[Avalanche, Fraction | int]
Trait = Callable[[Avalanche], int]

_TRAITS: dict[str, Trait] = {
    "size": lambda avalanche: len(avalanche) - avalanche.count(0),
    "duration": max,
    "second-generation": lambda avalanche: avalanche.count(2),
}


def _scaled(
    model: EHEModel | EHE, thresholds: Sequence[Fraction], u0: Fraction | None = None
) -> tuple[list[list[int]], list[int], int]:
    """The weights, the thresholds and an input, in units of 1/q."""
    units = range(model.units)
    W = [[model.weight(source, target) for source in units] for target in units]
    q = lcm(*(x.denominator for x in chain(*W, thresholds, [u0 or 1])))
    whole = [[int(weight * q) for weight in row] for row in W]
    return whole, [int(U * q) for U in thresholds], int(u0 * q) if u0 else 1


@lru_cache(maxsize=64)
def lattice_of(model: EHE, u0: Fraction | None) -> Lattice:
    if model.units <= MAX_UNITS:
        W, U, step = _scaled(model, model.thresholds, u0)
        if prod(U) <= MAX_STATES and sum(U) <= MAX_STEPS:
            return Lattice(W, U, step)
    raise TooLarge(
        f"enumeration takes up to {MAX_UNITS} units and {MAX_STATES:.0e} states, which number q^N"
        " where 1/q divides every weight: take fewer units or simpler fractions, or simulate"
    )


@lru_cache(maxsize=256)
def _named_lattice(model: EHEModel) -> Lattice:
    if model.units > MAX_NAMED_UNITS:
        raise _too_large(f"{model.units} units")
    W, U, _ = _scaled(model, [Fraction(1)] * model.units)
    if sum(U) > MAX_STEPS:
        raise _too_large(f"q·N above {MAX_STEPS}")
    between = {w for i, row in enumerate(W) for j, w in enumerate(row) if i != j}
    lattice = AlikeLattice(W, U) if len(between) <= 1 else Lattice(W, U)
    if lattice.cell_count > MAX_NAMED_STATES:
        raise _too_large(f"{lattice.cell_count:.1e} states")
    return lattice


def _too_large(need: str) -> TooLarge:
    return TooLarge(
        f"enumeration would need {need}. It counts q^N states, where 1/q divides every weight, up"
        f" to {MAX_NAMED_STATES:.0e}: take fewer units or a simpler fraction, or use"
        " `verify simulate`"
    )


def _weights(model: EHEModel | EHE, start: int | None = None) -> Weights:
    """In proportion to the chances of all avalanches, or of those that `start` starts."""
    if isinstance(model, EHEModel):
        return _named_lattice(model).census.avalanches
    counts = lattice_of(model, None).census.avalanches
    if start is None:
        return _driven(model, counts)
    return {avalanche: count for avalanche, count in counts.items() if avalanche[start] == 1}


def _driven(model: EHE, counts: Weights) -> Weights:
    return {avalanche: model.chances[avalanche.index(1)] * n for avalanche, n in counts.items()}


def _total(weights: Weights, trait: Trait) -> Fraction:
    return Fraction(sum(weight * trait(avalanche) for avalanche, weight in weights.items()))


def _mean(weights: Weights, trait: Trait) -> Fraction:
    return _total(weights, trait) / sum(weights.values())


def chain_of(model: EHEModel | EHE, digits: int | None) -> Listed:
    courses: dict[Course, Fraction | int] = defaultdict(int)
    for avalanche, weight in _weights(model).items():
        courses[tuple(map(avalanche.count, range(1, max(avalanche) + 1)))] += weight
    return Listed(courses)


def enumerated(model: EHEModel | EHE, quantity: str, **extras: Any) -> Truth:
    start, size = None, _TRAITS["size"]
    if isinstance(model, EHE) and extras.get("start") is not None:
        start = model.network.index(extras["start"])
    match model, quantity:
        case _, "size" | "duration":
            return normalised((_TRAITS[quantity](a), n) for a, n in _weights(model, start).items())
        case _, "mean-size" | "mean-duration" | "second-generation":
            return _mean(_weights(model, start), _TRAITS[quantity.removeprefix("mean-")])
        case EHEModel(), "variance":
            weights = _weights(model)
            return _mean(weights, lambda a: size(a) ** 2) - _mean(weights, size) ** 2
        case EHEModel(), "volume":
            lattice = _named_lattice(model)
            return Fraction(lattice.census.states, prod(lattice.U.tolist()))
        case EHEModel(), "composition":
            return _composition(model, extras["n"])
        case EHEHomogeneous() | EHENoSelf(), "critical-alpha":
            return _critical_alpha(model)
        case EHE(), "volume":
            lattice = lattice_of(model, None)
            return Fraction(lattice.census.states, lattice.cell_count) * prod(model.thresholds)
        case EHE(), "assembly":
            units = assembly_in(model.network, extras["units"])
            return _mean(
                _weights(model, start), lambda a: size(a) == len(units) and all(a[k] for k in units)
            )
        case EHE(), "avalanche":
            generations = avalanche_in(model.network, extras["generations"])
            fires = {unit: place for place, group in enumerate(generations, 1) for unit in group}
            wanted = bytes(fires.get(unit, 0) for unit in range(model.units))
            return _mean(_weights(model, generations[0][0]), lambda a: a == wanted)
        case EHE(), "participation" | "starts":
            weights, last = _weights(model, start), 1 if quantity == "starts" else model.units
            return _by_label(model, lambda k: _mean(weights, lambda a: 1 <= a[k] <= last))
        case EHE(), "mean-size-from":
            return _by_label(model, lambda k: _mean(_weights(model, k), size))
        case EHE(), "rates" | "empty" | "variances" | "covariances":
            return _per_input(model, quantity, extras.get("node"))
    raise TooLarge(f"{quantity} of {model.name} cannot be enumerated")


def _by_label(model: EHE, value_of: Callable[[int], Fraction]) -> Truth:
    return {label: value_of(unit) for unit, label in enumerate(model.network.labels)}


def _per_input(model: EHE, quantity: str, node: str | None) -> Truth:
    if model.u0 is None:
        raise TooLarge(f"to enumerate {quantity}, give a u0 that is a simple fraction")
    counts, states = lattice_of(model, model.u0).census
    if quantity == "rates":
        weights = _driven(model, counts)
        return _by_label(model, lambda k: _total(weights, lambda a: a[k] > 0) / states)
    if quantity == "empty":
        return _by_label(model, lambda k: 1 - _total(counts, lambda a: a[k] == 1) / states)
    covariance = _covariance(model)
    if quantity == "variances":
        return _by_label(model, lambda k: covariance[k][k])
    return _by_label(model, lambda k: covariance[model.network.index(node)][k])


@lru_cache(maxsize=64)
def _covariance(model: EHE) -> list[list[Fraction]]:
    lattice = lattice_of(model, model.u0)
    if lattice.census.states > MAX_COVARIANCE_STATES:
        raise TooLarge(f"covariances are enumerated on up to {MAX_COVARIANCE_STATES} states")
    states = np.unique(np.concatenate([states for states, _ in lattice.search()]), axis=0)
    moves = []
    for unit, chance in enumerate(model.chances):
        after, avalanches = lattice.give(states, unit, lattice.step)
        successors = lattice.index(states).searchsorted(lattice.index(after))
        moves.append((chance, successors.tolist(), np.sign(avalanches).tolist()))
    return asymptotic_covariance(moves)


def _composition(model: EHEModel, size: int) -> dict[int, Fraction]:
    if model.weight(0, 0) == model.weight(0, model.units - 1) or model.units == 2:
        raise TooLarge("enumeration sorts alike units, and so cannot tell the subnetworks apart")
    fired, half = _TRAITS["size"], model.units // 2
    return normalised((fired(a[:half]), n) for a, n in _weights(model).items() if fired(a) == size)


def _critical_alpha(model: EHEHomogeneous | EHENoSelf) -> Fraction:
    """Try the weights 1/q from the largest down, for a second generation of exactly 1."""
    senders = model.N - 1 if isinstance(model, EHENoSelf) else model.N
    for q in range(senders + 1, MAX_STEPS):
        candidate = type(model)(model.N, Fraction(senders, q))
        second = _mean(_weights(candidate), _TRAITS["second-generation"])
        if second == 1:
            return candidate.alpha
        if second < 1:
            break
    raise TooLarge(f"the critical weight for N={model.N} is not of the form 1/q")
