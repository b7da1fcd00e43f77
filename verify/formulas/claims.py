"""A user's formula as a claim."""

from verify.core.claim import Claim
from verify.core.evidence import Verdict
from verify.formulas.asymptotic import Asymptotic
from verify.formulas.ladder import Ladder
from verify.formulas.limits.reading import in_words, read_limits
from verify.formulas.question import Question
from verify.formulas.search import Search
from verify.formulas.ties import with_assumed_ties


def claim_for(question: Question, statement: str = "", expected: Verdict = Verdict.AGREES) -> Claim:
    """A limit, ~, ∝ or an O(…) makes it asymptotic."""
    question = with_assumed_ties(question)
    # Parameters that fit nothing are bad input, and must not pass for a crash in a check.
    first = Search(question).first
    article = "" if question.quantity.statement else "The "
    what = f"{article}{question.quantity.name} of {question.model.name}"
    if question.is_exact:
        check: Ladder | Asymptotic = Ladder(question)
    else:
        check = Asymptotic(question, read_limits(question, first.known.support))
        what += f", as {in_words(check.limits)}"
    statement = " ".join([statement or f"{what}.", question.scope_in_words]).strip()
    return Claim(question.formula.id, statement, (check,), first.claimed.formula, expected)
