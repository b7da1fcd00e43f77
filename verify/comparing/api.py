"""The public way to judge two models against each other."""

from collections.abc import Sequence
from typing import Any

from verify.comparing.ladder import ModelLadder
from verify.comparing.question import pose
from verify.comparing.search import PairSearch
from verify.core.claim import Claim, Profile
from verify.formulas.question import Question, one_or_more
from verify.models.naming import Named
from verify.running.judgement import Judgement
from verify.running.runner import run_claims


def check_models(
    first: Named,
    second: Named,
    quantity: str,
    *,
    assume: str | Sequence[str] = (),
    profile: Profile = "quick",
    seed: int = 0,
    jobs: int | None = None,
    **parameters: Any,
) -> Judgement:
    """Judge whether two models have the same value of a quantity.

    Parameters
    ----------
    first, second
        Each is a name, the path of a model file, or a class from `user_model`. In a
        counterexample the value of the first is the claimed one.
    quantity
        A name, or a statement such as ``"P(S=n, T=t)"``.
    assume
        Conditions on where they are claimed to be equal, such as ``"N >= 3"``.
    profile
        ``"full"`` searches further than ``"quick"``, and simulates longer.
    seed, jobs
        For the search and the simulations. The result does not depend on `jobs`, the number of
        threads.
    **parameters
        Each goes to every model that has the name. It is a number, or an expression in other
        parameters such as ``p="sigma/N"``. The others are searched.

    Returns
    -------
    Judgement
        A refutation holds the smallest counterexample that was found.

    Raises
    ------
    InputError
        If a model, the quantity or a parameter is unknown, or if a real parameter that only one
        model has is neither pinned nor related to the other's.

    Examples
    --------
    >>> import verify
    >>> result = verify.check_models("ehe-ring", "ehe-line", "size", N=3, alpha="1/4")
    >>> print(result.verdict)
    refuted
    """
    question = pose(first, second, quantity, parameters, one_or_more(assume))
    return judge_models(question, profile, seed, jobs)


def judge_models(question: Question, profile: Profile, seed: int, jobs: int | None) -> Judgement:
    # Parameters that fit nothing are bad input, and must not pass for a crash in a check.
    _ = PairSearch(question).first
    same = f"{question.model.name} have the same {question.quantity.name}"
    claim = Claim("compare", f"{same}. {question.scope_in_words}".strip(), (ModelLadder(question),))
    return Judgement(
        run_claims([claim], profile, seed, jobs, title="Two models", notes=question.notes)
    )
