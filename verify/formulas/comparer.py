"""Comparing a user's formula with the truth at one setting, point by point."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb
from gmpy2 import mpq
from sympy import Rational

from numerics.deadline import OutOfTime, time_limit
from numerics.errors import (
    Impossible,
    Imprecise,
    Infinite,
    InputError,
    Intractable,
    NotReal,
    TooLarge,
    Undefined,
)
from numerics.evaluation.balls import NotAnalytic
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.enclosure import Encloser, Enclosure, ThroughComplex
from numerics.evaluation.series import Diverging
from numerics.evaluation.wide import Logs
from numerics.precision import has_digits
from verify.checks.comparison import DIGITS
from verify.formulas import truth as truths
from verify.formulas.landmarks import parts_of
from verify.formulas.setting import Setting
from verify.formulas.truth import LARGEST_IN_FLOATS, UNDERFLOW, Truth, from_floats
from verify.formulas.values import CONTEXT, WORK, Mismatch

_STEP = mpq(1, 10**80)
LAST_IN_RATIONALS = 128
_CONFIRMING_SECONDS = 2.0


class Comparer:
    """What the comparisons at one setting have shown, be it of a formula or of another model."""

    def __init__(self, setting: Setting, truth: Truth) -> None:
        self.setting, self.truth = setting, truth
        self.mismatch: Mismatch | None = None
        self.points: list[int] = []
        """Where the two sides are equal."""
        self.zeros: set[int] = set()
        """Those of the points at which both sides are 0."""
        self.by_limit: list[int] = []
        """Points where the formula has no value, but its limit is right."""
        self.impossible: list[int] = []
        """Points where a statement's condition has probability zero, so that it says nothing."""
        self.exactly = True
        self.digits, self.most_digits = DIGITS, 0
        """At the worst point, and at the best."""
        self.hurried = False
        """Whether the formula was worked in float64 for want of time, though the truth was not."""
        self._too_short: dict[object, float] = defaultdict(float)
        """For each side, the longest time that has proved too short for all its digits."""

    @property
    def telling(self) -> list[int]:
        """The points, without the zeros past the last value, which would only flatter a scope."""
        last = max(set(self.points) - self.zeros, default=min(self.points))
        return [point for point in self.points if point <= last]

    def compare(self, points: Sequence[int], seconds: float) -> bool:
        """Whether all points were decided. Each arithmetic that is tried gets `seconds`."""
        if pending := self._undecided(points):
            with suppress(TooLarge):
                self._compare(pending, seconds)
        return not self._undecided(points)

    def _undecided(self, points: Sequence[int]) -> list[int]:
        done = {*self.points, *self.impossible}
        return [] if self.mismatch else [at for at in points if at not in done]

    def _compare(self, points: Sequence[int], seconds: float) -> None:
        raise NotImplementedError

    def _logs(self, points: Sequence[int]) -> tuple[Logs, Logs]:
        """The claimed values and the true ones, in float64."""
        raise NotImplementedError

    def scan_in_floats(self, points: Sequence[int], seconds: float) -> None:
        """Many points at once. Where float64 sees a difference, a finer comparison decides."""
        try:
            with time_limit(seconds):
                ours, theirs = self._logs(points)
        except InputError:
            return
        with np.errstate(invalid="ignore"):
            allowed = 2 * (ours.error + theirs.error)
            usable = (allowed < 1e-5) & ~np.isnan(ours.log)
            wrong = (np.abs(ours.log - theirs.log) > allowed) | (ours.sign != theirs.sign)
        if usable.any():
            self.points += np.asarray(points)[usable & ~wrong].tolist()
            self._note_digits(-np.log10(max(allowed[usable].max(), 1e-15)))
        for point in np.asarray(points)[usable & wrong][:3].tolist():
            self.compare([point], _CONFIRMING_SECONDS)

    def _enclosures(
        self, side: Truth, points: Sequence[int], digits: int, seconds: float
    ) -> Sequence[Enclosure | None]:
        """From float64, unless there is time for all the digits."""
        if seconds > self._too_short[side]:
            with suppress(TooLarge), time_limit(seconds):
                return side.fine(points, digits)
            self._too_short[side] = seconds
        with time_limit(seconds):
            return side.rough(points)

    def _record(self, at: int, ours: Enclosure, true: Enclosure) -> None:
        estimated = ours.estimated or true.estimated or self.setting.rounded
        gap = ours.ball - true.ball  # Only the difference is rounded, and outwards.
        margin = abs(true.ball) * 10.0**-DIGITS if estimated else 0
        past_the_end = self.points and ours.ball == 0 and true.ball == 0
        self.exactly &= bool(past_the_end)
        if not abs(gap) > margin:
            if true.ball != 0:
                bits = min(ours.ball.rel_accuracy_bits(), true.ball.rel_accuracy_bits())
                self._note_digits(bits * 0.3)
            else:
                self.zeros.add(at)
            self.points.append(at)
        elif ours.tied or true.tied:
            raise Intractable("a condition in it is too close to decide")
        elif not self._too_small_to_tell(at, ours, true):
            value = CONTEXT.zero if ours.ball.contains(0) else ours.value
            self.mismatch = Mismatch(at, value, true.value, estimated)

    def _too_small_to_tell(self, at: int, ours: Enclosure, true: Enclosure) -> bool:
        return self.truth.may_hide(at, true, ours)

    def _note_digits(self, digits: float) -> None:
        self.exactly = False
        self.digits = min(self.digits, int(digits))
        self.most_digits = max(self.most_digits, min(int(digits), DIGITS))


class FormulaComparer(Comparer):
    """Compares in rationals, in balls or in float64, and keeps to the coarser once it had to."""

    def __init__(self, setting: Setting, truth: Truth, digits: int = 0) -> None:
        super().__init__(setting, truth)
        self._claimed = setting.claimed
        self._digits = max(digits, DIGITS + 5 + _longest_constant(self._claimed))
        self._enclose = self._claimed.encloser(self._digits, truths.WORK)
        self._rational = not setting.rounded

    def _compare(self, points: Sequence[int], seconds: float) -> None:
        try:
            if not self._in_rationals(points, seconds):
                self._in_balls(points, self._true_values(points, seconds), seconds)
        except Impossible as reason:
            self.impossible += sorted(reason.points)
            self.compare(points, seconds)
        except Infinite:
            if len(points) == 1:
                self._against_infinity(points[0], seconds)
            else:  # It may be infinite at some of them only.
                for at in points:
                    if not self.compare([at], seconds):
                        break

    def _logs(self, points: Sequence[int]) -> tuple[Logs, Logs]:
        return self._claimed.rough_logs(points), self.truth.prediction.logs(points)

    def _in_rationals(self, points: Sequence[int], seconds: float) -> bool:
        if not self._rational or max(points) > LAST_IN_RATIONALS:
            return False
        ours = theirs = None
        try:
            with time_limit(seconds):
                ours = self._claimed.rationals(points, WORK / 4)
                theirs = self.truth.fractions(points) if ours else None
        except Impossible:
            raise
        except Undefined:
            return False
        except TooLarge as refusal:
            if self.truth.enumerated and isinstance(refusal, OutOfTime):
                raise  # Balls would need the same enumeration.
        if not ours or not theirs:
            self._rational = False
            return False
        for at, claimed, actual in zip(points, ours, theirs, strict=True):
            if claimed != actual:
                self.mismatch = Mismatch(at, claimed, actual)
                break
            self.points.append(at)
            self.zeros.update([] if actual else [at])
            self.most_digits = DIGITS
        return True

    def _true_values(self, points: Sequence[int], seconds: float) -> Sequence[Enclosure | None]:
        try:
            return self._enclosures(self.truth, points, self._digits, seconds)
        except (Impossible, Infinite):
            raise
        except InputError as error:
            raise TooLarge(str(error)) from None

    def _in_balls(
        self, points: Sequence[int], actual: Sequence[Enclosure | None], seconds: float
    ) -> None:
        pending = {at: true for at, true in zip(points, actual, strict=True) if true}
        too_short = self._too_short[self._claimed]
        if seconds > too_short:
            with suppress(TooLarge), time_limit(seconds):
                for at in list(pending):
                    self._at(at, pending[at])
                    del pending[at]
                    if self.mismatch:
                        break
        if pending and not self.mismatch and max(pending) <= LARGEST_IN_FLOATS:
            self._too_short[self._claimed] = max(too_short, seconds)
            with time_limit(seconds):
                rough = from_floats(self._claimed.rough_logs(list(pending)))
            for (at, true), ours in zip(pending.items(), rough, strict=True):
                if ours and not self.mismatch:
                    self._record(at, ours, true)
                    self.hurried |= has_digits(true.ball, DIGITS)
        if (found := self.mismatch) and found.estimated:
            self._confirm(found.at)

    def _confirm(self, at: int) -> None:
        """Judge a difference again, with both sides enclosed if they can be."""
        if true := self.truth.proven(at, _CONFIRMING_SECONDS):
            found, self.mismatch = self.mismatch, None
            try:
                with time_limit(_CONFIRMING_SECONDS):
                    self._at(at, true)
            except TooLarge:
                self.mismatch = found

    def _at(self, at: int, true: Enclosure) -> None:
        try:
            ours = self._value(at, true)
        except (Undefined, Imprecise) as error:
            if self._limit_is_right(at, true):
                self.exactly = False
                self.points.append(at)
                self.by_limit.append(at)
            elif isinstance(error, Undefined):
                self.mismatch = Mismatch(at, None, true.value, fault=str(error))
        else:
            # No number of digits tells certainty from a chance of 1 − 10⁻⁸⁰⁰⁰.
            is_certain = ours.ball == 1 and not ours.tied and true.ball.contains(1)
            if is_certain and (shortfall := self.truth.shortfall(at)):
                self.mismatch = Mismatch(at, ours.value, true.value, True, shortfall.value)
            else:
                self._record(at, ours, true)

    def _value(self, at: int, true: Enclosure) -> Enclosure:
        claimed, point = self._claimed, self._claimed.point(at)
        try:
            return self._enclosed(self._enclose, point, true)
        except NotReal:
            enclose = ThroughComplex(claimed.formula.scope, claimed.parameters, self._digits, WORK)
            with suppress(NotAnalytic):
                return self._enclosed(enclose, point, true)
            raise

    def _enclosed(self, enclose: Encloser, point: Any, true: Enclosure) -> Enclosure:
        negligible = abs(true.ball) * 1e-100 if true.ball != 0 else UNDERFLOW

        def decides(ball: arb) -> bool:
            return has_digits(ball, self._digits) or (ball.contains(0) and ball.rad() < negligible)

        return enclose(self._claimed.formula.expression, point, decides)

    def _limit_is_right(self, at: int, true: Enclosure) -> bool:
        """A removable singularity, such as 0/0 at alpha = 0, does not make a formula wrong."""
        formula = self._claimed.formula
        allowed = abs(true.ball) * 10.0**-DIGITS if true.ball != 0 else 1e-35
        for variable_too, wholes_too in ((False, False), (True, False), (True, True)):
            nudged = {
                symbol: value + _STEP * place if wholes_too or not symbol.is_integer else value
                for place, (symbol, value) in enumerate(self._claimed.parameters.items(), 2)
            }
            point = {
                s: x - _STEP if variable_too else x for s, x in self._claimed.point(at).items()
            }
            # A sum has no value at an end that is not whole. Else the limit is just out of reach.
            with suppress(Undefined, Imprecise, *([Intractable] if variable_too else [])):
                enclose = Encloser(formula.scope, nudged, 250, truths.WORK)
                if not abs(self._enclosed(enclose, point, true).ball - true.ball) > allowed:
                    return True
        return False

    def _against_infinity(self, at: int, seconds: float) -> None:
        self.exactly = False
        try:
            with time_limit(seconds):
                zero = Enclosure.of(Fraction(0), DIGITS)
                ours = self._enclosed(self._enclose, self._claimed.point(at), zero)
        except Undefined:
            self.points.append(at)
        except (TooLarge, Diverging):
            pass  # It may be a series that diverges, as it should.
        else:
            self.mismatch = Mismatch(at, ours.value, CONTEXT.inf, ours.estimated)


def _longest_constant(claimed: ClosedForm) -> int:
    """The further digits that it takes to see a term as small as the formula's constants."""
    numbers = (x for part in parts_of(claimed.formula) for x in part.atoms(Rational))
    bits = (max(x.p.bit_length(), x.q.bit_length()) for x in numbers)
    return min(max(bits, default=0) // 66 * 20, 360)
