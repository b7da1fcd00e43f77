"""A family of models, and the one registry of families."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import Field, dataclass, field, fields
from functools import cache
from importlib import import_module
from pkgutil import iter_modules, resolve_name
from traceback import extract_tb
from typing import Any

from numerics.errors import BrokenModel, InputError

ENTRY_POINTS = "avalanche_verify.families"


@dataclass(frozen=True)
class Family:
    """Models that share their dynamics, with all that is known about them.

    Each part may be given as the text ``"module:name"``. It is then imported when first used, so
    that a simulation never loads a formula.

    Attributes
    ----------
    models
        Subclasses of `Model`.
    quantities
        For each model, its rows of `Quantity`. The size, the duration and their means come from
        `truth` unless a row gives them.
    simulator
        Makes a `Simulator` from a model and a cap. If it also takes `generations`, statements of
        Z(i) can be simulated.
    truth
        Gives the exact value of a quantity from the dynamics alone. It takes a model, the name
        of the quantity and the quantity's own parameters, and may raise `TooLarge`.
    courses
        Makes the `Chain` of a model's generations, from the model and a number of digits. Every
        statement can then be enumerated, and `truth` may be left out.
    moments
        Gives a model's own `Source`s of moments, such as a recursion that reaches further.
    cases
        For each model, the `Cases` at which it is tested. By default they follow from the
        declared ranges.
    claims
        The name of a module or a package. Every list `CLAIMS` in it is part of the suite.
    network_claims
        Gives the claims and the notes for `verify network`, from a network and parameters.
    place
        Families are listed in this order.
    """

    name: str
    models: Sequence[type[Any]] | str
    quantities: Mapping[type[Any], Sequence[Any]] | str = field(default_factory=dict)
    simulator: Callable[..., Any] | str | None = None
    truth: Callable[..., Any] | str | None = None
    courses: Callable[..., Any] | str | None = None
    moments: Callable[..., Any] | str | None = None
    cases: Mapping[type[Any], Any] | str = field(default_factory=dict)
    claims: str | None = None
    network_claims: Callable[..., Any] | str | None = None
    place: int = 100

    def __post_init__(self) -> None:
        if not isinstance(self.models, Sequence):
            raise InputError(f"the models of {self.name} must be a list")
        for model in () if isinstance(self.models, str) else self.models:
            if not isinstance(getattr(model, "name", None), str):
                raise InputError(f"the model {model} needs a name, for the command line")
            for own in fields(model):
                if "spec" not in own.metadata:
                    raise InputError(f"{own.name} of {model.name} must be a parameter(…)")
            if "__dataclass_fields__" not in vars(model) and any(
                isinstance(value, Field) for value in vars(model).values()
            ):
                raise InputError(f"the model {model.name} needs @dataclass(frozen=True)")
        for part in ("quantities", "cases"):
            if not isinstance(getattr(self, part), Mapping | str):
                raise InputError(f"the {part} of {self.name} must be a dict, by model")


def loaded(part: Any) -> Any:
    """A part of a family, imported if it was given by name."""
    if not isinstance(part, str):
        return part
    with loading(part):
        return resolve_name(part)


class _NotLoaded(BrokenModel):
    """Loading one family may set off another's. The message is of the one that failed."""


@contextmanager
def loading(what: str) -> Iterator[None]:
    """Report a fault in a family's own code by its kind and by the line that was being run."""
    try:
        yield
    except _NotLoaded:
        raise
    except Exception as error:
        running = [at for at in extract_tb(error.__traceback__) if at.name == "<module>"]
        place = f" ({running[-1].filename}, line {running[-1].lineno})" if running else ""
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise _NotLoaded(f"{what} did not load: {kind}{error}{place}") from error


_registered: dict[str, Family] = {}


def register(family: Family) -> Family:
    """Add a family. A second one of the same name replaces the first, as a notebook needs."""
    _registered[family.name] = family
    return family


def families() -> list[Family]:
    _discover()
    return sorted(_registered.values(), key=lambda family: (family.place, family.name))


def family_of(model: type[Any]) -> tuple[Family, type[Any]]:
    """The family, and its model that this class is or extends.

    A user's model carries its family, and is in no registry: two may then have the same name.
    """
    for candidate in model.__mro__:
        if own := vars(candidate).get("_family"):
            return own, candidate
        for family in families():
            if candidate in loaded(family.models):
                return family, candidate
    raise InputError(f"{model.__name__} belongs to no registered family")


@cache
def _discover() -> None:
    """Every module in `numerics.families`, and every entry point, gives one family."""
    from importlib.metadata import entry_points

    package = import_module("numerics.families")
    for module in iter_modules(package.__path__, f"{package.__name__}."):
        _add(import_module(module.name).FAMILY)
    for entry in entry_points(group=ENTRY_POINTS):
        with loading(f"the installed family {entry.value}"):
            _add(entry.load())


def _add(family: Family) -> None:
    if not isinstance(family, Family):
        raise InputError(f"it is a {type(family).__name__}, not a Family")
    if _registered.setdefault(family.name, family) is not family:
        raise InputError(f"two families have the name {family.name}")
