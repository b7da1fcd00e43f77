"""Comparing two models at one setting, point by point."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from numerics.deadline import OutOfTime, time_limit
from numerics.errors import Impossible, Infinite, Intractable, TooLarge
from numerics.evaluation.enclosure import Enclosure
from numerics.evaluation.wide import Logs
from verify.checks.comparison import DIGITS
from verify.comparing.pair import Both
from verify.formulas.comparer import LAST_IN_RATIONALS, Comparer
from verify.formulas.setting import Setting
from verify.formulas.truth import Truth
from verify.formulas.values import CONTEXT, Mismatch

Value = Any
"""A `Fraction`, an `Enclosure`, infinity, or None where a condition has probability zero."""


class ModelComparer(Comparer):
    """The first model is what is claimed, and the second is the truth."""

    def __init__(self, setting: Setting, both: Both) -> None:
        super().__init__(setting, Truth(both))
        self._sides = [Truth(side) for side in both.sides]
        self._rational = dict.fromkeys(self._sides, not setting.rounded)

    def _compare(self, points: Sequence[int], seconds: float) -> None:
        try:
            ours, theirs = (self._values(side, points, seconds) for side in self._sides)
        except Intractable:
            return
        for at in points:
            if at in ours and at in theirs and not self.mismatch:
                self._at(at, ours[at], theirs[at])

    def _logs(self, points: Sequence[int]) -> tuple[Logs, Logs]:
        ours, theirs = (side.prediction.logs(points) for side in self._sides)
        return ours, theirs

    def _values(self, side: Truth, points: Sequence[int], seconds: float) -> dict[int, Value]:
        """A point is left out if it has no digits."""
        try:
            found = self._numbers(side, points, seconds) if points else []
        except Impossible as reason:
            others = [at for at in points if at not in reason.points]
            return dict.fromkeys(reason.points) | self._values(side, others, seconds)
        except Infinite:
            if len(points) == 1:
                return {points[0]: CONTEXT.inf}
            return {at: x for one in points for at, x in self._values(side, [one], seconds).items()}
        return {at: value for at, value in zip(points, found, strict=True) if value is not None}

    def _numbers(self, side: Truth, points: Sequence[int], seconds: float) -> Sequence[Value]:
        """In the finest arithmetic that has not proved too slow."""
        _, last = side.prediction.support or (0, None)
        is_past_the_end = last is not None and last < min(points)
        is_far = max(points) > LAST_IN_RATIONALS
        if self._rational[side] and (side.enumerated or is_past_the_end or not is_far):
            try:
                with time_limit(seconds):
                    if fractions := side.fractions(points):
                        return fractions
                self._rational[side] = False
            except TooLarge as refusal:
                self._rational[side] = isinstance(refusal, OutOfTime) or is_far
        return self._enclosures(side, points, DIGITS + 5, seconds)

    def _at(self, at: int, ours: Value, theirs: Value) -> None:
        kinds = {type(ours), type(theirs)}
        if Enclosure in kinds and kinds <= {Fraction, Enclosure}:
            self._record(at, _enclosed(ours), _enclosed(theirs))
        elif Enclosure in kinds or ours != theirs:
            self.mismatch = Mismatch(at, _shown(ours), _shown(theirs))
        elif ours is None:
            self.impossible.append(at)
        else:
            self.points.append(at)
            self.zeros.update([] if ours else [at])
            self.exactly &= kinds == {Fraction}

    def _too_small_to_tell(self, at: int, ours: Enclosure, true: Enclosure) -> bool:
        first, second = self._sides
        return first.may_hide(at, ours, true) or second.may_hide(at, true, ours)


def _enclosed(value: Value) -> Enclosure:
    return value if isinstance(value, Enclosure) else Enclosure.of(value, DIGITS + 25)


def _shown(value: Value) -> Any:
    return value.value if isinstance(value, Enclosure) else value
