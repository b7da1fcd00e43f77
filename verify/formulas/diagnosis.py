"""Saying what is off in a refuted formula. Each guess is tested before it is offered."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice
from typing import Any

from numerics.catalogue import models, quantities
from numerics.errors import InputError
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.prediction import Prediction
from numerics.parameters import Whole, as_text
from verify.checks.comparison import probes
from verify.formulas.search import Search, Setting
from verify.formulas.values import CONTEXT, compare_at, same, values_of

_WITNESSES = 4


@dataclass(frozen=True)
class Witness:
    """A setting at which both sides are known, and differ somewhere."""

    setting: Setting
    points: Sequence[int]
    claimed: Sequence[Any]
    actual: Sequence[Any]

    @property
    def wrong(self) -> list[int]:
        rows = zip(self.points, self.claimed, self.actual, strict=True)
        return [at for at, ours, true in rows if not same([ours], [true])]


def diagnose(search: Search, refuted: Setting, at: int) -> list[str]:
    others = list(islice(search.settings([*search.small[::-3], *search.small]), 20))
    # A fault that shows only far out needs a second, larger witness.
    larger = search.settings([search.scaled(refuted.values, 2)])
    found = (_witness(setting, at) for setting in (*others, refuted, *larger))
    witnesses = list(islice(filter(None, found), _WITNESSES))
    guesses = (_printed_form, _another_law, _factor, _shift, _single_point)
    sentences = [text for guess in guesses if witnesses and (text := guess(search, witnesses))]
    return [*sentences, *_holds_when_pinned(search, refuted)]


def _witness(setting: Setting, at: int) -> Witness | None:
    support = setting.known.support
    extra = [at] if support and support.first <= at <= (support.last or at) else []
    points = [
        point
        for point in sorted({*probes(setting.known)[:12], *probes(setting.known)[-1:], *extra})
        if setting.allows(point)
    ]
    claimed, actual = values_of(setting.claimed, points), values_of(setting.known, points)
    if not claimed or not actual or same(claimed, actual):
        return None
    return Witness(setting, points, claimed, actual)


def _matches(witnesses: Sequence[Witness], predict: Callable[[Setting], Prediction]) -> bool:
    try:
        return all(same(w.claimed, values_of(predict(w.setting), w.points)) for w in witnesses)
    except InputError:
        return False


def _printed_form(search: Search, witnesses: Sequence[Witness]) -> str | None:
    known = witnesses[0].setting.known
    if not isinstance(known, ClosedForm) or known.formula.printed is None:
        return None
    printed = known.formula.as_printed()

    def predict(setting: Setting) -> Prediction:
        return ClosedForm(
            printed, {**setting.case.model.resolved(), **setting.case.extras}, setting.known.support
        )

    if not _matches(witnesses, predict):
        return None
    return f"This is {printed.source} as printed; `verify show {known.formula.id}` has what holds."


def _another_law(search: Search, witnesses: Sequence[Witness]) -> str | None:
    question = search.question
    for model in models().values():
        given = witnesses[0].setting.case.model.parameters.keys()
        needed = {name for name, spec in model.declared().items() if spec.required}
        for quantity in quantities(model).values() if needed <= given else ():
            alike = quantity.name == question.quantity.name
            if alike == (model is question.model) or quantity.extras:
                continue

            def predict(
                setting: Setting, model: Any = model, quantity: Any = quantity
            ) -> Prediction:
                values = setting.case.model.parameters
                shared = {name: value for name, value in values.items() if name in model.declared()}
                other = quantity.predict(quantity.split(model, shared)[0])
                shapes = {(p.support is None, p.labels is None) for p in (other, setting.known)}
                if len(shapes) > 1 or len(other.labels or ()) != len(setting.known.labels or ()):
                    raise InputError("the two quantities range over different things")
                return other

            if _matches(witnesses, predict):
                return f"It equals the {quantity.name} of {model.name} instead."
    return None


def _factor(search: Search, witnesses: Sequence[Witness]) -> str | None:
    factors = []
    for witness in witnesses:
        pairs = list(zip(witness.claimed, witness.actual, strict=True))
        factor = next((ours / true for ours, true in pairs if true), None)
        if not factor or not same(witness.claimed, [factor * true for true in witness.actual]):
            return None
        factors.append(factor)
    several_points = any(len(witness.points) > 1 for witness in witnesses)
    if same(factors, factors[:1] * len(factors)) and (several_points or len(factors) > 1):
        times = _factor_text(factors[0])
        return f"It is off by a constant factor: it is {times} times the true value."
    if several_points:
        name = search.question.quantity.variable
        return f"It is off by a factor that does not depend on {name}: check its normalisation."
    return None


def _factor_text(factor: Any) -> str:
    simple = (
        Fraction(CONTEXT.nstr(factor, 30)).limit_denominator(1000)
        if 1e-9 < abs(factor) < 1e9
        else 0
    )
    if same([simple], [factor]):
        return str(simple)
    if abs(factor - 1) < 1e-4:
        return f"1 {'+' if factor > 1 else '−'} {CONTEXT.nstr(abs(factor - 1), 6)}"
    return CONTEXT.nstr(factor, 10)


def _shift(search: Search, witnesses: Sequence[Witness]) -> str | None:
    name = search.question.quantity.variable
    for step in (1, -1):
        pairs = [
            (ours, witness.actual[witness.points.index(at + step)])
            for witness in witnesses
            for at, ours in zip(witness.points, witness.claimed, strict=True)
            if at + step in witness.points
        ]
        if len(pairs) > 1 and same(*zip(*pairs, strict=True)):
            return (
                f"It is shifted by one: its value at {name} is the true value at {name}{step:+d}."
            )
    return None


def _single_point(search: Search, witnesses: Sequence[Witness]) -> str | None:
    if not all(len(w.wrong) == 1 for w in witnesses) or all(len(w.points) == 1 for w in witnesses):
        return None
    name, at = search.question.quantity.variable, witnesses[0].wrong[0]
    if all(witness.wrong == [at] for witness in witnesses):
        return f"Among the values tried, it is wrong only at {name}={at}."
    if all(w.wrong == [w.setting.case.model.parameters.get("N")] for w in witnesses):
        return f"Among the values tried, it is wrong only at {name}=N."
    if all(
        w.setting.known.support and w.wrong == [w.setting.known.support.last] for w in witnesses
    ):
        return f"Among the values tried, it is wrong only at the largest {name}."
    return None


def _holds_when_pinned(search: Search, refuted: Setting) -> Iterator[str]:
    """A formula that leaves a parameter out may be meant for its default, or for N = inf."""
    question = search.question
    usual = {}
    for name in question.searched:
        spec = question.declared[name]
        endless = isinstance(spec.kind, Whole) and spec.kind.infinite
        if name not in question.mentioned and (endless or not spec.required):
            usual[name] = math.inf if endless else spec.default
    choices = (names for count in (1, 2) for names in combinations(usual, count))
    for names in choices:
        pins = {name: usual[name] for name in names}
        spread = [refuted.values, *search.small[::-7], *search.large]
        with suppress(InputError):
            settings = list(islice(search.settings(values | pins for values in spread), 12))
            compared = (compare_at(s.claimed, s.known, probes(s.known)[:8]) for s in settings)
            if settings and not any(result.mismatches for result in compared):
                words = " ".join(f"{name}={as_text(value)}" for name, value in pins.items())
                yield f"It held in a few cases with {words}: pin that if it is meant."
                return
