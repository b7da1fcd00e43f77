"""How each quantity of each named EHE network is found."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from derivations.ehe import all_to_all, chains, criticality, durations, moments, subnets, torus
from derivations.ehe.chain_durations import LINE_DURATION, RING_DURATION
from derivations.record import Formula
from numerics.ehe import models
from numerics.ehe.theory.abelian import Abelian, NoSelf
from numerics.ehe.theory.general.quantities import GENERAL_QUANTITIES
from numerics.ehe.theory.lattices import RingVolume, TorusMean
from numerics.ehe.theory.moments import sources_of
from numerics.ehe.theory.named import GENERAL_ROWS, FromGeneralTheory, SubnetsDuration
from numerics.ehe.theory.structure.quantities import STRUCTURE_QUANTITIES
from numerics.errors import InputError
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.prediction import Prediction
from numerics.evaluation.quantity import Quantity, from_record, mean_of
from numerics.model import Parameter, Support
from numerics.parameters import Whole
from numerics.statements.past_record import PastRecord
from numerics.statements.prediction import law_from

_MOST_INTERPRETED = 30  # units

Build = Callable[[Any], Prediction]


def _common(**closed_forms: Build) -> tuple[Quantity, ...]:
    """What every network has. Where no closed form is given, the general theory serves."""
    builds: dict[str, Build] = {
        name: closed_forms.get(name, partial(FromGeneralTheory, name))
        for name in ("size", "duration")
    }
    builds |= {f"mean-{name}": mean_of(law) for name, law in builds.items()}
    builds |= {name: partial(FromGeneralTheory, name) for name in ("second-generation", "volume")}
    builds |= {name.replace("_", "-"): build for name, build in closed_forms.items()}
    return tuple(replace(GENERAL_ROWS[name], build=build) for name, build in builds.items())


def _duration(formula: Formula, model: models.EHEModel) -> Prediction:
    """All-to-all: from the record, and beyond it as a sum over trees."""
    by_trees = law_from("P(T=t)", model.support("duration"), sources_of(model)[:1])
    return PastRecord(formula, model, by_trees, lambda _: model.units <= _MOST_INTERPRETED)


def _critical(formula: Formula) -> Quantity:
    meaning = "coupling at which the second generation has mean 1"
    return Quantity("critical-alpha", meaning, from_record(formula), unused={"alpha": Fraction(0)})


def _subnets_size(model: models.EHETwoSubnets) -> Prediction:
    return from_record(subnets.TWO_SUBNETS if model.beta else subnets.UNCOUPLED)(model)


def _composition(model: models.EHETwoSubnets, n: int) -> Prediction:
    if n > model.units:
        raise InputError(f"n must be from 1 to {model.units}, the number of units, not {n}")
    support = Support(max(0, n - model.Ns), min(n, model.Ns))
    return ClosedForm(subnets.COMPOSITION, model.parameters | {"n": n}, support).within_domain()


QUANTITIES = {
    models.EHE: (*GENERAL_QUANTITIES, *STRUCTURE_QUANTITIES),
    models.EHEHomogeneous: (
        *_common(
            size=from_record(all_to_all.ABELIAN, Abelian),
            duration=partial(_duration, durations.HOMOGENEOUS_DURATION),
            mean_size=from_record(all_to_all.ABELIAN_MEAN),
            second_generation=from_record(criticality.SECOND_GENERATION),
        ),
        Quantity(
            "variance",
            "variance of the number of firings",
            from_record(moments.VARIANCE),
            states="Var[S]",
        ),
        _critical(criticality.CRITICAL_ALPHA),
    ),
    models.EHENoSelf: (
        *_common(
            size=from_record(all_to_all.NO_SELF, NoSelf),
            duration=partial(_duration, durations.NO_SELF_DURATION),
            mean_size=from_record(all_to_all.NO_SELF_MEAN),
            second_generation=from_record(criticality.NO_SELF_SECOND_GENERATION),
        ),
        _critical(criticality.NO_SELF_CRITICAL_ALPHA),
    ),
    models.EHETwoSubnets: (
        *_common(size=_subnets_size, duration=SubnetsDuration),
        Quantity(
            "composition",
            "law of the firings in the first subnetwork, given the size n",
            _composition,
            extras={"n": Parameter(Whole(1), "size of the avalanche")},
            variable="k",
            is_law=True,
        ),
    ),
    models.EHERing: _common(
        size=from_record(chains.RING),
        duration=from_record(RING_DURATION),
        volume=from_record(chains.RING_VOLUME, RingVolume),
    ),
    models.EHELine: _common(
        size=from_record(chains.LINE_SUMMED), duration=from_record(LINE_DURATION)
    ),
    models.EHETorus: _common(mean_size=from_record(torus.TORUS_MEAN, TorusMean)),
}
