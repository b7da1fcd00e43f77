"""Evaluating a SymPy expression at many points at once, in float64 with a free exponent."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np
import sympy
from flint import arb, ctx
from scipy.special import gammaln
from sympy import Basic, Symbol

from derivations.scope import Scope
from numerics.budget import Budget
from numerics.deadline import check_time
from numerics.errors import Imprecise, Intractable, Undefined
from numerics.evaluation import wide
from numerics.evaluation.balls import midpoint
from numerics.evaluation.enclosure import Encloser, Enclosure
from numerics.evaluation.expressions import free_symbols, operations, outermost_range
from numerics.evaluation.interpreter import RELATIONS, Point
from numerics.evaluation.wide import EPSILON, Floats, Logs, Wide
from numerics.precision import has_digits

Points = Mapping[Symbol, Floats]

_SLICE = 1 << 15
_ELEMENTS_PER_OPERATION = 100
_DIGITS, _MOST_DIGITS = 18, 1000
_UNKNOWN = Wide(np.nan, 0.0, np.nan)


class Vectorised:
    """Evaluates at fixed `parameters` and arrays of whole numbers.

    What it cannot do, such as a recursion or a rare function, comes out as NaN.
    """

    def __init__(self, scope: Scope, parameters: Point, budget: Budget, digits: int) -> None:
        """What is the same at all points is enclosed, starting with `digits` digits."""
        self._scope, self._budget = scope, budget
        self._enclose = Encloser(scope, parameters, digits, budget.limit)
        self._constants: dict[Basic, Wide] = {}

    def __call__(self, expression: Basic, points: Points) -> Logs:
        with np.errstate(all="ignore"):
            slices = [
                _full(self._evaluate(expression, part), _length(part)).logs()
                for part in _sliced(points)
            ]
        return Logs(*map(np.concatenate, zip(*slices, strict=True)))

    def _evaluate(self, expression: Basic, points: Points) -> Wide:
        if expression in points:
            return Wide.of(points[expression])
        if not free_symbols(expression, self._scope).isdisjoint(points):
            return self._compute(expression, points)
        if expression not in self._constants:
            self._constants[expression] = self._constant(expression)
        return self._constants[expression]

    def _constant(self, expression: Basic) -> Wide:
        if self._holds_a_range(expression):
            return self._compute(expression, {})
        try:
            return _rounded(self._enclose(expression, {}, _suffices, _MOST_DIGITS))
        except (Intractable, Undefined, Imprecise):
            return _UNKNOWN

    def _holds_a_range(self, expression: Basic) -> bool:
        clause = self._scope.definition(expression)
        if clause and (self._scope.is_recursive(clause) or self._holds_a_range(clause.value)):
            return True
        is_range = isinstance(expression, sympy.Sum | sympy.Product)
        return is_range or any(map(self._holds_a_range, expression.args))

    def _compute(self, expression: Basic, points: Points) -> Wide:
        if clause := self._scope.definition(expression):
            arguments = [self._whole(argument, points) for argument in expression.args]
            if self._scope.is_recursive(clause):
                return _UNKNOWN
            bound = dict(zip(clause.name.args, arguments, strict=True))
            return self._evaluate(clause.value, {**points, **bound})
        if isinstance(expression, sympy.Sum | sympy.Product):
            return self._range(expression, points)
        if expression.is_Piecewise:
            return self._cases(expression, points)
        if expression.func in _OF_WHOLE_NUMBERS:
            arguments = [self._whole(argument, points) for argument in expression.args]
            return _OF_WHOLE_NUMBERS[expression.func](*arguments)
        if expression.func not in (sympy.Add, sympy.Mul, *_OF_REALS):
            return _UNKNOWN
        parts = [self._evaluate(part, points) for part in expression.args]
        if expression.func in _OF_REALS:
            return _OF_REALS[expression.func](*parts)
        whole = all(part.is_integer for part in expression.args)
        return (wide.add if expression.is_Add else wide.multiply)(parts, whole)

    def _whole(self, expression: Basic, points: Points) -> Floats:
        value, error = self._evaluate(expression, points).scaled(0)
        value = np.where((error == 0) & (value == np.round(value)), value, np.nan)
        return np.broadcast_to(value, _length(points))

    def _cases(self, expression: Basic, points: Points) -> Wide:
        result = _UNKNOWN
        for value, condition in reversed(expression.args):
            holds = self._truth(condition, points)
            branch = self._evaluate(value, points)
            result = Wide(
                *(
                    np.where(np.isnan(holds), np.nan, np.where(holds == 1, taken, other))
                    for taken, other in zip(branch, result, strict=True)
                )
            )
        return result

    def _truth(self, condition: Basic, points: Points) -> Any:
        """1 or 0, or NaN where rounding could decide it."""
        if condition.is_Relational:
            gap = self._evaluate(condition.lhs - condition.rhs, points)
            sure = (gap.error == 0) | (np.abs(gap.mantissa) > gap.error)
            return np.where(sure, RELATIONS[condition.rel_op](gap.mantissa, 0), np.nan)
        if isinstance(condition, sympy.And | sympy.Or):
            parts = [self._truth(part, points) for part in condition.args]
            return reduce(np.minimum if isinstance(condition, sympy.And) else np.maximum, parts)
        return 1.0 if condition == sympy.true else np.nan

    def _range(self, expression: Basic, points: Points) -> Wide:
        body, index, ends = outermost_range(expression)
        first, last = (self._whole(end, points) for end in ends)
        known = ~np.isnan(first + last)
        lengths = np.where(known, np.maximum(last - first + 1, 0), 0)
        self._budget.spend(lengths.sum() * operations(body, self._scope) / _ELEMENTS_PER_OPERATION)
        is_sum = isinstance(expression, sympy.Sum)
        result = _full(Wide.of(np.where(known, 0.0 if is_sum else 1.0, np.nan)), len(known))
        # All the terms of all the points in one row, worked off a slice at a time.
        stops = np.cumsum(lengths.astype(np.intp))
        for offset in range(0, stops[-1], _SLICE):
            check_time()
            places = np.arange(offset, min(offset + _SLICE, stops[-1]))
            owner = np.searchsorted(stops, places, side="right")
            inner = {symbol: values[owner] for symbol, values in points.items()}
            inner[index] = last[owner] - (stops[owner] - 1 - places)
            terms = _full(self._evaluate(body, inner), len(places))
            owners, starts, counts = np.unique(owner, return_index=True, return_counts=True)
            parts = [
                Wide(*(field[owners] for field in result)),
                (wide.total if is_sum else wide.product)(terms, starts, counts),
            ]
            merged = (wide.add if is_sum else wide.multiply)(parts, False)
            for field, values in zip(result, merged, strict=True):
                field[owners] = values
        return result


def _suffices(ball: arb) -> bool:
    """No precision gives sin(π) any digits, but its last ball still serves in a sum."""
    return has_digits(ball, _DIGITS) or 2 * ctx.dps > _MOST_DIGITS


def _rounded(constant: Enclosure) -> Wide:
    value = constant.value
    radius = midpoint(constant.ball.rad(), context := value.context)
    exponent = context.frexp(max(abs(value), radius))[1]
    mantissa, error = (context.ldexp(x, -exponent) for x in (value, radius))
    rounded = float(mantissa)
    return Wide.of(rounded, float(exponent), float(error) + (EPSILON / 4) * (rounded != mantissa))


def _length(points: Points) -> int:
    return max(map(len, points.values()), default=1)


def _sliced(points: Points) -> list[Points]:
    offsets = range(0, max(_length(points), 1), _SLICE)
    return [{s: values[i : i + _SLICE] for s, values in points.items()} for i in offsets]


def _full(value: Wide, length: int) -> Wide:
    return Wide(*(np.array(np.broadcast_to(field, length), dtype=float) for field in value))


def _binomial(top: Floats, chosen: Floats) -> Wide:
    largest = gammaln(top + 1)
    log = largest - gammaln(chosen + 1) - gammaln(top - chosen + 1)
    log = np.where((chosen < 0) | (chosen > top), -np.inf, log)
    return Wide.from_log(1.0, np.where(top >= 0, log, np.nan), 4 * EPSILON * largest)


def _factorial(number: Floats) -> Wide:
    log = np.where(number >= 0, gammaln(number + 1), np.nan)
    return Wide.from_log(1.0, log, 2 * EPSILON * log)


def _wave(function: Callable[[Any], Any]) -> Callable[[Wide], Wide]:
    def evaluate(angle: Wide) -> Wide:
        value, error = angle.scaled(0)
        return Wide.of(function(value), 0.0, error + EPSILON)

    return evaluate


def _exp(exponent: Wide) -> Wide:
    value, error = exponent.scaled(0)
    return Wide.from_log(1.0, np.where(np.isfinite(value), value, np.nan), error)


def _log(argument: Wide) -> Wide:
    sign, log, relative = argument.logs()
    return Wide.of(np.where(sign > 0, log, np.nan), 0.0, -np.log1p(-relative))


_OF_WHOLE_NUMBERS: dict[type, Callable[..., Wide]] = {
    sympy.binomial: _binomial,
    sympy.factorial: _factorial,
    sympy.gamma: lambda number: _factorial(number - 1),
    sympy.Mod: lambda number, modulus: Wide.of(np.mod(number, modulus)),
    sympy.Max: lambda *numbers: Wide.of(reduce(np.maximum, numbers)),
    sympy.Min: lambda *numbers: Wide.of(reduce(np.minimum, numbers)),
}
_OF_REALS: dict[type, Callable[..., Wide]] = {
    sympy.Pow: wide.power,
    sympy.exp: _exp,
    sympy.log: _log,
    sympy.cos: _wave(np.cos),
    sympy.sin: _wave(np.sin),
}
