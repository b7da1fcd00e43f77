"""The value of a record, or of an expression, at values given by name."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from gmpy2 import mpq
from sympy import Expr

from derivations.record import Formula
from derivations.scope import Scope
from numerics.budget import BRISK, PATIENT, Budget
from numerics.errors import TooLarge
from numerics.evaluation.enclosure import Rounder
from numerics.evaluation.explicit import evaluate
from numerics.evaluation.interpreter import Interpreter
from numerics.evaluation.surd import NotRational
from numerics.rationals import to_fraction


def value_of(what: Formula | Expr, at: Mapping[str, Any], digits: int = 20) -> Any:
    """A `Fraction` where that is quickly found, and otherwise an mpmath number.

    It is worked with `digits`, of which an integral keeps all but ten. Given a matrix or a
    vector, the record is in matrix notation, and `evaluate` says what comes back.
    """
    if any(isinstance(value, np.ndarray) for value in at.values()):
        return evaluate(what, at)
    expression = what.expression if isinstance(what, Formula) else what
    scope = what.scope if isinstance(what, Formula) else Scope((), expression)
    point = {symbol: mpq(at[symbol.name]) for symbol in scope.free(expression)}
    with suppress(NotRational, TooLarge):
        return to_fraction(Interpreter(scope, point, Budget(BRISK))(expression))
    return Rounder(scope, point, digits, PATIENT).rounded(expression)
