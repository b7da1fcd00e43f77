"""A row of the table that says how each quantity of each model is found."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from derivations.record import Formula
from numerics.courses.reading import read_statement
from numerics.courses.statement import Statement
from numerics.errors import InputError, unknown_name
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.derived import MeanOf, Tabulated
from numerics.evaluation.prediction import Prediction
from numerics.model import Model, Parameter

LETTERS = {"size": "n", "duration": "t"}
"""What a simulator counts, with the letter for its values."""


@dataclass(frozen=True)
class Quantity:
    name: str
    meaning: str
    build: Callable[..., Prediction]
    """Called with the model, and with the extra parameters by name."""
    extras: Mapping[str, Parameter] = field(default_factory=dict)
    """Parameters of the quantity that the model does not have."""
    unused: Mapping[str, Any] = field(default_factory=dict)
    """Model parameters that the quantity does not depend on, each with a valid stand-in."""
    variable: str = "n"
    """The letter for its points, if it has any."""
    is_law: bool = False
    """Whether its values are the probabilities of all outcomes."""
    observable: str | None = None
    """The column of a sample, `size` or `duration`, of which it is the law or the mean."""
    approximate: bool = False
    """Whether it belongs to an approximation of the model, and so not to its simulator."""
    states: str | None = None
    """The statement that it answers, such as `Var[S]`, if there is one."""
    statement: Statement | None = None
    """What was asked, if it has no name."""
    counting: Callable[..., Prediction] | None = None
    """As `build`, from the dynamics alone. By default the family's `truth` serves."""

    @property
    def simulated(self) -> bool:
        """Whether the model's simulator measures it."""
        return self.observable is not None and not self.approximate

    @property
    def stated(self) -> Statement | None:
        """What it says of the model's own avalanches, by name or not."""
        if self.statement or not self.states or self.approximate:
            return self.statement
        return read_statement(self.states)

    def predict(self, model: Model, /, **extras: Any) -> Prediction:
        return self.build(model, **self.read_extras(extras))

    def enumerate(self, model: Model, /, **extras: Any) -> Prediction:
        """The same points with no formula. Raises `TooLarge` where that is infeasible."""
        if self.counting:
            return self.counting(model, **extras)
        return Tabulated.like(self.build(model, **extras), model.enumerate(self.name, **extras))

    def read_extras(self, given: Mapping[str, Any]) -> dict[str, Any]:
        for name in given:
            if name not in self.extras:
                raise unknown_name(f"parameter of {self.name}", name, self.extras)
        values = {}
        for name, spec in self.extras.items():
            if name not in given and spec.required:
                raise InputError(f"{self.name} needs {name} ({spec.meaning}; {spec.kind})")
            values[name] = spec.kind.read(given[name], name) if name in given else spec.default
        return values

    def split(self, model: type[Model], given: Mapping[str, Any]) -> tuple[Model, dict[str, Any]]:
        """Sort a user's names and values into the model and the extra parameters."""
        own = {name: value for name, value in given.items() if name not in self.extras}
        extras = {name: value for name, value in given.items() if name in self.extras}
        return model.from_parameters({**self.unused, **own}), self.read_extras(extras)


def standard(name: str, build: Callable[..., Prediction], remark: str = "") -> Quantity:
    """The size law, the duration law, `mean-size` or `mean-duration`, found by `build`."""
    if (usual := ENUMERATED.get(name)) is None:
        raise unknown_name("standard quantity", name, ENUMERATED)
    if isinstance(build, Formula):
        raise InputError(f"{name} needs from_record(…) around the record {build.id}")
    if isinstance(build, _FromRecord):
        if usual.is_law == (build.formula.variable is None):
            needs = "a" if usual.is_law else "no"
            raise InputError(f"{build.formula.id} gives {name}, so it must have {needs} variable")
        build = replace(build, observable=name)
    return replace(usual, build=build, meaning=usual.meaning + remark)


def from_record(
    formula: Formula, evaluator: type[ClosedForm] = ClosedForm
) -> Callable[[Model], Prediction]:
    """Serve a size law, a duration law or a number from its record."""
    observable = "duration" if str(formula.variable) == LETTERS["duration"] else "size"
    return _FromRecord(formula, evaluator, observable)


@dataclass(frozen=True)
class _FromRecord:
    formula: Formula
    evaluator: type[ClosedForm]
    observable: str

    def __call__(self, model: Model) -> Prediction:
        support = None if self.formula.variable is None else model.support(self.observable)
        return self.evaluator(self.formula, model.resolved(), support).within_domain()


def mean_of(law: Callable[[Any], Prediction]) -> Callable[[Model], Prediction]:
    return lambda model: MeanOf(law(model))


def _enumerated(name: str, meaning: str, states: str) -> Quantity:
    observable = name.removeprefix("mean-")
    is_law = observable == name

    def build(model: Model) -> Prediction:
        return Tabulated(partial(model.enumerate, name), model.support(name) if is_law else None)

    letter = LETTERS[observable]
    return Quantity(name, meaning, build, {}, {}, letter, is_law, observable, states=states)


_STANDARD = [
    _enumerated("size", "law of the number of firings", "P(S=n)"),
    _enumerated("duration", "law of the number of generations", "P(T=t)"),
    _enumerated("mean-size", "mean number of firings", "E[S]"),
    _enumerated("mean-duration", "mean number of generations", "E[T]"),
]
ENUMERATED = {quantity.name: quantity for quantity in _STANDARD}
"""The four quantities that every model has, found by enumeration."""
