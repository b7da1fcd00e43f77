"""A user's sample as a claim."""

from collections.abc import Iterator
from functools import partial

from numerics.evaluation.closed_form import ClosedForm
from verify.checks.computed import Computed
from verify.core.claim import Claim, Context
from verify.core.evidence import Evidence, Verdict, combine
from verify.samples.hints import hint
from verify.samples.judging import Judging
from verify.samples.question import Question


def claim_for(question: Question) -> Claim:
    """Raises `InputError` for a question that neither a formula nor a simulator can answer."""
    model, quantity = question.model, question.quantity
    prediction = quantity.predict(model) if question.exact else None
    return Claim(
        f"samples/{model.name}/{quantity.name}",
        f"The sample has the {quantity.name} of {model}.",
        # A law may be tested twice: against its exact head, and against the simulator.
        (Computed(partial(_findings, question), tests=2 if quantity.is_law else 1),),
        prediction.formula if isinstance(prediction, ClosedForm) else None,
    )


def _findings(question: Question, context: Context) -> Iterator[Evidence | str]:
    judging = Judging(question, context)
    yield from (evidence := judging.evidence())
    verdict = combine(item.verdict for item in evidence)
    if verdict is Verdict.REFUTED and (cause := hint(question, context)):
        yield cause
    if verdict is Verdict.INCONCLUSIVE and (advice := judging.advice()):
        yield advice
