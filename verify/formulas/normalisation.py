"""A law is nowhere negative, and sums to 1. This needs no truth to compare with."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from numerics.deadline import time_limit
from numerics.errors import InputError
from numerics.precision import has_digits
from verify.checks.comparison import DIGITS
from verify.core.evidence import Counterexample, Evidence, Kind, Verdict
from verify.core.scope import Scope
from verify.core.wording import counted
from verify.formulas.search import Search
from verify.formulas.setting import Setting
from verify.formulas.values import CONTEXT, WORK

_CASES = 12
_LONGEST = 300


def normalisation(search: Search, seconds: float) -> Iterator[Evidence]:
    """Cases where the formula has no value somewhere are left to the comparisons."""
    if not (search.question.quantity.is_law and search.question.model.states_support):
        return
    checked = 0
    spread = [*search.small[:: len(search.small) // 6 + 1], *search.simulated, *search.large]
    for setting in islice(dict.fromkeys(search.settings(spread)), _CASES):
        first, last = setting.known.support or (0, None)
        if last is None or last > _LONGEST or not all(map(setting.allows, range(first, last + 1))):
            continue
        try:
            with time_limit(seconds / _CASES):
                fault = _fault(search, setting, range(first, last + 1))
        except InputError:
            continue
        if fault:
            yield fault
            return
        checked += 1
    if checked:
        summary = f"Nowhere negative, and sums to 1: {counted(checked, 'case')}."
        yield Evidence(Kind.NUMERIC, Verdict.AGREES, summary, details={"cases": checked})


def _fault(search: Search, setting: Setting, points: range) -> Evidence | None:
    claimed, sharp = setting.claimed, partial(has_digits, digits=DIGITS + 5)
    enclose = claimed.encloser(DIGITS + 5, WORK)
    found = [enclose(claimed.formula.expression, claimed.point(at), sharp, 0) for at in points]
    values = [enclosure.value for enclosure in found]
    if (least := min(values)) < 0:
        ends, summary = [points[values.index(least)]], "Takes a negative value."
        texts = CONTEXT.nstr(least, 15), "a probability"
        example = search.subject.counterexample(setting.case, ends[0], *texts)
    elif abs((total := CONTEXT.fsum(values)) - 1) * 10**DIGITS > 1:
        ends, summary = [points[0], points[-1]], "Does not sum to 1."
        text = CONTEXT.nstr(total, 15 if abs(total - 1) > 1e-10 else DIGITS + 3)
        example = Counterexample(search.subject.point(setting.case), text, "1")
    else:
        return None
    if any(enclosure.estimated for enclosure in found):
        summary += " Its error is an estimate."
    scope = Scope.spanning(search.coordinates(setting, at) for at in ends)
    return Evidence(Kind.NUMERIC, Verdict.REFUTED, summary, example, scope=scope)
