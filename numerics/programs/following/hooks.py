"""What rewritten code calls."""

import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from numerics.errors import TooLarge
from numerics.programs.following.generator import counted, streak, summed
from numerics.programs.following.library import NUMPY, divisor, exponent, tidy, wrapped
from numerics.programs.following.paths import Call, Paths
from numerics.programs.following.refusals import Stop, changed, unfollowed
from numerics.programs.following.values import RANGES


class _Entries:
    def __init__(self, array: Any) -> None:
        self._array = array

    def __setitem__(self, index: Any, value: Any) -> None:
        self._array[index] = value
        tidy(self._array)


def _into(container: Any) -> Any:
    is_real = type(container) is np.ndarray and container.dtype == object
    return _Entries(container) if is_real else container


def _method(owner: Any, name: str) -> Any:
    if not isinstance(owner, np.ndarray | np.generic):
        return getattr(owner, name)
    return partial(wrapped(np.ndarray.fill) if name == "fill" else NUMPY[name], owner)


def _truths(a: Any, b: Any) -> Any:
    if type(a) is type(b) is np.bool_:
        raise unfollowed("True + True is True in NumPy and 2 in numba, unless each is made an int")
    return a + b


def _owner(owner: Any, attribute: str) -> Any:
    if callable(owner):
        raise changed(attribute)
    return owner


def _inverted(value: Any) -> Any:
    if type(value) is bool:
        raise unfollowed("`~`, unlike `not`, treats a truth value differently in Python and NumPy")
    return ~value


def _caught() -> None:
    """An exception may be the work of our own numbers, and must not choose a branch."""
    error = sys.exception()
    if not isinstance(error, Exception):
        raise
    is_index = isinstance(error, IndexError) and "out of" in str(error)
    if not is_index and not isinstance(error, KeyError | StopIteration):
        raise unfollowed(f"the code catches a {type(error).__name__} ({error})")


def _catching() -> None:
    """A symbol raises nothing where some of its values would, as in an invalid draw."""
    if RANGES.get():
        raise Stop(TooLarge, "what is caught here may depend on a symbol's value. Give it one.")


def _running_sum(
    paths: Paths,
    terms: Callable[[Any], Iterable[Any]],
    items: Any,
    variables: dict[str, Any],
    names: tuple[str, ...],
) -> Any:
    call = Call(paths, items, *[variables[name] for name in names if name in variables])
    left, total = iter(items), 0
    for term in terms(left):
        total = total + term
        if call.is_fresh():
            call.meet(0, {"left": left, "total": total}, ("left", "total"))
    return total


def hooks(paths: Paths) -> dict[str, Any]:
    named = {
        "paths": paths,
        "call": partial(Call, paths),
        "sum": partial(_running_sum, paths),
        "iter": iter,
        "locals": locals,
        "summed": summed,
        "counted": counted,
        "streak": streak,
        "inverted": _inverted,
        "divisor": divisor,
        "exponent": exponent,
        "into": _into,
        "truths": _truths,
        "method": _method,
        "owner": _owner,
        "caught": _caught,
        "catching": _catching,
    }
    return {f"<{name}>": hook for name, hook in named.items()}
