"""The public ways to judge a formula, or a file of formulas."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from sympy import Basic

from derivations.printing import to_text
from numerics.errors import InputError
from numerics.model import Model
from verify.core.claim import Profile
from verify.formulas.claim_file import read_claim_file
from verify.formulas.claims import claim_for
from verify.formulas.question import Question, one_or_more, pose
from verify.models.naming import Named, supplied
from verify.running.judgement import Judgement
from verify.running.results import Report
from verify.running.runner import run_claims


def check_formula(
    model: Named | Model,
    quantity: str,
    formula: str | Basic | None = None,
    *,
    where: Mapping[str, str | Basic] | None = None,
    assume: str | Sequence[str] = (),
    asymptotic: bool = False,
    limit: str | Sequence[str] = (),
    profile: Profile = "quick",
    seed: int = 0,
    jobs: int | None = None,
    **parameters: Any,
) -> Judgement:
    """Judge whether `formula` gives a quantity of a model.

    Parameters
    ----------
    model
        A name, a model file or a model's class. A model itself pins all its parameters.
    quantity
        A name, or a statement such as ``"E[S | T=t]"``. With no `formula` it is a whole equation,
        such as ``"P(T > t) ~ 2/t"``.
    formula
        Plain text, LaTeX or a SymPy expression. Text may be a whole equation, with a left side
        that names the quantity, ``~`` or ``∝``, an ``O(…)``, and conditions or limits after it.
    where
        Definitions that it uses, such as ``{"a": "sqrt(1 - alpha^2)"}``.
    assume
        Conditions on where it is claimed, such as ``"N >= 3"``.
    asymptotic, limit
        Judge it by how its error falls in a limit: ``"N"``, ``"n"`` or ``"alpha=1"``.
    profile
        "quick", or "full" for more cases and larger samples.
    seed
        The seed of every random choice.
    jobs
        The number of cores to use, by default all.
    **parameters
        Those to pin. The others are searched.

    Returns
    -------
    Judgement
        The verdict, with its evidence and any counterexample.

    Raises
    ------
    InputError
        If the formula cannot be read, or a model, quantity or parameter is unknown.

    Examples
    --------
    >>> import verify
    >>> result = verify.check_formula("ehe-homogeneous", "mean-size", "1/(1 - alpha)")
    >>> print(result.verdict)
    refuted
    """
    if isinstance(model, Model):
        parameters, model = model.parameters | parameters, type(model)
    limits = one_or_more(limit) if asymptotic or limit else None
    clauses = [(name, _text(value)) for name, value in (where or {}).items()]
    asked, text = (None, _text(quantity)) if formula is None else (quantity, _text(formula))
    question = pose(model, asked, text, parameters, clauses, one_or_more(assume), limits)
    return judge_formula(question, profile, seed, jobs)


def judge_formula(question: Question, profile: Profile, seed: int, jobs: int | None) -> Judgement:
    claims = [claim_for(question)]
    report = run_claims(claims, profile, seed, jobs, title="Your formula", notes=question.notes)
    return Judgement(report, question.as_read)


def check_file(
    path: str | PathLike[str],
    *,
    plugins: Sequence[Named] = (),
    profile: Profile = "quick",
    seed: int = 0,
    jobs: int | None = None,
) -> Report:
    """Judge the formulas in a TOML claim file.

    Parameters
    ----------
    path
        The claim file. Opening it runs no code.
    plugins
        The models of your own that it names: model files, or what `user_model` returned.
    profile
        "quick", or "full" for more cases and larger samples.
    seed
        The seed of every random choice.
    jobs
        The number of cores to use, by default all.

    Returns
    -------
    Report
        It has one verdict for each claim in the file.

    Raises
    ------
    InputError
        If the file, or a claim in it, cannot be read.

    Examples
    --------
    >>> import pathlib, tempfile, verify
    >>> text = '''
    ... format = 1
    ... [[claim]]
    ... id = "mean"
    ... model = "ehe-homogeneous"
    ... quantity = "mean-size"
    ... formula = "1/(1 - alpha)"
    ... '''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "claims.toml")
    ...     _ = path.write_text(text)
    ...     print(verify.check_file(path).verdicts["mean"])
    refuted
    """
    file = read_claim_file(Path(path), supplied(plugins))
    return run_claims(file.claims, profile, seed, jobs, title=file.title, notes=file.notes)


def _text(formula: object) -> str:
    """A SymPy expression goes through the parser too, for its names and its limits."""
    if isinstance(formula, Basic):
        return to_text(formula)
    if not isinstance(formula, str | int):
        raise InputError(f"a formula is text or a SymPy expression, not {type(formula).__name__}")
    return str(formula)
