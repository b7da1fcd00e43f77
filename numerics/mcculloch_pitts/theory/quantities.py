"""How each quantity of the McCulloch–Pitts model is found."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from derivations.mcculloch_pitts import chain, metrics
from derivations.record import Formula
from numerics.budget import Budget
from numerics.errors import Infinite, InputError
from numerics.evaluation.derived import Tabulated
from numerics.evaluation.fallback import ByArithmetic, Measured
from numerics.evaluation.prediction import Prediction
from numerics.evaluation.quantity import Quantity, standard
from numerics.evaluation.wide import EPSILON, Logs
from numerics.mcculloch_pitts.dynamics.enumeration import chain_of
from numerics.mcculloch_pitts.models import McCullochPitts
from numerics.mcculloch_pitts.theory import cycles, information, linear, records, spectral
from numerics.mcculloch_pitts.wiring import Wiring
from numerics.model import Parameter
from numerics.networks.parameters import NODE
from numerics.networks.state_chain.chain import LAWS
from numerics.networks.state_chain.limits import limit_nodes
from numerics.networks.state_chain.prediction import from_chain
from numerics.parameters import Whole
from numerics.rationals import to_fraction

_CHAIN = "the chain on all states"
_TIME = {"t": Parameter(Whole(0, 10**6), "steps after the stimulus")}
_HORIZON = {"F": Parameter(Whole(0, 10**6, infinite=True), "the last step of the sum", 10)}
_OTHER = {"other": Parameter(NODE, "the node of the other stimulus")}


def _from_chain(quantity: str, model: McCullochPitts) -> Prediction:
    nodes, support = model.network.size, model.support(quantity) if quantity in LAWS else None
    limit_nodes(nodes, exact=False)

    def error(points: np.ndarray) -> Any:
        if support is None:
            return EPSILON * (4 * nodes * 2**nodes + 1)
        return EPSILON * (points + 1) * (4 * nodes + 2 ** (nodes / 2))

    return from_chain(_CHAIN, partial(chain_of, model), quantity, model.starts, support, error)


def _served(
    formula: Formula,
    floats: Callable[[], Measured],
    exacts: Callable[[Formula], list[Any]],
    work: float,
    labels: Sequence[str] | None = None,
) -> Prediction:
    """A tuned evaluator, and the record itself where its `work` in SymPy is within the budget."""

    def afforded(points: Sequence[int], budget: Budget) -> list[Any]:
        budget.spend(work)
        values = [to_fraction(x) if x.is_Rational else x for x in exacts(formula)]
        return [values[point] for point in points]

    return ByArithmetic(str(formula.source), lambda at: floats().logs(at), afforded, labels=labels)


def _finite(model: McCullochPitts, variable: str) -> None:
    if model.wiring.closed[model.starts].any():
        raise Infinite(
            f"the mean {variable} is infinite: some cascades never end, and `never-ends` gives"
            " their share. It is finite for alpha below 1"
        )


def _over_starts(model: McCullochPitts, each: Measured) -> Measured:
    return Measured(*(x[model.starts].mean() for x in np.broadcast_arrays(*each)))


def _mean_size(model: McCullochPitts) -> Prediction:
    _finite(model, "size")
    return _served(
        chain.MEAN_SIZE,
        lambda: _over_starts(model, linear.mean_sizes(model.wiring)),
        lambda formula: [records.mean_size(formula, model)],
        2 * model.network.size**4,
    )


def _mean_duration(model: McCullochPitts) -> Prediction:
    _finite(model, "duration")
    return _from_chain("mean-duration", model)


def _never_ends(model: McCullochPitts) -> Prediction:
    return _served(
        chain.NEVER_ENDS,
        lambda: _over_starts(model, linear.endless_shares(model.wiring)),
        lambda formula: [records.endless_share(formula, model)],
        4 * int(model.wiring.closed.sum()) ** 5,
    )


def _power_work(model: McCullochPitts, t: float) -> float:
    return (model.network.size**3 + 1000) * (t + 1) * (1 + t / 200)


def _mean_activity(model: McCullochPitts, t: int) -> Prediction:
    floats = partial(linear.mean_activity, model.wiring, model.starts, t)
    exacts = partial(records.values, model=model, index="i", t=t)
    work = model.network.size * _power_work(model, t)
    return _served(chain.MEAN_ACTIVITY, floats, exacts, work, model.network.labels)


def _controllability(model: McCullochPitts, F: float) -> Prediction:
    floats, nodes = partial(linear.average_controllability, model.wiring, F), model.network.size
    if math.isinf(F):
        formula, work = metrics.INFINITE_CONTROLLABILITY, 10.0 * nodes**9
        if model.wiring.closed.any():
            floats()  # says why it is infinite
    else:
        formula, work = metrics.AVERAGE_CONTROLLABILITY, nodes * F * _power_work(model, F)
    exacts = partial(records.values, model=model, index="k", F=F)
    return _served(formula, floats, exacts, work, model.network.labels)


def _discriminability(model: McCullochPitts, other: str, t: int) -> Prediction:
    if model.start is None:
        raise InputError("discriminability compares two stimuli: give start as well as other")
    node = model.network.index(other)
    floats = partial(linear.discriminability, model.wiring, model.starts, node, t)
    exacts = partial(records.values, model=model, k=node, t=t)
    return _served(metrics.DISCRIMINABILITY, floats, exacts, _power_work(model, t))


def _spectral(
    formula: Formula, metric: Callable[[Wiring], Measured], meaning: str, per_node: bool = False
) -> Quantity:
    def build(model: McCullochPitts) -> Prediction:
        source, labels = str(formula.source), model.network.labels if per_node else None
        return ByArithmetic(source, lambda at: metric(model.wiring).logs(at), labels=labels)

    return Quantity(formula.id.partition("/")[2], meaning, build)


def _cycle_density(model: McCullochPitts) -> Prediction:
    density = Tabulated(partial(cycles.cycle_density, model.wiring), None)
    density.method = "a count of the simple cycles"
    return density


def _information(each: bool, model: McCullochPitts, t: int) -> Prediction:
    def digits(points: Sequence[int], context: Any, budget: Budget) -> list[Any]:
        nodes = min(model.network.size, 20)
        budget.spend(nodes * 4**nodes * (t + 1) * (1 + t / 50))
        values = information.in_mpmath(model, t, each, context)
        return [values[point] for point in points]

    def floats(points: np.ndarray) -> Logs:
        return information.in_float64(model, t, each).logs(points)

    return ByArithmetic(
        _CHAIN, floats, digits=digits, labels=model.network.labels if each else None
    )


QUANTITIES = {
    McCullochPitts: (
        standard("size", partial(_from_chain, "size")),
        standard("duration", partial(_from_chain, "duration")),
        Quantity(
            "survival",
            "chance of a firing t steps later",
            partial(_from_chain, "survival"),
            variable="t",
        ),
        standard("mean-size", _mean_size),
        standard("mean-duration", _mean_duration),
        Quantity(
            "never-ends", "share of the cascades that never end", _never_ends, states="P(S=inf)"
        ),
        Quantity("mean-activity", "for each node, its chance to fire at t", _mean_activity, _TIME),
        _spectral(metrics.DOMINANT_EIGENVALUE, spectral.dominant_eigenvalue, "largest eigenvalue"),
        _spectral(
            metrics.EIGENVALUE_SUM, spectral.eigenvalue_sum, "sum of the eigenvalues' moduli"
        ),
        _spectral(
            metrics.EIGENPROJECTION, spectral.eigenprojection, "for each node, Eq. 6", per_node=True
        ),
        _spectral(
            metrics.MODAL_CONTROLLABILITY,
            spectral.modal_controllability,
            "for each node, its share in the fast modes",
            per_node=True,
        ),
        Quantity(
            "average-controllability",
            "for each node, the summed squares of the mean response",
            _controllability,
            _HORIZON,
        ),
        Quantity("cycle-density", "simple cycles for each edge", _cycle_density),
        Quantity(
            "discriminability",
            "distance between the mean states after two stimuli",
            _discriminability,
            _OTHER | _TIME,
        ),
        Quantity(
            "mutual-information",
            "bits that the state at t holds about which node was stimulated",
            partial(_information, False),
            _TIME,
        ),
        Quantity(
            "stimulus-information",
            "for each node, bits about whether it or another was stimulated",
            partial(_information, True),
            _TIME,
        ),
    )
}
