"""How each quantity of the levels model is found."""

from derivations.levels import cascades, durations, limit, with_input
from derivations.levels.tail import TAIL_CONSTANT
from numerics.errors import Infinite, InputError, TooLarge
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.prediction import Prediction
from numerics.evaluation.quantity import Quantity, from_record, standard
from numerics.levels.models import Levels
from numerics.levels.theory.limit.law import limit_size_law
from numerics.levels.theory.means import MeanSizeWithInput
from numerics.levels.theory.moments import sources_of
from numerics.levels.theory.sizes.law import SizeWithInput
from numerics.model import Parameter, Support
from numerics.parameters import Whole
from numerics.statements.past_record import PastRecord
from numerics.statements.prediction import law_from

_MOST_INTERPRETED = 20  # units, or generations at N=inf
_NO_PHI = {"phi": 0, "input": "binomial"}


def _finite(model: Levels, mean: str = "") -> Levels:
    if model.infinite and mean:
        raise Infinite(f"the mean {mean} is infinite at N=inf")
    if model.infinite:
        raise InputError("this law needs a finite N")
    return model


def _size(model: Levels) -> Prediction:
    if model.infinite:
        return limit_size_law(model.phi, model.input)
    return SizeWithInput(model) if model.phi else from_record(cascades.NO_INPUT)(model)


def _mean_size(model: Levels) -> Prediction:
    _finite(model, "size")
    return MeanSizeWithInput(model) if model.phi else from_record(cascades.NO_INPUT_MEAN)(model)


def _duration(model: Levels) -> Prediction:
    if model.infinite and model.input == "ceil" and model.phi:
        raise TooLarge("at N=inf the duration law needs input=binomial; or use `verify simulate`")
    return PastRecord(
        durations.LIMIT_DURATION if model.infinite else durations.DURATIONS[model.input],
        model,
        law_from("P(T=t)", model.support("duration"), sources_of(model)),
        lambda points: (max(points) if model.infinite else model.N) <= _MOST_INTERPRETED,
    )


def _mean_duration(model: Levels) -> Prediction:
    stated = law_from("E[T]", None, sources_of(_finite(model, "duration")))
    record = durations.MEAN_DURATIONS[model.input]
    return PastRecord(record, model, stated, lambda _: model.N <= _MOST_INTERPRETED)


def _size_given(model: Levels, o: int, r: int) -> Prediction:
    if r > o:
        raise InputError(f"r must be at most o = {o}, since phi is at most 1, not {r}")
    values = _finite(model).resolved() | {"o": o, "r": r}
    return ClosedForm(with_input.SIZE_GIVEN, values, Support(o + r, model.N)).within_domain()


def _forced_size(model: Levels, **forced: int) -> Prediction:
    if model.infinite:
        return ClosedForm(limit.FORCED_LIMIT, forced, model.support("size"))
    support = Support(0, model.N - forced["lambda"])
    return ClosedForm(cascades.FORCED, model.resolved() | forced, support).within_domain()


def _tail_constant(model: Levels) -> Prediction:
    if model.M is not None:
        raise InputError("tail-constant belongs to the critical limit N=inf: leave M out")
    return from_record(TAIL_CONSTANT)(model)


QUANTITIES = {
    Levels: (
        standard("size", _size, ", 0 included"),
        standard("duration", _duration, ", 0 included"),
        standard("mean-size", _mean_size),
        standard("mean-duration", _mean_duration),
        Quantity(
            "tail-constant",
            "limit of k^1.25 P(size = k) at N=inf",
            _tail_constant,
            unused={"N": "inf"},
        ),
        Quantity(
            "size-given",
            "law of the size, given the first cascade o and the inputs r",
            _size_given,
            extras={
                "o": Parameter(Whole(1), "size of the first cascade"),
                "r": Parameter(Whole(1), "number of inputs, at most o and N−o"),
            },
            unused=_NO_PHI,
            is_law=True,
        ),
        Quantity(
            "forced-size",
            "law of the further firings when lambda units are made to fire at the start",
            _forced_size,
            extras={"lambda": Parameter(Whole(0), "number of units made to fire")},
            unused=_NO_PHI,
            is_law=True,
        ),
    )
}
