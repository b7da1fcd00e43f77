"""The last rung: one model's simulation against the other's."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from numerics.errors import InputError
from numerics.simulation.sums import Summing
from numerics.simulation.tally import Tally
from verify.checks.statistical.points import recipes_for
from verify.checks.statistical.statements import DrawnStatement
from verify.comparing.pair import Pair
from verify.core.claim import Context
from verify.core.evidence import Evidence
from verify.formulas.examination import Examination
from verify.formulas.search import Search
from verify.formulas.setting import Setting
from verify.formulas.simulation import affordable, cap_for, pilot_for, points_within, trials
from verify.statistics.statement import Beside, Estimates


def simulation(examination: Examination, context: Context) -> Iterator[Evidence | str]:
    if examination.search.question.quantity.stated:
        yield from trials(examination, context, _trial)


def _trial(search: Search, setting: Setting, context: Context) -> Evidence:
    pair, statement = setting.model, search.question.quantity.stated
    assert isinstance(pair, Pair) and statement
    models = pair.first, pair.second
    caps = [cap_for(model) for model in models]
    plain = [model.simulator(cap) for model, cap in zip(models, caps, strict=True)]
    avalanches = min(affordable(simulator, context) for simulator in plain)
    pilots = [pilot_for(simulator, avalanches, context) for simulator in plain]
    size, duration = (
        Tally(tuple(x for pilot in pilots for x in getattr(pilot, count).batches), False)
        for count in ("size", "duration")
    )
    within = points_within(search, setting, size, duration, pool=True)
    if not (points := [point for _, _, found in within for point in found]):
        raise InputError("what is assumed leaves none of the points that a simulation reaches")
    summing = Summing(recipes_for(pair, statement, points))

    def estimated(side: int) -> Estimates:
        simulator = models[side].simulator(caps[side], generations=summing.generations)
        sample = context.sample(simulator, avalanches, f"{side} {pair}", summing)
        return Estimates(summing, sample.sums, sample.size, models[side].support("size").last)

    claimed, actual = estimated(0), estimated(1)
    both = Beside(summing, actual.batches, actual.tally, actual.largest, reference=claimed)
    drawn = DrawnStatement.of(both, statement, points, pair, context.level)
    found = replace(drawn, against=pair.first.name).judged(np.nan_to_num(claimed.value))
    censored = max(claimed.tally.censored, actual.tally.censored)  # Either can hide a value.
    return replace(found, details={**found.details, "censored": censored})
