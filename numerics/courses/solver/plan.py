"""Which moments can share a pass through the chain, and what that pass must keep track of."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Any, NamedTuple

from numerics.courses.moment import ONE, Factor, Fate, Moment
from numerics.courses.solver.arithmetic import Arithmetic, along
from numerics.linear_algebra import Array


class Reach(Enum):
    """How far avalanches must be followed."""

    SIZE = "to a size"
    DURATION = "to a duration"
    END = "to their end"
    EVERYWHERE = "to their end, however unlikely they are"


class Axis(NamedTuple):
    """How a pass treats the size, or the duration.

    Counts up to `last` are told apart. Larger ones are dropped if the axis `is_bounded`, and
    lumped together otherwise. Each mass then comes with its sums of count^k · base^count, for k
    up to `power`.
    """

    last: int
    is_bounded: bool
    power: int
    base: Fraction

    @classmethod
    def of(cls, factors: list[Factor], at_least: int = -1) -> "Axis":
        if factors[0].most is not None:
            return cls(max(x.most or 0 for x in factors), True, 0, Fraction(1))
        last = max(at_least, *(x.least - 1 for x in factors))
        return cls(last, False, max(x.power for x in factors), factors[0].base)

    def carried(self, factor: Factor) -> int:
        """The power that the pass supplies."""
        return 0 if self.is_bounded else factor.power

    def left(self, factor: Factor) -> Factor:
        """What the pass does not supply, bounds apart."""
        return factor.unbounded if self.is_bounded else ONE


@dataclass(frozen=True)
class Plan:
    moments: list[Moment]
    reach: Reach
    size: Axis
    duration: Axis

    @property
    def grows_exponentially(self) -> bool:
        """If so, no state is unlikely enough to be left out."""
        factors = (x for moment in self.moments for _, x in moment.generations)
        return self.size.base > 1 or any(x.base > 1 and x.most is None for x in factors)

    def weights(self, firings: Array, arithmetic: Arithmetic) -> Array | None:
        """The bases' share of one generation with so many firings. None if it is always 1."""
        if self.size.base == 1 == self.duration.base:
            return None
        by_size = arithmetic.weights(Factor(base=self.size.base), firings)
        return by_size * arithmetic.number(self.duration.base)

    def grown(self, sums: Array, firings: Array, arithmetic: Arithmetic) -> Array:
        """After one more generation. The last two axes are the powers of size and duration."""
        sums = sums.copy()
        steps: Any = along(firings.astype(object), sums)
        for done in range(self.size.power):  # Pascal's triangle, row by row
            sums[..., done + 1 :, :] += sums[..., done:-1, :] * steps
        for done in range(self.duration.power):
            sums[..., done + 1 :] = sums[..., done + 1 :] + sums[..., done:-1]
        weights = self.weights(firings, arithmetic)
        return sums if weights is None else sums * along(weights, sums)


def plans(moments: Iterable[Moment]) -> list[Plan]:
    groups: dict[tuple[Any, ...], list[Moment]] = defaultdict(list)
    for moment in dict.fromkeys(moments):
        bases = (x.base if x.most is None else None for x in (moment.size, moment.duration))
        is_size_tail = moment.size.most is None and moment.size.least > 0
        groups[_reach(moment), is_size_tail, *bases].append(moment)
    return [_plan(group, key[0]) for key, group in groups.items()]


def _grows(factor: Factor) -> bool:
    return factor.most is None and factor.base >= 1 and not factor.is_flat


def _reach(moment: Moment) -> Reach:
    size, duration = moment.size, moment.duration
    if size.most is not None:
        return Reach.SIZE
    if duration.most is not None:
        return Reach.DURATION
    if _grows(size) or _grows(duration):
        return Reach.EVERYWHERE
    if moment.fate is not Fate.ANY or not (size.is_flat and duration.is_flat):
        return Reach.END
    return Reach.SIZE if size.least and moment.only_of("size") else Reach.DURATION


def _plan(moments: list[Moment], reach: Reach) -> Plan:
    size = Axis.of([moment.size for moment in moments])
    places = [place for moment in moments for place, _ in moment.generations]
    if reach is Reach.DURATION:
        places += [size.last, 0]  # A longer avalanche is also larger than that.
    duration = Axis.of([moment.duration for moment in moments], max(places, default=-1))
    return Plan(moments, reach, size, duration)
