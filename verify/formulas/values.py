"""Comparing a user's formula with the truth at one setting, point by point."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq

from numerics.errors import InputError, Intractable, TooLarge, Undefined
from numerics.evaluation.budget import BRISK, Budget
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.interpreter import Interpreter
from numerics.evaluation.prediction import Prediction, context_with, to_mpf
from numerics.evaluation.text import exact_text, precise_text
from verify.checks.comparison import DIGITS

WORK = BRISK / 2
CONTEXT = context_with(DIGITS + 10)

_FINE = context_with(250)
_STEP = mpq(1, 10**80)
_LONGEST_FRACTION = 60


@dataclass(frozen=True)
class Mismatch:
    """Values are Fractions or mpmath numbers. `claimed` is None where the formula has none."""

    at: int
    claimed: Any
    actual: Any

    @property
    def texts(self) -> tuple[str, str]:
        if self.claimed is None:
            return "undefined", _text(self.actual, 15)
        claimed, actual = real(self.claimed), real(self.actual)
        gap = abs(claimed - actual) / max(abs(claimed), abs(actual))
        digits = int(min(max(15, 4 - CONTEXT.log10(gap)), DIGITS + 5)) if gap else 0
        return _text(self.claimed, digits), _text(self.actual, digits)


@dataclass(frozen=True)
class Compared:
    points: Sequence[int]
    mismatches: Sequence[Mismatch]
    exactly: bool = False
    by_limit: Sequence[int] = ()
    """Points where the formula has no value, but its limit is right."""
    digits: int = DIGITS


def real(value: Any) -> Any:
    return to_mpf(value, CONTEXT) if isinstance(value, Fraction) else CONTEXT.mpf(value)


def compare_at(claimed: ClosedForm, actual: Prediction, points: Sequence[int]) -> Compared:
    """In the finest arithmetic that is within reach. Raises `TooLarge` if none is."""
    for attempt in (_in_rationals, _in_mpmath):
        with suppress(TooLarge):
            if compared := attempt(claimed, actual, points):
                return compared
    return compare_in_floats(claimed, actual, points)


def _in_rationals(
    claimed: ClosedForm, actual: Prediction, points: Sequence[int]
) -> Compared | None:
    try:
        ours = claimed.rationals(points, WORK / 4)
    except Undefined:
        return None
    theirs = actual.exact(points, WORK / 4) if ours else []
    if not ours or not all(isinstance(value, Fraction) for value in theirs):
        return None
    rows = zip(points, ours, theirs, strict=True)
    return Compared(points, [Mismatch(*row) for row in rows if row[1] != row[2]], exactly=True)


def _in_mpmath(claimed: ClosedForm, actual: Prediction, points: Sequence[int]) -> Compared:
    theirs = actual.precise(DIGITS + 5, points, WORK)
    try:
        ours = claimed.precise(DIGITS + 5, points, WORK)
    except Undefined:
        return _one_by_one(claimed, points, theirs)
    rows = zip(points, ours, theirs, strict=True)
    return Compared(points, [Mismatch(*row) for row in rows if _differ(row[1], row[2])])


def _one_by_one(claimed: ClosedForm, points: Sequence[int], theirs: Sequence[Any]) -> Compared:
    """A removable singularity, such as 0/0 at alpha = 0, does not make a formula wrong."""
    mismatches, by_limit = [], []
    budget = Budget(WORK)
    for at, true in zip(points, theirs, strict=True):
        value = _fine_value(claimed, at, budget)
        if value is None:
            limits = (_fine_value(claimed, at, budget, moved) for moved in (1, 2, 3))
            if any(x is not None and not _differ(x, true, floor=1e-35) for x in limits):
                by_limit.append(at)
                continue
        if value is None or _differ(value, true, floor=1e-200):
            mismatches.append(Mismatch(at, value, true))
    return Compared(points, mismatches, by_limit=by_limit)


def _fine_value(claimed: ClosedForm, at: int, budget: Budget, moved: int = 0) -> Any:
    """`moved` says what is nudged: 1 the real parameters, 2 the variable too, 3 everything."""
    formula = claimed.formula
    parameters = {
        symbol: value + _STEP * place * (moved >= (3 if symbol.is_integer else 1))
        for place, (symbol, value) in enumerate(claimed.parameters.items(), 2)
    }
    point = {formula.variable: at - _STEP * (moved >= 2)} if formula.variable else {}
    try:
        return Interpreter(formula.scope, parameters, budget, _FINE)(formula.expression, point)
    except Undefined:
        return None
    except Intractable:
        if moved:
            return None
        raise


def compare_in_floats(claimed: ClosedForm, actual: Prediction, points: Sequence[int]) -> Compared:
    """Within the two error bounds. Points where the formula has no float value are left out."""
    theirs, ours = actual.logs(points), claimed.rough_logs(points, 4 * WORK)
    with np.errstate(invalid="ignore"):
        allowed = 2 * (ours.error + theirs.error)
        usable = (allowed < 1e-5) & ~np.isnan(ours.log)
        wrong = (np.abs(ours.log - theirs.log) > allowed) | (ours.sign != theirs.sign)
    if not usable.any():
        raise TooLarge("the formula cannot be evaluated here")
    mismatches = [
        Mismatch(points[i], *(logs.sign[i] * CONTEXT.exp(logs.log[i]) for logs in (ours, theirs)))
        for i in np.flatnonzero(wrong & usable)[:50]
    ]
    digits = int(-np.log10(max(allowed[usable].max(), 1e-15)))
    return Compared(np.asarray(points)[usable].tolist(), mismatches, digits=digits)


def values_of(prediction: Prediction, points: Sequence[int]) -> list[Any] | None:
    """For a diagnosis, which may simply fail."""
    try:
        return [real(value) for value in prediction.precise(DIGITS + 5, points, WORK)]
    except InputError:
        return None


def same(first: Sequence[Any] | None, second: Sequence[Any] | None) -> bool:
    if not first or not second:
        return False
    return not any(_differ(a, b) for a, b in zip(first, second, strict=True))


def _differ(claimed: Any, actual: Any, floor: float = 0.0) -> bool:
    """`floor` is what counts as zero, where the true value is zero."""
    claimed, actual = real(claimed), real(actual)
    return not abs(claimed - actual) <= (abs(actual) / 10**DIGITS if actual else floor)


def _text(value: Any, digits: int) -> str:
    """No `digits` means that only the whole fraction shows the difference."""
    if isinstance(value, Fraction):
        length = (value.numerator.bit_length() + value.denominator.bit_length()) * 0.3
        if length <= _LONGEST_FRACTION or digits in (0, DIGITS + 5):
            return exact_text(value)
    return precise_text(real(value), digits)
