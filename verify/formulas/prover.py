"""The process in which SymPy looks for proofs. `proof.py` starts it and sends it equations."""

import math
import pickle
import signal
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import StrEnum

from sympy import Basic, Expr, Limit, Symbol
from sympy.core.function import AppliedUndef

from derivations.algebra import prove_equal
from derivations.cases import Case, some_cases_of
from derivations.certificates import Proof
from derivations.record import Formula

_MEMORY = 4 << 30


class Outcome(StrEnum):
    PROVED = "proved"
    NOT_FOUND = "SymPy found no proof"
    OUT_OF_TIME = "SymPy ran out of time"
    CRASHED = "SymPy crashed"


class _TimeIsUp(BaseException):
    """No `except Exception` within SymPy may swallow it."""


def by_symbol(formula: Formula, values: Mapping[str, Expr]) -> dict[Symbol, Expr]:
    """In `values`, the variable has the empty name."""
    return {s: values["" if s == formula.variable else s.name] for s in formula.symbols}


def _prove(
    user: Formula, known: Formula, values: Mapping[str, Expr], ranges: Sequence[Basic]
) -> tuple[Proof, list[Case]] | None:
    """The proof, and cases at which to test what it leaves out.

    `values` has a number, a tie or a symbol with its true sign for every name.
    """
    sides, given = [], list(ranges)
    for formula in (user, known):
        named = by_symbol(formula, values)
        sides.append(formula.scope.unfold(formula.expression, named))
        given += [formula.scope.unfold(condition, named) for condition in formula.domain]
    # A recursion is left as a name, which may mean something else on each side.
    if any(side.has(AppliedUndef, Limit) for side in sides):
        return None
    given = [condition for condition in given if not condition.has(AppliedUndef)]
    proof = prove_equal(sides[0], sides[1], given)
    if proof is None:
        return None
    return proof, [case for part in proof.left_out for case in some_cases_of(part, given)]


def _answer(task: bytes, seconds: float) -> tuple[Outcome, object]:
    try:
        _set_alarm(seconds)
        try:
            found = _prove(*pickle.loads(task))
        finally:
            _set_alarm(0)
    except _TimeIsUp:
        return Outcome.OUT_OF_TIME, ""
    except Exception as error:
        return Outcome.CRASHED, type(error).__name__
    return (Outcome.PROVED, found) if found else (Outcome.NOT_FOUND, "")


def _set_alarm(seconds: float) -> None:
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, seconds, 0.1 if seconds else 0)
        # Arithmetic on a huge number hears no signal but this one, which ends the process.
        _limit("RLIMIT_CPU", math.ceil(time.process_time() + seconds) + 2)


def _limit(name: str, amount: int) -> None:
    """A limit that is already lower stays."""
    import resource

    with suppress(ValueError, OSError):
        hard = resource.getrlimit(kind := getattr(resource, name))[1]
        soft = amount if hard == resource.RLIM_INFINITY else min(amount, hard)
        resource.setrlimit(kind, (soft, hard))


def _time_is_up(*_: object) -> None:
    raise _TimeIsUp


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears it, and ends this process.
    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, _time_is_up)
        _limit("RLIMIT_AS", _MEMORY)
        _limit("RLIMIT_CORE", 0)
    with suppress(EOFError):
        while True:
            task, seconds = pickle.load(sys.stdin.buffer)  # from `proof.py`, never a user's file
            pickle.dump(_answer(task, seconds), sys.stdout.buffer)
            sys.stdout.buffer.flush()
