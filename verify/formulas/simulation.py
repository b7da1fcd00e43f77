"""The last rung: the formula against a simulation."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numerics.deadline import time_limit
from numerics.errors import InputError, Undefined
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.prediction import NUMBER, Prediction
from numerics.evaluation.wide import Logs
from numerics.model import Model, Support
from numerics.parameters import Real
from numerics.simulation.driver import Sample, draw
from numerics.simulation.simulator import Simulator
from numerics.simulation.tally import BATCHES, Batch, Histogram, Tally
from verify.checks.statistical.points import Point, points_for
from verify.checks.statistical.simulated import judge_sample
from verify.checks.statistical.statements import simulated_statement
from verify.checks.statistical.tallies import Drawn
from verify.core.claim import Context
from verify.core.evidence import Evidence, Verdict
from verify.core.scope import Scope
from verify.formulas.attained import within_sample
from verify.formulas.examination import Examination
from verify.formulas.search import Search
from verify.formulas.setting import Setting
from verify.formulas.truth import LARGEST_IN_FLOATS

TRIALS = 6
"""The most. Two are run, and the rest where few cases could be compared exactly."""
TOLERANCE = 0.05

FIRINGS = {"quick": 2 * 10**7, "full": 10**9}
SECONDS = {"quick": 8.0, "full": 300.0}
"""CPU time for one simulation, and again for the formula's values."""
_AVALANCHES = {"quick": 10**6, "full": 3 * 10**7}
_MOST_UNITS = 10**5
_CAP = 10**4
_USUAL_TRIALS = 2
_FEW_CUT_OFF = 0.02
_MOST_UNITS_UNASKED = 300
_SHORTEST_TABLE = 8
_SHARE_A_TABLE = 0.04
_PILOTS = (20, 2000)
_TIMES_THE_PILOT = 10
_NO_VALUE = np.array([np.nan])

Trial = Callable[[Search, Setting, Context], Evidence]


class _Hurried(ClosedForm):
    """Refuses a table that is slow to fill, so that the test pools the tail instead."""

    seconds = math.inf
    """For a table longer than any before it."""
    _longest = _SHORTEST_TABLE

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        with time_limit(self.seconds if len(points) > self._longest else math.inf):
            logs = super()._logs(points)
        self._longest = max(self._longest, len(points))
        return logs


def simulation(examination: Examination, context: Context) -> Iterator[Evidence | str]:
    quantity = examination.search.question.quantity
    if quantity.simulated or quantity.stated:
        yield from trials(examination, context, _trial if quantity.simulated else _statement_trial)


def trials(examination: Examination, context: Context, trial: Trial) -> Iterator[Evidence | str]:
    """An undecided simulation is a note, unless no other rung has seen what it could not."""
    search, obstacles, outlying = examination.search, {}, examination.outlying
    for setting in _to_simulate(examination):
        try:
            evidence = trial(search, setting, context)
        except InputError as error:
            obstacles[str(error)] = search.describe(setting)
        else:
            if evidence.verdict is not Verdict.INCONCLUSIVE:
                yield evidence
            elif (examination.narrow or setting in outlying) and _is_often_cut_off(evidence):
                hint = "Nothing else reaches such parameters; leave them out with --assume."
                yield replace(evidence, summary=f"{evidence.summary} {hint}")
            else:
                yield evidence.summary
            if evidence.verdict is Verdict.REFUTED:
                return
            if evidence.verdict is Verdict.AGREES and evidence.details.get("varies"):
                assert evidence.scope
                examination.note_simulated(setting, evidence.scope.tested)
    yield from (f"Not simulated at {where}: {why}." for why, where in obstacles.items())


def _is_often_cut_off(evidence: Evidence) -> bool:
    counts = evidence.details
    return bool(counts.get("censored", 0) > _FEW_CUT_OFF * counts.get("avalanches", 0))


def _to_simulate(examination: Examination) -> list[Setting]:
    search = examination.search
    candidates = [*search.simulated[:1], *search.simulated[::-1], search.first.values]
    usual = _distinct(search.settings(candidates))[:_USUAL_TRIALS]
    unseen = examination.skipped if examination.narrow else examination.outlying
    unseen = list(filter(_fits_floats, unseen))
    left = [x for x in unseen if x.size <= _MOST_UNITS_UNASKED]
    left = sorted(left or unseen, key=lambda setting: setting.size)
    spread = left[:: len(left) // TRIALS + 1]
    return _distinct([*usual, *_furthest(search, left), *spread])[:TRIALS]


def _furthest(search: Search, settings: Sequence[Setting]) -> Iterator[Setting]:
    """The usual cases lie within 1 of a range's lower end, so a wide one also needs its top."""
    for name, kind in search.question.ranges.items() if settings else ():
        if isinstance(kind, Real) and kind.is_spanned and kind.most - kind.least > 1:
            yield max(settings, key=lambda setting: setting.values[name])


def _fits_floats(setting: Setting) -> bool:
    """A value such as 1 − 10⁻⁴⁰, beside a switch, would be simulated on the switch itself."""
    reals = (x for x in setting.values.values() if isinstance(x, Fraction))
    return all(abs(x.numerator) < LARGEST_IN_FLOATS for x in reals)


def _distinct(settings: Iterable[Setting]) -> list[Setting]:
    """One simulation serves every value of a statement's whole letters."""
    found: dict[str, Setting] = {}
    for setting in dict.fromkeys(settings):
        reals = [x for x in setting.case.extras.values() if not isinstance(x, int)]
        found.setdefault(f"{setting.model} {reals}", setting)
    return list(found.values())


def _trial(search: Search, setting: Setting, context: Context) -> Evidence:
    model, formula = setting.model, setting.claimed.formula
    quantity, support, longest = search.question.quantity, setting.claimed.support, None
    sampled = partial(_kept_sample if setting.portable else _sample, model, context)
    first, last = setting.ends
    if support and not model.states_support:
        first, last = within_sample(quantity, model, sampled()) or support
        support, longest = Support(first, None), last and last - first + 1
    if not all(map(setting.allows, range(first, min(last or _CAP, _MOST_UNITS) + 1))):
        raise InputError(f"the formula is not claimed for every {formula.variable}")
    variable, sample = str(quantity.observable), sampled()

    claimed = _Hurried(formula, setting.resolved, support)
    claimed.seconds = SECONDS[context.profile] * _SHARE_A_TABLE

    def predict(moved: Model) -> Prediction:
        values = {**moved.resolved(), **setting.case.extras}
        return claimed if moved is model else ClosedForm(formula, values, claimed.support)

    tally = getattr(sample, variable)
    comparison = Drawn(tally, variable, context.level, search.subject.point(setting.case))
    with time_limit(SECONDS[context.profile]):
        evidence = judge_sample(comparison, model, predict, TOLERANCE, longest)
        if support is None and tally.censored:
            evidence = _below_the_censored_mean(comparison, model, predict) or evidence
    evidence = replace(evidence, scope=Scope.spanning([search.coordinates(setting)]))
    if evidence.verdict is not Verdict.AGREES:
        return evidence
    summary = f"Fits {sample.avalanches:,} avalanches at {search.describe(setting)}"
    if gap := evidence.details.get("resolution"):
        summary += f", to within {gap:.2g}"
    details = {**evidence.details, "test": evidence.summary}
    return replace(evidence, summary=f"{summary}.", details=details)


def _below_the_censored_mean(
    drawn: Drawn, model: Model, predict: Callable[[Model], Prediction]
) -> Evidence | None:
    """Censoring only lowers a mean, so a claim that is lower still is refuted all the same."""
    nothing = Batch.of(np.zeros(0, int)).ended
    batches = tuple(Batch(Histogram.merged(x), nothing) for x in drawn.tally.batches)
    as_ended = replace(drawn, tally=replace(drawn.tally, batches=batches))
    values, counts = as_ended.tally.whole.ended
    if not predict(model).logs().values[0] < np.average(values, weights=counts):
        return None
    evidence = judge_sample(as_ended, model, predict, TOLERANCE)
    if evidence.verdict is not Verdict.REFUTED or not (found := evidence.counterexample):
        return None
    return replace(
        evidence,
        summary=f"{evidence.summary} Of these {drawn.tally.censored:,} were cut off at the cap.",
        counterexample=replace(found, actual=f"at least {found.actual}"),
        details={**evidence.details, **drawn.details},
    )


def _statement_trial(search: Search, setting: Setting, context: Context) -> Evidence:
    model, statement = setting.model, search.question.quantity.stated
    assert statement
    simulator = model.simulator(cap := cap_for(model))
    avalanches = affordable(simulator, context)
    pilot = pilot_for(simulator, avalanches, context)
    claimed: dict[tuple[tuple[str, Any], ...], float] = {}
    seen = within_sample(search.question.quantity, model, pilot)
    with time_limit(SECONDS[context.profile]):
        for moved, at, points in points_within(search, setting, pilot.size, pilot.duration):
            for x, point, value in zip(at, points, _floats(moved.claimed, at), strict=True):
                if moved.holds(x) and (not seen or seen.first <= x <= (seen.last or 0)):
                    claimed[tuple(point.items())] = value
    # Where the formula has no value, the exact rungs have their say.
    claimed = {point: value for point, value in claimed.items() if math.isfinite(value)}
    if not claimed:
        raise InputError("the formula has no value at the points that a simulation reaches")
    points = list(map(dict, claimed))
    drawn = simulated_statement(context, model, statement, points, avalanches, cap)
    return drawn.judged(list(claimed.values()))


def pilot_for(simulator: Simulator, avalanches: int, context: Context) -> Sample:
    """A run of its own, which shows where one of so many avalanches has something to say."""
    return draw(simulator, -(-avalanches // _TIMES_THE_PILOT), context.stream("points"), 1)


def points_within(
    search: Search, setting: Setting, size: Tally, duration: Tally, pool: bool = False
) -> Iterator[tuple[Setting, Sequence[Any], list[Point]]]:
    """Every letter that is searched and whole ranges, at the setting's model.

    Each setting comes with the values of its variable, and with the same as whole points.
    """
    question, model = search.question, setting.model
    statement, declared = question.quantity.stated, model.declared()
    assert statement
    others = [name for name in question.wholes if name not in declared]
    variable = [x for x in statement.letters if x not in {*declared, *setting.case.extras}]
    pool = pool and not others and not setting.restricts_variable
    wanted = points_for(statement, [*others, *variable], size, duration, pool)
    for values, group in groupby(wanted, lambda point: {x: point[x] for x in others}):
        moved = search.setting(setting.values | values, infinite=True)
        if moved and moved.model == model:
            at = moved.allowed(point[variable[0]] for point in group) if variable else NUMBER
            yield moved, at, [{**moved.case.extras, **dict.fromkeys(variable, x)} for x in at]


def _floats(claimed: ClosedForm, at: Sequence[int]) -> NDArray[np.float64]:
    """NaN where there is no value."""
    try:
        return claimed.logs(at).values
    except Undefined:
        return np.concatenate([_floats(claimed, [x]) for x in at]) if len(at) > 1 else _NO_VALUE


def _sample(model: Model, context: Context) -> Sample:
    simulator = model.simulator(cap_for(model))
    return context.sample(simulator, affordable(simulator, context), str(model))


def cap_for(model: Model) -> int | None:
    largest = model.support("size").last
    if largest is not None and largest > _MOST_UNITS:
        raise InputError(f"this rung takes up to {_MOST_UNITS:,} units")
    return None if largest else _CAP


_kept_sample = lru_cache(maxsize=64)(_sample)


def affordable(simulator: Simulator, context: Context) -> int:
    """As many avalanches as the firings and the time allow, going by pilots of their own."""
    stream, seconds = context.stream("pilot"), SECONDS[context.profile]
    with time_limit(seconds / BATCHES):  # Each batch repeats the burn-in that this may measure.
        simulator.prepare()
    draw(simulator, 1, stream, 1)  # Compiling takes time, but says nothing of the pace.
    for length in _PILOTS:
        started = time.process_time()
        pilot = draw(simulator, length, stream, 1).size.whole
        in_time = length * seconds / max(time.process_time() - started, 1e-6)
        if in_time < _PILOTS[-1] / 10:
            raise InputError(f"too few avalanches can be simulated in {seconds:g} s")
    values, counts = Histogram.merged(pilot)
    each = np.average(values, weights=counts) + 1
    return int(min(FIRINGS[context.profile] / each, _AVALANCHES[context.profile], in_time))
