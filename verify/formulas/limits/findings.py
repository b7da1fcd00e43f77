"""What one path shows: the leading order, then each smaller term, or else the stated remainder."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise
from typing import Any

from gmpy2 import mpq
from sympy import Expr, Symbol

from derivations.printing import to_text
from derivations.scope import Scope
from numerics.budget import BRISK
from numerics.errors import InputError
from numerics.evaluation.enclosure import Rounder
from verify.formulas.limits.paths import Path, Row
from verify.formulas.limits.terms import DIGITS, Term, Terms
from verify.formulas.limits.trend import CONTEXT, Heading, Sample, Trend, power_between, trend_of

_FAR = 10**11
_LEVEL = 0.003  # A term that changes with a lesser power is of the leading order.


class Outcome(Enum):
    HOLDS = auto()
    FAILS = auto()
    DOUBTFUL = auto()
    """It was followed far enough, and its trend cannot be told."""
    UNREACHED = auto()


@dataclass(frozen=True)
class Finding:
    path: Path
    rows: Sequence[Row]
    outcome: Outcome
    reason: str = ""
    """Why it does not hold, as a clause."""
    leading: Trend | None = None
    term: Term | None = None
    """The smallest one."""
    finest: Trend | None = None
    """Of the error over the smallest term, or over the remainder."""
    is_exact: bool = False
    loose_shifts: Sequence[Expr] = ()
    """Those that the error does not bear out."""

    def ends(self, outcome: Outcome, reason: str) -> "Finding":
        return replace(self, outcome=outcome, reason=reason)


class Judge:
    """`least` is the scale from which a trend can be believed."""

    def __init__(self, path: Path, rows: Sequence[Row], terms: Terms, least: float) -> None:
        self._path, self._rows, self._terms, self._least = path, rows, terms, least
        self._question = path.search.question
        self._is_proportional = self._question.relation == "∝"

    def finding(self) -> Finding:
        found = Finding(self._path, self._rows, Outcome.HOLDS)
        if len(self._rows) < 2:
            return self._undecided(found, Trend(Heading.TOO_SHORT), "")
        errors = self._errors()
        found = replace(found, leading=trend_of(errors))
        if self._question.remainder is None or self._is_proportional:
            found = self._leading_order(found)
        if found.outcome is Outcome.DOUBTFUL and self._question.remainder is None:
            # A term such as 1/log(N) hides the limit, but may itself be seen to be wrong.
            by_terms = self._term_by_term(found, self._shares())
            return by_terms if by_terms.outcome is Outcome.FAILS else found
        if found.outcome is not Outcome.HOLDS:
            return found
        shares = self._shares()
        for term, share in shares.items():
            if _power(share) > _LEVEL and abs(share[-1].value) < 0.01:
                reason = f"the term {to_text(term.written)} takes over only beyond reach"
                is_far = share[-1].scale > max(self._least, _FAR)
                outcome = Outcome.DOUBTFUL if is_far else Outcome.UNREACHED
                return found.ends(outcome, reason)
        if all(abs(error.value) <= 3 * error.noise < 1e-6 for error in errors):
            return self._believed(replace(found, is_exact=True), found.leading)
        if self._question.remainder is not None:
            return self._within_remainder(found, self._question.remainder)
        return self._term_by_term(found, shares)

    def _errors(self) -> list[Sample]:
        """Relative to the lesser side. Under ∝, the power with which their ratio changes."""
        if self._is_proportional:
            return [_drift(*pair) for pair in pairwise(self._rows)]
        samples = []
        for row in self._rows:
            sizes = [abs(value) for value in (row.claimed, row.actual) if value] or [1]
            error = (row.claimed - row.actual) / min(sizes)
            samples.append(Sample(row.scale, error, row.noise * max(sizes) / min(sizes)))
        return samples

    def _errors_over(self, share: Sequence[Sample]) -> list[Sample]:
        """In units of something that is given as a share of the formula's value."""
        units = {sample.scale: sample.value for sample in share}
        if self._is_proportional:
            units = {b.scale: (b.value - a.value) / _log_step(a, b) for a, b in pairwise(share)}
            errors = self._errors()
        else:
            errors = list(map(_error, self._rows))
        return [
            Sample(scale, value / unit, noise / abs(unit))
            for scale, value, noise in errors
            if (unit := units.get(scale))
        ]

    def _leading_order(self, found: Finding) -> Finding:
        trend, last = found.leading, self._rows[-1]
        assert trend is not None
        if trend.heading is Heading.VANISHES:
            return self._believed(found, trend)
        subject = "its ratio to the true value" if self._is_proportional else "its relative error"
        if trend.heading not in (Heading.SETTLES, Heading.GROWS):
            undecided = "the error of its exponent" if self._is_proportional else subject
            return self._undecided(found, trend, undecided)
        if not (last.claimed and last.actual):
            reason = (
                "the true value is 0, and it is not"
                if last.claimed
                else "it is 0, and the true value is not"
            )
        elif self._is_proportional and trend.heading is Heading.SETTLES:
            reason = f"{subject} keeps changing, with the power {_estimate(trend, 3)}"
        elif self._is_proportional:
            reason = f"{subject} does not settle"
        elif trend.heading is Heading.GROWS:
            is_lost = abs(last.claimed) < abs(last.actual) / 10
            reason = "it falls ever further short" if is_lost else f"{subject} keeps growing"
        else:
            reason = f"{subject} does not vanish: it tends to {_ratio(trend, last)} the true value"
        return self._believed(found.ends(Outcome.FAILS, reason), trend)

    def _term_by_term(self, found: Finding, shares: dict[Term, list[Sample]]) -> Finding:
        def order(term: Term) -> tuple[float, Any]:
            return round(_power(shares[term]), 2), abs(shares[term][-1].value)

        lost = [term for term, share in shares.items() if not share and term.shift_in is None]
        if lost:
            reason = f"the term {to_text(lost[0].written)} cannot be evaluated"
            return found.ends(Outcome.UNREACHED, reason)
        falling = [term for term, share in shares.items() if _power(share) < -_LEVEL]
        orders, loose = set(), []
        for term in sorted(falling, key=order, reverse=True):
            trend = trend_of(self._errors_over(shares[term]))
            if term.shift_in is not None:
                loose += [term.shift_in] if trend.heading is not Heading.VANISHES else []
            elif order(term)[0] not in orders:
                orders.add(order(term)[0])
                found = self._to_term(found, term, trend)
                if found.outcome is not Outcome.HOLDS:
                    break
        return replace(found, loose_shifts=loose)

    def _to_term(self, found: Finding, term: Term, trend: Trend) -> Finding:
        if trend.heading is Heading.VANISHES:
            return self._believed(replace(found, term=term, finest=trend), trend)
        written = to_text(term.written)
        held = f"the term {to_text(found.term.written)}" if found.term else "the leading order"
        subject = (
            f"it holds to {held}, but its error" if found.outcome is Outcome.HOLDS else "its error"
        )
        if trend.heading is Heading.GROWS:
            reason = f"{subject} outgrows the term {written}"
        elif trend.heading is Heading.SETTLES:
            reason = f"{subject} tends to {_estimate(trend, 4)} times the term {written}"
        else:
            return self._undecided(found, trend, f"{subject} over the term {written}")
        return self._believed(replace(found, term=term).ends(Outcome.FAILS, reason), trend)

    def _within_remainder(self, found: Finding, remainder: Expr) -> Finding:
        scope = Scope(self._question.formula.definitions, remainder)
        share = self._share(self._rounder(scope), remainder)
        trend, written = trend_of(self._errors_over(share or [])), to_text(remainder)
        if trend.heading is Heading.GROWS:
            reason = f"its error outgrows {written}"
            return self._believed(found.ends(Outcome.FAILS, reason), trend)
        if trend.converges:
            return self._believed(replace(found, finest=trend), trend)
        return self._undecided(found, trend, f"its error over {written}")

    def _believed(self, found: Finding, trend: Trend | None) -> Finding:
        if trend and trend.scale >= self._least:
            return found
        reason = "it cannot be followed far enough for the limit to set in"
        return found.ends(Outcome.UNREACHED, reason)

    def _undecided(self, found: Finding, trend: Trend, subject: str) -> Finding:
        if trend.heading is Heading.UNCLEAR:
            last = CONTEXT.nstr(trend.limit, 2)
            reason = f"{subject} is {last} at the furthest step, with no trend to extrapolate"
            return self._believed(found.ends(Outcome.DOUBTFUL, reason), trend)
        reason = f"{subject} is known at too few steps, or to too few digits, to extrapolate"
        if trend.doubt:
            span = f"{CONTEXT.nstr(trend.limit, 2)} ± {CONTEXT.nstr(trend.doubt, 2)}"
            reason = f"{subject} heads for {span}, which is too coarse to decide"
        if len(self._rows) < 2:
            reason = "it cannot be compared with the true value on the way"
        return found.ends(Outcome.UNREACHED, reason)

    def _shares(self) -> dict[Term, list[Sample]]:
        evaluate = self._rounder(self._terms.scope)
        shares = ((term, self._share(evaluate, term.adds)) for term in self._terms.found)
        return {term: share or [] for term, share in shares if share is None or len(share) > 1}

    def _share(self, evaluate: Rounder, part: Expr) -> list[Sample] | None:
        """Of the formula's value, at the rows where it is not 0. None if it has no value."""
        samples, has_value = [], False
        for row in self._rows:
            with suppress(InputError):
                value = CONTEXT.mpf(evaluate.rounded(part, self._points[row.scale]))
                samples += [Sample(row.scale, value / _size(row), 0)] if value else []
                has_value = True
        return samples if has_value else None

    @cached_property
    def _points(self) -> dict[int, dict[Symbol, mpq]]:
        """By scale."""
        formula, remainder = self._question.formula, self._question.remainder
        letters = {*formula.symbols, *(() if remainder is None else formula.scope.free(remainder))}
        points = {}
        for row in self._rows:
            values = {self._question.variable: row.at} | row.setting.resolved
            points[row.scale] = {symbol: mpq(values[symbol.name]) for symbol in letters}
        return points

    def _rounder(self, scope: Scope) -> Rounder:
        first, *others = self._points.values()
        fixed = {s: x for s, x in first.items() if all(point[s] == x for point in others)}
        return Rounder(scope, fixed, DIGITS, 10 * BRISK)


def constant_of(rows: Sequence[Row]) -> tuple[Any, Any]:
    """The limit of the true value over the formula, and its error, where that converges."""
    ratios = [Sample(r.scale, x := r.actual / (r.claimed or 1), abs(x) * r.noise) for r in rows]
    trend = trend_of(ratios)
    if trend.heading is Heading.SETTLES:
        return trend.limit, trend.doubt
    return ratios[-1].value, 10 * (abs(ratios[-1].value - ratios[-2].value) + ratios[-1].noise)


def _drift(before: Row, after: Row) -> Sample:
    step = _log_step(before, after)
    above, below = after.claimed * before.actual, after.actual * before.claimed
    if above * below > 0:
        power = CONTEXT.log(above / below) / step
    else:
        power = CONTEXT.mpf(after.scale if after.claimed or after.actual else 0)
    return Sample(after.scale, power, (before.noise + after.noise) / step)


def _log_step(before: Row | Sample, after: Row | Sample) -> Any:
    return CONTEXT.log(CONTEXT.mpf(after.scale) / before.scale)


def _size(row: Row) -> Any:
    return abs(row.claimed) or abs(row.actual) or 1


def _error(row: Row) -> Sample:
    """As a share of the formula's value."""
    noise = row.noise * max(abs(row.claimed), abs(row.actual))
    return Sample(row.scale, (row.claimed - row.actual) / _size(row), noise / _size(row))


def _power(share: Sequence[Sample]) -> float:
    return power_between(*share[-2:]) if share else 0.0


def _estimate(trend: Trend, most: int) -> str:
    digits = CONTEXT.log10(abs(trend.limit) / trend.doubt) if trend.doubt else most
    return str(CONTEXT.nstr(trend.limit, int(min(max(digits, 1), most)))).removesuffix(".0")


def _ratio(trend: Trend, row: Row) -> str:
    """Undo the division by the lesser side."""
    error = trend.limit * CONTEXT.sign(row.actual)
    if abs(error) < 1e-6:
        return f"1{float(error):+.3g} times"
    is_less = abs(row.claimed) < abs(row.actual)
    ratio = 1 / (1 - error * CONTEXT.sign(row.claimed / row.actual)) if is_less else 1 + error
    digits = int(min(max(-CONTEXT.log10(trend.doubt), 2), 8))
    return f"{float(ratio):.{digits}g} times"
