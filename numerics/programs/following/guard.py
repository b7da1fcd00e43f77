"""Copies of a user's functions, which reach the world outside only through a guard.

`Guard` names randomness from elsewhere and globals that change, and leaves the rest as it is.
"""

import builtins
import dis
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from io import IOBase
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from numerics.programs.following.frozen import FROZEN, Shared, frozen
from numerics.programs.following.refusals import Stop, changed, foreign_randomness
from numerics.programs.program import ModelFault
from numerics.programs.sources import codes_in, outer_names, uncompiled

_CHANCE = ("random.", "_random.", "numpy.random.", "secrets.", "uuid.", "time.", "datetime.")
_CHANCE_NAMES = {"urandom", "getrandom", "getpid", "times"}
_GENERATORS = (random.Random, np.random.Generator, np.random.RandomState, np.random.BitGenerator)


def module_of(value: Any) -> str:
    if isinstance(value, np.ufunc):
        return "numpy"
    return getattr(value, "__module__", None) or type(value).__module__


def is_chance(value: Any) -> bool:
    if isinstance(value, ModuleType) or value is np.random.Generator:
        return False
    if isinstance(value, _GENERATORS) or isinstance(getattr(value, "__self__", 0), _GENERATORS):
        return True
    name, module = getattr(value, "__name__", ""), f"{module_of(value)}."
    if module in ("posix.", "nt."):
        return name in _CHANCE_NAMES
    return callable(value) and name != "sleep" and module.startswith(_CHANCE)


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """Those of its inner functions too."""
    return (step for each in codes_in(code) for step in dis.get_instructions(each))


@contextmanager
def tracing(trace: Callable[..., Any]) -> Iterator[None]:
    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(earlier)


def line_of(step: dis.Instruction, code: CodeType) -> tuple[str, int]:
    return code.co_filename, getattr(step.positions, "lineno", None) or code.co_firstlineno


class Scope(dict[str, Any]):
    """A function's globals. Each is admitted when it is first used."""

    def __init__(self, find: Callable[[str], Any], **known: Any) -> None:
        super().__init__(known)
        self._find = find

    def __missing__(self, name: str) -> Any:
        self[name] = value = self._find(name)
        return value


class Attributes(Shared):
    """A module or an object, whose attributes are admitted when they are first used."""

    def __init__(self, find: Callable[[str], Any], label: str) -> None:
        vars(self).update({"<find>": find, "<label>": label})

    def __getattr__(self, name: str) -> Any:
        vars(self)[name] = value = vars(self)["<find>"](name)
        return value

    def __setattr__(self, name: str, _: Any) -> None:
        raise changed(f"{vars(self)['<label>']}.{name}")


class Guard:
    def __init__(self, home: Any) -> None:
        """`home` is one of the model's functions. Its package is the user's, even if installed."""
        self._home = module_of(uncompiled(home)).partition(".")[0]
        self._admitted: dict[int, tuple[Any, Any]] = {}
        self.files: set[str] = set()

    def admit(self, value: Any, label: str) -> Any:
        if type(value) in (int, bool, str) or value is None:
            return value
        if id(value) not in self._admitted:
            self._admitted[id(value)] = value, self._admit(value, label)
        return self._admitted[id(value)][1]

    def _admit(self, value: Any, label: str) -> Any:
        if isinstance(value, tuple):
            return tuple.__new__(type(value), [self.admit(x, label) for x in value])
        if type(value) is dict:
            items = {self.admit(k, label): self.admit(x, label) for k, x in value.items()}
            return frozen(items, label)
        if type(value) in FROZEN:
            return frozen(type(value)(self.admit(x, label) for x in value), label)
        if isinstance(value, np.ndarray):
            array = self._array(value, label)
            array.flags.writeable = False
            return array
        if isinstance(value, ModuleType):
            return Attributes(partial(self._attribute, value, label), label)
        if is_chance(value):
            raise foreign_randomness(label)
        if isinstance(value, Iterator) and not isinstance(value, IOBase):
            raise changed(label)
        if isinstance(value, partial):
            arguments, options = self.admit((value.args, value.keywords), label)
            return partial(self.admit(value.func, label), *arguments, **options)
        if hasattr(type(value), "cache_info") and self.is_users(value.__wrapped__):
            return self._cached(self.admit(value.__wrapped__, label), label)
        if isinstance(value, FunctionType) and self.is_users(value):
            _check_stores(value)
            if type(value.__globals__) is Scope:
                return self._other(value, label)
            self.files.add(value.__code__.co_filename)
            return self._function(value)
        if isinstance(inner := getattr(value, "py_func", None), FunctionType):
            return self.admit(inner, label)
        return self._other(value, label)

    def is_users(self, value: Any) -> bool:
        package = module_of(value).partition(".")[0]
        file = getattr(sys.modules.get(package), "__file__", None) or ""
        is_library = package in sys.stdlib_module_names or "-packages" in file
        return package == self._home or not is_library

    def _attribute(self, module: ModuleType, label: str, name: str) -> Any:
        return self.admit(getattr(module, name), f"{label}.{name}")

    def _array(self, array: Any, label: str) -> Any:
        return array.view()

    def _other(self, value: Any, label: str) -> Any:
        return value

    def _cached(self, function: Any, label: str) -> Any:
        """What a cache holds is as global as any global."""
        known: dict[Any, Any] = {}

        def cached(*arguments: Any, **options: Any) -> Any:
            given = (*arguments, *options.values())
            if any(hasattr(type(x), "binomial") for x in given):
                raise Stop(ModelFault, f"{label} is cached, so it would repeat its first draws")
            key = self._key((given, tuple(options)))
            if key not in known:
                known[key] = self.admit(function(*arguments, **options), f"what {label} has cached")
            return known[key]

        return cached

    def _key(self, arguments: Any) -> Any:
        return arguments

    def _imported(self, name: str, *arguments: Any) -> Any:
        module = __import__(name, *arguments)
        return self.admit(module, module.__name__)

    def _global(self, function: FunctionType, name: str) -> Any:
        return self.admit(function.__globals__[name], name)

    def _scope(self, names: dict[str, Any], find: Callable[[str], Any]) -> Scope:
        known = {x: names.get(x) for x in ("__name__", "__package__", "__spec__")}
        return Scope(find, __builtins__={**vars(builtins), "__import__": self._imported}, **known)

    def _function(self, function: FunctionType) -> Any:
        cells = tuple(CellType() for _ in function.__code__.co_freevars)
        scope = self._scope(function.__globals__, partial(self._global, function))
        copy = FunctionType(function.__code__, scope, closure=cells)
        # A function may be in its own closure.
        self._admitted[id(function)] = function, copy
        outer = outer_names(function)
        for name, cell in zip(function.__code__.co_freevars, cells, strict=True):
            if name in outer:
                cell.cell_contents = self.admit(outer[name], name)
        return self._completed(copy, function)

    def _completed(self, copy: FunctionType, function: FunctionType) -> FunctionType:
        label = f"a default argument of {function.__name__}"
        copy.__defaults__ = self.admit(function.__defaults__, label)
        copy.__kwdefaults__ = dict(self.admit(function.__kwdefaults__, label) or {})
        for name, value in vars(function).items():
            if not name.startswith("__"):
                setattr(copy, name, self.admit(value, f"{function.__name__}.{name}"))
        return copy


def _check_stores(function: FunctionType) -> None:
    code = function.__code__
    for step in instructions(code):
        action, _, place = step.opname.partition("_")
        is_outer = place == "DEREF" and step.argval in code.co_freevars
        if action in ("STORE", "DELETE") and (is_outer or place == "GLOBAL"):
            name = f"the {'outer variable' if is_outer else 'global'} {step.argval}"
            raise changed(name).at(*line_of(step, code))
