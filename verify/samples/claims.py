"""A user's sample as a claim."""

from collections.abc import Iterator
from functools import partial

from numerics.errors import TooLarge
from numerics.evaluation.closed_form import ClosedForm
from verify.checks.computed import Computed
from verify.core.claim import Claim, Context
from verify.core.evidence import Evidence
from verify.samples.hints import Hints
from verify.samples.inquiry import Inquiry, refutes


def claim_for(inquiry: Inquiry, hints: Hints) -> Claim:
    """Raises `InputError` for a question that has no answer, such as an infinite moment."""
    question, findings = inquiry.first, partial(_findings, inquiry, hints)
    model, quantity = question.model, question.quantity
    if inquiry.statement:
        posed = inquiry.statement.posed
        if inquiry.statement.exact is None and question.no_simulator:
            raise TooLarge(
                f"{posed.statement} of {model} is not within reach, and cannot be simulated:"
                f" {question.no_simulator}"
            )
        return Claim(
            f"samples/{model.name}/{posed.quantity.name}",
            f"The sample has the {posed.statement} of {model}.",
            (Computed(findings, tests=1),),
        )
    prediction = quantity.predict(model) if question.exact else None
    return Claim(
        f"samples/{model.name}/{quantity.name}",
        f"The sample has the {quantity.name} of {model}.",
        # A law may be tested twice: against its exact head, and against the simulator.
        (Computed(findings, tests=2 if quantity.is_law else 1),),
        prediction.formula if isinstance(prediction, ClosedForm) else None,
    )


def _findings(inquiry: Inquiry, hints: Hints, context: Context) -> Iterator[Evidence | str]:
    for finding in inquiry.findings(context):
        yield finding
        if refutes(finding) and (cause := hints.about(inquiry, context)):
            yield cause
