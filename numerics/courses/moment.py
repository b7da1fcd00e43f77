"""The one kind of number to which every statement reduces, and what can supply it."""

from collections.abc import Sequence
from enum import Enum
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from numerics.budget import Budget

if TYPE_CHECKING:  # A simulation loads this module, and needs no balls.
    from flint import arb


class Factor(NamedTuple):
    """x^power · base^x for a count x from `least` to `most`, and 0 for any other count."""

    power: int = 0
    base: Fraction = Fraction(1)
    least: int = 0
    most: int | None = None

    def times(self, other: "Factor") -> "Factor":
        return Factor(
            self.power + other.power,
            self.base * other.base,
            max(self.least, other.least),
            min((x for x in (self.most, other.most) if x is not None), default=None),
        )

    def admits(self, count: int) -> bool:
        return self.least <= count and (self.most is None or count <= self.most)

    def of(self, count: int) -> Fraction:
        return count**self.power * self.base**count if self.admits(count) else Fraction(0)

    @property
    def is_empty(self) -> bool:
        return self.most is not None and self.most < self.least

    @property
    def is_flat(self) -> bool:
        """Whether it is 1 within its bounds."""
        return self.power == 0 and self.base == 1

    @property
    def unbounded(self) -> "Factor":
        return Factor(self.power, self.base)

    @property
    def head(self) -> "Factor":
        """The same for the counts below `least`."""
        return Factor(self.power, self.base, most=self.least - 1)


ONE = Factor()
COUNT = Factor(power=1)


class Fate(Enum):
    """Which avalanches count. One that never ends has an infinite size and duration."""

    ANY = "any"
    ENDS = "ends"
    ENDLESS = "endless"


class Moment(NamedTuple):
    """The mean of a product of factors of the size S, the duration T and generations Z(i).

    Generations count from 1, and are 0 after the end. P(S = 3, T > 1) is
    `Moment(Factor(least=3, most=3), Factor(least=2))`.
    """

    size: Factor = ONE
    duration: Factor = ONE
    generations: tuple[tuple[int, Factor], ...] = ()
    """In the order of i, each at most once."""
    fate: Fate = Fate.ANY
    """`ANY` wherever the size or the duration has a `most`."""

    def times(self, other: "Moment") -> "Moment | None":
        """None if the product is zero for every avalanche."""
        size, duration = self.size.times(other.size), self.duration.times(other.duration)
        generations = dict(self.generations)
        for place, factor in other.generations:
            generations[place] = generations.get(place, ONE).times(factor)
        fates = {self.fate, other.fate} - {Fate.ANY}
        bounded = size.most is not None or duration.most is not None
        if bounded:
            fates.add(Fate.ENDS)
        if len(fates) > 1 or any(x.is_empty for x in (size, duration, *generations.values())):
            return None
        for place in [x for x in generations if duration.most is not None and x > duration.most]:
            if not generations.pop(place).of(0):  # 0 or 1
                return None
        kept = tuple(sorted(item for item in generations.items() if item[1] != ONE))
        return Moment(size, duration, kept, fates.pop() if fates and not bounded else Fate.ANY)

    def of(self, course: Sequence[int]) -> Fraction:
        """The product for one avalanche that ended."""
        value = self.size.of(sum(course)) * self.duration.of(len(course))
        for place, factor in self.generations:
            value *= factor.of(course[place - 1] if place <= len(course) else 0)
        return Fraction(0) if self.fate is Fate.ENDLESS else value

    def only_of(self, count: str) -> bool:
        """Whether it depends on nothing but the `size`, or on nothing but the `duration`."""
        other = self.duration if count == "size" else self.size
        return other == ONE and not self.generations


class Source(Protocol):
    """A way to find some moments of one model.

    Moments come together so that they can share work. An infinite one raises `Infinite`. Where
    they are out of reach, `TooLarge` comes soon and says what is feasible.
    """

    @property
    def method(self) -> str:
        """For the reader, to follow the word "from"."""

    def serves(self, moment: Moment) -> bool:
        """Whether it is of a kind that this source knows. The answer takes no work."""

    def exact(self, moments: Sequence[Moment], budget: Budget) -> list[Any]:
        """Rationals or `RationalFunction`s. `TooLarge` if a value is neither."""

    def enclosed(self, moments: Sequence[Moment], digits: int, budget: Budget) -> list["arb"]:
        """Balls that aim at so many digits, and are honestly wider where they fall short.

        It is called inside `working`. A ball is exactly 0 only if the moment is.
        """
