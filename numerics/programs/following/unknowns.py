"""Draws that are known only to lie in a range, and that serve as long as that is enough."""

import math
import operator
from typing import Any, NoReturn

import numpy as np

from numerics.programs.following.reals import Real, lifted
from numerics.programs.following.refusals import unfollowed
from numerics.programs.following.values import ONE, Value, greater, lesser, minus, signs, undecided


class TailNeeded(BaseException):
    """The code needs the very value of a draw that lies in the tail."""


class Unknown:
    """A subclass can be shifted and scaled, and refuses what would need its very value."""

    __slots__ = ()

    def refuse(self, *_: Any) -> NoReturn:
        raise NotImplementedError

    def __neg__(self: Any) -> Any:
        return self * -1

    def __sub__(self: Any, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other


class Tail(Unknown):
    """Every whole number from `low` to `high` at once, where one end is infinite."""

    __slots__ = ("high", "low")

    def __init__(self, low: float, high: float) -> None:
        self.low, self.high = low, high

    def refuse(self, *_: Any) -> NoReturn:
        raise TailNeeded

    __index__ = __int__ = __float__ = __hash__ = __repr__ = __format__ = refuse

    def __add__(self, other: Any) -> "Tail":
        if isinstance(other, Tail):
            return Tail(self.low + other.low, self.high + other.high)
        if not isinstance(other, int | np.integer):
            raise TailNeeded
        return Tail(self.low + int(other), self.high + int(other))

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, int | np.integer):
            raise TailNeeded
        return Tail(*sorted([self.low * int(other), self.high * int(other)])) if other else 0

    __radd__, __rmul__ = __add__, __mul__

    def _compared(self, other: Any, holds: Any) -> bool:
        gap = self - other
        possible = {-1: gap.low < 0, 0: gap.low <= 0 <= gap.high, 1: gap.high > 0}
        answers = {holds(sign, 0) for sign in possible if possible[sign]}
        if len(answers) > 1:
            raise TailNeeded
        return answers.pop()

    def __lt__(self, other: Any) -> bool:
        return self._compared(other, operator.lt)

    def __gt__(self, other: Any) -> bool:
        return self._compared(other, operator.gt)

    def __le__(self, other: Any) -> bool:
        return not self > other

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def __eq__(self, other: Any) -> bool:
        return self._compared(other, operator.eq)

    def __bool__(self) -> bool:
        return self != 0


class Interval:
    """What the comparisons so far have shown of one uniform draw from [0, 1)."""

    __slots__ = ("ends", "paths")

    def __init__(self, paths: Any) -> None:
        self.paths = paths
        self.ends: tuple[Value, Value] = (0, ONE)

    def __deepcopy__(self, _: Any) -> "Interval":
        return self

    def _split(self, bound: Value) -> Any:
        low, high = self.ends
        middle = greater(low, lesser(high, bound))
        below, above = (True, (low, middle)), (False, (middle, high))
        return self.paths.laws.weighted([(below, minus(middle, low)), (above, minus(high, middle))])

    def is_below(self, bound: Value) -> bool:
        answer, self.ends = self.paths.pick("random", self._split, bound)
        return answer


class Uniform(Unknown):
    """`offset + scale * u`, with a positive or negative scale. A comparison is a draw."""

    __slots__ = ("interval", "offset", "scale")

    def __init__(self, interval: Interval, offset: Any = 0, scale: Any = 1) -> None:
        self.interval, self.offset, self.scale = interval, offset, scale

    def refuse(self, *_: Any) -> NoReturn:
        raise unfollowed("a continuous draw is used for more than comparisons with numbers")

    __float__ = __hash__ = __pow__ = __rpow__ = __rtruediv__ = __abs__ = refuse  # type: Any
    __mod__ = __floordiv__ = __repr__ = __format__ = refuse  # type: Any

    def _number(self, other: Any) -> Real:
        return self.refuse() if (number := lifted(other)) is None else number

    def __add__(self, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        return Uniform(self.interval, self._number(other) + self.offset, self.scale)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        factor = self._number(other)
        if signs(factor.value) == {0}:
            return factor
        return Uniform(self.interval, factor * self.offset, factor * self.scale)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Any) -> Any:
        return NotImplemented if isinstance(other, np.ndarray) else self * (1 / self._number(other))

    def __lt__(self, other: Any) -> Any:
        if type(other) is not Real:
            if isinstance(other, np.ndarray):
                return NotImplemented
            if isinstance(other, float) and math.isinf(other):
                return other > 0
            other = self._number(other)
        if type(self.scale) is int and type(self.offset) is int:
            return self.interval.is_below(other.value)
        found = signs(self._number(self.scale).value)
        if found not in ({1}, {-1}):
            raise undecided(self.scale.value)
        return self.interval.is_below(((other - self.offset) / self.scale).value) == (found == {1})

    def __gt__(self, other: Any) -> Any:
        return NotImplemented if isinstance(other, np.ndarray) else not self < other

    __le__, __ge__ = __lt__, __gt__

    def __eq__(self, other: Any) -> Any:
        if isinstance(other, Uniform):
            self.refuse()
        return NotImplemented

    def __floor__(self) -> int:
        ends = [self._number(self.offset), self._number(self.offset) + self.scale]
        low, high = sorted(math.floor(end) for end in ends)
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (low, middle - 1) if self < middle else (middle, high)
        return low

    def __ceil__(self) -> int:
        return math.floor(self) + 1

    def __int__(self) -> int:
        whole = math.floor(self)
        return whole + (whole < 0)

    __trunc__ = __int__

    def __round__(self, places: int | None = None) -> int:
        if places is not None:
            self.refuse()
        return math.floor((2 * self + 1) / 2)
