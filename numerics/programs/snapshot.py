"""A user's functions with the helpers and constants that they have now.

A notebook goes on to change these, and a model made earlier must not change with them.
"""

import inspect
from contextlib import suppress
from types import CellType, FunctionType
from typing import Any

import numpy as np

from numerics.programs.digest import is_own
from numerics.programs.program import Program
from numerics.programs.sources import names_in


def snapshot(program: Program) -> Program:
    return Program(*map(_Copier().copy, program))


class _Copier:
    def __init__(self) -> None:
        self._copies: dict[int, Any] = {}

    def copy(self, value: Any) -> Any:
        """Objects of other kinds, such as modules and a user's own classes, stay shared."""
        kind = type(value)
        if id(value) in self._copies:
            return self._copies[id(value)]
        if kind is FunctionType and is_own(inspect.getmodule(value)):
            return self._function(value)
        if kind is tuple:
            return tuple(map(self.copy, value))
        if kind not in (list, dict, set, np.ndarray):
            return value
        made = self._copies[id(value)] = value.copy()
        if kind is list:
            made[:] = map(self.copy, value)
        elif kind is dict:
            made.update({key: self.copy(part) for key, part in value.items()})
        return made

    def _function(self, function: Any) -> Any:
        shared, cells = function.__globals__, function.__closure__ or ()
        namespace = self._copies.setdefault(id(shared), dict(shared))
        closure = tuple(self._copies.setdefault(id(cell), CellType()) for cell in cells)
        made = FunctionType(function.__code__, namespace, function.__name__, None, closure)
        self._copies[id(function)] = made
        made.__defaults__ = self.copy(function.__defaults__)
        made.__kwdefaults__ = self.copy(function.__kwdefaults__)
        made.__annotations__, made.__doc__ = function.__annotations__, function.__doc__
        vars(made).update(self.copy(vars(function)))
        for cell, own in zip(cells, closure, strict=True):
            with suppress(ValueError):  # The cell is empty.
                own.cell_contents = self.copy(cell.cell_contents)
        for name in shared.keys() & names_in(function.__code__):
            namespace[name] = self.copy(shared[name])
        return made
