"""Two values that differ, and how they are written."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from numerics.budget import BRISK
from numerics.evaluation.prediction import context_with
from numerics.evaluation.text import exact_text, precise_text
from verify.checks.comparison import DIGITS
from verify.formulas.setting import Setting

WORK = BRISK / 2
CONTEXT = context_with(DIGITS + 10)

_MOST_SHOWN = 450
_LONGEST_FRACTION = 60


@dataclass(frozen=True)
class Mismatch:
    """Values are Fractions or mpmath numbers. A side that has no value there is None."""

    at: int
    claimed: Any
    actual: Any
    estimated: bool = False
    """Whether the error of a side is an estimate, and no proven bound."""
    shortfall: Any = None
    """One less the actual value, where 1 is claimed and the digits of the two are the same."""
    fault: str = ""
    """Why the formula has no value."""

    @property
    def infinite(self) -> bool:
        return self.actual is not None and not _is_number(self.actual)

    @property
    def rational(self) -> bool:
        return isinstance(self.claimed, Fraction) and isinstance(self.actual, Fraction)

    @property
    def texts(self) -> tuple[str, str]:
        if self.shortfall:
            return "1", f"1 - {precise_text(self.shortfall, 4)}"
        if not (_is_number(self.claimed) and _is_number(self.actual)):
            return _text(self.claimed, 15), _text(self.actual, 15)
        fine = context_with(_MOST_SHOWN)
        claimed, actual = real(self.claimed, fine), real(self.actual, fine)
        gap = abs(claimed - actual) / max(abs(claimed), abs(actual))
        digits = int(max(15, 4 - fine.log10(gap))) if gap else 0
        return _text(self.claimed, digits), _text(self.actual, digits)


@dataclass(frozen=True)
class Refutation:
    setting: Setting
    mismatch: Mismatch
    enumerated: bool


def real(value: Any, context: Any = CONTEXT) -> Any:
    if isinstance(value, Fraction | mpq):
        return context.mpf(value.numerator) / value.denominator
    return context.mpf(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, Fraction) or not (value is None or value == CONTEXT.inf)


def _text(value: Any, digits: int) -> str:
    """No `digits` means that only the whole fraction shows the difference."""
    if not _is_number(value):
        return "undefined" if value is None else "inf"
    if isinstance(value, Fraction):
        length = (value.numerator.bit_length() + value.denominator.bit_length()) * 0.3
        if length <= _LONGEST_FRACTION or not 0 < digits <= DIGITS + 5:
            return exact_text(value)
    return precise_text(real(value, context_with(_MOST_SHOWN)), digits or _MOST_SHOWN)
