"""How each quantity of the general model is found: exactly from its record, or in float64."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from mpmath import MPContext
from numpy.typing import ArrayLike, NDArray

from derivations.ehe import general as records
from derivations.ehe.notation import VOLUME_BELOW
from derivations.notation.sets import NODES
from derivations.record import Formula
from numerics.budget import Budget
from numerics.ehe.general import EHE
from numerics.ehe.patterns import Pattern, assembly_in, avalanche_in
from numerics.ehe.theory.general.exact import ExactLaws, determinant_cost, explicit, tidy
from numerics.ehe.theory.general.floats import FloatTheory, float_theory
from numerics.errors import InputError
from numerics.evaluation.derived import MeanOf
from numerics.evaluation.explicit import Explicit
from numerics.evaluation.fallback import FallsBackOnFloats, Measured, from_logarithms
from numerics.evaluation.prediction import Exact, Prediction
from numerics.evaluation.quantity import Quantity, standard
from numerics.evaluation.wide import Logs
from numerics.model import Parameter
from numerics.networks.parameters import NODE


class OnNetwork(FallsBackOnFloats):
    def __init__(self, model: EHE, formula: Formula) -> None:
        self.model = model
        self.theory: Callable[[EHE], FloatTheory] = float_theory
        self.cited = f"{formula.id} ({formula.source.where})"

    @cached_property
    def method(self) -> str:  # type: ignore[override]
        caveats = self.model.caveats()
        return self.cited + (f" [{' '.join(caveats)}]" if caveats else "")

    def _precise(self, points: Sequence[int], context: MPContext, budget: Budget) -> list[Any]:
        if self.model.network.symbols:
            raise InputError("with symbolic weights the result is a formula: add --exact")
        return super()._precise(points, context, budget)


class _FromRecord(OnNetwork):
    """A number, or one for each node. `exact` is given the record at the model's matrices."""

    def __init__(
        self,
        model: EHE,
        formula: Formula,
        exact: Callable[[Any], Any],
        floats: Callable[[FloatTheory], Logs],
        per_node: bool = True,
    ) -> None:
        super().__init__(model, formula)
        self._formula, self._from_record, self._floats = formula, exact, floats
        self.labels = model.network.labels if per_node else None

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        determinants = self.model.units if VOLUME_BELOW in self._formula.definitions else 8
        budget.spend(determinants * determinant_cost(self.model) + 100 * self.model.units**2)
        found = self._from_record(explicit(self._formula, self.model))
        return [tidy(found[point] if self.labels else found) for point in points]

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        return Logs(*(field[points] for field in self._floats(self.theory(self.model))))


class NetworkLaw(OnNetwork):
    """The law of sizes or of durations."""

    def __init__(self, model: EHE, quantity: str) -> None:
        self._of_sizes = quantity == "size"
        super().__init__(model, records.SIZE if self._of_sizes else records.DURATION)
        self.support = model.support(quantity)

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        return list(map(tidy, self.untidied(points, budget)))

    def untidied(self, points: Sequence[int], budget: Budget) -> list[Any]:
        laws = ExactLaws(self.model, budget)
        return laws.sizes(points) if self._of_sizes else laws.durations(points)

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        assemblies = self.theory(self.model).assemblies
        find = assemblies.log_sizes if self._of_sizes else assemblies.log_durations
        return _from_logs(find(points.tolist()), assemblies.error)


class _MeanDuration(MeanOf):
    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        assert isinstance(self._law, NetworkLaw)
        at = range(1, self._law.model.units + 1)
        return [tidy(sum(t * p for t, p in zip(at, self._law.untidied(at, budget), strict=True)))]


def _from_logs(logs: ArrayLike, error: float) -> Logs:
    return from_logarithms(logs, error, roundings=8)


def _floats(find: Callable[[FloatTheory], Any]) -> Callable[[FloatTheory], Logs]:
    """`find` gives values that are not negative, or two such whose difference is wanted."""

    def logs(theory: FloatTheory) -> Logs:
        found = find(theory)
        plus, minus = map(np.atleast_1d, found if isinstance(found, tuple) else (found, 0.0))
        return Measured(plus - minus, 3 * theory.resolvent.error * (plus + minus)).logs()

    return logs


def _served(
    formula: Formula,
    floats: Callable[[FloatTheory], Any],
    exact: Callable[[Explicit], Any] = lambda at: at(),
    per_node: bool = True,
) -> Callable[[EHE], Prediction]:
    return lambda model: _FromRecord(model, formula, exact, _floats(floats), per_node)


def _for_each_start(formula: Formula, floats: Callable[[FloatTheory], Any]) -> Callable[..., Any]:
    def build(model: EHE) -> Prediction:
        units = range(model.units)
        return _FromRecord(model, formula, lambda at: [at(k=k) for k in units], _floats(floats))

    return build


def _covariances(model: EHE, node: str) -> Prediction:
    unit = model.network.index(node)
    floats = _floats(lambda theory: theory.covariances(unit))
    return _FromRecord(model, records.COVARIANCES, lambda at: at()[unit], floats)


def _start_shares(model: EHE, start: int | None) -> dict[int, Any]:
    if start is not None:
        return {start: 1}
    shares = explicit(records.STARTS, model)
    return {k: shares(k=k) for k in range(model.units)}


def _participation(model: EHE, start: str | None = None) -> Prediction:
    unit = None if start is None else model.network.index(start)

    def exact(at: Any) -> list[Any]:
        shares = _start_shares(model, unit).items()
        return [sum(share * at(i=i, k=k) for k, share in shares) for i in range(model.units)]

    floats = _floats(lambda theory: theory.participation(unit))
    return _FromRecord(model, records.PARTICIPATION, exact, floats)


def _assembly(model: EHE, units: str, start: str | None = None) -> Prediction:
    members = assembly_in(model.network, units)
    unit = None if start is None else model.network.index(start)

    def exact(at: Any) -> Any:
        shares = _start_shares(model, unit).items()
        return sum(share * at(k=k, I=members) for k, share in shares if k in members)

    def floats(theory: FloatTheory) -> Logs:
        return _from_logs(theory.assemblies.log_assembly(members, unit), theory.assemblies.error)

    return _FromRecord(model, records.ASSEMBLY, exact, floats, per_node=False)


def _avalanche(model: EHE, generations: str) -> Prediction:
    a = avalanche_in(model.network, generations)

    def floats(theory: FloatTheory) -> Logs:
        return _from_logs(theory.assemblies.log_avalanche(a), theory.assemblies.error)

    return _FromRecord(
        model, records.AVALANCHE, lambda at: at(k=a[0][0], a=a), floats, per_node=False
    )


def _volume(model: EHE) -> Prediction:
    def floats(theory: FloatTheory) -> Logs:
        return _from_logs(theory.log_volume(), theory.resolvent.error * model.units)

    whole = records.V(NODES, records.U)
    volume = _FromRecord(model, records.EMPTY, lambda at: at.of(whole, {}), floats, per_node=False)
    volume.cited = "the determinant (Eq. 18)"
    return volume


_START = {"start": Parameter(NODE, "count only the avalanches that this node starts", None)}

GENERAL_QUANTITIES = (
    standard("size", lambda model: NetworkLaw(model, "size")),
    standard("duration", lambda model: NetworkLaw(model, "duration")),
    standard("mean-size", _served(records.MEAN_SIZE, FloatTheory.mean_size, per_node=False)),
    standard("mean-duration", lambda model: _MeanDuration(NetworkLaw(model, "duration"))),
    Quantity(
        "second-generation",
        "mean size of the second generation",
        _served(records.SECOND_GENERATION, FloatTheory.second_generation, per_node=False),
    ),
    Quantity("volume", "volume of the inhabited region", _volume),
    Quantity("rates", "spikes of each node per input", _served(records.RATES, FloatTheory.rates)),
    Quantity(
        "variances",
        "long-run variance of each node's spike count, per input",
        _served(records.COVARIANCES, FloatTheory.variances, lambda at: at().diagonal()),
    ),
    Quantity(
        "covariances",
        "long-run covariance of each node's spike count with one node's, per input",
        _covariances,
        extras={"node": Parameter(NODE, "the other node")},
    ),
    Quantity(
        "participation", "chance that each node fires in an avalanche", _participation, _START
    ),
    Quantity(
        "starts",
        "share of the avalanches that each node starts",
        _for_each_start(records.STARTS, FloatTheory.starts),
    ),
    Quantity(
        "mean-size-from",
        "mean size of the avalanches that each node starts",
        _for_each_start(records.MEAN_SIZE_FROM, FloatTheory.mean_size_from),
    ),
    Quantity(
        "empty",
        "chance that an input to each node starts no avalanche",
        _for_each_start(records.EMPTY, lambda theory: (1.0, theory.triggering())),
    ),
    Quantity(
        "assembly",
        "chance that exactly these nodes fire in an avalanche",
        _assembly,
        {"units": Parameter(Pattern(nested=False), "the nodes that fire"), **_START},
    ),
    Quantity(
        "avalanche",
        "chance of these generations, given the first",
        _avalanche,
        {"generations": Parameter(Pattern(nested=True), "the nodes that fire in turn")},
    ),
)
