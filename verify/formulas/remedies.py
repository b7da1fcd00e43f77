"""Pins and assumptions under which a refuted formula holds. Each is judged before it is offered."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, product

from sympy import Gt, Lt, Rational

from numerics.deadline import time_left
from numerics.errors import InputError
from numerics.evaluation.closed_form import ClosedForm
from numerics.parameters import Whole, as_text
from verify.core.claim import Profile
from verify.formulas.asked import symbol_for
from verify.formulas.examination import DEEP_CASE, Examination
from verify.formulas.question import Question
from verify.formulas.rungs import climb
from verify.formulas.search import Search
from verify.formulas.values import Refutation


def holds(question: Question, profile: Profile) -> bool:
    """Whether it passes every exact comparison."""
    return _passed(_examined(question, profile))


def narrower_domain(search: Search, refutation: Refutation, profile: Profile) -> Iterator[str]:
    """A formula that leaves a parameter out may be meant for its default, or for N = inf."""
    question, passes = search.question, partial(holds, profile=profile)
    if assumption := finite_part(search, refutation, passes):
        yield f"It holds with {assumption}."
        return
    usual = {}
    known = search.first.known
    felt = set(map(str, known.parameters)) if isinstance(known, ClosedForm) else question.searched
    for name, kind in question.ranges.items():
        spec, endless = question.declared[name], isinstance(kind, Whole) and kind.infinite
        if name not in question.mentioned and (endless or (name in felt and not spec.required)):
            usual[name] = math.inf if endless else spec.default
    for names in (names for count in (1, 2, 3) for names in combinations(usual, count)):
        pins = {name: usual[name] for name in names}
        pinned = replace(question, pins={**question.pins, **pins})
        examination = _examined(pinned, profile, earlier=refutation)
        assumption = None
        if examination and examination.refutation:
            assumption = finite_part(examination.search, examination.refutation, passes)
        if assumption or _passed(examination):
            words = [f"{name}={as_text(value)}" for name, value in pins.items()]
            yield f"It holds with {' '.join(filter(None, [*words, assumption]))}."
            return


def finite_part(
    search: Search, refutation: Refutation, passes: Callable[[Question], bool]
) -> str | None:
    """The option that leaves out the parameters at which the truth is infinite."""
    if not refutation.mismatch.infinite:
        return None
    question, values = search.question, refutation.setting.values
    for name, value in values.items():
        if not search.setting(values | {name: search.first.values[name]}):
            continue  # It is not this parameter that makes the truth infinite.
        symbol = symbol_for(name, question.declared[name])
        bounds = dict.fromkeys([Fraction(1), value]) if value != math.inf else ()
        for bound, relation in product(bounds, (Lt, Gt)):
            if relation(Rational(value), Rational(bound)):
                continue
            domain = (*question.formula.domain, relation(symbol, Rational(bound)))
            if passes(question.with_formula(domain=domain)):
                return f"--assume '{name} {relation.rel_op} {as_text(bound)}'"
    return None


def _examined(
    question: Question, profile: Profile, earlier: Refutation | None = None
) -> Examination | None:
    """None if it is no valid question, or if there is no time left."""
    if time_left() < 0:
        return None
    try:
        examination = Examination(Search(question), profile)
        if earlier:  # It starts where a like question was refuted, with this question's pins.
            values = {name: earlier.setting.values[name] for name in question.searched}
            setting = examination.search.setting(values, infinite=True)
            if setting and setting.holds(earlier.mismatch.at):
                examination.at(setting, earlier.mismatch.at, DEEP_CASE)
        return climb(examination)
    except InputError:
        return None


def _passed(examination: Examination | None) -> bool:
    if examination is None or time_left() < 0:
        return False
    doubt = examination.obstacle or examination.untested or examination.unfelt_bound()
    return bool(examination.results()) and not (examination.refutation or doubt)
