"""From what the paths showed to one piece of evidence."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from derivations.printing import to_text
from numerics.parameters import as_text
from verify.core.evidence import Evidence, Kind, Verdict
from verify.core.figures import Figure, Panel, Series, numbers
from verify.core.scope import Scope
from verify.core.wording import counted, listed
from verify.formulas.limits.choice import Choice
from verify.formulas.limits.findings import Finding, Outcome, constant_of
from verify.formulas.limits.paths import Row
from verify.formulas.limits.reading import in_words
from verify.formulas.limits.trend import CONTEXT
from verify.formulas.values import Mismatch

_MOST_CURVES = 8


class Tally:
    def __init__(self, choice: Choice, findings: Sequence[Finding]) -> None:
        self._search, self._question = choice.search, choice.search.question
        self._choice, self._findings = choice, findings
        self._held = self._with(Outcome.HOLDS)
        self._is_proportional = self._question.relation == "∝"

    def report(self) -> Iterator[Evidence | str]:
        if failed := self._with(Outcome.FAILS):
            yield self._refutation(failed)
            return
        branch, on_edge = self._choice.branch, self._choice.on_edge
        # An edge, where the law is often trivial, does not stand for the inside.
        covered = {(branch(f.path), False) for f in self._held if not on_edge(f.path)}
        covered |= {(branch(f.path), True) for f in self._held}
        unreached = self._with(Outcome.UNREACHED)
        open_cases = [
            f for f in unreached if (branch(f.path), bool(on_edge(f.path))) not in covered
        ]
        if undecided := [*self._with(Outcome.DOUBTFUL), *open_cases]:
            yield self._inconclusive(f"{self._at(undecided[0])}, {undecided[0].reason}")
        elif not self._held:
            yield self._inconclusive(
                ", no fixed values meet its conditions. Tie them to the limit, as in n=N/2"
            )
        elif not self._choice.is_complete:
            yield self._inconclusive(", not every case of the formula could be reached")
        elif single := self._followed_at_one_value():
            yield self._inconclusive(f", it could be followed at {single} only, so pin that")
        elif objection := self._against_the_constant():
            yield objection
        else:
            yield self._agreement()
            if unreached:
                example = self._at(unreached[0]).removeprefix(" at ") or "the first"
                cases = counted(len(unreached), "case")
                yield f"Left out, as the limit is out of reach: {cases}, such as {example}."
            if shifts := {to_text(shift) for f in self._held for shift in f.loose_shifts}:
                yield (
                    f"The shift in {listed(sorted(shifts))} was not read as a term of its own. The"
                    " error is as large as its effect."
                )

    def _followed_at_one_value(self) -> str | None:
        """A coupling or a letter whose other values were all out of reach."""
        for name in self._question.telling:
            if name not in self._held[0].path.moving:
                held = {found.path.base[name] for found in self._held}
                if len(held) == 1 < len({found.path.base[name] for found in self._findings}):
                    return f"{name}={as_text(held.pop())}"
        return None

    def _with(self, outcome: Outcome) -> list[Finding]:
        return [found for found in self._findings if found.outcome is outcome]

    def _refutation(self, failed: Sequence[Finding]) -> Evidence:
        found = failed[-1]
        edges = self._choice.on_edge(found.path)
        if edges and self._held and not self._with(Outcome.DOUBTFUL):
            inside = dict.fromkeys(c for f in failed for c in self._choice.on_edge(f.path)[:1])
            hint = f"It fails only on an edge, which --assume '{listed(inside)}' leaves out."
        elif found.term:
            hint = "Every term written is claimed, unless an O(…) covers it."
        else:
            hint = "(--limit names another limit.)"
        return self._refuted(found, f"{found.reason}. {hint}")

    def _refuted(self, found: Finding, reason: str) -> Evidence:
        row = ([row for row in found.rows if row.differs] or found.rows)[-1]
        texts = Mismatch(row.at, row.claimed, row.actual).texts
        example = self._search.subject.counterexample(row.setting.case, row.at, *texts)
        evidence = self._evidence(Verdict.REFUTED, f", {reason}", [found])
        return replace(evidence, counterexample=example)

    def _inconclusive(self, reason: str) -> Evidence:
        return self._evidence(Verdict.INCONCLUSIVE, f"{reason}.", self._findings)

    def _evidence(self, verdict: Verdict, words: str, findings: Sequence[Finding]) -> Evidence:
        summary = f"As {in_words(self._choice.limits)}{words}"
        scope = Scope.spanning(self._point(found, row) for found in findings for row in found.rows)
        return Evidence(Kind.NUMERIC, verdict, summary, figure=self._figure(findings), scope=scope)

    def _against_the_constant(self) -> Evidence | None:
        """A constant may depend on what stays fixed, but not so that it empties the statement."""
        if not self._is_proportional:
            return None
        letters = {symbol.name for symbol in self._question.formula.symbols}
        variable = self._question.variable
        counting = self._question.counting_letters & letters
        searched = set(self._question.searched)
        constants = [(f, *constant_of(f.rows)) for f in self._held if f.rows[-1].actual]
        for (first, a, error), (second, b, more) in combinations(constants, 2):
            if abs(a - b) <= 3 * (error + more):
                continue
            both = f"is {_plain(a)}{self._at(first)}, but {_plain(b)}{self._at(second)}"
            ours, theirs = ({variable: f.path.at, **f.path.base} for f in (first, second))
            changed = {name for name in ours if ours[name] != theirs.get(name)}
            if changed <= counting:
                return self._refuted(second, f"the constant {both}.")
            is_by_count = changed <= self._question.counting_letters
            if not letters & first.path.moving and (is_by_count or letters & searched):
                return self._inconclusive(
                    f", the formula stays as it is, and the constant {both}. --limit names the"
                    " limit in which it is claimed"
                )
        return None

    def _agreement(self) -> Evidence:
        held, remainder = self._held, self._question.remainder
        leading = [found.leading for found in held if found.leading]
        rates = [trend.rate for trend in leading if trend.rate is not None]
        details: dict[str, Any] = {
            "rate": max(rates, default=None),
            "resolution": max(trend.resolution for trend in leading),
            "cases": len(held),
        }
        terms = [found.term for found in held if found.term]
        finest = [found.finest for found in held if found.finest]
        within = f"within {details['resolution']:.0e}"
        if all(found.is_exact for found in held):
            order, how = "every order that can be seen", f"it is equal at each step, {within}"
        elif remainder is not None:
            order, how = f"O({to_text(remainder)})", "its error over that stays bounded"
        elif terms:
            order = f"the term {to_text(max(terms, key=terms.count).written)}"
            details["term_resolution"] = max(trend.resolution for trend in finest)
            how = f"its error over that term tends to 0, within {details['term_resolution']:.0e}"
        elif self._is_proportional:
            order, how = "leading order", f"its exponent is right {within}"
        else:
            order, how = "leading order", f"its relative error tends to 0, {within}"
        sentences = [f", it holds to {order}: {how}."]
        if rates and max(rates) > -20:
            sentences.append(f"The relative error falls with the power {max(rates):.2f}.")
        if self._is_proportional:
            sentences.append(self._constant(details))
        evidence = self._evidence(Verdict.AGREES, " ".join(sentences), held)
        return replace(evidence, details=details | {"order": order})

    def _constant(self, details: dict[str, Any]) -> str:
        found = next((f for f in self._held if f.rows[-1].actual), self._held[0])
        value, error = constant_of(found.rows)
        digits = int(min(max(CONTEXT.log10(abs(value) / error) + 2, 2), 12)) if error else 12
        error = max(error, abs(value) / 10 ** (digits - 1))
        text, margin = CONTEXT.nstr(value, digits), CONTEXT.nstr(error, 2)
        details |= {"constant": text, "constant_error": margin}
        others = (constant_of(f.rows) for f in self._held if f.rows[-1].actual)
        if all(abs(other - value) <= 3 * (error + more) for other, more in others):
            return f"The constant is {text} ± {margin}."
        place = self._at(found)
        return f"The constant depends on what stays fixed, and is {text} ± {margin}{place}."

    def _point(self, found: Finding, row: Row) -> dict[str, Any]:
        values = row.setting.resolved
        names = (*self._question.searched, *self._question.ties, *self._question.pins)
        point = {name: values[name] for name in self._question.declared if name in names}
        for name in point.keys() & found.path.moving:
            if not isinstance(point[name], int):
                point[name] = float(point[name])
        if row.setting.known.support:
            point[self._question.variable] = row.at
        return point

    def _at(self, found: Finding) -> str:
        """The searched values that stay fixed on its path."""
        path, fixed = found.path, dict(found.path.base)
        if self._search.first.known.support and isinstance(path.at, int):
            fixed[self._question.variable] = path.at
        words = [f"{name}={as_text(x)}" for name, x in fixed.items() if name not in path.moving]
        return f" at {' '.join(words)}" if words else ""

    def _figure(self, findings: Sequence[Finding]) -> Figure | None:
        series = []
        for found in [found for found in findings if len(found.rows) > 1][:_MOST_CURVES]:
            rows = found.rows
            constant = constant_of(rows)[0] if self._is_proportional else 1
            errors = (abs(constant * r.claimed / r.actual - 1) if r.actual else 0 for r in rows)
            shown = numbers(error if 1e-300 < error < 1e300 else math.nan for error in errors)
            label = self._at(found).removeprefix(" at ") or "error"
            series.append(Series(label, "line", numbers(row.scale for row in rows), shown))
        limit = self._choice.limits[-1]
        axis = limit.name if limit.grows else f"1/|{limit.name} − {as_text(limit.target)}|"
        panel = Panel(axis, "relative error", tuple(series), "log", "log")
        return Figure("The formula's error on the way to the limit.", (panel,)) if series else None


def _plain(value: Any) -> str:
    return str(CONTEXT.nstr(value, 8))
