"""A user's functions, and how a fault in them is reported."""

import linecache
import math
import traceback
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from numerics.errors import InputError, TooLarge, excerpt
from numerics.programs.sources import uncompiled

MOST_NESTING = 20

_INT = frozenset([int])


class Program(NamedTuple):
    """`start(rng, [state,] **parameters)` and `step(rng, state, **parameters)` each return the
    firings of one generation and the state. `start` takes a state only if there is a `rest`."""

    start: Callable[..., Any]
    step: Callable[..., Any]
    rest: Callable[..., Any] | None = None


class ModelFault(InputError):
    """The user's code raised an exception, or broke a rule that a model must keep."""


class OnlySimulation(TooLarge):
    """A continuous draw has no outcomes to follow, so simulation is the only evidence."""


def file_of(function: Any) -> str:
    return uncompiled(function).__code__.co_filename


def name_of(function: Any) -> str:
    """The file and line that define a function, and its name."""
    code = uncompiled(function).__code__
    return f"{Path(code.co_filename).name}, line {code.co_firstlineno}: {code.co_name}"


def in_floats(values: Mapping[str, Any]) -> dict[str, int | float]:
    """The parameters as a simulation passes them."""
    return {name: x if isinstance(x, int) else float(x) for name, x in values.items()}


def _plain(number: Any) -> Any:
    if isinstance(number, bool | np.bool_):
        return bool(number)
    return float(number) if isinstance(number, Real) and number == number else None


def checked_state(
    state: Any, function: Any, convert: Callable[[Any], Any] = _plain, depth: int = 0
) -> Any:
    """The state with Python's integers. `convert` gives any other number, or None to refuse it."""
    kind = type(state)
    if kind is int or (kind is tuple and _INT.issuperset(map(type, state))):
        return state
    if isinstance(state, tuple):
        if depth > MOST_NESTING:
            raise TooLarge(f"{name_of(function)} nests a state over {MOST_NESTING} tuples deep")
        parts = [
            x if type(x) is int else checked_state(x, function, convert, depth + 1) for x in state
        ]
        return tuple.__new__(kind, parts)
    if kind is not bool and isinstance(state, Integral):
        return int(state)
    if (number := convert(state)) is not None:
        return number
    if isinstance(state, list | set | dict | bytearray | np.ndarray):
        found = f"a mutable {kind.__name__}. Return tuple(...) of it"
    else:
        found = f"{excerpt(state)}. Return 0 if there is nothing to remember"
    raise ModelFault(
        f"{name_of(function)} must give a state that is a number or nested tuples of numbers, "
        f"but it holds {found}."
    )


def checked_pair(result: Any, function: Any) -> tuple[Any, Any]:
    if not isinstance(result, tuple) or len(result) != 2:
        raise ModelFault(
            f"{name_of(function)} must return the pair (firings, state), not {excerpt(result)}"
        )
    return result


def checked_firings(firings: Any, function: Any) -> int:
    if not isinstance(firings, Real | np.bool_) or not math.isfinite(firings) or firings % 1:
        raise ModelFault(f"{name_of(function)} gave {excerpt(firings)} firings, which is not whole")
    if firings < 0:
        raise ModelFault(f"{name_of(function)} gave {firings} firings, which is negative")
    return int(firings)  # type: ignore[arg-type]


def checked_result(result: Any, function: Any) -> tuple[int, Any]:
    """What `start` or `step` returned, in Python's own numbers, or else a `ModelFault`."""
    firings, state = checked_pair(result, function)
    if type(firings) is not int or firings < 0:
        firings = checked_firings(firings, function)
    return firings, checked_state(state, function)


def line_at(filename: str, number: int) -> str:
    place = f"{Path(filename).name}, line {number}"
    text = linecache.getline(filename, number).strip()
    return f"{place} ({text})" if text else place


def place_in(error: BaseException, files: Collection[str]) -> str | None:
    """The last line of these files that was running."""
    lines = [(x.f_code.co_filename, line) for x, line in traceback.walk_tb(error.__traceback__)]
    return next((line_at(*place) for place in reversed(lines) if place[0] in files), None)


@contextmanager
def running(filename: str) -> Iterator[None]:
    """Report an exception in the user's code with its file and line."""
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        place = place_in(error, [filename]) or Path(filename).name
        raise ModelFault(f"{place}: {type(error).__name__}: {error}") from error
