"""Statements about limits: convergence, bounds and orders of growth.

Each follows a sequence of points. That is numeric evidence at those points, never a proof.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf
from numbers import Rational
from typing import Any

from verify.checks.rows import AlongRows, Row, number, rows_table
from verify.core.claim import Context
from verify.core.evidence import Evidence, Kind, Verdict

_UNBOUNDED_GROWTH = 8
_BOUNDED_GROWTH = 1.5


def extrapolate(small: Sequence[float], values: Sequence[float]) -> tuple[float, float]:
    """The polynomial through the values at 0 (Neville), and its change without the first one."""
    column = previous = list(values)
    for span in range(1, len(small)):
        previous = column
        column = [
            (small[i] * later - small[i + span] * earlier) / (small[i] - small[i + span])
            for i, (earlier, later) in enumerate(pairwise(previous))
        ]
    return column[0], abs(column[0] - previous[-1])


@dataclass(frozen=True)
class Converges(AlongRows):
    """Actual over claimed tends to 1, with an error that is a power series in the rows' `small`.

    A slower rate than the stated one spoils the extrapolation, so it cannot agree.
    """

    small: str
    tolerance: float

    def run(self, context: Context) -> Iterator[Evidence]:
        rows = list(self.filled(context))
        small, claimed = [row.small for row in rows], {float(row.claimed) for row in rows}
        if len(claimed) == 1:
            (target,), what = claimed, "the values"
            limit, error = extrapolate(small, [float(row.actual) for row in rows])
        else:
            target, what = 1.0, "the ratios of actual to claimed"
            limit, error = extrapolate(small, list(map(_ratio, rows)))
        gap, allowed = abs(limit - target), self.tolerance * abs(target)
        finding = (
            f"{what}, extrapolated in {self.small}, give {limit:.10g} against {target:.10g}, with a"
            f" relative tolerance of {self.tolerance:g}. Leaving out the first point moves that by"
            f" {error:.1g}, which is no bound on its error"
        )
        verdict = _verdict(gap + error <= allowed < inf, gap > allowed + 10 * error)
        yield _of_trend(self.against, verdict, finding, rows, limit=limit, error=error)


@dataclass(frozen=True)
class Bounds(AlongRows):
    """The claimed value lies above the actual one at every point, or below it."""

    above: bool = True

    def run(self, context: Context) -> Iterator[Evidence]:
        rows = list(self.filled(context))
        side = 1 if self.above else -1
        misses = [row for row in rows if not side * (row.claimed - row.actual) >= 0]
        ratios = [_ratio(row) for row in rows if row.claimed] or [0.0]
        finding = (
            f"the bound holds at {len(rows) - len(misses)} of {len(rows)} points, where the value"
            f" is {min(ratios):.6g} to {max(ratios):.6g} times the bound"
        )
        verdict, shown = _verdict(not misses, True), (misses or rows)[0]
        evidence = _evidence(self.against, verdict, finding, rows, shown)
        exact = all(isinstance(x, Rational) for row in rows for x in (row.claimed, row.actual))
        yield replace(evidence, kind=Kind.EXACT) if exact else evidence


@dataclass(frozen=True)
class OfOrder(AlongRows):
    """The actual value is O(claimed): their ratio does not keep growing along the points."""

    def run(self, context: Context) -> Iterator[Evidence]:
        rows = list(self.filled(context))
        ratios = [abs(_ratio(row)) for row in rows]
        steady = all(earlier < later for earlier, later in pairwise(ratios))
        verdict = _verdict(
            all(ratio <= _BOUNDED_GROWTH * ratios[0] < inf for ratio in ratios),
            steady and ratios[-1] >= _UNBOUNDED_GROWTH * ratios[0],
        )
        finding = f"over the claimed order, it goes from {ratios[0]:.4g} to {ratios[-1]:.4g}"
        yield _of_trend(self.against, verdict, finding, rows)


def _ratio(row: Row) -> float:
    return float(number(row.actual) / number(row.claimed)) if row.claimed else inf


def _verdict(agrees: bool, refuted: bool) -> Verdict:
    return Verdict.AGREES if agrees else Verdict.REFUTED if refuted else Verdict.INCONCLUSIVE


def _of_trend(
    against: str, verdict: Verdict, finding: str, rows: list[Row], **details: Any
) -> Evidence:
    if len(rows) < 2:
        verdict, finding = Verdict.INCONCLUSIVE, "one point shows no trend"
    return _evidence(against, verdict, finding, rows, rows[-1], **details)


def _evidence(
    against: str, verdict: Verdict, finding: str, rows: list[Row], shown: Row, **details: Any
) -> Evidence:
    if verdict is Verdict.AGREES and not all(abs(row.claimed) < inf for row in rows):
        verdict, finding = Verdict.INCONCLUSIVE, "a claimed value is not finite"
    miss = shown.counterexample() if verdict is Verdict.REFUTED else None
    summary = f"Against {against}: {finding}."
    return Evidence(Kind.NUMERIC, verdict, summary, miss, details=details, table=rows_table(rows))
