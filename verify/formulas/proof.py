"""Asking SymPy for a proof in a process of its own, which a time limit can stop."""

import atexit
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import Any

from sympy import Basic, Dummy, Eq, Expr, Ge, Gt, Le, Lt, Rational, S, Sum

from derivations.certificates import Proof
from derivations.record import Formula
from numerics.evaluation.closed_form import ClosedForm
from numerics.parameters import Real, Whole
from verify.core.evidence import Evidence, Kind, Verdict
from verify.core.scope import Scope
from verify.formulas import prover
from verify.formulas.examination import Examination
from verify.formulas.following import in_symbols
from verify.formulas.landmarks import has_any
from verify.formulas.left_out import in_words, try_cases
from verify.formulas.prover import Outcome, by_symbol
from verify.formulas.search import Search

SECONDS = {"quick": 1.0, "full": 30.0}

_LONGER_FOR_SUMS = 5
_PATIENCE, _START_SECONDS = 10, 30  # on a busy machine, where the limit on CPU time is what counts

_provers: dict[int, subprocess.Popen[bytes]] = {}
"""By the process that started it, since a fork must not share its parent's."""
_turn = threading.Lock()


def prepare(search: Search) -> None:
    """Start the prover, so that it imports SymPy while other work goes on."""
    if isinstance(search.first.known, ClosedForm):
        with _turn, suppress(OSError):
            _running()


def proof(examination: Examination, seconds: float) -> Iterator[Evidence | str]:
    """A proof counts only if one record is the true law in the whole domain.

    The examination goes on at the points that the proof leaves out, and may end in a refutation.
    """
    search = examination.search
    if not search.question.model.states_support:
        yield from _point_by_point(examination, seconds)
        return
    usual = [*search.small, *search.large, *islice(search.random(), 20)]
    settings = [*search.settings(usual, infinite=True), *filter(None, search.made.values())]
    records = [setting.known for setting in settings if isinstance(setting.known, ClosedForm)]
    if len(records) < len(settings) or len({record.formula.id for record in records}) != 1:
        return
    known = records[0].formula
    values = _values(search, records[0], min((r.support or (0,))[0] for r in records))
    formula = search.question.formula
    if has_any(formula, Sum):
        seconds *= _LONGER_FOR_SUMS
    outcome, detail = attempt(formula, known, values, seconds, _ranges(search, values))
    if outcome is not Outcome.PROVED:
        yield f"{outcome}{f' ({detail})' if detail else ''}, which says nothing against it."
        return
    found, cases = detail
    try_cases(examination, cases, values)
    yield _finding(found, known.id)


def _point_by_point(examination: Examination, seconds: float) -> Iterator[Evidence | str]:
    """A user's model has no record, but at fixed whole parameters its values are known."""
    search, started = examination.search, time.monotonic()
    question, formula = search.question, search.question.formula
    if not (truths := in_symbols(question, search.first, 2 * seconds)):
        return
    whole: Proof | None = None
    for point, truth in truths.items():
        known = Formula("following", "", S(truth), formula.source, ())
        values = _values(search, ClosedForm(known, search.first.model.resolved()), point)
        values[""] = S(point)
        fixed = by_symbol(formula, values)
        if any(formula.scope.unfold(part, fixed) is S.false for part in formula.domain):
            continue
        outcome, detail = attempt(formula, known, values, seconds, _ranges(search, values))
        if outcome is not Outcome.PROVED or time.monotonic() - started > _PATIENCE * seconds:
            return
        found, cases = detail
        try_cases(examination, cases, values)
        whole = whole.followed_by(found) if whole else found
    if whole:
        names = " and ".join(question.searched)
        every = f", for every {names} with valid draws and no division by zero" if names else ""
        yield _finding(whole, f"the sum over all outcomes of the code{every}")


def _finding(found: Proof, truth: str) -> Evidence | str:
    says = f"{'A certificate' if found.says else 'SymPy'} proves it equal to {truth}"
    if found.gaps:
        return f"{says}, except where {in_words(found.gaps)}. There it is only tested."
    sentences = [f"{says}."]
    if found.poles:
        sentences += [f"It may have no value where {in_words(found.poles)}."]
    shown = {"certificate": {"says": found.says, "latex": list(found.latex)}} if found.says else {}
    summary = " ".join(sentences)
    return Evidence(Kind.SYMBOLIC, Verdict.AGREES, summary, details=shown, scope=Scope(proved=True))


def _ranges(search: Search, values: Mapping[str, Expr]) -> list[Basic]:
    """The bounds that the model sets to its parameters."""
    bounds: list[Basic] = []
    for name, spec in search.question.declared.items():
        value, kind = values.get(name), spec.kind
        if value is not None and isinstance(kind, Whole):
            bounds.append(value >= kind.least)
        elif value is not None and isinstance(kind, Real):
            if not kind.is_open_below:
                bounds.append((Ge if kind.ends[0] == "[" else Gt)(value, S(kind.least)))
            if kind.most < math.inf:
                bounds.append((Le if kind.ends[1] == "]" else Lt)(value, S(kind.most)))
    return bounds


def _values(search: Search, record: ClosedForm, first: int) -> dict[str, Expr]:
    """Symbols with the signs that their ranges give. The variable has the empty name."""
    question = search.question
    values: dict[str, Expr] = {"": _symbol(question.variable, True, first)}
    for symbol, value in (record.parameters | search.first.claimed.parameters).items():
        kind = spec.kind if (spec := question.declared.get(symbol.name)) else None
        if symbol.name in question.pins:
            values[symbol.name] = Rational(int(value.numerator), int(value.denominator))
        elif isinstance(kind, Whole) or (isinstance(kind, Real) and not kind.is_open_below):
            values[symbol.name] = _symbol(symbol.name, isinstance(kind, Whole), kind.least)
        else:
            values[symbol.name] = Dummy(symbol.name, real=True)
    assumed = {
        "" if part.lhs == question.formula.variable else part.lhs.name: part.rhs
        for part in question.formula.domain
        if isinstance(part, Eq) and part.lhs.is_Symbol and part.rhs.is_Rational
    }
    values |= assumed
    for name, tie in question.ties.items():
        given = {s: values.setdefault(s.name, Dummy(s.name, real=True)) for s in tie.free_symbols}
        values[name] = tie.xreplace(given)
    return values


def _symbol(name: str, whole: bool, least: int | Fraction) -> Dummy:
    sign = {"positive": True} if least > 0 else {"nonnegative": True} if least == 0 else {}
    return Dummy(name, **{"integer" if whole else "real": True}, **sign)


def attempt(
    user: Formula,
    known: Formula,
    values: Mapping[str, Expr],
    seconds: float,
    ranges: Sequence[Basic] = (),
) -> tuple[Outcome, Any]:
    """How the search ended, with what it found or why it crashed. No outcome is a refutation."""
    bare = (
        Formula(x.id, x.label, x.expression, x.source, x.domain, x.variable, x.definitions)
        for x in (user, known)
    )
    with _turn:
        try:
            return _ask(pickle.dumps([*bare, values, ranges]), seconds)
        except (OSError, pickle.PicklingError, RecursionError) as error:
            _stop()
            return Outcome.CRASHED, type(error).__name__
        except BaseException:
            _stop()
            raise


def _ask(task: bytes, seconds: float) -> tuple[Outcome, Any]:
    process = _running()
    assert process.stdin and process.stdout
    late = threading.Event()

    def give_up() -> None:
        late.set()
        process.kill()

    timer = threading.Timer(_START_SECONDS + _PATIENCE * seconds, give_up)
    timer.start()
    try:
        pickle.dump((task, seconds), process.stdin)
        process.stdin.flush()
        with suppress(EOFError, pickle.UnpicklingError):
            return pickle.load(process.stdout)  # from `prover.py`, never a user's file
    finally:
        timer.cancel()
        timer.join()
    status = process.wait()
    if late.is_set() or -status == getattr(signal, "SIGXCPU", None):
        return Outcome.OUT_OF_TIME, ""
    return Outcome.CRASHED, f"its process ended with status {status}"


def _running() -> subprocess.Popen[bytes]:
    """It is kept for the next formula, since importing SymPy takes longer than most proofs."""
    process = _provers.get(os.getpid())
    if process is None or process.poll() is not None:
        _stop()
        process = _provers[os.getpid()] = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {prover.__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
    return process


@atexit.register
def _stop() -> None:
    if process := _provers.pop(os.getpid(), None):
        process.kill()
        with suppress(OSError), process:
            pass  # Leaving the block closes its pipes and waits for it.
