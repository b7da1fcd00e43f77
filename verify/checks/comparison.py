"""A subject's values as rows: against enumeration, another prediction, or each other."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from numerics.budget import BRISK
from numerics.errors import TooLarge, Undefined
from numerics.evaluation.derived import Tabulated, whole_support
from numerics.evaluation.prediction import NUMBER, Prediction, context_with
from numerics.evaluation.wide import EPSILON
from numerics.model import Model
from verify.checks.equality import compare
from verify.checks.rows import DIGITS as DIGITS
from verify.checks.rows import Row
from verify.checks.subject import Case, OfSubject
from verify.core.claim import Context, Profile
from verify.core.evidence import Evidence

_WORK = 2 * BRISK
_EVERY_POINT = 32
_FINE = 10.0**-DIGITS

Pair = tuple[int | None, Any, Any, float]
"""A point of a prediction, the claimed and the actual value there, and the tolerance."""


def probes(prediction: Prediction) -> Sequence[int]:
    """Every point of a short law; of a long one, both ends and a logarithmic spread."""
    if prediction.labels is not None:
        first, last = 0, len(prediction.labels) - 1
    elif prediction.support is None:
        return NUMBER
    else:
        first = prediction.support.first
        last = (
            first + _EVERY_POINT - 1 if prediction.support.last is None else prediction.support.last
        )
    if last - first < _EVERY_POINT:
        return range(first, last + 1)
    spread = np.geomspace(1, last - first, 6).astype(int).tolist()
    return sorted({first, last - 1, last, (first + last) // 2, *(first + step for step in spread)})


@dataclass(frozen=True)
class _OverCases(OfSubject):
    def _compared(
        self,
        against: str,
        models: Iterable[Model],
        pairs: Callable[[Case, Prediction], Iterable[Pair]],
        *options: str,
    ) -> Evidence:
        """A case that is out of reach is left out."""
        reached = []

        def rows() -> Iterator[Row]:
            for case in self.subject.expand(models):
                with suppress(TooLarge):
                    found = list(pairs(case, claimed := self.subject.predict(case)))
                    reached.append(case)
                    yield from (self._row(case, claimed, pair, options) for pair in found)

        evidence = compare(against, rows())
        return replace(evidence, details={**evidence.details, "cases": len(reached)})

    def _row(self, case: Case, of: Prediction, pair: Pair, options: tuple[str, ...]) -> Row:
        point, claimed, actual, tolerance = pair
        subject = self.subject
        values = {**case.model.parameters, **case.extras}
        at = {name: x for name, x in values.items() if name not in subject.asked.unused}
        if point is not None and of.labels is not None:
            at["node"] = of.labels[point]
        elif point is not None and of.support is not None:
            letter = subject.formula and subject.formula.variable
            at[str(letter or subject.asked.variable)] = point
            options = ("--at", str(point), *options)
        return Row(at, actual, claimed, {}, tolerance, command=subject.command(case, *options))


@dataclass(frozen=True)
class Enumerated(_OverCases):
    """The subject equals an exhaustive enumeration of the dynamics, on every small case."""

    def run(self, context: Context) -> Iterator[Evidence]:
        def pairs(case: Case, claimed: Prediction) -> Iterable[Pair]:
            if claimed.enumerated:
                raise TooLarge("an enumeration is no evidence for itself")
            if (asked := self.subject.asked).counting:
                return _pairs(claimed, asked.enumerate(case.model, **case.extras), exactly=True)
            truth = case.model.enumerate(self.subject.quantity, **case.extras)
            return _pairs(claimed, Tabulated.like(claimed, truth), exactly=True)

        small = self.subject.cases(context.profile).small
        yield self._compared("exhaustive enumeration", small, pairs, "--enumerate")


@dataclass(frozen=True)
class SameAs(_OverCases):
    """The subject equals another prediction, on the small cases and the large ones."""

    other: str
    """What it is compared with, as a noun phrase."""
    predict: Callable[[Case], Prediction]

    def run(self, context: Context) -> Iterator[Evidence]:
        cases = self.subject.cases(context.profile)

        def pairs(case: Case, claimed: Prediction) -> Iterable[Pair]:
            return _pairs(claimed, self.predict(case), exactly=case.model in cases.small)

        yield self._compared(self.other, [*cases.small, *cases.large], pairs)


class _OfItself(_OverCases):
    """A wrong law can pass such a check, so it may refute a claim but cannot bear one out."""

    def compares(self, profile: Profile) -> bool:
        return False


@dataclass(frozen=True)
class Normalised(_OfItself):
    """A law with finite support is nowhere negative and sums to 1, on the large cases."""

    def run(self, context: Context) -> Iterator[Evidence]:
        def pairs(case: Case, law: Prediction) -> Iterator[Pair]:
            points = whole_support(law)
            logs = law.logs(np.arange(points.start, points.stop))
            for place in np.flatnonzero(logs.sign < 0)[:1]:
                yield points[place], f"{logs.values[place]:.6g}", "a probability", EPSILON
            rounding = float(np.minimum(logs.values, 1) @ logs.error) + 64 * EPSILON
            yield None, float(logs.values.sum()), 1, rounding

        large = self.subject.cases(context.profile).large
        yield self._compared("a total of 1 with no negative term", large, pairs)


@dataclass(frozen=True)
class SameInEveryArithmetic(_OfItself):
    """Rationals, many digits and float64 agree, which ties a hand-tuned evaluator to its record."""

    def run(self, context: Context) -> Iterator[Evidence]:
        large = self.subject.cases(context.profile).large
        against = "its own exact values, and its float64 ones within their error bound"
        yield self._compared(against, large, lambda case, claimed: across_arithmetics(claimed))


def across_arithmetics(prediction: Prediction) -> Iterator[Pair]:
    """The high-precision values against the float64 ones, and the exact ones that are short."""
    points, context = probes(prediction), context_with(DIGITS + 10)
    precise, logs = prediction.precise(DIGITS + 5, points, _WORK), prediction.logs(points)
    for point, value, sign, log, error in zip(points, precise, *logs, strict=True):
        yield point, sign * context.exp(log), value, max(float(error), _FINE)
    with suppress(TooLarge):
        exact = prediction.exact(points, _WORK / 10)
        yield from ((*row, _FINE) for row in zip(points, precise, exact, strict=True))


def _pairs(claimed: Prediction, actual: Prediction, exactly: bool) -> list[Pair]:
    """As rationals if asked and if both are rational, and otherwise to many digits."""
    points = probes(actual)
    try:
        if exactly:
            with suppress(TooLarge):
                theirs, ours = actual.exact(points, _WORK), claimed.exact(points, _WORK)
                if all(isinstance(value, Fraction) for value in [*ours, *theirs]):
                    return [(*row, 0.0) for row in zip(points, ours, theirs, strict=True)]
        ours = claimed.precise(DIGITS + 5, points, _WORK)
    except Undefined:
        ours = [_value_or_reason(claimed, point) for point in points]
    theirs = actual.precise(DIGITS + 5, points, _WORK)
    return [(*row, _FINE) for row in zip(points, ours, theirs, strict=True)]


def _value_or_reason(claimed: Prediction, point: int) -> Any:
    try:
        return claimed.precise(DIGITS + 5, [point], _WORK)[0]
    except Undefined as error:
        return f"undefined ({error})"
