"""Enclosing the value of an expression, with as many digits as it takes to decide a question."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from flint import acb, arb, ctx
from gmpy2 import mpq
from sympy import Abs, Basic, acos, asin, atan, log

from derivations.scope import Scope
from numerics.budget import PATIENT, Budget, OverBudget
from numerics.errors import Imprecise, Infinite, NotReal, Undefined
from numerics.evaluation.balls import Balls, NotAnalytic, from_mpf, midpoint
from numerics.evaluation.interpreter import Interpreter, Point
from numerics.evaluation.prediction import context_with
from numerics.evaluation.surd import NotRational
from numerics.precision import has_digits, working

MOST_DIGITS = 10_000
_SPARE_DIGITS = 10


class Enclosure(NamedTuple):
    ball: arb
    digits: int
    """The working precision."""
    estimated: bool = False
    """Whether the radius is an estimate, and no proven bound."""
    tied: bool = False
    """Whether it rests on two sides of a condition being equal, as all their digits are."""

    @classmethod
    def of(cls, value: Fraction | mpq, digits: int) -> "Enclosure":
        with working(digits):
            return cls(arb(int(value.numerator)) / int(value.denominator), digits)

    @classmethod
    def around(cls, value: Any, relative_error: Any) -> "Enclosure":
        """An mpmath number with an estimate of its error."""
        digits = value.context.dps
        with working(digits):
            return cls(arb(from_mpf(value), from_mpf(abs(value) * relative_error)), digits, True)

    @property
    def value(self) -> Any:
        return midpoint(self.ball, context_with(self.digits))


class Encloser:
    """Evaluates at fixed `parameters`. The precision starts at `digits`, and doubles."""

    _arithmetic = Balls

    def __init__(self, scope: Scope, parameters: Point, digits: int, work: float) -> None:
        self._scope, self._parameters, self._work = scope, parameters, work
        self._first = self._digits = digits
        self._levels: dict[int, tuple[Balls, Interpreter]] = {}
        self._exact = Interpreter(scope, parameters, Budget(work / 4))
        self.budget = self._level(digits)[0].budget
        """That of the first precision."""

    def __call__(
        self,
        expression: Basic,
        point: Point,
        decides: Callable[[arb], bool],
        most_digits: int = MOST_DIGITS,
    ) -> Enclosure:
        """The first ball that `decides`. Raises `Imprecise` if none does."""
        digits = self._digits
        while digits <= max(most_digits, 2 * self._digits):
            balls, interpreter = self._level(digits)
            with working(digits), suppress(Imprecise):
                ball = _real_part(acb(interpreter(expression, point)))
                if ball == arb("inf"):
                    raise Infinite("the value is infinite")
                if ball.is_finite() and decides(ball):
                    if not balls.tied and not ball.contains(0):
                        self._digits = digits  # Later points tend to cancel more, not less.
                    return Enclosure(ball, digits, balls.estimated, balls.tied)
            if digits == 2 * self._digits:
                # No precision shows that a difference is exactly zero, but rationals do.
                with suppress(NotRational, OverBudget):
                    return Enclosure.of(self._exact(expression, point), self._digits)
            digits *= 2
        raise Imprecise(f"the value has no digits left after working with {digits // 2:,}")

    def _level(self, digits: int) -> tuple[Balls, Interpreter]:
        if digits not in self._levels:
            left = self._work - sum(balls.budget.spent for balls, _ in self._levels.values())
            balls = self._arithmetic(digits, Budget(left / max(1.0, (digits / 1000) ** 1.5)))
            interpreter = Interpreter(self._scope, self._parameters, balls.budget, balls)
            self._levels[digits] = balls, interpreter
        return self._levels[digits]


def _real_part(value: acb) -> arb:
    if not value.imag.contains(0):
        raise NotReal("a value that is not real")
    return value.real if value.imag.is_zero() else value.real + arb(0, value.imag.abs_upper())


class _BallsWithEstimatedIntegrals(Balls):
    """Arb can take a hundred times as long as the estimate, only to give up on an integral."""

    encloses_integrals = False


class Rounder(Encloser):
    """For a value whose ball nobody reads."""

    _arithmetic = _BallsWithEstimatedIntegrals

    def rounded(self, expression: Basic, point: Point | None = None) -> Any:
        """An mpmath number that keeps nearly the first precision, unless much more cancels."""
        wanted = max(self._first - _SPARE_DIGITS, self._first // 2) - 2

        def suffices(ball: arb) -> bool:
            return has_digits(ball, wanted) or ctx.dps >= 4 * self._first

        return self(expression, point or {}, suffices).value


class _ComplexBalls(_BallsWithEstimatedIntegrals):
    def power(self, base: acb, exponent: acb) -> acb:
        with suppress(NotReal):
            if base.imag.is_zero() and exponent.imag.is_zero():
                return super().power(base, exponent)
        return base**exponent

    def function(self, function: type, arguments: Sequence[acb]) -> acb:
        with suppress(NotReal, NotAnalytic):
            return super().function(function, arguments)
        if function not in (Abs, log, asin, acos, atan):
            raise NotReal(f"{function.__name__} of a value that is not real")
        (x,) = arguments
        return acb(abs(x) if function is Abs else getattr(x, function.__name__)())


class ThroughComplex(Encloser):
    """For a real value with complex parts, as in Cardano's formula. It takes principal branches.

    Raises `NotAnalytic` where a condition, an integral or a special function meets such a part.
    """

    _arithmetic = _ComplexBalls


class _BallsWithLogOfZero(Balls):
    """log(n) < 2 holds at 0. A vast number stands for −∞, which balls cannot multiply."""

    def function(self, function: type, arguments: Sequence[acb]) -> acb:
        if function is log and arguments[0].is_zero():
            return acb(-(2**90))
        return super().function(function, arguments)


class Conditions(Encloser):
    """Decides the conditions of a domain."""

    _arithmetic = _BallsWithLogOfZero

    def __init__(self, scope: Scope, parameters: Point, work: float = PATIENT) -> None:
        super().__init__(scope, parameters, 50, work)

    def holds(self, condition: Basic, point: Point | None = None) -> bool:
        """It does not where it has no value, as 1/n < 2 has none at 0."""
        with suppress(Undefined):
            return bool(self(condition, point or {}, lambda truth: True).ball == 1)
        return False
