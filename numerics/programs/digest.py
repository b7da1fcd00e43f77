"""A digest of a user's code, by which a checkpoint notices a change."""

import hashlib
import inspect
from collections.abc import Iterator
from numbers import Number
from pathlib import Path
from types import CodeType
from typing import Any

import numpy as np

from numerics.programs.program import Program
from numerics.programs.sources import names_in, uncompiled


def digest_of(program: Program) -> str:
    """Of the functions, and of the helpers and the data that they name. Comments do not count."""
    seen: set[int] = set()
    parts = (part for function in program if function for part in _parts(function, seen, ()))
    return hashlib.sha256("\n".join(parts).encode(errors="replace")).hexdigest()[:16]


def _parts(value: Any, seen: set[int], names: tuple[str, ...]) -> Iterator[str]:
    """`names` are the attributes that the code at hand may ask of a module."""
    value = uncompiled(value)
    inner: Any = ()
    if isinstance(value, Number | str | bytes | range | None):
        yield repr(value)
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, set | frozenset):
        yield repr(sorted(map(repr, value)))
    elif isinstance(value, tuple):
        inner = value
    elif isinstance(value, CodeType):
        inner = value.co_code, value.co_names, value.co_varnames, value.co_consts
    elif inspect.ismodule(value):
        inner = [
            x for x in map(vars(value).get, names) if is_own(value) and not inspect.ismodule(x)
        ]
    elif id(value) not in seen:
        seen.add(id(value))
        if isinstance(value, list | dict):
            inner = value.items() if isinstance(value, dict) else value
        elif inspect.isfunction(value) and is_own(inspect.getmodule(value)):
            names = names_in(value.__code__)
            cells = inspect.getclosurevars(value).nonlocals
            used = [value.__globals__.get(name) for name in names]
            inner = value.__code__, value.__defaults__, *cells.values(), *used
        elif inspect.isclass(value) and is_own(inspect.getmodule(value)):
            inner = list(filter(inspect.isfunction, vars(value).values()))
    for each in inner:
        yield from _parts(each, seen, names)


def is_own(module: Any) -> bool:
    """Not Python's, and not installed. A model file's module cannot be found, and so is None."""
    file = Path(getattr(module, "__file__", None) or "")
    return "site-packages" not in file.parts and not file.is_relative_to(
        Path(inspect.__file__).parent
    )
