"""The guard for following: it admits only what is known to keep the law exact."""

import ast
import builtins
import enum
import inspect
import itertools
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from types import CodeType, FunctionType, MethodType, SimpleNamespace
from typing import Any

import numpy as np

from numerics.programs.following import library
from numerics.programs.following.fingerprints import Opaque, fingerprint, mutables_in
from numerics.programs.following.guard import (
    Attributes,
    Guard,
    Scope,
    instructions,
    module_of,
    tracing,
)
from numerics.programs.following.hooks import hooks
from numerics.programs.following.paths import Paths
from numerics.programs.following.reals import Real
from numerics.programs.following.refusals import Stop, unfollowed
from numerics.programs.following.rewriting import Rewriter
from numerics.programs.sources import assigned_to, definition_of, names_seen_by, outer_names

_PURE = {"math", "numpy", "itertools", "operator", "collections", "heapq", "bisect", "copy"}
_PURE_NAMES = {"reduce", "partial", "Fraction", "comb", "factorial", "perm"}
# These reach outside, or could tell an exact number from a float.
_NUMPY_IMPURE = (
    *("load", "save", "fromfile", "genfromtxt", "memmap", "set_", "seterr", "vectorize"),
    *("issubdtype", "isdtype", "result_type", "can_cast", "nan"),
)
_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
_CONSTANTS = (bytes, range, slice, Fraction, Real, np.integer, np.bool_, np.dtype, enum.Enum)


class _Object(Attributes):
    def __eq__(self, other: Any) -> bool:
        raise unfollowed(f"{vars(self)['<label>']} is an object of a class, and is compared")

    def __call__(self, *_: Any, **__: Any) -> None:
        raise unfollowed(f"{vars(self)['<label>']} makes or calls an object of the user's class")


class ExactGuard(Guard):
    def __init__(self, home: Any, paths: Paths) -> None:
        super().__init__(home)
        self._paths, self._hooks = paths, hooks(paths)
        self._derived: dict[tuple[str, int, int], Any] = {}

    def _array(self, array: Any, label: str) -> Any:
        if type(array) is not np.ndarray or array.dtype.kind not in "biufO":
            raise unfollowed(f"{label} is not a plain array of numbers")
        if array.dtype == object:
            return np.asarray(np.frompyfunc(lambda x: self.admit(x, label), 1, 1)(array), object)
        return library.without_floats(array.copy())

    def _key(self, arguments: Any) -> Any:
        try:
            if mutables_in(arguments):
                raise Opaque
            return fingerprint(arguments)
        except Opaque:
            raise unfollowed("a cached function is given more than numbers") from None

    def _other(self, value: Any, label: str) -> Any:
        if isinstance(value, float | np.floating):
            return library.constant(value)
        if isinstance(value, _CONSTANTS):
            return value
        if isinstance(value, FunctionType) and type(value.__globals__) is Scope:
            raise unfollowed(f"{label} is a function")
        if isinstance(value, frozenset):
            return frozenset(self.admit(x, label) for x in value)
        if isinstance(value, MethodType) and self.is_users(value.__func__):
            return partial(self.admit(value.__func__, label), self.admit(value.__self__, label))
        if self.is_users(value) or type(value) is SimpleNamespace:
            return self._users_object(value, label)
        if (found := self._from_library(value)) is None:
            raise unfollowed(f"{label} cannot be followed exactly")
        return found

    def _from_library(self, value: Any) -> Any:
        if found := library.stand_in(value):
            return found
        package = module_of(value).partition(".")[0].lstrip("_")
        name = getattr(value, "__name__", None)
        if not callable(value) or not isinstance(name, str):
            return None
        if package == "numba":
            return range if name == "prange" else None
        if value in (itertools.count, itertools.cycle, itertools.repeat):
            return lambda *arguments, **options: self._counted(value(*arguments, **options))
        if package == "builtins":
            return value if isinstance(value, type) and issubclass(value, BaseException) else None
        is_pure = package in _PURE or (
            package in ("functools", "fractions", "scipy") and name in _PURE_NAMES
        )
        is_bound = not isinstance(getattr(value, "__self__", sys), type(sys) | None)
        if not is_pure or (package == "numpy" and name.startswith(_NUMPY_IMPURE)) or is_bound:
            return None
        return value if isinstance(value, type) else library.wrapped(value)

    def _counted(self, items: Iterator[Any]) -> Iterator[Any]:
        for item in items:
            self._paths.tick()
            yield item

    def _is_written(self, member: Any) -> bool:
        """By the user, unlike the methods that a dataclass or a named tuple is given."""
        member = getattr(member, "fget", None) or getattr(member, "__func__", member)
        if not isinstance(member, FunctionType) or not self.is_users(member):
            return False
        file = member.__code__.co_filename
        return "-packages" in file or not file.startswith(("<string>", _STANDARD_LIBRARY))

    def _users_object(self, value: Any, label: str) -> Any:
        """Constants may be kept in an object, as long as its class leaves Python's syntax alone."""
        kind = value if isinstance(value, type) else type(value)
        members = [pair for base in kind.__mro__ for pair in vars(base).items()]
        written = {name for name, member in members if self._is_written(member)}
        is_record = issubclass(kind, tuple | enum.Enum | BaseException)
        if value is kind and is_record and not written:
            return value
        special = {name for name in written if name.startswith("__")}
        is_derived = any(not self.is_users(base) for base in kind.__mro__[1:-1])
        if is_derived or special - {"__init__", "__post_init__", "__repr__"}:
            raise unfollowed(f"{label} has a class whose methods cannot be followed")

        def find(name: str) -> Any:
            if isinstance(member := inspect.getattr_static(value, name), property):
                return self.admit(member.fget, label)(self.admit(value, label))
            return self.admit(getattr(value, name), f"{label}.{name}")

        return _Object(find, label)

    def _attribute(self, module: Any, label: str, name: str) -> Any:
        value, file = getattr(module, name), getattr(module, "__file__", None)
        if file and _has_floats(value) and "-packages" not in file and module.__name__ != "math":
            expression = assigned_to(name, file)
            return self._constant(value, f"{label}.{name}", expression, vars(module), file)
        return self.admit(value, f"{label}.{name}")

    def _global(self, function: FunctionType, name: str) -> Any:
        return self._named(function.__globals__, function.__code__.co_filename, name)

    def _named(self, names: dict[str, Any], file: str, name: str) -> Any:
        if name in names:
            expression = assigned_to(name, file) if _has_floats(names[name]) else None
            return self._constant(names[name], name, expression, names, file)
        if name in library.BUILTINS:
            return library.BUILTINS[name]
        return self.admit(vars(builtins)[name], name)

    def _constant(
        self, value: Any, label: str, expression: ast.expr | None, names: dict[str, Any], file: str
    ) -> Any:
        """A float is worked out again from its source, which must give the very same float."""
        if expression is None:
            return self.admit(value, label)
        place = file, expression.lineno, expression.col_offset
        if place not in self._derived:
            self._derived[place] = None
            scope = self._scope(names, partial(self._named, names, file))
            rewriter = Rewriter(vars(builtins) | names, scope)
            with suppress(Exception, Stop):
                tree = ast.fix_missing_locations(ast.Expression(rewriter.visit(expression)))
                self._derived[place] = eval(compile(tree, file, "eval"), scope)
        exact = self._derived[place]
        return self.admit(exact if _rounds_to(exact, value) else value, label)

    def _scope(self, names: dict[str, Any], find: Callable[[str], Any]) -> Scope:
        scope = super()._scope(names, find)
        scope.update(self._hooks)
        return scope

    def _function(self, function: FunctionType) -> Any:
        code, names, outer = function.__code__, function.__globals__, outer_names(function)
        if (definition := definition_of(code)) is None:
            return self._without_source(function)

        def find(name: str) -> Any:
            return self.admit(outer[name], name) if name in outer else self._global(function, name)

        scope = self._scope(names, find)
        defaults = [] if outer else definition.args.defaults
        try:
            tree = Rewriter(names_seen_by(function), scope).function(definition)
        except Stop as stop:
            raise stop.at(code.co_filename, code.co_firstlineno) from None
        module = compile(ast.Module([tree], []), code.co_filename, "exec", dont_inherit=True)
        rewritten = next(x for x in module.co_consts if isinstance(x, CodeType))
        copy = self._completed(FunctionType(rewritten, scope), function)
        if len(defaults) == len(function.__defaults__ or ()) > 0:
            label = f"a default argument of {function.__name__}"
            copy.__defaults__ = tuple(
                self._constant(x, label, text if _has_floats(x) else None, names, code.co_filename)
                for x, text in zip(function.__defaults__ or (), defaults, strict=True)
            )
        return copy

    def _without_source(self, function: FunctionType) -> Any:
        """Its floats stay floats, so they count as of unknown origin. A tracer counts its lines."""
        steps = {step.opname for step in instructions(function.__code__)}
        if steps & {"PUSH_EXC_INFO", "STORE_ATTR", "LOAD_BUILD_CLASS"}:
            raise unfollowed(f"the source of {function.__name__} is needed and cannot be found")
        copy = super()._function(function)
        if not any("BACKWARD" in step for step in steps):
            return copy

        def trace(frame: Any, event: str, _: Any) -> Any:
            if frame.f_code.co_filename != function.__code__.co_filename:
                return None
            self._paths.tick()
            return trace

        return tracing(trace)(copy)


def _has_floats(value: Any) -> bool:
    if isinstance(value, list | tuple | dict):
        return any(map(_has_floats, value.values() if isinstance(value, dict) else value))
    return isinstance(value, float) or (isinstance(value, np.ndarray) and value.dtype == float)


def _rounds_to(exact: Any, value: Any) -> bool:
    if isinstance(exact, Real):
        return isinstance(value, float) and exact.shadow == value
    if isinstance(value, np.ndarray) and isinstance(exact, np.ndarray):
        pairs = zip(exact.flat, value.flat, strict=False)
        return exact.shape == value.shape and all(getattr(x, "shadow", x) == y for x, y in pairs)
    if not isinstance(exact, type(value)):
        return False
    if isinstance(value, dict):
        return _rounds_to(list(exact.items()), list(value.items()))
    if isinstance(value, list | tuple):
        return len(exact) == len(value) and all(map(_rounds_to, exact, value))
    return exact == value
