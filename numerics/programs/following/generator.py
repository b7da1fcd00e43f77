"""The `rng` whose draws take each outcome in turn.

NumPy's own generator is asked first. That settles the errors, the shape and the type of a result.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from gmpy2 import mpq

from numerics.errors import TooLarge
from numerics.precision import is_zero
from numerics.programs.following.frozen import Shared
from numerics.programs.following.laws import MOST_OUTCOMES, Table
from numerics.programs.following.paths import Paths
from numerics.programs.following.reals import Real, real
from numerics.programs.following.refusals import Stop, endless, unfollowed
from numerics.programs.following.unknowns import Interval, Tail, TailNeeded, Uniform, Unknown
from numerics.programs.following.values import (
    ONE,
    Value,
    greater,
    is_symbolic,
    key_of,
    lesser,
    minus,
    over,
    undecided,
)

_WHOLE_ARGUMENTS = {"binomial": 1, "hypergeometric": 3, "integers": 2}
_OTHER_DISCRETE = "bit_generator bytes spawn permuted logseries zipf multivariate_hypergeometric"
_COLLECTIONS = (list, tuple, range, np.ndarray)


def _floats(value: Any, symbol: float = 0.5) -> Any:
    """An argument for NumPy, in which a harmless number stands for a symbol."""
    if isinstance(value, Real):
        return symbol if is_symbolic(value.value) else float(value.value)
    if isinstance(value, Unknown):
        value.refuse()
    if isinstance(value, np.ndarray) and value.dtype == object:
        return np.array(_floats(value.tolist(), symbol), dtype=float)
    return [_floats(x, symbol) for x in value] if isinstance(value, list | tuple) else value


def _has_symbols(values: Any) -> bool:
    return any(isinstance(x, Real) and is_symbolic(x.value) for x in _objects(values).flat)


def _objects(value: Any) -> Any:
    return np.asarray(value, dtype=object)


class EveryOutcome(Shared):
    def __init__(self, paths: Paths) -> None:
        self._paths, self._laws = paths, paths.laws
        self._numpy = np.random.default_rng(0)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(np.random.Generator, name):
            raise AttributeError(f"'Generator' object has no attribute '{name}'")
        if name in _OTHER_DISCRETE.split():
            raise unfollowed(f"the outcomes of rng.{name} are not followed")
        raise unfollowed(f"rng.{name} is a continuous draw")

    def _once(self, find: Callable[[], Any], size: Any = None) -> Any:
        """What is the same whenever this path is replayed. It may make an array of that `size`."""

        def law() -> Table:
            if size is not None and math.prod(np.atleast_1d(size).tolist()) > MOST_OUTCOMES:
                raise Stop(TooLarge, f"an array of over {MOST_OUTCOMES:,} draws cannot be followed")
            return [(find(), ONE)]

        return self._paths.pick("once", law)

    def _table(self, name: str, *values: Value) -> Table:
        key = (name, *map(key_of, values))
        if key not in self._paths.tables:
            self._paths.tables[key] = getattr(self._laws, name)(*values)
        return self._paths.tables[key]

    def _law(self, name: str, arguments: Any) -> Table:
        whole = _WHOLE_ARGUMENTS.get(name, 0)
        values = [int(x) if i < whole else real(x).value for i, x in enumerate(arguments)]
        return self._table(name, *values)

    def _checked_law(self, name: str, arguments: Any) -> Table:
        getattr(self._numpy, name)(*map(_floats, arguments))
        return self._law(name, arguments)

    def _draw(self, name: str, size: Any, *arguments: Any) -> Any:
        paths = self._paths
        depth = paths.depth
        if depth < len(paths.trail) and paths.trail[depth][0] == name:
            paths.depth += 1
            return paths.trail[depth][1]
        if size is None and not any(isinstance(x, _COLLECTIONS) for x in arguments):
            return paths.pick(name, self._checked_law, name, arguments)
        return self._filled(name, self._example(name, size, arguments), arguments)

    def _example(self, name: str, size: Any, arguments: Any, **options: Any) -> Any:
        draw = getattr(self._numpy, name)
        return self._once(lambda: draw(*map(_floats, arguments), size=size, **options), size)

    def _filled(self, name: str, example: Any, arguments: Any) -> Any:
        shape = np.shape(example)
        if not np.size(example):
            return example.copy()
        columns = [np.broadcast_to(_objects(x), shape).flat for x in arguments]
        rows = zip(*columns, strict=True)
        drawn = [self._paths.pick("entry", self._law, name, row) for row in rows]
        if not isinstance(example, np.ndarray):
            return type(example)(drawn[0])
        if Tail in map(type, drawn):
            raise TailNeeded
        return np.array(drawn, dtype=example.dtype).reshape(shape)

    def binomial(self, n: Any, p: Any, size: Any = None) -> Any:
        return self._draw("binomial", size, n, p)

    def poisson(self, lam: Any = 1, size: Any = None) -> Any:
        return self._draw("poisson", size, lam)

    def geometric(self, p: Any, size: Any = None) -> Any:
        return self._draw("geometric", size, p)

    def negative_binomial(self, n: Any, p: Any, size: Any = None) -> Any:
        return self._draw("negative_binomial", size, n, p)

    def hypergeometric(self, ngood: Any, nbad: Any, nsample: Any, size: Any = None) -> Any:
        return self._draw("hypergeometric", size, ngood, nbad, nsample)

    def integers(
        self, low: Any, high: Any = None, size: Any = None, dtype: Any = np.int64, endpoint: Any = 0
    ) -> Any:
        if high is None:
            low, high = 0, low
        is_plain = size is None and dtype is np.int64 and not endpoint
        if is_plain and type(low) is type(high) is int and low < high:
            return np.int64(self._paths.pick("integers", self._laws.integers, low, high))
        example = self._example("integers", size, (low, high), dtype=dtype, endpoint=endpoint)
        ends = np.frompyfunc(lambda x: int(x) + bool(endpoint), 1, 1)(_objects(high))
        return self._filled("integers", example, (low, ends))

    def random(self, size: Any = None, dtype: Any = np.float64, out: Any = None) -> Any:
        if dtype is not np.float64 or out is not None:
            self._numpy.random(dtype=dtype)
            if out is not None or np.dtype(dtype) != np.float64:
                raise unfollowed("rng.random is followed only without dtype and out")
        if size is None:
            return Uniform(Interval(self._paths))
        shape = self._example("random", size, ()).shape
        draws = [Uniform(Interval(self._paths)) for _ in range(math.prod(shape))]
        return _objects(draws).reshape(shape)

    def uniform(self, low: Any = 0, high: Any = 1, size: Any = None) -> Any:
        ends: Any = (low, high)
        if _has_symbols(low) or _has_symbols(high):
            ends = tuple(np.zeros(np.shape(end)) for end in ends)
        example = self._example("uniform", size, ends)
        if not isinstance(example, np.ndarray):
            return low + (high - low) * self.random()
        return _objects(low) + (_objects(high) - _objects(low)) * self.random(example.shape)

    def _indices(self, count: int, draws: int, replace: bool, p: Any = None) -> list[int]:
        def law(taken: list[int]) -> Table:
            if p is None and not taken:
                return self._laws.integers(0, count)
            left = (k for k in range(count) if k not in taken)
            weights = [(k, ONE if p is None else real(p[k]).value) for k in left]
            return self._laws.weighted(weights)

        drawn: list[int] = []
        for _ in range(draws):
            drawn.append(self._paths.pick("index", law, [] if replace else drawn))
        return drawn

    def choice(
        self,
        a: Any,
        size: Any = None,
        replace: Any = True,
        p: Any = None,
        axis: int = 0,
        shuffle: Any = True,
    ) -> Any:
        items = np.asarray(a)

        def ask() -> Any:
            chances = _floats(p)
            if p is not None and _has_symbols(p):
                if not replace or sum(map(real, p)).value != 1:  # type: ignore[union-attr]
                    raise undecided(next(x.value for x in map(real, p) if is_symbolic(x.value)))
                self._laws.assume_valid(*(real(x).value for x in p))
                chances = np.full(len(p), 1 / len(p))
            self._numpy.choice(a if items.ndim else _floats(a), size, replace, chances, axis)
            return () if size is None else np.empty(size, dtype=bool).shape

        shape = self._once(ask, size)
        if not (replace or shuffle) and math.prod(shape) > 1:
            raise unfollowed("the order of rng.choice with shuffle=False is not specified")
        count = items.shape[axis] if items.ndim else int(a)
        drawn = self._indices(count, math.prod(shape), replace, p)
        indices = drawn[0] if size is None else np.array(drawn, dtype=np.int64).reshape(shape)
        if not items.ndim:
            return indices
        taken = items.take(indices, axis=axis)
        return taken if size is None or shape else np.asarray(taken)

    def permutation(self, x: Any, axis: int = 0) -> Any:
        self._once(lambda: self._numpy.permutation(x, axis))
        items = np.arange(x) if isinstance(x, int | np.integer) else np.asarray(x)
        count = items.shape[axis]
        return items.take(np.array(self._indices(count, count, False), dtype=int), axis=axis)

    def shuffle(self, x: Any, axis: int = 0) -> None:
        if isinstance(x, np.ndarray):
            x[...] = self.permutation(x, axis)
            return
        if axis:
            raise NotImplementedError("Axis argument is only supported on ndarray objects")
        for place, item in enumerate([x[k] for k in self._indices(len(x), len(x), False)]):
            x[place] = item

    def multinomial(self, n: Any, pvals: Any, size: Any = None) -> Any:
        def ask() -> Any:
            return self._numpy.multinomial(_floats(n), _floats(pvals, symbol=0), size).shape

        def law(left: int, chances: Any, place: int) -> Table:
            rest = real(1 - sum(map(real, chances[:place]))).value
            share = over(real(chances[place]).value, rest)
            return self._table(
                "binomial", left, share if is_symbolic(share) else lesser(ONE, share)
            )

        counts = np.zeros(self._once(ask, size), dtype=np.int64)
        trials = np.broadcast_to(_objects(n), counts.shape[:-1])
        rows = np.broadcast_to(_objects(pvals), counts.shape)
        for index in np.ndindex(trials.shape):
            left, row = int(trials[index]), counts[index]
            for place in range(len(row) - 1):
                if left:
                    row[place] = drawn = self._paths.pick("share", law, left, rows[index], place)
                    left -= drawn
            row[-1] = left
        return counts


def summed(method: Any, *arguments: Any, **options: Any) -> Any:
    """In place of an array of draws that is only summed: its sum as one draw, in an array."""
    rng = getattr(method, "__self__", None)
    if not isinstance(rng, EveryOutcome):
        return method(*arguments, **options)
    name = method.__name__
    # Bound to this recorder, the method says what it would have drawn.
    size, *given = method.__func__(_Recorder, *arguments, **options)
    example = rng._example(name, size, given)
    if np.ndim(example) != 1 or not len(example):
        return rng._filled(name, example, given)

    def law() -> Table:
        columns = [np.broadcast_to(_objects(x), example.shape) for x in given]
        if name == "poisson":
            return rng._law(name, [sum(map(real, columns[0]))])
        chances = [real(x).value for x in columns[-1]]
        if len(set(map(key_of, chances))) > 1:
            if name != "binomial" or sum(map(int, columns[0])) > 1000:
                return [(None, ONE)]
            pairs = zip(columns[0], chances, strict=True)
            return rng._laws.successes([p for n, p in pairs for _ in range(int(n))])
        if name == "geometric":
            return rng._laws.negative_binomial(mpq(len(chances)), chances[0], len(chances))
        trials = sum(int(n) if name == "binomial" else real(n) for n in columns[0])
        return rng._law(name, [trials, columns[-1][0]])

    total = rng._paths.pick("sum", law)
    return rng._filled(name, example, given) if total is None else np.array([total])


class _Recorder:
    @staticmethod
    def _draw(name: str, *arguments: Any) -> tuple[Any, ...]:
        return arguments


def _chance_of(order: str, bound: Any, holds: bool = True) -> Value:
    """That a uniform draw from [0, 1) is in this order to the bound, or that it is not."""
    below = greater(mpq(0), lesser(ONE, real(bound).value))
    return below if (order in ("lt", "le")) == holds else minus(ONE, below)


def counted(draws: Any, bounds: Any, order: str) -> Any:
    """In place of fresh uniform draws that are compared and only counted: the true ones first."""
    compare = getattr(operator, order)
    is_fresh = isinstance(draws, np.ndarray) and draws.ndim == 1 and len(draws) > 0
    if not is_fresh or np.shape(bounds) not in ((), draws.shape):
        return compare(draws, bounds)
    if any(type(x) is not Uniform or type(x.scale) is not int for x in draws):
        return compare(draws, bounds)
    paths = draws[0].interval.paths

    def law() -> Table:
        ends = np.broadcast_to(_objects(bounds), draws.shape)
        return paths.laws.successes([_chance_of(order, end) for end in ends])

    return np.arange(len(draws)) < paths.pick("count", law)


def streak(method: Any, bound: Any, order: str) -> Any:
    """In place of a loop that only counts how often `rng.random() < bound` holds in a row."""
    if not isinstance(rng := getattr(method, "__self__", None), EveryOutcome):
        raise unfollowed("this loop draws from something other than rng")

    def law() -> Table:
        if is_zero(ending := _chance_of(order, bound, holds=False)):
            raise endless("any number of rounds")
        return rng._table("negative_binomial", ONE, ending)

    return rng._paths.pick("streak", law)
