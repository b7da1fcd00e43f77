"""Proving identities. Every rewrite here keeps the value, so a zero is a proof."""

from collections.abc import Callable

from sympy import (
    Expr,
    Pow,
    S,
    expand,
    factor,
    floor,
    gamma,
    gammasimp,
    lowergamma,
    numer,
    pi,
    powsimp,
    rf,
    simplify,
    sin,
    together,
    uppergamma,
)


def proves_equal(left: Expr, right: Expr) -> bool:
    """Whether SymPy reduces the difference to zero. False means undecided, not unequal."""
    left, right = left.doit(), right.doit()
    if left == right:
        return True
    attempts: tuple[Callable[[], Expr], ...] = (
        lambda: _cleared(_merged_powers(left / right) - 1) if right != 0 else left,
        lambda: _cleared(left - right),
        lambda: _cleared(_reduced_gammas(left - right)),
        lambda: simplify(left - right),
    )
    return any(attempt() == 0 for attempt in attempts)


def _cleared(expression: Expr) -> Expr:
    return expand(numer(together(expression)))


def _reduced_gammas(expression: Expr) -> Expr:
    """Keep one incomplete gamma function, and move rational arguments into (0, ½]."""
    upper = expression.replace(lowergamma, lambda a, x: gamma(a) - uppergamma(a, x))
    return upper.replace(gamma, _reduced_gamma)


def _reduced_gamma(argument: Expr) -> Expr:
    if not argument.is_Rational or argument.is_Integer:
        return gamma(argument)
    part = argument - floor(argument)
    reduced = gamma(part) if part <= S.Half else pi / (sin(pi * part) * gamma(1 - part))
    return rf(part, floor(argument)) * reduced


def _merged_powers(ratio: Expr) -> Expr:
    """Cancel powers with symbolic exponents, whose bases may be written in different ways."""
    if not any(map(_has_symbolic_exponent, ratio.atoms(Pow))):
        return ratio
    factored = ratio.replace(
        _has_symbolic_exponent,
        lambda power: (factor(power.base) ** power.exp).expand(
            deep=False, mul=False, multinomial=False, power_exp=False
        ),
    )
    return gammasimp(powsimp(factored, combine="exp").rewrite(gamma))


def _has_symbolic_exponent(expression: Expr) -> bool:
    return bool(expression.is_Pow and not expression.exp.is_number)
