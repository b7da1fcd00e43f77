"""The values that the parameters of a user's model may take."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from numerics.errors import InputError, excerpt
from numerics.parameters import Real, Whole, as_text, exact_number


class Interval(NamedTuple):
    """None stands for no end."""

    least: Fraction | None = None
    most: Fraction | None = None
    ends: str = "[]"


@dataclass(frozen=True)
class Domain:
    text: str = ""
    intervals: Mapping[str, Interval] = field(default_factory=dict)
    """What its conditions on a single parameter come to."""
    violated: Callable[[Mapping[str, Any]], str | None] = lambda values: None
    """A further condition that these values fail. One on a missing value is passed over."""

    def kind(self, name: str, whole: bool) -> Whole | Real:
        least, most, ends = self.intervals.get(name, Interval())
        if whole:
            last = Whole.most
            if most is not None:
                last = min(last, math.floor(most) if ends[1] == "]" else math.ceil(most) - 1)
            if least is None:
                return _AnyWhole(min(1, last), last)
            return Whole(math.ceil(least) if ends[0] == "[" else math.floor(least) + 1, last)
        top, ends = (math.inf, f"{ends[0]})") if most is None else (most, ends)
        if least is None:
            return _AnyReal(Fraction(0 if top > 0 else top - 1), top, ends, most is not None)
        return Real(least, top, ends, most is not None)


class _AnyWhole(Whole):
    """A search starts at `least`, but a user may go below it."""

    def read(self, value: Any, name: str) -> int | float:
        return Whole(-Whole.most, self.most).read(value, name)

    def __str__(self) -> str:
        return "a whole number" + (f" up to {self.most}" if self.most < Whole.most else "")


class _AnyReal(Real):
    """A search starts at `least`, but a user may go below it."""

    is_open_below = True

    def read(self, value: Any, name: str) -> Fraction:
        number = exact_number(value, name)
        if number > self.most or (number == self.most and self.ends[1] == ")"):
            raise InputError(f"{name} must be {self}, not {excerpt(as_text(value))}")
        return number

    def __str__(self) -> str:
        if self.most == math.inf:
            return "any number"
        return f"{'at most' if self.ends[1] == ']' else 'below'} {as_text(self.most)}"
