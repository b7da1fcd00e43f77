"""Asking SymPy for a proof in a process of its own, which a time limit can stop."""

import math
import os
import pickle
import subprocess
import sys
from collections.abc import Mapping

from sympy import Expr, Symbol

from derivations.algebra import proves_equal
from derivations.record import Formula

_PROVED = b"proved"
_MEMORY = 4 << 30
_PATIENCE = 5  # on a busy machine, where the limit on CPU time is what counts


def proves_same(user: Formula, known: Formula, fixed: Mapping[str, Expr], seconds: float) -> bool:
    """Whether the two are shown to be equal in time. False is no refutation."""
    try:
        finished = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=pickle.dumps([_bare(user), _bare(known), fixed, seconds]),
            capture_output=True,
            timeout=seconds * (_PATIENCE if sys.platform == "linux" else 1),
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
    except (subprocess.TimeoutExpired, OSError, pickle.PicklingError):
        return False
    return finished.stdout == _PROVED


def _bare(formula: Formula) -> Formula:
    return Formula(
        "", "", formula.expression, formula.source, (), formula.variable, formula.definitions
    )


def _prove(user: Formula, known: Formula, fixed: Mapping[str, Expr]) -> bool:
    # The record's symbols carry the signs that SymPy needs for its powers.
    symbols: dict[str, Expr] = {symbol.name: symbol for symbol in (*user.symbols, *known.symbols)}
    if user.variable is not None and known.variable is not None:
        symbols[user.variable.name] = known.variable

    def renamed(symbol: Symbol) -> Expr:
        value = fixed.get(symbol.name, symbol)
        return value.xreplace({s: symbols.get(s.name, s) for s in value.free_symbols})

    left, right = (
        formula.scope.unfold(formula.expression, {s: renamed(s) for s in formula.symbols})
        for formula in (user, known)
    )
    return proves_equal(left, right)


def _serve() -> None:
    *task, seconds = pickle.load(sys.stdin.buffer)  # from `proves_same`, never from a user's file
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(seconds),) * 2)
    if _prove(*task):
        sys.stdout.buffer.write(_PROVED)


if __name__ == "__main__":
    _serve()
