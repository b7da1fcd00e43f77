"""Two models as one, so that the search for a formula's counterexample serves for theirs."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from numerics.errors import Infinite, InputError, TooLarge
from numerics.evaluation.prediction import Prediction
from numerics.evaluation.quantity import Quantity
from numerics.evaluation.wide import Logs
from numerics.model import Model, Parameter, Support
from numerics.parameters import Real, Whole
from verify.formulas.asked import quantity_to_search
from verify.formulas.setting import Valueless


@dataclass(frozen=True)
class Pair(Model):
    """Each parameter goes to every model that has its name."""

    classes: ClassVar[tuple[type[Model], type[Model]]]
    first: Model
    second: Model

    @staticmethod
    def of(first: type[Model], second: type[Model]) -> type["Pair"]:
        members = {"classes": (first, second), "name": f"{first.name} and {second.name}"}
        return type("Pair", (Pair,), members)

    def __post_init__(self) -> None:
        """Both models have checked themselves."""

    @classmethod
    def declared(cls) -> dict[str, Parameter]:
        ours, theirs = (model.declared() for model in cls.classes)
        shared = {name: _common(ours[name], theirs[name]) for name in ours if name in theirs}
        return ours | theirs | shared

    @classmethod
    def from_parameters(cls, values: Mapping[str, Any]) -> Self:
        first, second = (model.from_parameters(own(values, model)) for model in cls.classes)
        return cls(first, second)

    @property
    def parameters(self) -> dict[str, Any]:
        return self.first.parameters | self.second.parameters

    def reached(self, quantity: str) -> Support:
        """To the later end. Where only one model has an end, the two part there."""
        firsts, lasts = zip(*(x.reached(quantity) for x in (self.first, self.second)), strict=True)
        return Support(min(firsts), max((x for x in lasts if x is not None), default=None))

    def try_out(self) -> None:
        self.first.try_out()
        self.second.try_out()

    def resolved(self) -> dict[str, Any]:
        return self.first.resolved() | self.second.resolved() | self.parameters


def own(values: Mapping[str, Any], model: type[Model]) -> dict[str, Any]:
    declared = model.declared()
    return {name: value for name, value in values.items() if name in declared}


def _common(ours: Parameter, theirs: Parameter) -> Parameter:
    """With the range that both allow."""
    kind, a, b = theirs.kind, ours.kind, theirs.kind
    if isinstance(a, Whole) and isinstance(b, Whole):
        kind = Whole(max(a.least, b.least), min(a.most, b.most), a.infinite and b.infinite)
    elif isinstance(a, Real) and isinstance(b, Real):
        lower = max(a, b, key=lambda x: (not x.is_open_below, x.least))
        upper = min(a, b, key=lambda x: x.most)
        ends = lower.ends[0] + upper.ends[1]
        kind = replace(lower, most=upper.most, ends=ends, is_spanned=upper.is_spanned)
    elif isinstance(a, Whole):
        kind = a
    needed = ours if ours.required else theirs
    return needed._replace(kind=kind, role=theirs.role or ours.role)


class Both(Prediction):
    """The same quantity of two models, over every point that either has."""

    def __init__(self, claimed: Prediction, actual: Prediction) -> None:
        if claimed.labels != actual.labels:
            raise InputError("the two models do not have the same nodes")
        self.sides, self.labels = (claimed, actual), actual.labels
        self.enumerated = claimed.enumerated or actual.enumerated
        if supports := [side.support for side in self.sides if side.support]:
            ends = [support.last for support in supports if support.last is not None]
            last = max(ends) if len(ends) == len(supports) else None
            self.support = Support(min(support.first for support in supports), last)

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        """The actual values, where both sides have one."""
        return [side.logs(points) for side in self.sides][-1]


def shared_quantity(pair: type[Pair], text: str, pinned: Collection[str]) -> Quantity:
    """One quantity, as each of the two models has it."""
    fixed = {*pinned, *pair.declared()}
    ours, theirs = (quantity_to_search(model, text, fixed) for model in pair.classes)

    def both(enumerate: bool, case: Pair, /, **extras: Any) -> Both:
        values = case.resolved() | extras
        sides = (ours, case.first), (theirs, case.second)
        return Both(*(_side(asked, model, values, enumerate) for asked, model in sides))

    return replace(
        theirs,
        build=partial(both, False),
        counting=partial(both, True),
        extras={**ours.extras, **theirs.extras},
        unused={name: x for name, x in theirs.unused.items() if name in ours.unused},
    )


def _side(asked: Quantity, model: Model, values: Mapping[str, Any], enumerate: bool) -> Prediction:
    find = asked.enumerate if enumerate else asked.build
    try:
        return find(model, **{name: values[name] for name in asked.extras})
    except (Infinite, TooLarge) as reason:
        side = Valueless(reason)
        if not side.infinite and asked.is_law and asked.observable:
            side.support = model.support(asked.observable)
        return side
