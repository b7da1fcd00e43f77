"""The interpreter's exact arithmetic: rationals, and at most one square root."""

from collections.abc import Callable, Sequence
from math import lgamma, log, prod
from typing import Any

import gmpy2
import sympy
from gmpy2 import mpq

from numerics.budget import Budget, OverBudget
from numerics.errors import Undefined
from numerics.evaluation.surd import NotRational, Surd, bits, square_root

MAX_EXACT_DIGITS = 3_000_000
_BITS_PER_OPERATION = 8

RATIONAL_VALUED: dict[type, Callable[..., Any]] = {
    sympy.Abs: abs,
    sympy.Max: max,
    sympy.Min: min,
    sympy.floor: lambda x: x.numerator // x.denominator,
    sympy.ceiling: lambda x: -(-x.numerator // x.denominator),
    sympy.KroneckerDelta: lambda x, y: int(x == y),
    sympy.Mod: lambda x, y: x % y,
}


class Rationals:
    """Exact. Raises `NotRational` for what it cannot hold."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget

    def constant(self, atom: sympy.Basic) -> Any:
        if not atom.is_Rational:
            raise NotRational
        return mpq(atom.p, atom.q)

    def total(self, terms: Sequence[Any]) -> Any:
        return sum(terms, mpq(0))

    def sign(self, left: Any, right: Any) -> int:
        """Of left − right."""
        _refuse_surds(left, right)
        return gmpy2.cmp(left, right)

    def power(self, base: Any, exponent: Any) -> Any:
        if isinstance(exponent, Surd) or exponent.denominator > 2:
            raise NotRational
        if exponent.denominator == 2:
            base = square_root(base)
        times = int(exponent.numerator)
        if base in (0, 1, -1) and times:
            return base ** ((2 - times % 2) * (1 if times > 0 else -1))
        self._allow(bits(base) * abs(times))
        return base**times

    def function(self, function: type, arguments: Sequence[Any]) -> Any:
        _refuse_surds(*arguments)
        if function in RATIONAL_VALUED:
            return mpq(RATIONAL_VALUED[function](*arguments))
        if all(argument.denominator == 1 for argument in arguments):
            whole = [int(argument) for argument in arguments]
            if function is sympy.binomial:
                return self._binomial(*whole)
            if function in (sympy.factorial, sympy.gamma):
                return self._factorial(whole[0] - (function is sympy.gamma))
        raise NotRational

    def hypergeometric(self, upper: Sequence[Any], lower: Sequence[Any], z: Any) -> Any:
        """Rational where an upper parameter ends the series."""
        _refuse_surds(*upper, *lower, z)
        ends = [-int(a) for a in upper if a <= 0 and a.denominator == 1]
        if z and not ends:
            raise NotRational
        total = term = mpq(1)
        for k in range(min(ends) if z else 0):
            self._budget.spend(5 + bits(term) / 500)
            term *= z * prod(a + k for a in upper) / prod(b + k for b in (*lower, 1))
            total += term
        return total

    def _binomial(self, top: int, chosen: int) -> Any:
        if chosen < 0 or 0 <= top < chosen:
            return mpq(0)
        chosen = min(chosen, top - chosen) if top >= 0 else chosen
        self._allow(chosen * (3 * abs(top) // max(chosen, 1) + 3).bit_length())
        return mpq(gmpy2.bincoef(top, chosen))

    def _factorial(self, number: int) -> Any:
        if number < 0:
            raise Undefined("a factorial of a negative whole number")
        self._allow(lgamma(min(number, 10**15) + 1) / log(2))
        return mpq(gmpy2.fac(number))

    def _allow(self, size: float) -> None:
        if size > MAX_EXACT_DIGITS * 3.33:
            raise OverBudget(f"an exact value here has more than {MAX_EXACT_DIGITS:,} digits")
        self._budget.spend(size / _BITS_PER_OPERATION if size > 10_000 else size / 500)


def _refuse_surds(*values: Any) -> None:
    if Surd in map(type, values):
        raise NotRational
