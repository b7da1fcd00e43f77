"""Evaluating a SymPy expression at one point: exactly, or in balls.

`lambdify` will not do: it wraps integers, rounds 1 − nα/N before raising it to the millionth
power, and cannot be given a limit on its work.
"""

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from math import prod
from typing import Any

import sympy
from gmpy2 import mpq
from sympy import Basic

from derivations.scope import Definition, Scope
from numerics.budget import Budget
from numerics.errors import Imprecise, Intractable, Undefined
from numerics.evaluation.balls import Balls, Inexact
from numerics.evaluation.centres import centres
from numerics.evaluation.exact import Rationals
from numerics.evaluation.expressions import (
    fixed_factors,
    free_symbols,
    has_stairs,
    is_over_gamma,
    is_rational,
    operations,
    outermost_range,
)
from numerics.evaluation.integrals import Cut, integral
from numerics.evaluation.memory import Plan, Point, remembered, shared, unwound
from numerics.evaluation.series import Series
from numerics.evaluation.surd import NotRational, Surd

Arithmetic = Rationals | Balls

_NODE_COST = 60

RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Interpreter:
    """Evaluates at fixed `parameters`: in `balls`, or exactly, which may raise `NotRational`.

    Rational parts are always worked exactly and rounded once, so they never cancel.
    """

    def __init__(
        self, scope: Scope, parameters: Point, budget: Budget, balls: Balls | None = None
    ) -> None:
        self._scope, self._parameters, self._budget = scope, parameters, budget
        self._constants = parameters.keys() - scope.bound
        self._rationals, self._balls = Rationals(budget), balls
        self._plans: dict[tuple[Basic, Arithmetic], Plan] = {}
        self._calls: dict[tuple[Definition, Arithmetic], Plan] = {}

    def __call__(self, expression: Basic, point: Point | None = None) -> Any:
        """The value at `point`, which gives the symbols that are not parameters."""
        plan = self._plan(expression, self._balls or self._rationals)
        try:
            value = unwound(plan, {**self._parameters, **(point or {})})
        except ZeroDivisionError:
            raise Undefined("a division by zero") from None
        if isinstance(value, Surd):
            raise NotRational
        return value

    def _plan(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        key = (expression, arithmetic)
        if key not in self._plans:
            plan = self._build(expression, arithmetic)
            if isinstance(arithmetic, Balls) and self._is_fixed_range(expression):
                plan = shared(plan, expression, arithmetic)
            if expression.args and free_symbols(expression, self._scope) <= self._constants:
                plan = remembered(plan, [])
            self._plans[key] = plan
        return self._plans[key]

    def _is_fixed_range(self, expression: Basic) -> bool:
        return isinstance(expression, sympy.Sum | sympy.Integral) and not (
            free_symbols(expression, self._scope) or self._scope.used_by(expression)
        )

    def _build(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        if isinstance(arithmetic, Rationals) or not is_rational(expression, self._scope):
            return self._composed(expression, arithmetic)
        exact = self._plan(expression, self._rationals)
        return self._where_exact(
            expression,
            lambda point: arithmetic.rational(exact(point)),
            lambda: self._composed(expression, arithmetic),
        )

    def _where_exact(self, expression: Basic, exact: Plan, otherwise: Callable[[], Plan]) -> Plan:
        """In balls a bound symbol may be irrational, and then no part that has it is exact."""
        if (balls := self._balls) is None:
            return exact
        bound, rounded = free_symbols(expression, self._scope) & self._scope.bound, cache(otherwise)

        def evaluate(point: Point) -> Any:
            if balls.inexact_symbols and any(isinstance(point[s], Inexact) for s in bound):
                return rounded()(point)
            return exact(point)

        return evaluate if bound else exact

    def _composed(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        if clause := self._scope.definition(expression):
            return self._call(clause, expression, arithmetic)
        if expression.is_Symbol:
            if isinstance(arithmetic, Balls):
                return lambda point: point[expression].ball
            return operator.itemgetter(expression)
        if expression in (sympy.true, sympy.false):
            return lambda point: bool(expression)
        if not expression.args:
            return remembered(lambda point: arithmetic.constant(expression), [])
        if isinstance(expression, sympy.Sum | sympy.Product):
            return self._range(expression, arithmetic)
        if isinstance(expression, sympy.Integral):
            return self._integral(expression, arithmetic)
        if expression.is_Piecewise:
            return self._cases(expression, arithmetic)
        if expression.is_Relational:
            return self._relation(expression, arithmetic)
        if isinstance(expression, sympy.And | sympy.Or):
            return self._joined(expression, arithmetic)
        if isinstance(expression, sympy.hyper):
            return self._hypergeometric(expression, arithmetic)
        if is_over_gamma(expression):
            return self._over_gamma(expression, arithmetic)
        return self._operation(expression, arithmetic)

    def _over_gamma(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        """1/(−1)! is 0, so a sum may run past the last of its terms."""
        quotient = self._operation(expression, arithmetic)
        argument = self._plan(expression.base.args[0], arithmetic)

        def evaluate(point: Point) -> Any:
            with suppress(Undefined):
                return quotient(point)
            argument(point)  # The fault may lie in there, and not in a pole.
            return arithmetic.total([])

        return evaluate

    def _hypergeometric(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        upper, lower = ([self._plan(x, arithmetic) for x in row] for row in expression.args[:2])
        argument = self._plan(expression.args[2], arithmetic)
        return lambda point: arithmetic.hypergeometric(
            [plan(point) for plan in upper], [plan(point) for plan in lower], argument(point)
        )

    def _operation(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        parts = [self._plan(part, arithmetic) for part in expression.args]
        operations: dict[type, Callable[[list[Any]], Any]] = {
            sympy.Add: arithmetic.total,
            sympy.Mul: prod,
            sympy.Pow: lambda values: arithmetic.power(*values),
            sympy.Not: lambda values: not values[0],
        }
        operation = operations.get(
            expression.func, lambda values: arithmetic.function(expression.func, values)
        )
        return lambda point: operation([part(point) for part in parts])

    def _call(self, clause: Definition, call: Basic, arithmetic: Arithmetic) -> Plan:
        key = (clause, arithmetic)

        def value(point: Point) -> Any:
            self._budget.spend(0)  # for the time limit
            # Planned on first use, since the body may hold this very call.
            return self._plan(clause.value, arithmetic)(point)

        if key not in self._calls:
            symbols = list(free_symbols(clause.name, self._scope) - self._constants)
            self._calls[key] = remembered(value, symbols)
        body, formals = self._calls[key], clause.name.args
        arguments = [self._binding(argument, arithmetic) for argument in call.args]
        if not arguments:
            return body
        pairs = list(zip(formals, arguments, strict=True))
        return lambda point: body({**point, **{name: plan(point) for name, plan in pairs}})

    def _binding(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        """A value for a symbol to take."""
        if isinstance(arithmetic, Rationals):
            return self._plan(expression, arithmetic)

        def rounded() -> Plan:
            plan = self._plan(expression, arithmetic)
            return lambda point: arithmetic.bind(plan(point))

        if not is_rational(expression, self._scope):
            return rounded()
        return self._where_exact(expression, self._plan(expression, self._rationals), rounded)

    def _range(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        body, index, ends = outermost_range(expression)
        term = self._plan(body, arithmetic)
        first, last = (self._binding(end, arithmetic) for end in ends)
        cost = operations(body, self._scope) * (1 if isinstance(arithmetic, Rationals) else 3)
        is_sum = isinstance(expression, sympy.Sum)

        def without_end(point: Point) -> Any:
            if not is_sum or ends[0].is_infinite:
                raise Intractable("only a sum's upper end can be infinite")
            if isinstance(arithmetic, Rationals):
                raise NotRational

            def paid(i: int) -> Any:
                self._budget.spend(cost)
                return term({**point, index: mpq(i)})

            def vanishes() -> bool:
                factors = fixed_factors(body, index, self._scope)
                return any(self._plan(factor, arithmetic)(point) == 0 for factor in factors)

            marks = [cut.place for cut in self._centres(body, index, arithmetic, point)]
            numbers = [*point.values(), *body.atoms(sympy.Integer), *marks]
            landmarks = [abs(int(x)) for x in numbers if not isinstance(x, Inexact)]
            start, gaps = self._whole(first(point)), has_stairs(body, self._scope)
            return arithmetic.series(Series(paid, start, landmarks, vanishes, gaps))

        def evaluate(point: Point) -> Any:
            start, stop = self._whole(first(point)), self._whole(last(point)) + 1
            self._budget.spend(cost * min(max(stop - start, 0), 10**18))
            terms = [term({**point, index: mpq(i)}) for i in range(start, stop)]
            return (
                arithmetic.total(terms) if is_sum else prod(terms, start=arithmetic.total([]) + 1)
            )

        return without_end if any(end.is_infinite for end in ends) else evaluate

    def _centres(
        self, body: Basic, variable: sympy.Symbol, balls: Balls, point: Point
    ) -> list[Cut]:
        found = []
        for centre in centres(body, variable, self._scope):
            with suppress(ZeroDivisionError, Undefined, Imprecise, Intractable):
                found.append(Cut(*(self._binding(x, balls)(point) for x in centre)))
        return found

    def _whole(self, value: Any) -> int:
        if isinstance(value, Inexact) and self._balls:
            return self._balls.whole(value.ball)
        if isinstance(value, Surd) or value.denominator != 1:
            raise Intractable("a sum or product whose end is not a whole number")
        return int(value)

    def _integral(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        body, variable, ends = outermost_range(expression)
        if len(ends) != 2:
            raise Intractable("an integral needs both of its ends")
        integrand = self._plan(body, arithmetic)
        cost = _NODE_COST + 5 * operations(body, self._scope)

        def evaluate(point: Point) -> Any:
            if isinstance(arithmetic, Rationals):
                raise NotRational
            cuts = self._centres(body, variable, arithmetic, point)

            def at(x: mpq | Inexact) -> Any:
                self._budget.spend(cost / 4 if isinstance(x, Inexact) else cost)
                return integrand({**point, variable: x})

            start, stop = (
                float(end) if end.is_infinite else self._binding(end, arithmetic)(point)
                for end in ends
            )
            return integral(at, start, stop, arithmetic, cuts)

        return evaluate

    def _cases(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        branches = [[self._plan(part, arithmetic) for part in pair] for pair in expression.args]

        def evaluate(point: Point) -> Any:
            for value, condition in branches:
                if condition(point):
                    return value(point)
            raise Undefined("none of the cases applies")

        return evaluate

    def _joined(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        """A part may have no value where another decides, as in N > 1 and 1/(N − 1) < 3."""
        parts = [self._plan(part, arithmetic) for part in expression.args]
        deciding = isinstance(expression, sympy.Or)

        def evaluate(point: Point) -> bool:
            fault = None
            for part in parts:
                try:
                    if bool(part(point)) == deciding:
                        return deciding
                except (Undefined, ZeroDivisionError) as error:
                    fault = error
            if fault:
                raise fault
            return not deciding

        return evaluate

    def _relation(self, expression: Basic, arithmetic: Arithmetic) -> Plan:
        holds = RELATIONS[expression.rel_op]

        def compared(arithmetic: Arithmetic) -> Plan:
            left, right = (self._plan(side, arithmetic) for side in expression.args)
            return lambda point: holds(arithmetic.sign(left(point), right(point)), 0)

        if not all(is_rational(side, self._scope) for side in expression.args):
            return compared(arithmetic)
        exact = compared(self._rationals)
        return self._where_exact(expression, exact, lambda: compared(arithmetic))
