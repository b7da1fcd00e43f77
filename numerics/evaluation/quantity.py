"""A row of the table that says how each quantity of each model is found."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from derivations.record import Formula
from numerics.errors import InputError, unknown_name
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.derived import MeanOf, Tabulated
from numerics.evaluation.prediction import Prediction
from numerics.model import Model, Parameter

DISTRIBUTIONS = ("size", "duration")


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

    @property
    def variable(self) -> str:
        """The letter for the points of this quantity, if it is a distribution."""
        if self.name == "composition":
            return "k"
        return "t" if "duration" in self.name or "survival" in self.name else "n"

    def predict(self, model: Model, **extras: Any) -> Prediction:
        return self.build(model, **self.read_extras(extras))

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


def from_record(
    formula: Formula, evaluator: type[ClosedForm] = ClosedForm
) -> Callable[[Model], Prediction]:
    """Serve a size law, a duration law or a number from its record."""

    def build(model: Model) -> Prediction:
        quantity = "duration" if str(formula.variable) == "t" else "size"
        support = None if formula.variable is None else model.support(quantity)
        return evaluator(formula, model.resolved(), support).within_domain()

    return build


def by_enumeration(quantity: str) -> Callable[[Model], Prediction]:
    def build(model: Model) -> Prediction:
        support = model.support(quantity) if quantity in DISTRIBUTIONS else None
        return Tabulated(partial(model.enumerate, quantity), support)

    return build


def mean_of(law: Callable[[Any], Prediction]) -> Callable[[Model], Prediction]:
    return lambda model: MeanOf(law(model))
