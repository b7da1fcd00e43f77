"""Keys that are equal only if no code can tell two sets of variables apart."""

from collections import deque
from collections.abc import Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from numerics.programs.following.frozen import Shared
from numerics.programs.following.reals import Real
from numerics.programs.following.unknowns import Interval, Tail, Uniform
from numerics.programs.following.values import key_of

_PLAIN = frozenset([bool, float, str, range, Fraction, type(None)])
_SEQUENCES = (list, set, frozenset, deque)
_EXAMPLES: list[Any] = [[], (), range(0), np.zeros(0), set(), {}, {}.values(), {}.items()]
_ITERATORS = frozenset(
    [enumerate, zip, reversed, type(reversed([])), *(type(iter(x)) for x in _EXAMPLES)]
)


class Opaque(Exception):
    """A value may hide something, as a generator or a closure does."""


def fingerprint(value: Any) -> Hashable:
    return _key(value, {})


def mutables_in(arguments: tuple[Any, ...]) -> Any:
    """All that can change among the arguments, at any depth."""
    seen: dict[int, tuple[int, Any]] = {}
    try:
        _key(arguments, seen)
    except Opaque:
        return object()
    return [value for _, value in seen.values()]


def _key(value: Any, seen: dict[int, tuple[int, Any]]) -> Any:
    kind = type(value)
    if kind is int:
        return value
    if isinstance(value, Shared):
        return Shared, id(value)
    if isinstance(value, tuple):
        return (kind, *[x if type(x) is int else _key(x, seen) for x in value])
    if kind in _PLAIN or isinstance(value, np.generic):
        return kind, value
    if isinstance(value, Real):
        shadow = value.shadow if value.has_shadow else None
        return kind, key_of(value.value), type(shadow), shadow
    if kind is Tail:
        return kind, value.low, value.high
    if kind is Uniform:
        return kind, _key((value.interval, value.offset, value.scale), seen)
    # Two names for one list differ from two equal lists.
    if id(value) in seen:
        return "again", seen[id(value)][0]
    seen[id(value)] = len(seen), value
    return kind, _contents(value, seen)


def _contents(value: Any, seen: dict[int, tuple[int, Any]]) -> Any:
    kind = type(value)
    if kind in _SEQUENCES:
        return _key(tuple(value), seen), getattr(value, "maxlen", None)
    if kind is dict:
        return _key(tuple(value.items()), seen)
    if kind is Interval:
        return tuple(map(key_of, value.ends))
    if kind in _ITERATORS:
        return _key(value.__reduce__()[1:], seen)
    if kind is not np.ndarray:
        raise Opaque
    layout = value.shape, value.strides, value.dtype.str, value.flags.writeable
    if isinstance(value.base, np.ndarray):
        return layout, value.ctypes.data - value.base.ctypes.data, _key(value.base, seen)
    return layout, _key(tuple(value.flat), seen) if value.dtype == object else value.tobytes()
