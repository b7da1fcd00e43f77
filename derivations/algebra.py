"""Proving identities.

Each rewrite keeps the value for generic parameters. SymPy can lose a special one, as in a limit
or a ratio of gamma functions, so what it reduces to zero is then tried at the special values.
"""

from collections.abc import Callable, Iterator, Sequence

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Float,
    Mul,
    Pow,
    S,
    Sum,
    exp,
    expand,
    factor,
    factorrat,
    floor,
    fraction,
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
from sympy.calculus import AccumBounds
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from derivations.probing import differs_at_special_values, worked_out


def proves_equal(left: Expr, right: Expr, given: Sequence[Basic] = ()) -> bool:
    """Whether the two are equal wherever both are defined. False means undecided, not unequal.

    The symbols range over all that their assumptions and the conditions `given` allow.
    """
    left, right = S(left), S(right)
    if left.has(Float) or right.has(Float):
        return False  # Rounding can hide a difference.
    if left == right:
        return not _is_undefined(worked_out(left))
    return _reduces(left, right) and not differs_at_special_values(left, right, given)


def _reduces(left: Expr, right: Expr) -> bool:
    left, right = worked_out(left), worked_out(right)
    if _is_undefined(left) or _is_undefined(right):
        return False
    if left == right or _term_by_term(left, right):
        return True
    left, right = left.doit(), right.doit()
    if any(side.is_infinite or _is_undefined(side) for side in (left, right)):
        return left == right and not _is_undefined(left)
    return any(attempt() == 0 for attempt in _attempts(left, right))


def _attempts(left: Expr, right: Expr) -> Iterator[Callable[[], Expr]]:
    difference = left - right
    yield lambda: _cleared(_named_powers(left / right) - 1 if right != 0 else _named_powers(left))
    if right != 0:
        yield lambda: _cleared(_merged_powers(left / right) - 1)
    yield lambda: _cleared(_reduced_gammas(difference))
    if difference.has(TrigonometricFunction):
        yield lambda: _cleared(difference.rewrite(exp))
    yield lambda: simplify(difference)


def _is_undefined(side: Expr) -> bool:
    return bool(side.has(S.NaN, S.ComplexInfinity, AccumBounds))


def _term_by_term(left: Expr, right: Expr) -> bool:
    """Whether they are multiples of sums over one finite range, with equal terms."""
    if not (left.has(Sum) and right.has(Sum)):
        return False
    (a, first), (b, second) = (
        side.as_independent(Sum, as_Add=False) for side in fraction(left / right)
    )
    if first == second:
        return _reduces(a, b)
    if not (isinstance(first, Sum) and isinstance(second, Sum) and first.limits == second.limits):
        return False
    if (a * b).has(*first.variables) or any(end.is_infinite for end in first.limits[0][1:]):
        return False
    return _cleared(_named_powers(a * first.function - b * second.function)) == 0


def _named_powers(expression: Expr) -> Expr:
    """Write b^(m+1) as b B, with a new unknown B for b^m.

    An identity in the unknowns holds for every m. This is what proves an induction step.
    """
    unknowns: dict[tuple[Expr, Expr], Dummy] = {}

    def named(power: Pow) -> Expr:
        bases = _factors(power.base) if power.exp.is_integer else {power.base: 1}
        parts = []
        for term in Add.make_args(expand(power.exp)):
            count, rest = term.as_coeff_Mul()
            if not count.is_Integer:
                count, rest = S.One, term
            for base, times in bases.items():
                unit = base if rest == 1 else unknowns.setdefault((base, rest), Dummy())
                parts.append(unit ** (count * times))
        return Mul(*parts)

    # An unknown cannot stand for a power that changes with an index or inside a function.
    def visit(part: Expr) -> Expr:
        if _has_symbolic_exponent(part):
            return named(part)
        return (
            part.func(*map(visit, part.args)) if part.is_Add or part.is_Mul or part.is_Pow else part
        )

    return visit(expression)


def _factors(base: Expr) -> dict[Expr, int]:
    """The base as a product of whole powers."""
    # `factor` would rewrite what stands under a root, and hide that two roots are the same.
    number, rest = (
        factor(base).as_coeff_Mul() if base.is_rational_function() else base.as_content_primitive()
    )
    small = number.is_Rational and max(abs(number.p), number.q) < 10**6
    found = (
        {S(prime): times for prime, times in factorrat(number).items()} if small else {number: 1}
    )
    for part in Mul.make_args(rest):
        root, times = part.args if part.is_Pow and part.exp.is_Integer else (part, 1)
        found[root] = found.get(root, 0) + times
    return {root: times for root, times in found.items() if root != 1}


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
