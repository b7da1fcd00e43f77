"""Saying what is off in a refuted formula. Advice is given only if following it works."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from sympy import Add, Function, Mul, Rational

from derivations.scope import Definition
from numerics.catalogue import models, quantities
from numerics.deadline import time_limit
from numerics.errors import InputError
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.prediction import Prediction
from verify.checks.comparison import DIGITS, probes
from verify.core.claim import Profile
from verify.formulas.examination import SECONDS
from verify.formulas.question import Question
from verify.formulas.remedies import holds, narrower_domain
from verify.formulas.search import Search
from verify.formulas.setting import Setting
from verify.formulas.values import CONTEXT, WORK, Refutation, real

_WITNESSES = 4
_SHARE_A_VALUE = 0.04  # of a rung's time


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
        return [at for at, ours, true in rows if not _same([ours], [true])]


def diagnose(search: Search, refutation: Refutation, profile: Profile) -> list[str]:
    with time_limit(6 * SECONDS[profile]):
        is_infinite = refutation.mismatch.infinite
        found = [] if is_infinite else _Diagnosis(search, refutation, profile).guesses()
        return [*found, *narrower_domain(search, refutation, profile)]


class _Diagnosis:
    def __init__(self, search: Search, refutation: Refutation, profile: Profile) -> None:
        self._search, self._question, self._profile = search, search.question, profile
        refuted, self._refuted_at = refutation.setting, refutation.mismatch.at
        others = list(islice(search.settings([*search.small[::-3], *search.small]), 20))
        # A fault that shows only far out needs a second, larger witness.
        larger = search.settings([search.scaled(refuted.values, 2)])
        settings = dict.fromkeys([*others, refuted, *larger])
        self._witnesses = list(islice(filter(None, map(self._witness, settings)), _WITNESSES))

    def guesses(self) -> list[str]:
        guesses = self._printed_form, self._another_law, self._factor, self._shift, self._one_point
        return [text for guess in guesses if self._witnesses and (text := guess())]

    def _values(self, prediction: Prediction, points: Sequence[int]) -> list[Any] | None:
        try:
            with time_limit(SECONDS[self._profile] * _SHARE_A_VALUE):
                return [real(value) for value in prediction.precise(DIGITS + 5, points, WORK)]
        except InputError:
            return None

    def _witness(self, setting: Setting) -> Witness | None:
        usual, at = probes(setting.known), self._refuted_at
        points = list(filter(setting.holds, sorted({*usual[:12], *usual[-1:], at, at + 1})))
        actual = self._values(setting.known, points) if points else None
        claimed = actual and self._values(setting.claimed, points)
        if not claimed or not actual or _same(claimed, actual):
            return None
        return Witness(setting, points, claimed, actual)

    def _matches(self, predict: Callable[[Setting], Prediction]) -> bool:
        try:
            return all(
                _same(w.claimed, self._values(predict(w.setting), w.points))
                for w in self._witnesses
            )
        except InputError:
            return False

    def _holds_as(self, **changes: Any) -> bool:
        return holds(self._question.with_formula(**changes), self._profile)

    def _printed_form(self) -> str | None:
        known = self._witnesses[0].setting.known
        if not isinstance(known, ClosedForm) or known.formula.printed is None:
            return None
        printed = known.formula.as_printed()
        if not self._matches(lambda x: ClosedForm(printed, x.resolved, x.known.support)):
            return None
        return (
            f"This is {printed.source} as printed; `verify show {known.formula.id}` has what holds."
        )

    def _another_law(self) -> str | None:
        question = self._question
        given = self._witnesses[0].setting.model.parameters.keys()
        named = {*question.pins, *question.ties, *question.mentioned} - {question.variable}
        for model in models().values():
            needed = {name for name, spec in model.declared().items() if spec.required}
            # A model's quantities are slow to import, so its parameters are looked at first.
            fits = needed <= given and named <= model.declared().keys()
            for quantity in quantities(model).values() if fits else ():
                alike = quantity.name == question.quantity.name
                if alike == (model is question.model) or quantity.extras:
                    continue
                other = replace(question, model=model, quantity=quantity)
                is_equal = named <= other.declared.keys() and self._matches(partial(_law, other))
                if is_equal and holds(other, self._profile):
                    return f"It equals the {quantity.name} of {model.name} instead."
        return None

    def _factor(self) -> str | None:
        factors = []
        for witness in self._witnesses:
            pairs = zip(witness.claimed, witness.actual, strict=True)
            factor = next((ours / true for ours, true in pairs if true), None)
            if not factor or not _same(witness.claimed, [factor * x for x in witness.actual]):
                return None
            factors.append(factor)
        several_points = any(len(witness.points) > 1 for witness in self._witnesses)
        tried = "Where it was found wrong, it is off by"
        if _same(factors, factors[:1] * len(factors)) and (several_points or len(factors) > 1):
            times, exact = _factor_text(factors[0]), _as_fraction(factors[0])
            expression = self._question.formula.expression
            if exact and self._holds_as(
                expression=Mul(Rational(1 / exact), expression, evaluate=False)
            ):
                return f"It is off by a constant factor: it is {times} times the true value."
            return f"{tried} a constant factor: it is {times} times the true value."
        if several_points:
            name = self._question.variable
            return f"{tried} a factor that does not depend on {name}, as a normalisation does."
        return None

    def _shift(self) -> str | None:
        formula = self._question.formula
        for step in (1, -1):
            pairs = [
                (ours, witness.actual[witness.points.index(at + step)])
                for witness in self._witnesses
                for at, ours in zip(witness.points, witness.claimed, strict=True)
                if at + step in witness.points
            ]
            if len(pairs) < 2 or not _same(*zip(*pairs, strict=True)):
                continue
            shifted, name = Function("the formula"), formula.variable
            clauses = (*formula.definitions, Definition(shifted(name), formula.expression))
            if self._holds_as(expression=shifted(Add(name, -step)), definitions=clauses):
                where = f"its value at {name} is the true value at {name}{step:+d}"
                return f"It is shifted by one: {where}."
        return None

    def _one_point(self) -> str | None:
        witnesses = self._witnesses
        if any(len(w.wrong) != 1 for w in witnesses) or all(len(w.points) == 1 for w in witnesses):
            return None
        name, at = self._question.variable, witnesses[0].wrong[0]
        if all(witness.wrong == [at] for witness in witnesses):
            if at != self._refuted_at:  # A difference too small for the witnesses to show.
                return None
            return f"Among the values tried, it is wrong only at {name}={at}."
        for size in self._search.size_names:
            if all(w.wrong == [w.setting.model.parameters.get(size)] for w in witnesses):
                return f"Among the values tried, it is wrong only at {name}={size}."
        ends = (w.setting.known.support and w.setting.known.support.last for w in witnesses)
        if all(w.wrong == [last] for w, last in zip(witnesses, ends, strict=True)):
            return f"Among the values tried, it is wrong only at the largest {name}."
        return None


def _law(other: Question, setting: Setting) -> Prediction:
    """Another quantity, at the parameters that it shares with the setting."""
    shared = {name: x for name, x in setting.model.parameters.items() if name in other.declared}
    law = other.quantity.predict(other.quantity.split(other.model, shared)[0])
    if len({(x.support is None, len(x.labels or ())) for x in (law, setting.known)}) > 1:
        raise InputError("the two quantities range over different things")
    return law


def _as_fraction(factor: Any) -> Fraction | None:
    if not 1e-30 < abs(factor) < 1e30:
        return None
    decimal = Fraction(CONTEXT.nstr(factor, 25))
    return next(
        (x for x in (decimal.limit_denominator(1000), decimal) if _same([x], [factor])), None
    )


def _factor_text(factor: Any) -> str:
    if (simple := _as_fraction(factor)) and simple.denominator <= 1000:
        return str(simple)
    if abs(factor - 1) < 1e-4:
        return f"1 {'+' if factor > 1 else '−'} {CONTEXT.nstr(abs(factor - 1), 6)}"
    return CONTEXT.nstr(factor, 10)


def _same(first: Sequence[Any] | None, second: Sequence[Any] | None) -> bool:
    if not first or not second:
        return False
    pairs = zip(map(real, first), map(real, second), strict=True)
    return all(abs(ours - true) * 10**DIGITS <= abs(true) for ours, true in pairs)
