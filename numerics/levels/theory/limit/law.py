"""The size law of the critical levels model for infinite N, at any size."""

from collections.abc import Sequence
from fractions import Fraction
from math import log
from typing import Any

import numpy as np
import sympy
from gmpy2 import mpq
from mpmath import MPContext
from numpy.typing import NDArray

from derivations.levels.cascades import k
from derivations.levels.limit import BINOMIAL_LIMIT, CEIL_LIMIT
from numerics.budget import Budget
from numerics.errors import InputError, unknown_name
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.interpreter import Interpreter
from numerics.evaluation.prediction import Exact, Prediction, context_with
from numerics.evaluation.wide import Logs
from numerics.levels.theory.limit import window
from numerics.levels.theory.limit.cut import Cut, smallest_size
from numerics.model import Support
from numerics.rationals import to_fraction

_FLOAT_DIGITS = 16
_FLOAT_ERROR = 1e-12


def limit_size_law(phi: Fraction, input: str) -> Prediction:
    """The law of the size, 0 included, as N grows with M = N + 1."""
    rules = {"binomial": BINOMIAL_LIMIT, "ceil": CEIL_LIMIT}
    if input not in rules:
        raise unknown_name("input rule", input, rules)
    if not 0 <= phi <= 1:
        raise InputError(f"phi must be from 0 to 1, not {phi}")
    # Without input the rules agree, and the integral serves any size.
    evaluator = _ByWindow if input == "ceil" and phi else _ByCut
    return evaluator(rules[input], {"phi": phi}, Support(0, None))


class _LimitLaw(ClosedForm):
    @property
    def _phi(self) -> Fraction:
        (phi,) = self.parameters.values()
        return to_fraction(phi)

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        """A power of e times a rational."""
        weight, power = self.formula.expression.as_independent(sympy.exp)
        interpreter = Interpreter(self.formula.scope, self.parameters, budget)
        return [
            sympy.Rational(to_fraction(interpreter(weight, {k: mpq(size)}))) * power.subs(k, size)
            for size in points
        ]


class _ByCut(_LimitLaw):
    """Small sizes from the record, and the rest from the generating function."""

    def _precise(self, points: Sequence[int], context: MPContext, budget: Budget) -> list[Any]:
        small = [size for size in points if size < smallest_size(context.dps)]
        values = dict(zip(small, super()._precise(small, context, budget), strict=True))
        if large := [size for size in points if size not in values]:
            cut = Cut(self._phi, min(large), max(large), context.dps, budget)
            values |= {size: context.ldexp(*cut.precise(size, budget)) for size in large}
        return [values[size] for size in points]

    def _rough_logs(self, points: NDArray[np.int64]) -> Logs:
        logs = Logs(np.ones(len(points)), np.zeros(len(points)), np.full(len(points), _FLOAT_ERROR))
        small = points < smallest_size(_FLOAT_DIGITS)
        if small.any():
            for field, values in zip(logs, super()._rough_logs(points[small]), strict=True):
                field[small] = values
        if len(large := points[~small]):
            cut = Cut(self._phi, int(large.min()), int(large.max()), _FLOAT_DIGITS, Budget())
            logs.log[~small] = np.log(cut.floats(large))
        return logs


class _ByWindow(_LimitLaw):
    """The record's sum, without the first cascades that are too large to matter."""

    def _precise(self, points: Sequence[int], context: MPContext, budget: Budget) -> list[Any]:
        fine = context_with(context.dps + round(log(max(points) + 1, 10)) + 3)
        return [context.mpf(x) for x in window.precise(self._phi, points, fine, budget)]

    def _rough_logs(self, points: NDArray[np.int64]) -> Logs:
        values = window.floats(self._phi, points.tolist(), _FLOAT_DIGITS, Budget())
        with np.errstate(divide="ignore"):
            return Logs(np.sign(values), np.log(values), np.where(values, _FLOAT_ERROR, 0.0))
