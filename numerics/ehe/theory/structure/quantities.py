"""The structural quantities of the general model: trees, resistances, states and blocks."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from derivations.ehe.structure.region import DISTRIBUTION
from derivations.ehe.structure.trees import EDGE_ON_PROBABILITY, RESISTANCE, TREE_WEIGHT
from derivations.record import Formula
from numerics.budget import Budget
from numerics.ehe.general import EHE
from numerics.ehe.patterns import Pattern, assembly_in
from numerics.ehe.theory.structure.blocks import BlockSize
from numerics.ehe.theory.structure.subnetwork import (
    WORST_ERROR,
    Subnetwork,
    reached_from,
    rounding_error,
)
from numerics.errors import InputError, TooLarge, excerpt
from numerics.evaluation.explicit import evaluate
from numerics.evaluation.fallback import FallsBackOnFloats, from_logarithms
from numerics.evaluation.prediction import Exact, Prediction
from numerics.evaluation.quantity import Quantity
from numerics.evaluation.wide import Logs
from numerics.linear_algebra import Array
from numerics.model import Parameter
from numerics.networks.parameters import NODE
from numerics.parameters import Real, Whole, as_text
from numerics.rationals import to_fraction

Point = Callable[[dict[str, Any]], dict[str, Any]]
"""Gives a record's further symbols, from the exact or the floating matrices."""


def _trusted(error: float) -> float:
    if not error < WORST_ERROR:
        raise TooLarge(
            "rounding would leave too few digits here: use --exact, on fewer units if need be"
        )
    return error


class _Structural(FallsBackOnFloats):
    def __init__(
        self, formula: Formula, part: Subnetwork, point: Point, error: Callable[[], float]
    ) -> None:
        self._formula, self._part, self._point, self._error = formula, part, point, error
        self.method = f"{formula.id} ({formula.source.where}), on {part.size:,} units"

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        size = self._part.size
        budget.expect(size**4 / 30)  # the entries grow to `size` times their length
        values = self._part.exact
        bits = max(int(w.denominator).bit_length() for w in values["W"].flat)
        budget.spend(size**4 / 30 * max(1, bits / 16))
        found = np.atleast_1d(evaluate(self._formula, values | self._point(values)))
        return [to_fraction(gmpy2.mpq(found[point])) for point in points]

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        error, values = _trusted(self._error()), self._part.floats
        found = evaluate(self._formula, values | self._point(values))
        return from_logarithms(float(gmpy2.log(max(found, 0))), error, roundings=4)


class _Resistances(_Structural):
    def __init__(self, part: Subnetwork, targets: Array, sources: Array) -> None:
        super().__init__(
            RESISTANCE, part, lambda _: {"i": targets, "j": sources}, lambda: part.tree_error
        )
        self._targets, self._sources = targets, sources
        self.labels = [" -> ".join(part.edge(*pair)) for pair in zip(targets, sources, strict=True)]

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        error, targets = _trusted(self._error()), self._targets[points]
        found = self._part.resistances[targets, self._sources[points]]
        with np.errstate(divide="ignore", invalid="ignore"):
            errors = np.where(found > 0, error * self._part.resistances[targets, 0] / found, 0)
            return Logs(np.sign(found), np.log(found), errors)


def _assembly(model: EHE, start: str, units: str | None) -> Subnetwork:
    root = model.network.index(start)
    members = None if units is None else assembly_in(model.network, units)
    if members is not None and root not in members:
        raise InputError(f"units must include the start {excerpt(start)}")
    reached = reached_from(model, root, members)
    if missed := set(members or ()) - set(reached):
        label = model.network.labels[min(missed)]
        raise InputError(
            f"no path within these units leads from {excerpt(start)} to {excerpt(label)}, so they"
            " have no spanning tree and never fire as one assembly"
        )
    return Subnetwork(model, [root, *sorted(reached[1:])])


def _tree_weight(model: EHE, start: str, units: str | None) -> Prediction:
    part = _assembly(model, start, units)
    return _Structural(TREE_WEIGHT, part, lambda _: {}, lambda: part.tree_error)


def _resistances(model: EHE, start: str, units: str | None) -> Prediction:
    part = _assembly(model, start, units)
    if part.size == 1:
        raise InputError(f"this assembly holds only {excerpt(start)}, and so no edge")
    return _Resistances(part, *part.edges())


def _best_edges(model: EHE, start: str, units: str | None, top: int) -> Prediction:
    part = _assembly(model, start, units)
    _trusted(part.tree_error)
    targets, sources = part.best_additions(top)
    if not len(targets):
        raise InputError("no missing edge would add a spanning tree to this assembly")
    return _Resistances(part, targets, sources)


def _edge_effect(
    model: EHE, start: str, units: str | None, source: str, target: str, weight: Fraction
) -> Prediction:
    assembly = _assembly(model, start, units)
    edge = model.network.index(source), model.network.index(target)
    if edge[0] == edge[1] or not set(edge) <= set(assembly.members):
        raise InputError("source and target must be two different units of the assembly")
    others = sum(model.weight(j, edge[1]) for j in range(model.units) if j != edge[0])
    if weight >= (room := model.thresholds[edge[1]] - others):
        raise InputError(
            f"weight must be below {float(room):.6g}, or {excerpt(target)} could fire twice"
        )
    outside = sorted(set(range(model.units)) - set(assembly.members))
    part = Subnetwork(model, [*assembly.members, *outside])
    omega = weight - model.weight(*edge)
    j, i = map(part.members.index, edge)
    at = {"I": frozenset(range(assembly.size)), "i": i, "j": j}

    def error() -> float:
        gain = float(omega) * assembly.resistances[i, j]
        if 1 + gain <= 2 * _trusted(assembly.tree_error):
            return np.inf
        whole = np.diag(part.floats["U"]) - part.floats["W"]
        scale = 1 + abs(float(omega)) * assembly.resistances[i, 0]
        return assembly.tree_error * scale / (1 + gain) + rounding_error(whole)

    return _Structural(EDGE_ON_PROBABILITY, part, lambda _: at | {"omega": omega}, error)


def _state_distribution(model: EHE, level: Fraction) -> Prediction:
    part = Subnetwork(model, range(model.units))
    least = float((model.coupled.incoming / model.float_thresholds).max())
    if level < least * (1 - 1e-13):
        raise InputError(
            f"level must be at least {least:.6g}, the largest incoming sum as a share of the"
            f" threshold, not {as_text(level)}: the closed form does not hold below"
        )
    return _Structural(
        DISTRIBUTION,
        part,
        lambda values: {"x": level * values["U"]},
        lambda: 2 * rounding_error(np.diag(float(level) * part.floats["U"]) - part.floats["W"]),
    )


_ASSEMBLY = {
    "start": Parameter(NODE, "the node that fires first"),
    "units": Parameter(Pattern(nested=False), "the assembly, else all that start reaches", None),
}

STRUCTURE_QUANTITIES = (
    Quantity("tree-weight", "weight of an assembly's spanning trees", _tree_weight, _ASSEMBLY),
    Quantity(
        "resistances",
        "directed resistance of each edge; times the weight, the share of trees that use it",
        _resistances,
        _ASSEMBLY,
    ),
    Quantity(
        "best-edges",
        "directed resistances of the missing edges that would add most trees",
        _best_edges,
        {**_ASSEMBLY, "top": Parameter(Whole(1, 10**5), "how many edges", 10)},
    ),
    Quantity(
        "edge-effect",
        "factor on an assembly's chance when one edge gets a new weight",
        _edge_effect,
        {
            **_ASSEMBLY,
            "source": Parameter(NODE, "where the edge starts"),
            "target": Parameter(NODE, "where it ends"),
            "weight": Parameter(Real(0), "its new weight, after rescaling; 0 removes it"),
        },
    ),
    Quantity(
        "state-distribution",
        "chance that every potential is below a share of its threshold",
        _state_distribution,
        {"level": Parameter(Real(0, 1, "(]"), "the share")},
    ),
    Quantity("block-size", "law of sizes in a network of a few homogeneous blocks", BlockSize.of),
)
