"""Predictions that come straight from a formula record."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import sympy
from gmpy2 import mpq
from mpmath import MPContext
from numpy.typing import ArrayLike, NDArray

from derivations.printing import to_text
from derivations.record import Formula
from numerics.budget import PATIENT, Budget
from numerics.errors import BrokenModel, Imprecise, InputError, TooLarge, Undefined
from numerics.evaluation.enclosure import Conditions, Encloser, Rounder
from numerics.evaluation.expressions import operations
from numerics.evaluation.interpreter import Interpreter
from numerics.evaluation.prediction import Exact, Prediction, context_with
from numerics.evaluation.surd import NotRational
from numerics.evaluation.vectorised import Vectorised
from numerics.evaluation.wide import Logs
from numerics.model import Support
from numerics.precision import has_digits
from numerics.rationals import to_fraction

WORST_FLOAT_ERROR = 1e-6
"""A point with a larger bound on its relative error is worked again in balls."""

_SYMPY_SLOWDOWN = 1000


class ClosedForm(Prediction):
    """A record at the given parameter values. Values that it has no symbol for are ignored."""

    def __init__(
        self, formula: Formula, values: Mapping[str, Any], support: Support | None = None
    ) -> None:
        self.formula, self.support = formula, support
        self.method = str(formula.source)
        symbols = [symbol for symbol in formula.symbols if symbol != formula.variable]
        if unknown := [symbol.name for symbol in symbols if symbol.name not in values]:
            raise BrokenModel(
                f"{formula.id} has the symbol {unknown[0]}, which is neither a parameter"
                " nor the very symbol that is its variable"
            )
        self.parameters = {symbol: mpq(values[symbol.name]) for symbol in symbols}

    def violated(self) -> sympy.Basic | None:
        """A condition of the record's domain that the parameters fail, if there is one."""
        scope, variable = self.formula.scope, self.formula.variable
        holds = Conditions(scope, self.parameters).holds
        fixed = (x for x in self.formula.domain if variable not in scope.free(x))
        return next((condition for condition in fixed if not holds(condition)), None)

    def within_domain(self) -> "ClosedForm":
        if (condition := self.violated()) is not None:
            raise InputError(f"{self.formula.id} needs {to_text(condition)}")
        return self

    def rationals(self, points: Sequence[int], work: float) -> list[Fraction] | None:
        """The record's values within its support, or None if one is not plainly rational."""
        budget = Budget(work)
        evaluate = Interpreter(self.formula.scope, self.parameters, budget)
        try:
            values = self._each(partial(evaluate, self.formula.expression), points, budget)
        except NotRational:
            return None
        return list(map(to_fraction, values))

    @property
    def hand_tuned(self) -> bool:
        """Whether its digits come by a method of its own, which reaches further than the record."""
        return type(self)._precise is not ClosedForm._precise

    def encloser(self, digits: int, work: float) -> Encloser:
        """For balls that are to have about `digits` digits."""
        return Encloser(self.formula.scope, self.parameters, digits + self._guard_digits(), work)

    def point(self, at: int) -> dict[sympy.Symbol, mpq]:
        return {self.formula.variable: mpq(at)} if self.formula.variable else {}

    def rough_logs(self, points: ArrayLike, work: float = PATIENT) -> Logs:
        """The record in float64 alone, with NaN or a large error bound where that fails."""
        formula, digits = self.formula, 20 + self._guard_digits()
        points = np.asarray(points, dtype=float)
        evaluate = Vectorised(formula.scope, self.parameters, Budget(work), digits)
        logs = evaluate(formula.expression, {formula.variable: points} if formula.variable else {})
        return Logs(*(np.resize(field, len(points)) for field in logs))

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        interpreter = Interpreter(self.formula.scope, self.parameters, budget)

        def evaluate(point: dict[sympy.Symbol, mpq]) -> Exact:
            try:
                return to_fraction(interpreter(self.formula.expression, point))
            except NotRational:
                return self._by_sympy(point, budget)

        return self._each(evaluate, points, budget)

    def _by_sympy(self, point: dict[sympy.Symbol, mpq], budget: Budget) -> Exact:
        # A cheap numerical pass first: it refuses what would keep SymPy busy without end.
        expression, scope = self.formula.expression, self.formula.scope
        trial = Rounder(scope, self.parameters, 15, budget.left / _SYMPY_SLOWDOWN)
        trial(expression, point, lambda ball: True)
        budget.spend(trial.budget.spent * _SYMPY_SLOWDOWN)
        values = {s: sympy.Rational(to_fraction(x)) for s, x in (self.parameters | point).items()}
        value = scope.unfold(expression, values)
        if not value.has(sympy.exp):  # Expanding a tower of them doubles the work at each storey.
            value = sympy.expand(value)
        return Fraction(value.p, value.q) if value.is_Rational else value

    def _precise(self, points: Sequence[int], context: MPContext, budget: Budget) -> list[Any]:
        rounder = Rounder(self.formula.scope, self.parameters, context.dps, budget.left)
        evaluate = partial(rounder.rounded, self.formula.expression)
        return list(map(context.mpf, self._each(evaluate, points, rounder.budget)))

    def _confirmed(self, points: Sequence[int], digits: int, work: float) -> list[Any]:
        """A difference can cancel alike at two precisions, so a zero always needs a ball."""
        found = super()._confirmed(points, digits, work) if self.hand_tuned else [0] * len(points)
        values = dict(zip(points, found, strict=True))
        if pending := [point for point, value in values.items() if not value]:
            enclose = self.encloser(digits, work)
            middle = partial(self._middle, enclose, digits + 3)
            values |= zip(pending, self._each(middle, pending, enclose.budget), strict=True)
        return [values[point] for point in points]

    def _middle(self, enclose: Encloser, digits: int, point: dict[Any, mpq]) -> Any:
        expression, sharp = self.formula.expression, partial(has_digits, digits=digits)
        try:
            return enclose(expression, point, sharp).value
        except Imprecise as error:
            with suppress(TooLarge, Undefined, RecursionError):
                if self._by_sympy(point, Budget(PATIENT / 10)) == 0:
                    return context_with(digits).zero
            raise Undefined(f"{error}; it may be exactly zero") from None

    def _each(
        self, evaluate: Callable[..., Any], points: Sequence[int], budget: Budget
    ) -> list[Any]:
        budget.spend(len(points) * operations(self.formula.expression, self.formula.scope) * 3)
        values, after_first = [], 0.0
        for done, point in enumerate(points):
            values.append(evaluate(self.point(point)))
            # The first point pays for what all of them share; the next ones show the pace.
            if done == 0:
                after_first = budget.spent
            else:
                budget.expect((budget.spent - after_first) / done * (len(points) - done - 1) / 2)
        return values

    def _guard_digits(self) -> int:
        """1 − alpha can cancel as many digits as alpha has, and alike at both precisions."""
        bits = (
            x.numerator.bit_length() + x.denominator.bit_length() for x in self.parameters.values()
        )
        return super()._guard_digits() + max(bits, default=0) * 2 // 3

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        logs = self._rough_logs(points)
        doubtful = ~((logs.error <= WORST_FLOAT_ERROR) & (logs.log < np.inf)) | np.isnan(logs.sign)
        if doubtful.any():
            for field, values in zip(logs, super()._logs(points[doubtful]), strict=True):
                field[doubtful] = values
        return logs

    def _rough_logs(self, points: NDArray[np.int64]) -> Logs:
        """A hand-tuned evaluator overrides this, and a test ties it to the record."""
        return self.rough_logs(points)
