"""The values of a statement, from the sources of its moments."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from flint import arb
from gmpy2 import mpq
from numpy.typing import NDArray

from numerics.budget import BRISK, PATIENT, Budget
from numerics.courses.moment import Moment, Source
from numerics.courses.reading import read_statement
from numerics.courses.solver import ENUMERATION
from numerics.courses.statement import CERTAIN, Recipe, Statement
from numerics.deadline import OutOfTime
from numerics.errors import Impossible, Infinite, InputError, Intractable, TooLarge, Undefined
from numerics.evaluation.balls import midpoint
from numerics.evaluation.prediction import NUMBER, Exact, Prediction, context_with
from numerics.evaluation.wide import EPSILON, Logs
from numerics.model import Support
from numerics.precision import ROUGH, has_digits, to_ball, working
from numerics.rational_functions import RationalFunction
from numerics.rationals import to_fraction, to_mpq
from numerics.statements.constant import without_spread

MAX_POINTS = 200_000

_GUARD_DIGITS = 6
_ATTEMPTS = 6
_FEWEST_DIGITS = 6


class Stated(Prediction):
    """Each moment comes from the first source that can give it."""

    reached: Callable[[], Support | None] | None = None

    def __init__(
        self,
        statement: Statement,
        values: Mapping[str, Any],
        variable: str | None,
        support: Support | None,
        sources: Sequence[Source],
    ) -> None:
        self.statement, self._values, self._variable = statement, values, variable
        self.support, self._sources = support, sources
        usual: list[Moment] = []
        with suppress(Impossible):
            usual = self.recipe(support.first + 1 if support else 0).moments
        first = (next((x for x in sources if x.serves(moment)), None) for moment in usual)
        self._used = list(dict.fromkeys(filter(None, first))) or list(sources[:1])
        self.enumerated = all(source.method == ENUMERATION for source in self._used)

    @property
    def method(self) -> str:  # type: ignore[override]
        return " and ".join(dict.fromkeys(source.method for source in self._used))

    def narrow(self) -> None:
        self.support = self.reached() if self.reached else self.support

    def recipe(self, point: int) -> Recipe:
        try:
            return self.statement.at({**self._values, self._variable or "": point})
        except Undefined as reason:
            if self._variable is None:
                raise
            raise Impossible(str(reason), [point]) from None

    def complement(self, point: int) -> "Stated":
        """One less a probability at this point, which keeps its digits however small it is."""
        recipe = self.statement.complement({**self._values, self._variable or "": point})
        return Listed(self.statement, [recipe], self._sources)

    def precise(
        self, digits: int, points: Sequence[int] = NUMBER, work: float = PATIENT
    ) -> list[Any]:
        try:
            balls = self._sharpened({}, points, digits, work)
        except TooLarge as refusal:
            if digits > 2 * ROUGH or isinstance(refusal, OutOfTime):
                raise
            balls = self._enclosed(points, ROUGH, work)
        worst = min(balls.values(), key=lambda ball: ball.rel_accuracy_bits())
        if not has_digits(worst, digits + 1):
            most = max(0, int(worst.rel_accuracy_bits() * 0.3) - 1)
            raise TooLarge(f"{self.method} gives only {most} digits of {self.statement} here")
        return [midpoint(balls[point], context_with(digits + 20)) for point in points]

    def _holds(self, points: Any) -> Any:
        """A tail or a mean has a value outside the support of its count too."""
        return True

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        return [
            value.to_sympy() if isinstance(value, RationalFunction) else to_fraction(value)
            for value in self._combined(points, None, budget)
        ]

    def _precise(self, points: Sequence[int], context: Any, budget: Budget) -> list[Any]:
        return self.precise(context.dps, points, budget.left)

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        at = points.tolist()
        balls = self._sharpened(self._enclosed(at, ROUGH, PATIENT), at, _FEWEST_DIGITS, PATIENT)
        with working(30):
            rows = [self._as_logs(point, balls[point]) for point in at]
        return Logs(*np.array(rows).T)

    def _as_logs(self, point: int, ball: arb) -> tuple[float, float, float]:
        if ball.is_zero():
            return 0.0, -np.inf, 0.0
        if not has_digits(ball, 2):
            where = f"at {self._variable}={point}" if self._variable else "here"
            refusal = f"{self.method} gives no digits of {self.statement} {where}"
            if ball.is_finite() and ball.contains(0):
                refusal += f", only that it is within {ball.abs_upper().str(1, radius=False)} of 0"
            raise TooLarge(refusal)
        size = abs(ball.mid())
        log = float(size.log())
        return 1.0 if ball > 0 else -1.0, log, float(ball.rad() / size) + EPSILON * (abs(log) + 1)

    def _sharpened(
        self, balls: dict[int, arb], points: Sequence[int], digits: int, work: float
    ) -> dict[int, arb]:
        """Raise the precision where digits cancel, for as long as that helps."""
        asked = max(digits, ROUGH) + _GUARD_DIGITS
        if not balls:
            balls, asked = self._enclosed(points, asked, work), 3 * asked
        # No precision shows that a difference is zero.
        for settled in (self._from_rationals, self._without_spread):
            if doubtful := [p for p, x in balls.items() if x.contains(0) and not x.is_zero()]:
                balls |= settled(doubtful, asked)
        for _ in range(_ATTEMPTS):
            if not (pending := [p for p in points if not has_digits(balls[p], digits + 1)]):
                break
            try:
                finer = self._enclosed(pending, asked, work)
            except TooLarge:
                break
            better = {p: x for p, x in finer.items() if _narrower(x, balls[p])}
            if not better:
                break
            balls, asked = balls | better, 3 * asked
        return balls

    def _from_rationals(self, points: Sequence[int], digits: int) -> dict[int, arb]:
        with suppress(TooLarge), working(digits):
            values = self.exact(points, BRISK)
            if all(isinstance(value, Fraction) for value in values):
                return {p: to_ball(x) for p, x in zip(points, values, strict=True)}
        return {}

    def _without_spread(self, points: Sequence[int], digits: int) -> dict[int, arb]:
        used = self._used
        means = partial(self._means, digits=digits, budget=Budget(BRISK))
        zeros = []
        with suppress(InputError), working(digits + 20):
            zeros = without_spread({point: self.recipe(point) for point in points}, means)
        self._used = used
        return dict.fromkeys(zeros, arb(0))

    def _enclosed(self, points: Sequence[int], digits: int, work: float) -> dict[int, arb]:
        with working(digits + 20):
            return dict(zip(points, self._combined(points, digits, Budget(work)), strict=True))

    def _combined(self, points: Sequence[int], digits: int | None, budget: Budget) -> list[Any]:
        """In balls, or exactly if there are no `digits`."""
        if len(points) > MAX_POINTS:
            raise TooLarge(f"a statement takes {MAX_POINTS:,} points at a time; choose with --at")
        budget.spend(50 * len(points))
        recipes = [self.recipe(point) for point in points]
        moments = dict.fromkeys(moment for recipe in recipes for moment in recipe.moments)
        try:
            means = self._means(moments, digits, budget)
        except Infinite as reason:
            raise self._not_finite(recipes[0], reason) from None
        impossible = [
            point
            for point, (_, _, condition) in zip(points, recipes, strict=True)
            if condition is None or (condition != CERTAIN and means[condition] == 0)
        ]
        if impossible:
            where = f" at {self._variable}={impossible[0]}" if self._variable else ""
            message = f"{self.statement} has no value{where}: its condition has probability zero"
            raise Impossible(message, impossible)
        return [recipe.value(means, mpq if digits is None else to_ball) for recipe in recipes]

    def _not_finite(self, recipe: Recipe, reason: Infinite) -> Exception:
        signs = {coefficient > 0 for coefficient in recipe.product.values()}
        top = max(recipe.product, key=lambda m: m.size.power + m.duration.power)
        grows = recipe.product[top] > 0 and len(self.statement.counts) == 1
        if signs == {True} or grows:
            return Infinite(f"{self.statement} has no finite value, since {reason}")
        return Intractable(f"{self.statement} subtracts moments that are infinite: {reason}")

    def _means(
        self, moments: Collection[Moment], digits: int | None, budget: Budget
    ) -> dict[Moment, Any]:
        """What no single law holds comes first: it fails soonest, and brings the rest along."""
        found: dict[Moment, Any] = {}
        mixed = {m for m in moments if not (m.only_of("size") or m.only_of("duration"))}
        used = []
        for needed in (mixed, set(moments)):
            refusals: list[tuple[TooLarge, list[Moment]]] = []
            for source in self._sources:
                wanted = [m for m in moments if m not in found and source.serves(m)]
                if not needed.isdisjoint(wanted):
                    try:
                        found |= zip(wanted, _asked(source, wanted, digits, budget), strict=True)
                        used.append(source)
                    except OutOfTime:
                        raise
                    except TooLarge as refusal:
                        refusals.append((refusal, wanted))
            if missing := needed - found.keys():
                reasons = (str(why) for why, wanted in refusals if not missing.isdisjoint(wanted))
                usual = f"only a simulation can give {self.statement} for this model"
                raise TooLarge(next(reasons, usual))
        self._used = used or self._used
        return found


class Listed(Stated):
    """Its points number some recipes."""

    def __init__(
        self, statement: Statement, recipes: Sequence[Recipe], sources: Sequence[Source]
    ) -> None:
        self._recipes = recipes
        super().__init__(statement, {}, None, None, sources)

    def recipe(self, point: int) -> Recipe:
        return self._recipes[point]


def law_from(text: str, support: Support | None, sources: Sequence[Source]) -> Stated:
    """A statement with at most one letter, which ranges over `support`."""
    statement = read_statement(text)
    return Stated(statement, {}, next(iter(statement.letters), None), support, sources)


def _asked(source: Source, moments: list[Moment], digits: int | None, budget: Budget) -> list[Any]:
    if digits is not None:
        return source.enclosed(moments, digits, budget)
    values = source.exact(moments, budget)
    return [x if isinstance(x, RationalFunction) else to_mpq(x) for x in values]


def _narrower(ball: arb, other: arb) -> bool:
    return ball.is_finite() and (not other.is_finite() or bool(ball.rad() < other.rad() / 10))
