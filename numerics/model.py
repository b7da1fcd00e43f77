"""What every model is: validated parameters, with a simulator and an enumerator."""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Collection, Iterable, Mapping
from dataclasses import MISSING, dataclass
from enum import Enum, auto
from fractions import Fraction
from numbers import Rational
from typing import Any, ClassVar, NamedTuple, Self

from numerics.errors import BrokenModel, InputError, TooLarge, unknown_name
from numerics.family import family_of, loaded
from numerics.parameters import Kind, as_text

MAX_GENERATIONS = 1000
_OF_A_SIMULATOR = ("independent", "shortest_chunk", "prepare", "chunk")

Truth = Fraction | Mapping[Any, Fraction]
"""An enumerated number, or a value for each size, duration or node label."""


class Support(NamedTuple):
    """The values that a distribution ranges over; `last` is None if there is no bound."""

    first: int
    last: int | None


class Role(Enum):
    """What a parameter is to the checks, which know no parameter by name."""

    SIZE = auto()
    """The network grows with it. Searches sweep it, and it is the usual limit."""
    COUPLING = auto()
    """Every law moves with it, so a control moves it."""
    INERT = auto()
    """It shapes a run, but no law of an avalanche depends on it."""


class Parameter(NamedTuple):
    kind: Kind
    meaning: str
    default: Any = MISSING
    role: Role | None = None

    @property
    def required(self) -> bool:
        return self.default is MISSING


def parameter(kind: Kind, meaning: str, default: Any = MISSING, role: Role | None = None) -> Any:
    """Declare a model's field. A default of None means "derived from the others"."""
    spec = Parameter(kind, meaning, default, role)
    return dataclasses.field(default=default, metadata={"spec": spec})


@dataclass(frozen=True)
class Model:
    """A model at fixed parameters. Fields take text or numbers, and are stored exactly.

    A field named after a Python keyword ends in an underscore, which users do not type.

    Attributes
    ----------
    name
        The model's name on the command line.

    Examples
    --------
    >>> from numerics import EHERing
    >>> print(EHERing(N=5, alpha=0.9).replace(N=6))
    ehe-ring N=6 alpha=0.9
    """

    name: ClassVar[str]
    states_support: ClassVar[bool] = True
    """Whether `support` has the true ends. If not, it only holds every possible value."""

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
    def on_command_line(cls) -> str:
        """What a user types for MODEL."""
        return cls.name

    @classmethod
    def left_as_symbols(cls, given: Collection[str]) -> list[str]:
        """The parameters that are not given, and that may be None to stay symbols."""
        return []

    @classmethod
    def named_for(cls, role: Role) -> list[str]:
        """The parameters that have this role."""
        return [name for name, spec in cls.declared().items() if spec.role is role]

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
        return Support(1, None)

    def reached(self, quantity: str) -> Support:
        """The support, as narrow as a few seconds of work can make it."""
        return self.support(quantity)

    def try_out(self) -> None:
        """Raise `InvalidDraw` if only a run shows that the parameters are invalid."""

    def try_out_symbols(self) -> None:
        """Raise `BrokenModel` if a value is found that a symbol may take and a draw may not."""

    @property
    def default_cap(self) -> int | None:
        """The cap of a simulation that names none, where avalanches need not end."""
        return None

    def digests(self) -> dict[str, str]:
        """Of what else than the parameters decides its avalanches, and may change on disk."""
        return {}

    def simulator(self, cap: int | None = None, *, generations: int = 0, **options: Any) -> Any:
        """The family's `Simulator`. An avalanche that reaches `cap` firings is censored.

        Its blocks also hold the firings in each of the first `generations` generations.
        """
        if (make := loaded(family_of(type(self))[0].simulator)) is None:
            raise InputError(f"{self.name} has no simulator")
        if generations:
            if generations > MAX_GENERATIONS:
                raise TooLarge(f"a simulation records up to {MAX_GENERATIONS:,} generations")
            if "generations" not in inspect.signature(make).parameters:
                raise TooLarge(f"the simulator of {self.name} does not record generations")
            options["generations"] = generations
        made = make(self, self.default_cap if cap is None else cap, **options)
        if lacking := [part for part in _OF_A_SIMULATOR if not hasattr(made, part)]:
            raise BrokenModel(f"the simulator of {self.name} has no {' and no '.join(lacking)}")
        return made

    def enumerate(self, quantity: str, **extras: Any) -> Truth:
        """The exact value, from the dynamics alone. Raises `TooLarge` where that is infeasible.

        A law with no largest value lists its first values, and works out others when asked.
        """
        if (truth := loaded(family_of(type(self))[0].truth)) is None:
            raise TooLarge(f"{quantity} of {self.name} cannot be enumerated")
        found: Truth = truth(self, quantity, **extras)
        if fault := self._fault_in(found, quantity):
            raise BrokenModel(f"the truth for the {quantity} of {self} {fault}")
        return found

    def _fault_in(self, truth: object, quantity: str) -> str | None:
        """Values are looked up within the support alone, so mass outside it would go unseen."""
        if quantity in ("mean-size", "mean-duration"):
            values: Iterable[object] = [truth]
        elif quantity not in ("size", "duration"):
            return None
        elif isinstance(truth, dict):
            first, last = self.support(quantity)
            values = truth.values()
            for at, chance in truth.items():
                if chance and (at < first or (last is not None and at > last)):
                    return f"has the chance {chance} at {at}, which `support` leaves out"
        else:
            return None if isinstance(truth, Mapping) else "is no mapping from values to chances"
        inexact = (type(x).__name__ for x in values if not isinstance(x, Rational))
        return next((f"has a {kind} where a Fraction is due" for kind in inexact), None)
