"""The rung that compares a formula with the truth on every side of its switches."""

from collections import Counter
from collections.abc import Hashable

from numerics.deadline import time_left, time_limit
from verify.formulas.examination import USUAL_CASE, Examination, cost
from verify.formulas.setting import Place
from verify.formulas.suspects import Survey, in_words

_TRIES_A_REGION = 3

Regions = frozenset[Hashable]


def every_region(exam: Examination) -> None:
    with time_limit(2 * exam.seconds):
        survey = exam.suspects.survey()
    everywhere = frozenset.intersection(*survey.places.values() or [frozenset()])
    places = {
        place: _with_usual(exam, place, survey.places[place] - everywhere)
        for place in sorted(survey.places, key=lambda place: (cost(place.setting), place.at))
    }
    missing = set().union(*places.values())
    tries: Counter[Hashable] = Counter()
    for place, regions in places.items():
        wanted = [region for region in regions & missing if tries[region] < _TRIES_A_REGION]
        tries.update(wanted)
        if wanted and exam.at(*place, 1):
            missing -= regions
            exam.sweep(place.setting, USUAL_CASE)
    with time_limit(exam.seconds):
        for place, regions in places.items():
            within = time_left() > 0 and exam.affordable(place.setting)
            if within and exam.at(*place, 4 * USUAL_CASE):
                missing -= regions
    if exam.refutation:
        return
    for place in (Place(x.setting, at) for x in exam.results() for at in x.points[:40]):
        if not missing or time_left() < 0:
            break
        missing -= _with_usual(exam, place, exam.suspects.regions(place))
    exam.untested = _untested(exam, survey, [x for x in places if places[x] & missing])


def _with_usual(exam: Examination, place: Place, regions: Regions) -> Regions:
    """A region is owed a usual coupling too: at sigma = 1, any power of sigma would pass."""
    is_special = exam.search.is_special(place.setting.values)
    return regions if is_special else regions | {("usual", region) for region in regions}


def _untested(exam: Examination, survey: Survey, missed: list[Place]) -> str | None:
    for place in missed:
        return f"It switches where it cannot be compared, as at {exam.search.describe(*place)}."
    for switch in survey.unseen:
        return f"It switches where {in_words(switch)}, and not every such point was reached."
    return None if survey.complete else "It has more switches than there was time to follow."
