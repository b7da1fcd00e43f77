"""Kinds of parameter: how each is read from text or Python, and what range it allows."""

import math
import numbers
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, Protocol

from numerics.errors import InputError, excerpt, unknown_name

MAX_NUMBER_LENGTH = 1000
MAX_DECIMAL_EXPONENT = 1000
MAX_POINTS = 20_000_000  # of a law, evaluated at once
INFINITY = ("inf", "infinity", "oo", "∞")

_DECIMAL = r"[+-]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?"


def exact_number(value: object, name: str) -> Fraction:
    """Read `0.9`, `9/10` or `1e6` exactly. A float means the decimal that it prints as."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    text = str(value).strip().replace("−", "-")
    if len(text) > MAX_NUMBER_LENGTH:
        raise InputError(f"{name} is longer than {MAX_NUMBER_LENGTH} characters")
    parts = [re.fullmatch(_DECIMAL, part.strip()) for part in text.split("/", 1)]
    if any(part and abs(int(part["exponent"] or 0)) > MAX_DECIMAL_EXPONENT for part in parts):
        raise InputError(f"{name} has a decimal exponent beyond ±{MAX_DECIMAL_EXPONENT}")
    try:
        top, *bottom = (Fraction(part[0] if part else "") for part in parts)
        return top / bottom[0] if bottom else top
    except (ValueError, ZeroDivisionError):
        raise InputError(
            f"{name} must be a number such as 0.9, 9/10 or 1e6, not {excerpt(value)}"
        ) from None


def as_text(value: object) -> str:
    """Write a parameter so that reading it back gives the same value."""
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    if isinstance(value, Fraction) and value.denominator > 1:
        decimal = repr(float(value)) if abs(value) < 1e15 else "0"
        return decimal if Fraction(decimal) == value else str(value)
    if isinstance(value, int) and value > 10**12 and str(value).rstrip("0") == "1":
        return f"1e{len(str(value)) - 1}"
    return str(value)


class Kind(Protocol):
    """A kind of parameter. `str(kind)` states its range."""

    def read(self, value: Any, name: str) -> Any:
        """Return the value in canonical form, or raise `InputError`."""


def _outside(name: str, kind: Kind, value: object) -> InputError:
    return InputError(f"{name} must be {kind}, not {excerpt(as_text(value))}")


@dataclass(frozen=True)
class Whole:
    """An integer from `least` to `most`, or also `inf` where the model has such a limit."""

    least: int
    most: int = 10**15
    infinite: bool = False

    def read(self, value: Any, name: str) -> int | float:
        if self.infinite and str(value).strip().lower() in INFINITY:
            return math.inf
        number = exact_number(value, name)
        if number.denominator != 1 or not self.least <= number <= self.most:
            raise _outside(name, self, value)
        return int(number)

    def __str__(self) -> str:
        digits = len(str(self.most)) - 1
        most = f"1e{digits}" if digits > 4 and self.most == 10**digits else str(self.most)
        return f"a whole number from {self.least} to {most}" + (", or inf" if self.infinite else "")


@dataclass(frozen=True)
class Real:
    """An exact number in an interval; `ends` is "[]", "[)", "(]" or "()"."""

    least: Fraction | int
    most: Fraction | float = math.inf
    ends: str = "[)"
    is_spanned: bool = False
    """Whether a search goes up to `most`, which otherwise only caps what is accepted."""

    is_open_below: ClassVar[bool] = False
    """Whether `least` is only where a search starts."""

    def read(self, value: Any, name: str) -> Fraction:
        number = exact_number(value, name)
        above = number >= self.least if self.ends[0] == "[" else number > self.least
        below = number <= self.most if self.ends[1] == "]" else number < self.most
        if not (above and below):
            raise _outside(name, self, value)
        return number

    def __str__(self) -> str:
        return f"in {self.ends[0]}{as_text(self.least)}, {as_text(self.most)}{self.ends[1]}"


@dataclass(frozen=True)
class Choice:
    """One of a few words."""

    words: tuple[str, ...]

    def read(self, value: Any, name: str) -> str:
        word = str(value).strip().lower()
        if word not in self.words:
            raise unknown_name(f"value of {name}", str(value), self.words)
        return word

    def __str__(self) -> str:
        return " or ".join(self.words)


SEED = Whole(0, 10**40)
DIGITS = Whole(1, 100_000)
JOBS = Whole(1, 1024)
