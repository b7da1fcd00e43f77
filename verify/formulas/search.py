"""Choosing the parameters at which a user's formula is tried."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, count, islice
from typing import Any

import numpy as np
from gmpy2 import mpq
from sympy import Expr

from derivations.scope import Scope
from numerics.budget import BRISK, Budget
from numerics.errors import Infinite, InputError, InvalidDraw, TooLarge, Undefined
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.enclosure import Rounder
from numerics.evaluation.expressions import is_rational
from numerics.evaluation.interpreter import Interpreter
from numerics.evaluation.prediction import Prediction
from numerics.model import Model, Role
from numerics.parameters import Real, Whole, as_text
from numerics.rationals import to_fraction
from numerics.statements.bounds import range_of
from verify.checks.cases import Cases, cases_for
from verify.checks.subject import Case, Subject
from verify.core.claim import Context
from verify.formulas.comparer import Comparer, FormulaComparer
from verify.formulas.landmarks import beside, constants
from verify.formulas.question import Question
from verify.formulas.setting import Setting, Valueless, Values
from verify.formulas.truth import Truth

_LARGEST_RANDOM = 10**6
_TIE_DIGITS = 60
_NO_CLAUSES = Scope((), Expr())


class Search:
    def __init__(self, question: Question, context: Context | None = None) -> None:
        self.question = question
        self._rng = context.stream("search").generator() if context else np.random.default_rng(0)
        self.size_names = question.model.named_for(Role.SIZE)
        self.sizes = [name for name in question.wholes if name in self.size_names]
        """The network's size, unless it is pinned."""
        self.wholes = [*self.sizes, *(name for name in question.wholes if name not in self.sizes)]
        self.letters = [name for name in self.wholes if name in question.quantity.extras]
        """The whole numbers that are the quantity's own, as t is in P(S = n, T = t)."""
        self.refusal: InputError | None = None
        """Why the first candidate that failed did so."""
        self.made: dict[str, Setting | None] = {}
        """What became of each candidate so far."""
        cases = self._cases()
        self.small, self.large = self._templates(cases.small), self._templates(cases.large)
        self.simulated = self._templates(trial.model for trial in cases.trials)

    def _cases(self) -> Cases:
        return cases_for(self.question.model).of("full")

    @property
    def has_users_model(self) -> bool:
        return not self.question.model.states_support

    def comparer(self, setting: Setting, truth: Truth) -> Comparer:
        return FormulaComparer(setting, truth)

    def name_of_truth(self, enumerated: bool) -> str:
        return "exhaustive enumeration" if enumerated else "the known law"

    @cached_property
    def subject(self) -> Subject:
        """For wording, and counterexamples with their commands."""
        return Subject(self.first.claimed.formula, self.question.model, self.question.quantity.name)

    def describe(self, setting: Setting, at: int | None = None) -> str:
        words = self.subject.describe(setting.case)
        if at is None or self.first.claimed.formula.variable is None:
            return words
        return f"{words} {self.question.variable}={at}".strip()

    def coordinates(self, setting: Setting, at: int | None = None) -> Values:
        """For a scope. A searched parameter on which neither side depends is left out."""
        question = self.question
        values = {**setting.model.parameters, **setting.case.extras}
        names = set(question.declared)
        if isinstance(setting.known, ClosedForm):
            used = map(str, setting.known.parameters | setting.claimed.parameters)
            names &= {*used, *self.size_names, *question.pins, *question.ties}
        point = {name: value for name, value in values.items() if name in names}
        if setting.known.support and at is not None:
            point[question.variable] = at
        return point

    @cached_property
    def first(self) -> Setting:
        """Any valid setting, with a finite truth if possible. There being none is bad input."""
        usual = [*self.simulated, *self.large, *self.small]
        numbers = constants(self.question.formula)
        near = (
            self.with_value(values, name, value)
            for values in usual[:: len(usual) // 4 + 1]
            for name, value in beside(self.question, numbers)
        )
        for setting in self.settings(chain(usual, islice(self.random(), 1000), near)):
            try:
                setting.model.try_out()
            except InvalidDraw as error:
                self.refusal = self.refusal or error
            else:
                return setting
        for setting in filter(None, self.made.values()):
            if setting.diverges:
                return setting
        raise self.refusal or InputError("no parameters were found within the formula's domain")

    def settings(self, candidates: Iterable[Values], infinite: bool = False) -> Iterator[Setting]:
        """The valid ones, each once."""
        seen = set()
        for values in candidates:
            if (setting := self.setting(values, infinite)) and str(setting.values) not in seen:
                seen.add(str(setting.values))
                yield setting

    def setting(self, values: Values, infinite: bool = False) -> Setting | None:
        """None if it is not valid. With `infinite`, the truth may be infinite or out of reach."""
        if (key := " ".join(f"{name}={x}" for name, x in values.items())) not in self.made:
            try:
                self.made[key] = self._setting(values)
            except InputError as error:
                self.made[key], self.refusal = None, self.refusal or error
        setting = self.made[key]
        valueless = setting and isinstance(setting.known, Valueless)
        return None if valueless and not infinite else setting

    def _setting(self, values: Values) -> Setting | None:
        question = self.question
        given = {**values, **question.pins, **self.tied(values)}
        model, extras = question.quantity.split(question.model, given)
        resolved = model.resolved() | extras
        if not self._letters_fit(model, resolved):
            return None
        try:
            known = question.quantity.build(model, **extras)
        except Infinite as reason:
            known = Valueless(reason)
        except TooLarge as reason:
            if question.quantity.is_law:
                raise
            known, self.refusal = Valueless(reason), self.refusal or reason
        claimed = self._claimed(resolved, known)
        if claimed.violated() is not None:
            return None
        rounded = not all(is_rational(tie, _NO_CLAUSES) for tie in question.ties.values())
        values = {name: resolved.get(name, value) for name, value in values.items()}
        return Setting(values, Case(model, extras), claimed, known, rounded)

    def _letters_fit(self, model: Model, values: Values) -> bool:
        """Like the variable, a letter takes only the values that its count can take."""
        if not (statement := self.question.quantity.statement):
            return True
        for name in {*statement.compared, *statement.places}.intersection(self.letters):
            first, last = range_of(name, statement, model.support, values)
            if values[name] < first or (last is not None and values[name] > last):
                return False
        return True

    def tied(self, values: Values) -> Values:
        """The parameters that a tie fixes."""
        given = {**values, **self.question.pins}
        found: Values = {}
        for name, tie in self.question.ties.items():
            point = {symbol: _finite(given | found, symbol.name) for symbol in tie.free_symbols}
            scope = Scope((), tie)
            if is_rational(tie, _NO_CLAUSES):
                found[name] = to_fraction(Interpreter(scope, point, Budget(BRISK))(tie))
            else:
                value = Rounder(scope, point, _TIE_DIGITS + 5, BRISK).rounded(tie)
                text = value.context.nstr(value, _TIE_DIGITS)
                found[name] = Fraction(text).limit_denominator(10**25)
        return found

    def is_special(self, values: Values) -> bool:
        """Whether a searched coupling is 0 or 1, where different formulas often coincide."""
        couplings = self.question.model.named_for(Role.COUPLING)
        return any(values.get(name) in (0, 1) for name in couplings)

    def random(self) -> Iterator[Values]:
        """Without end. Sizes are spread on a logarithmic scale, and couplings reach the edges."""
        templates = [*self.small, *self.large, *self.simulated]
        for draw in count():
            template = templates[self._rng.integers(len(templates))]
            values = self.with_random_reals(template, keep_edges=self._rng.random() < 0.4)
            if values and not self.setting(values, infinite=True):
                # A quantity may exist at one coupling only, and the rest must still vary.
                name = list(values)[draw % len(values)]
                values = template | self.with_random_reals({name: template[name]})
            factor = (30, 1000, _LARGEST_RANDOM)[draw % 3] ** self._rng.random()
            yield self.scaled(values, factor)

    def sweep(self, sizes: Iterable[int], edges: bool = True) -> Iterator[Values]:
        """These values of the first whole parameter, each with other parameters of its own."""
        for size in sizes if self.wholes else ():
            for template in self._rng.permutation(len(self.small))[:6]:
                values = self.with_random_reals(self.small[template], keep_edges=edges)
                if self.setting(values := self.with_value(values, self.wholes[0], size), True):
                    yield values
                    break

    def with_value(self, values: Values, name: str, value: Any) -> Values:
        """Change one parameter. Those that must keep pace with a size, as M with N, follow it."""
        changed = values | {name: value}
        if name not in self.wholes[:1] or math.inf in (value, values[name]):
            return changed
        if len(self.wholes) == 1 or self.setting(changed, infinite=True):
            return changed
        return changed | {other: values[other] + value - values[name] for other in self.wholes[1:]}

    def moved(self, values: Values, changes: Values) -> Setting | None:
        """A setting with these changes, and with the other parameters making room if they must."""
        for name, value in changes.items():
            values = self.with_value(values, name, value)
        candidates = [values]
        reals = [name for name in values if name not in (*self.wholes, *changes)]
        for share in (Fraction(1, 2), Fraction(1, 10**4), Fraction(1, 10**13)):
            candidates += [values | {name: values[name] * share for name in reals}] if reals else []
        candidates += [values | {other: 1 for other in self.wholes[1:] if other not in changes}]
        largest = max((x for x in changes.values() if x != math.inf), default=0)
        sizes = (name for name in self.sizes if name not in changes)
        enough = [times * math.ceil(largest) + 1 for times in (1, 2)]
        larger = (self.with_value(values, name, size) for name in sizes for size in enough)
        return next(self.settings(chain(candidates, larger), infinite=True), None)

    def scaled(self, values: Values, factor: float) -> Values:
        if not self.wholes or math.isinf(values[self.wholes[0]]):
            return values
        size = int(values[self.wholes[0]] * factor)
        further = {
            name: int(values[name] * factor ** self._rng.random()) for name in self.wholes[1:]
        }
        return self.with_value(
            values | further if self._rng.random() < 0.5 else values, self.wholes[0], size
        )

    def with_random_reals(self, values: Values, keep_edges: bool = False) -> Values:
        """At an edge, such as no input or a complete graph, the true law often reaches further."""
        drawn = dict(values)
        for name, value in values.items():
            kind, _, _, role = self.question.declared[name]
            if isinstance(kind, Real):
                at_edge = value in (kind.least, kind.most)
                if not (keep_edges and at_edge and role is not Role.COUPLING):
                    drawn[name] = self._random_real(kind, value)
        return drawn

    def _random_real(self, kind: Real, typical: Fraction) -> Fraction:
        top = kind.least + 2 * max(typical, Fraction(1))
        if kind.most <= top or (kind.is_spanned and self._rng.random() < 0.5):
            top = Fraction(kind.most)
        share = Fraction(int(self._rng.integers(1, 1000)), 1000)
        if self._rng.random() < 0.3:
            share /= 10 ** int(self._rng.integers(1, 7))
            share = 1 - share if self._rng.random() < 0.6 else share
        return kind.least + (top - kind.least) * share

    def _templates(self, models: Iterable[Model]) -> list[Values]:
        """The searched parameters of the model's usual cases."""
        ranks = range(1, 5) if self.question.quantity.extras else (1,)
        found = (
            {name: self._usual(name, usual, rank) for name in self.question.searched}
            for usual in (model.resolved() for model in models)
            for rank in ranks
        )
        return list({str(values): values for values in found}.values())

    def _usual(self, name: str, usual: Values, rank: int) -> Any:
        kind, role = self.question.ranges[name], self.question.declared[name].role
        if isinstance(kind, Whole):
            return usual.get(name, kind.least + rank - 1)
        if name not in usual:
            return self._random_real(kind, Fraction(1, 2)).limit_denominator(10)
        value = usual[name]
        return Fraction(value).limit_denominator(10**12) if role is Role.INERT else value

    def _claimed(self, values: Values, known: Prediction) -> ClosedForm:
        formula = self.question.formula
        if known.support is None:
            if formula.variable in formula.symbols:
                name = self.question.quantity.name
                raise InputError(f"{name} is not a distribution, so it has no {formula.variable}")
            formula = self._without_variable
        for symbol in formula.symbols:
            if symbol != formula.variable:
                _finite(values, symbol.name)
        claimed = ClosedForm(formula, values, known.support)
        claimed.labels = known.labels
        return claimed

    @cached_property
    def _without_variable(self) -> Any:
        return replace(self.question.formula, variable=None)


def _finite(values: Values, name: str) -> mpq:
    if name not in values or values[name] == math.inf:
        raise Undefined(
            f"the formula uses {name}, which is {as_text(values.get(name, 'not set'))} here"
        )
    return mpq(values[name])
