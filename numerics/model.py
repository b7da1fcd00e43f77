"""What every model is: validated parameters, with a simulator and an enumerator."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import MISSING, dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from numerics.errors import InputError, TooLarge, unknown_name
from numerics.parameters import Kind, as_text

if TYPE_CHECKING:
    from numerics.simulation.simulator import Simulator

Truth = Fraction | Mapping[Any, Fraction]
"""An enumerated number, or a value for each size, duration or node label."""


class Support(NamedTuple):
    """The values that a distribution ranges over; `last` is None if there is no bound."""

    first: int
    last: int | None


class Parameter(NamedTuple):
    kind: Kind
    meaning: str
    default: Any = MISSING

    @property
    def required(self) -> bool:
        return self.default is MISSING


def parameter(kind: Kind, meaning: str, default: Any = MISSING) -> Any:
    """Declare a model's field. A default of None means "derived from the others"."""
    return dataclasses.field(default=default, metadata={"spec": Parameter(kind, meaning, default)})


@dataclass(frozen=True)
class Model:
    """A model at fixed parameters. Fields take text or numbers, and are stored exactly.

    A field named after a Python keyword ends in an underscore, which users do not type.
    """

    name: ClassVar[str]

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                value = field.metadata["spec"].kind.read(value, field.name.rstrip("_"))
                object.__setattr__(self, field.name, value)
        self._validate()

    def _validate(self) -> None:
        """Raise `InputError` if the parameters do not fit together."""

    @classmethod
    def declared(cls) -> dict[str, Parameter]:
        """The parameters that this model takes."""
        fields = sorted(dataclasses.fields(cls), key=lambda field: bool(field.kw_only))
        return {field.name.rstrip("_"): field.metadata["spec"] for field in fields}

    @classmethod
    def from_parameters(cls, values: Mapping[str, Any]) -> Self:
        """Build the model from a user's names and values."""
        declared = cls.declared()
        given = {name.rstrip("_"): value for name, value in values.items()}
        for name in given:
            if name not in declared:
                raise unknown_name(f"{cls.name} parameter", name, declared)
        missing = [
            f"{name} ({spec.meaning}; {spec.kind})"
            for name, spec in declared.items()
            if spec.required and name not in given
        ]
        if missing:
            raise InputError(f"{cls.name} needs {' and '.join(missing)}, written as name=value")
        attributes = cls._attributes()
        return cls(**{attributes[name]: value for name, value in given.items()})

    @classmethod
    def _attributes(cls) -> dict[str, str]:
        return {field.name.rstrip("_"): field.name for field in dataclasses.fields(cls)}

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters that are set, under the names that users type."""
        attributes = self._attributes()
        values = {name: getattr(self, attributes[name]) for name in self.declared()}
        return {name: value for name, value in values.items() if value is not None}

    def resolved(self) -> dict[str, Any]:
        """The parameters, with derived defaults filled in."""
        return self.parameters

    def replace(self, **changes: Any) -> Self:
        """The same model with some parameters changed."""
        return self.from_parameters(self.parameters | changes)

    def __str__(self) -> str:
        return " ".join([self.name, *(f"{k}={as_text(v)}" for k, v in self.parameters.items())])

    def support(self, quantity: str) -> Support:
        """The possible values of `size` or `duration`."""
        raise NotImplementedError

    @property
    def default_cap(self) -> int | None:
        """The cap of a simulation that names none, where avalanches need not end."""
        return None

    def simulator(self, cap: int | None = None) -> Simulator:
        """The fast simulator. An avalanche that reaches `cap` firings is censored."""
        raise NotImplementedError

    def enumerate(self, quantity: str, **extras: Any) -> Truth:
        """The exact value, from the dynamics alone. Raises `TooLarge` where that is infeasible."""
        raise TooLarge(f"{quantity} of {self.name} cannot be enumerated")
