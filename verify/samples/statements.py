"""A user's sample against a statement: its exact values or, failing those, our simulator's."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from numerics.errors import TooLarge
from numerics.simulation.simulator import Block
from numerics.simulation.sums import Summing
from verify.checks.statistical.judge import Unusable, judge
from verify.checks.statistical.points import Point, Span, points_for, recipes_for
from verify.checks.statistical.statements import DrawnStatement
from verify.core.claim import Context
from verify.core.evidence import Evidence, Verdict
from verify.core.scope import Scope
from verify.core.wording import counted
from verify.samples.batching import rows_of
from verify.samples.exact import PATIENT_SECONDS, SECONDS
from verify.samples.needed import rounded
from verify.samples.posed import Posed
from verify.samples.possible import impossible_pair, impossible_value
from verify.samples.question import Question
from verify.samples.reference import far_caps, simulated
from verify.samples.swings import widened
from verify.statistics.law import has_errors
from verify.statistics.proportions import Floats
from verify.statistics.statement import Beside, Estimates, Lack
from verify.statistics.stretches import inflation_of

_MORE_THAN_ENOUGH = 1.5


@dataclass(frozen=True, eq=False)
class StatementQuestion:
    posed: Posed
    columns: Mapping[str, Question]
    """What would be asked of the size or the duration alone, for those that the sample has."""

    @property
    def _first(self) -> Question:
        return next(iter(self.columns.values()))

    @property
    def _last(self) -> Question:
        return list(self.columns.values())[-1]

    @cached_property
    def _batched(self) -> Question:
        """The column whose order says most: a sorted one, or else that with the longer memory."""

        def caution(column: Question) -> tuple[bool, bool, float]:
            tally = column.tally
            return tally.independent, not has_errors(tally), inflation_of(tally)

        return max(self.columns.values(), key=caution)

    @cached_property
    def _block(self) -> Block:
        """A single column stands for both, since the statement is about that one alone."""
        size, duration = self._first.samples, self._last.samples
        return Block(size.values, duration.values, size.cut)

    @cached_property
    def _points(self) -> list[Point]:
        posed, tallies = self.posed, (self._first.tally, self._last.tally)
        points = points_for(posed.statement, posed.free, *tallies, pool=True)
        return [{**posed.pins, **point} for point in points]

    @cached_property
    def exact(self) -> Floats | None:
        patient = self._first.no_simulator
        return self.posed.exact(self._points, PATIENT_SECONDS if patient else 2 * SECONDS)

    def findings(self, context: Context) -> Iterator[Evidence | str]:
        if impossible := self._impossible(context):
            yield impossible
            return
        tally, assumption = self._batched.batched
        summing = Summing(recipes_for(self.posed.model, self.posed.statement, self._points))
        block, counts = self._block, self._first.samples.counts
        batches = [
            summing(block.part(rows), None if counts is None else counts[rows])
            for rows in rows_of(self._batched.samples, tally)
        ]
        own = Estimates(summing, batches, tally, self.posed.model.support("size").last)
        claimed, remark = self.exact, ""
        if claimed is None:
            try:
                own, claimed = self._beside(own, context)
            except TooLarge as error:
                yield self._untestable(f"the exact values are out of reach, and {error}", context)
                return
            remark = "The exact values are out of reach. "
        evidence = self._judged(own, claimed, remark + assumption, context)
        if evidence.verdict is Verdict.REFUTED and (wider := widened(self._batched, context)):
            tally, assumption = wider
            own = replace(own, tally=tally)
            evidence = self._judged(own, claimed, remark + assumption, context)
        yield evidence
        if evidence.verdict is Verdict.AGREES:
            yield from self._beyond(context)
        elif evidence.verdict is Verdict.INCONCLUSIVE:
            yield from self._advice(evidence, own)

    def _impossible(self, context: Context) -> Evidence | None:
        for column in self.columns.values():
            if found := impossible_value(column, context.level):
                return found
        if len(self.columns) == 1:
            return None
        return impossible_pair(self._first, self._last, context.level)

    def _beside(self, own: Estimates, context: Context) -> tuple[Estimates, Floats]:
        """Raises `TooLarge` if our simulator cannot stand in either."""
        model, size = self.posed.model, (own.tally.total, self._first.tolerance)
        sample = simulated(model, "size", far_caps(model), *size, context, own.summing).sample
        ours = Estimates(own.summing, sample.sums, sample.size, own.largest)
        both = Beside(own.summing, own.batches, own.tally, own.largest, reference=ours)
        return both, np.nan_to_num(ours.value)

    def _judged(self, own: Estimates, claimed: Floats, remark: str, context: Context) -> Evidence:
        posed = self.posed
        drawn = DrawnStatement.of(
            own, posed.statement, self._points, posed.model, context.level, "sampled"
        )
        found = replace(drawn, tolerance=self._first.tolerance).judged(claimed, remark)
        assumed = {"assumes_independence": own.tally.independent}
        return replace(found, details={**found.details, **assumed})

    def _beyond(self, context: Context) -> Iterator[Evidence | str]:
        """The avalanches past the last point. Those of a law must not go untested."""
        statement = self.posed.statement
        for letter in self.posed.free:
            if (count := statement.compared.get(letter)) is None:
                continue
            column = self._first if count == "S" else self._last
            asked = [point[letter] for point in self._points]
            last = max(getattr(value, "last", value) for value in asked)
            values, counts = column.tally.whole.ended
            if not (left := int(counts[values > last].sum())):
                continue
            where = f"{letter} above {last:,}, with {counted(left, 'avalanche')}"
            if isinstance(asked[0], Span):
                reason = f"past the least censored value, nothing is tested at {where}."
                reason += " --cap asks only about the values below it"
                yield self._untestable(reason, context)
            else:
                yield f"Also left out: {where} in all."

    def _untestable(self, reason: str, context: Context) -> Evidence:
        unusable = Unusable(
            f"{self._first.tally.total:,} sampled avalanches", context.level, reason
        )
        return judge(unusable, None, (), scope=Scope.spanning([self.posed.model.parameters]))

    def _advice(self, evidence: Evidence, own: Estimates) -> Iterator[str]:
        quantity, durations = self.posed.quantity, self._last
        if Lack.CENSORED in own.lacks and quantity.is_law and quantity.observable == "duration":
            yield (
                f"No duration below {durations.stop} was cut off. To test those alone, give --cap"
                f" {durations.stop} --duration-column NAME, and no --size-column."
            )
        if Lack.CENSORED in own.lacks or Lack.HEAVY in own.lacks:
            return
        ratio = evidence.details.get("resolution", 0) / self._first.tolerance
        if ratio > 1:
            needed = rounded(own.tally.total * ratio**2 * _MORE_THAN_ENOUGH)
            yield f"About {needed} avalanches would decide it."
