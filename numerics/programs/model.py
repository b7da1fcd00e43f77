"""A user's functions as an ordinary model, with a family of its own."""

from __future__ import annotations

import inspect
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, make_dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple
from weakref import WeakKeyDictionary

from numerics.catalogue import models
from numerics.errors import InputError, excerpt
from numerics.family import Family
from numerics.model import Model, Parameter, Role, Support
from numerics.parameters import Real, as_text
from numerics.programs.blame import Blame
from numerics.programs.digest import digest_of
from numerics.programs.domain import Domain, Interval
from numerics.programs.program import ModelFault, Program, name_of
from numerics.programs.signatures import is_whole, parameters_of
from numerics.programs.support import always_fires, explored

_USUAL_SIZES = ("N", "L")
_BUILDS: WeakKeyDictionary[type, Any] = WeakKeyDictionary()


class Definition(NamedTuple):
    program: Program
    domain: Domain
    path: str | None = None
    """The model's file, as the user typed it."""


@dataclass(frozen=True)
class ProgramModel(Model):
    """A real parameter that is None stays a symbol."""

    states_support = False
    _definition: ClassVar[Definition]
    _family: ClassVar[Family]

    @classmethod
    def on_command_line(cls) -> str:
        return cls._definition.path or cls.name

    @classmethod
    def left_as_symbols(cls, given: Collection[str]) -> list[str]:
        named = {name.rstrip("_") for name in given}
        reals = (x for x, spec in cls.declared().items() if _may_be_symbol(spec))
        return [name for name in reals if name not in named]

    def _validate(self) -> None:
        if condition := self._definition.domain.violated(self.parameters):
            raise InputError(f"{self} is outside the model's DOMAIN, which needs {condition}")

    def support(self, quantity: str) -> Support:
        return Support(int(always_fires(self._definition.program.start)), None)

    def reached(self, quantity: str) -> Support:
        return explored(_chain(self, None)).get(quantity) or self.support(quantity)

    def try_out(self) -> None:
        if not self._definition.domain.text:
            _checked(self)

    def try_out_symbols(self) -> None:
        from numerics.programs.validity import where_negative

        domain, names = self._definition.domain, self.left_as_symbols(self.parameters)
        if not domain.text or len(names) != 1:
            return
        explored(chain := _chain(self, None))
        within = domain.intervals.get(names[0], Interval())
        values = {x for chance in chain.unchecked for x in where_negative(chance, within)}
        for value in sorted(values, key=lambda x: (len(str(x)), x)):
            with suppress(InputError):  # It is outside the DOMAIN. A fault is a `BrokenModel`.
                explored(_chain(self.replace(**{names[0]: value}), None))

    @property
    def default_cap(self) -> int:
        """Avalanches need not end, so a simulation always has a cap."""
        wholes = (x for x in self.parameters.values() if isinstance(x, int))
        return min(max(10 * max(wholes, default=0), 10**5), 10**15)

    def digests(self) -> dict[str, str]:
        return {"code": digest_of(self._definition.program)}

    def _arguments(self) -> dict[str, Any]:
        """By the names that the functions use."""
        return {attribute: getattr(self, attribute) for attribute in self._attributes().values()}

    def _require_numbers(self, purpose: str) -> None:
        if symbols := self.left_as_symbols(self.parameters):
            raise InputError(f"{self.name} needs a value for {' and '.join(symbols)} {purpose}")


def model_class(name: str, summary: str, definition: Definition) -> type[ProgramModel]:
    if name in models():
        raise InputError(f"there is a model named {name} already, so give yours another name")
    own = parameters_of(definition.program)
    names = [x.name.rstrip("_") for x in own]
    for given, typed in zip(own, names, strict=True):
        taken = given.name in ("name", "self", *dir(ProgramModel)) or given.name[0] == "_"
        if taken or names.count(typed) > 1:
            raise ModelFault(
                f"{name_of(definition.program.start)} has a parameter {given.name},"
                " and that name is taken; choose another"
            )
    wholes = sorted(filter(is_whole, own), key=lambda x: x.name not in _USUAL_SIZES)
    fields = [_field(x, definition, is_size=x in wholes[:1]) for x in own]
    members = {"name": name, "__doc__": summary, "_definition": definition}
    made: Any = make_dataclass(
        name, fields, bases=(ProgramModel,), namespace=members, frozen=True, kw_only=True
    )
    made._family = Family(name, [made], simulator=_simulator, courses=_chain)
    return made


def _field(given: inspect.Parameter, definition: Definition, is_size: bool) -> tuple[str, Any, Any]:
    name, whole = given.name.rstrip("_"), is_whole(given)
    kind = definition.domain.kind(name, whole)
    role = Role.SIZE if is_size else None if whole else Role.COUPLING
    spec = Parameter(kind, "a whole parameter" if whole else "a real parameter", role=role)
    if given.default is not given.empty:
        try:
            spec = spec._replace(default=kind.read(given.default, name))
        except InputError as error:
            where = name_of(definition.program.start)
            raise ModelFault(f"{where} has the default {excerpt(given.default)}: {error}") from None
    default = None if _may_be_symbol(spec) else spec.default
    return given.name, Any, field(default=default, metadata={"spec": spec})


def _may_be_symbol(spec: Parameter) -> bool:
    return spec.required and isinstance(spec.kind, Real)


def _blame(model: ProgramModel) -> Blame:
    values = " ".join(f"{name}={as_text(x)}" for name, x in model.parameters.items())
    return Blame(values, bool(model._definition.domain.text))


@lru_cache(maxsize=1024)
def _checked(model: ProgramModel) -> None:
    from numerics.programs.following.trials import check_program

    with replace(_blame(model), is_trial=True):
        check_program(model._definition.program, model._arguments())


def _simulator(model: ProgramModel, cap: int, generations: int = 0) -> Any:
    from numerics.programs.simulating.simulator import Build, ProgramSimulator

    model._require_numbers("to be simulated")
    _checked(model)
    build = _BUILDS.setdefault(type(model), Build())
    program = model._definition.program
    return ProgramSimulator(program, model._arguments(), cap, generations, build, _blame(model))


def _chain(model: ProgramModel, digits: int | None) -> Any:
    from numerics.programs.following.chain import ProgramChain
    from numerics.rational_functions import RationalFunction

    if digits is not None:
        model._require_numbers("to give digits")
    program, domain, _ = model._definition
    values, attributes, ranges = model._arguments(), model._attributes(), {}
    if names := model.left_as_symbols(model.parameters):
        for name, symbol in RationalFunction.symbols(names).items():
            values[attributes[name]] = symbol
            ranges[name] = domain.intervals.get(name, Interval())[:2]
    return ProgramChain(program, values, digits, ranges, _blame(model))
