"""Choosing the parameters at which two models are compared."""

from dataclasses import dataclass, field
from functools import cached_property

from numerics.evaluation.quantity import Quantity
from numerics.model import Model
from verify.checks.cases import Cases, cases_for
from verify.checks.subject import Case, Subject
from verify.comparing.comparer import ModelComparer
from verify.comparing.pair import Both, Pair
from verify.formulas.comparer import Comparer
from verify.formulas.search import Search
from verify.formulas.setting import Setting, network_size
from verify.formulas.truth import Truth


@dataclass(frozen=True)
class _PairSubject(Subject):
    shared: Quantity = field(kw_only=True)

    @cached_property
    def asked(self) -> Quantity:
        return self.shared

    def command(self, case: Case, *options: str) -> str:
        """It prints the second model's value."""
        assert isinstance(case.model, Pair)
        second = Case(case.model.second, case.extras)
        points = (option for option in options if option != "--enumerate")
        return Subject(None, type(second.model), self.quantity).command(second, *points)


class PairSearch(Search):
    @property
    def classes(self) -> tuple[type[Model], type[Model]]:
        assert issubclass(self.question.model, Pair)
        return self.question.model.classes

    def _cases(self) -> Cases:
        ours, theirs = (cases_for(model).of("full") for model in self.classes)
        small = sorted([*ours.small, *theirs.small], key=network_size)
        # A whole parameter that a trial lacks would take its least value, which is often trivial.
        trials = [*ours.trials, *theirs.trials]
        wholes = {*self.wholes} - {*self.letters}
        complete = [trial for trial in trials if wholes <= trial.model.resolved().keys()]
        return Cases(small, [*ours.large, *theirs.large], complete or trials)

    @property
    def has_users_model(self) -> bool:
        return not all(model.states_support for model in self.classes)

    def comparer(self, setting: Setting, truth: Truth) -> Comparer:
        assert isinstance(truth.prediction, Both)
        return ModelComparer(setting, truth.prediction)

    def name_of_truth(self, enumerated: bool) -> str:
        return f"{self.classes[1].name}, by {'enumeration' if enumerated else 'the known laws'},"

    @cached_property
    def subject(self) -> Subject:
        question, formula = self.question, self.first.claimed.formula
        name = question.quantity.name
        return _PairSubject(formula, question.model, name, shared=question.quantity)
