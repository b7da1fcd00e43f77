"""Judging a limit or an expansion by how its error falls along many paths."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from sympy import Mod, ceiling, floor

from numerics.errors import InputError, TooLarge, Undefined
from numerics.parameters import Real
from verify.core.claim import Check, Context
from verify.core.evidence import Evidence, Verdict
from verify.formulas.ladder import refuting
from verify.formulas.landmarks import WAVES, has_any
from verify.formulas.limits.choice import Choice
from verify.formulas.limits.divergence import finite_against_infinite
from verify.formulas.limits.findings import Finding, Judge, Outcome
from verify.formulas.limits.paths import Path, Row
from verify.formulas.limits.reading import Limit
from verify.formulas.limits.terms import Terms
from verify.formulas.limits.verdict import Tally
from verify.formulas.question import Question
from verify.formulas.remedies import finite_part
from verify.formulas.search import Search

SECONDS = {"quick": 4.0, "full": 60.0}
"""Of CPU time. The first path in each case of the formula may run on to three times this."""

PATHS = {"quick": 20, "full": 100}
_LAST_STEPS = 6
_MARGIN = 4  # beyond a path's difficulty


@dataclass(frozen=True)
class Asymptotic(Check):
    question: Question
    limits: tuple[Limit, ...]
    """With several, each is taken before the next."""

    def run(self, context: Context) -> Iterator[Evidence | str]:
        search = Search(self.question, context)
        if found := finite_against_infinite(search, self.limits):
            option = finite_part(search, found, partial(self._holds, context))
            yield refuting(search, found, [f"It holds with {option}."] if option else [])
        else:
            yield from self._followed(search, context)

    def _holds(self, context: Context, question: Question) -> bool:
        with suppress(InputError):
            search = Search(question, context)
            if not finite_against_infinite(search, self.limits):
                found = self._followed(search, context)
                return all(x.verdict is Verdict.AGREES for x in found if isinstance(x, Evidence))
        return False

    def _followed(self, search: Search, context: Context) -> Iterator[Evidence | str]:
        seconds, began = SECONDS[context.profile], time.process_time()
        choice = Choice(search, self.limits)
        follower = _Follower(choice)
        needed, others = choice.paths(PATHS[context.profile])
        findings: list[Finding] = []
        is_periodic = has_any(self.question.formula, floor, ceiling, Mod, *WAVES)
        tried: dict[str, set[object]] = {name: set() for name in search.question.telling}
        for path in [*needed, *others]:
            spent, is_needed = time.process_time() - began, path in needed
            for name in tried.keys() - path.moving:
                # One value does not stand for a range, so a second is worth more time.
                is_second = len(tried[name]) == 1 and path.base[name] not in tried[name]
                is_needed |= is_second and spent >= seconds
                tried[name].add(path.base[name])
            if spent < (3 * seconds if is_needed else seconds):
                if follower.repeats(path):
                    continue
                found = follower.follow(path, seconds / (2 if is_needed else 4))
                is_suspect = is_periodic and found.outcome is Outcome.HOLDS
                is_first = all(earlier.outcome is not Outcome.HOLDS for earlier in findings)
                if is_suspect and (is_needed or is_first) and path.jumps(found.rows, seconds / 2):
                    reason = "its error jumps from one size to the next, however far out"
                    found = found.ends(Outcome.DOUBTFUL, reason)
                findings.append(found)
                if found.outcome is Outcome.FAILS and not choice.on_edge(path):
                    break
            elif is_needed:
                findings.append(Finding(path, [], Outcome.UNREACHED, "the time ran out"))
        yield from Tally(choice, findings).report()


class _Follower:
    """Follows paths, and learns from each how far the true value can be had."""

    def __init__(self, choice: Choice) -> None:
        self._question, self._choice = choice.search.question, choice
        self._terms: dict[frozenset[str], Terms] = {}
        self._reach = 0
        self._seen: set[tuple[object, ...]] = set()

    def repeats(self, path: Path) -> bool:
        """Whether it differs from an earlier path only in parameters that neither side feels."""
        if path.base.keys() <= self._question.mentioned | path.moving:
            return False
        rows = path.walk(path.scales()[2:3], 1)
        if not rows or not rows[0].actual:
            return False
        mentioned = (x for name, x in path.base.items() if name in self._question.mentioned)
        key = (rows[0].scale, rows[0].at, rows[0].actual, *mentioned)
        is_seen = key in self._seen
        self._seen.add(key)
        return is_seen

    def follow(self, path: Path, seconds: float) -> Finding:
        terms = self._terms_on(path)
        least = _MARGIN * max(self._choice.difficulty(path), terms.largest_constant)
        if 0 < self._reach < least / _MARGIN:
            return Finding(path, [], Outcome.UNREACHED, "the limit sets in only beyond reach")
        scales, deadline = path.scales(), time.process_time() + seconds

        def judged(steps: list[int]) -> Finding:
            rows = path.walk(steps, deadline - time.process_time())
            self._reach = max([self._reach, *(row.scale for row in rows)])
            return self._judged(path, rows, terms, least)

        if self._reach > 10**11:
            # The far end mostly decides. Only an error that is lost there needs the early steps.
            found = judged([scale for scale in scales if scale <= self._reach][-_LAST_STEPS:])
            if found.outcome is Outcome.FAILS or (found.outcome is Outcome.HOLDS and _moved(found)):
                return found
        found = judged(scales)
        if found.rows and found.outcome is Outcome.UNREACHED:
            deadline += seconds
            shown = [row.scale for row in found.rows if row.differs] or [0]
            last = min(2 * found.rows[-1].scale, max(4 * shown[-1], 4096))
            closer = judged([scale for scale in path.scales(2) if scale <= last][-12:])
            is_decided = closer.outcome in (Outcome.HOLDS, Outcome.FAILS)
            reached = max((row.scale for row in closer.rows), default=0)
            further = (row for row in found.rows if row.scale > 2 * reached)
            return closer if is_decided and not any(row.differs for row in further) else found
        is_cut = found.rows and 100 * found.rows[-1].scale < self._reach
        if found.outcome is Outcome.DOUBTFUL and is_cut and time.process_time() > deadline:
            return found.ends(Outcome.UNREACHED, "the time ran out")
        return found

    def _judged(self, path: Path, rows: list[Row], terms: Terms, least: float) -> Finding:
        beyond = self._choice.past_switches(path, rows)
        found = Judge(path, beyond, terms, least).finding()
        if path.obstacle and found.outcome is not Outcome.FAILS:
            is_edge = self._choice.on_edge(path)
            outcome = Outcome.UNREACHED if is_edge else Outcome.DOUBTFUL
            if not (found.outcome is Outcome.HOLDS and isinstance(path.obstacle, TooLarge)):
                lack = "has no value" if isinstance(path.obstacle, Undefined) else "is out of reach"
                return found.ends(outcome, f"it {lack} ({path.obstacle})")
        if len(beyond) < len(rows) and found.outcome is Outcome.UNREACHED:
            return replace(found, reason="it switches to another case too far out to be followed")
        return found

    def _terms_on(self, path: Path) -> Terms:
        moving = frozenset(path.moving)
        if moving not in self._terms:
            declared = self._question.declared
            reals = {name for name, spec in declared.items() if isinstance(spec.kind, Real)}
            self._terms[moving] = Terms(self._question.formula, set(moving), set(moving - reals))
        return self._terms[moving]


def _moved(found: Finding) -> bool:
    """Whether the error was seen to fall, and was not merely lost in the rounding."""
    trend = found.finest or found.leading
    return bool(trend and (trend.rate is not None or trend.limit))
