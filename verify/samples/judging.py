"""A user's sample against the exact values as far as they reach, and our simulator beyond."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from numerics.errors import TooLarge
from numerics.evaluation.prediction import Prediction
from numerics.evaluation.quantity import LETTERS
from numerics.model import Model
from numerics.simulation.tally import Tally
from verify.checks.statistical.controls import ladder
from verify.checks.statistical.judge import Control, Estimate, Unusable, judge
from verify.checks.statistical.tallies import Drawn, estimate_for
from verify.checks.statistical.two_samples import LawBeside, MeanBeside
from verify.core.claim import Context
from verify.core.evidence import Evidence, Verdict
from verify.core.scope import Scope
from verify.core.wording import counted
from verify.samples.exact import Exact
from verify.samples.needed import avalanches_needed
from verify.samples.possible import impossible_value, outlier
from verify.samples.question import Question
from verify.samples.reference import Reference, far_caps, simulated
from verify.samples.swings import widened
from verify.statistics.law import has_errors


class Judging:
    """The evidence on one question. It ends at the first refutation."""

    def __init__(self, question: Question, context: Context) -> None:
        self.question, self.context = question, context
        self._tally, self._assumption = question.batched
        self._reference: Reference | None = None
        self._largest = question.support.last
        self._blocked = False  # by something that more avalanches would not remove

    def evidence(self) -> list[Evidence]:
        if impossible := impossible_value(self.question, self.context.level):
            return [impossible]
        found = self._until_refuted()
        if found[-1].verdict is Verdict.REFUTED and (wider := widened(self.question, self.context)):
            self._tally, self._assumption = wider
            return self._until_refuted()
        return found

    def _until_refuted(self) -> list[Evidence]:
        found = []
        for item in self._tests():
            found.append(item)
            if item.verdict is Verdict.REFUTED:
                break
        return found

    def advice(self) -> str | None:
        """After inconclusive evidence: how many avalanches would decide."""
        if self._blocked:
            return None
        question, level = self.question, self.context.level
        needed = avalanches_needed(question, self._tally, level, self._reference, self._largest)
        if self._tally is not question.tally:
            return f"{needed} Draw them in 16 independent runs or more, with a column `chain`."
        return needed

    def _tests(self) -> Iterator[Evidence]:
        question, tally = self.question, self.question.tally
        if tally.censored and not question.quantity.is_law:
            yield self._untestable(
                f"{tally.censored:,} are censored, which hides the mean however many avalanches"
                f" there are. The law, {question.variable}, can be tested"
            )
        elif not has_errors(tally):
            unusable = self._unusable("their errors cannot be measured")
            yield self._judged(unusable, None, (), question.stop - 1)
        elif question.quantity.is_law:
            yield from self._law()
        else:
            yield self._exactly(question.exact) if question.exact else self._simulated_mean()

    def _law(self) -> Iterator[Evidence]:
        question, tested = self.question, self.question.support.first
        if question.exact and question.stop > tested:
            tested = min(tested + question.exact.length, question.stop)
            yield self._exactly(question.exact, tested - 1)
            if tested <= question.largest and (far := outlier(question, self.context.level)):
                yield far
        reason = "past the least censored value. --cap asks only about the values below it"
        repeatable = self._run_cap is not None and not question.no_simulator
        if tested <= (question.largest if repeatable else question.stop - 1):
            try:
                estimate = self._beside_law()
            except TooLarge as error:
                reason = f"out of the exact law's reach, and cannot be simulated: {error}"
            else:
                rng = self.context.stream("controls").generator()
                why = "is out of reach" if tested < question.stop else "is hidden by the cap"
                yield self._judged(
                    estimate,
                    estimate.reference,
                    estimate.controls(rng),
                    estimate.stop - 1,
                    f"The exact law {why} from the {question.variable} {tested:,} on.",
                )
                tested = max(tested, estimate.stop)
                if tested < question.stop:
                    reason = "where our simulator cut avalanches off. --cap leaves them out"
        values, counts = question.tally.whole.ended
        if untested := int(counts[values >= tested].sum()):
            yield self._untestable(
                f"the {question.variable}s from {tested:,} on were not tested. They hold"
                f" {counted(untested, 'avalanche')}, and more would not decide it:"
                f" they lie {reason}"
            )

    def _exactly(self, exact: Exact, last: int | None = None) -> Evidence:
        question = self.question

        def predict(model: Model) -> Prediction:
            if model is question.model:
                return exact.prediction
            if exact.quick and (moved := question.exact_at(model)).length >= exact.length:
                return moved.prediction
            raise TooLarge("the ladder goes on without moving a parameter")

        drawn = Drawn(*self._drawn)
        estimate = estimate_for(exact.prediction, drawn, question.support.last, exact.length)
        last = question.largest if last is None else last
        return self._judged(estimate, exact.prediction, ladder(question.model, predict), last)

    def _beside_law(self) -> LawBeside:
        question, stop, default = self.question, self.question.stop, self.question.model.default_cap
        if self._run_cap is not None:
            # Cut off alike, the avalanches that end have the same law on both sides.
            reference, stop = self._simulated([self._run_cap]), question.largest + 1
        else:
            of_sizes = [stop] if default is None or stop <= default else [stop, default]
            reference = self._simulated(
                of_sizes if question.variable == "size" else far_caps(question.model)
            )
            stop = int(reference.whole.censored.values.min(initial=stop))
        return LawBeside(*self._drawn, reference=reference, first=question.support.first, stop=stop)

    def _simulated_mean(self) -> Evidence:
        question, remark = self.question, "The exact mean is out of reach."
        try:
            reference = self._simulated(far_caps(question.model))
        except TooLarge as error:
            return self._untestable(f"the exact mean is out of reach, and {error}")
        estimate = MeanBeside(*self._drawn, reference=reference, last=question.support.last)
        self._largest, self._blocked = estimate.largest, reference.censored > 0
        return self._judged(estimate, 1.0, estimate.controls(), question.largest, remark)

    def _simulated(self, caps: list[int | None] | list[int]) -> Tally:
        question = self.question
        if question.no_simulator:
            raise TooLarge(question.no_simulator)
        size = question.tally.total, question.tolerance
        self._reference = self._reference or simulated(
            question.model, question.variable, caps, *size, self.context
        )
        return self._reference.tally

    @property
    def _run_cap(self) -> int | None:
        """The size at which `verify simulate` cut off a sample of durations."""
        question, cap = self.question, self.question.samples.metadata.get("cap")
        cut = question.variable == "duration" and question.tally.censored
        return cap if cut and type(cap) is int and 0 < cap < 2**62 else None

    @property
    def _drawn(self) -> tuple[Tally, str, float, Any, str]:
        return self.question.drawn(self.context.level, self._tally)

    def _judged(
        self,
        estimate: Estimate,
        claimed: Any,
        controls: Iterable[Control],
        last: int,
        remark: str = "",
    ) -> Evidence:
        question, cut = self.question, self._tally.censored
        censored = f"Of the {cut:,} censored ones, only the number is tested." if cut else ""
        remark = " ".join(filter(None, [remark, censored, self._assumption]))
        ends = ({LETTERS[question.variable]: end} for end in (question.support.first, last))
        scope = Scope.spanning([question.model.parameters, *ends])
        found = judge(
            estimate, claimed, controls, tolerance=question.tolerance, remark=remark, scope=scope
        )
        return self._with_counts(found)

    def _with_counts(self, evidence: Evidence) -> Evidence:
        counts = {**Drawn(*self._drawn).details, "assumes_independence": self._tally.independent}
        return replace(evidence, details={**counts, **evidence.details})

    def _unusable(self, reason: str) -> Unusable:
        return Unusable(Drawn(*self._drawn).about, self.context.level, reason)

    def _untestable(self, reason: str) -> Evidence:
        self._blocked = True
        scope = Scope.spanning([self.question.model.parameters])
        return self._with_counts(judge(self._unusable(reason), None, (), scope=scope))
