"""Proving identities on a whole domain.

A sum, product or integral is replaced only by a certificate or by a rule whose conditions are
checked. Whatever a method leaves out is split into cases, and each case needs a proof of its own.
A limit is the exception: SymPy's answer is taken, and then tried at the special values.
"""

from collections.abc import Sequence
from functools import lru_cache

from sympy import (
    Basic,
    Derivative,
    Dummy,
    Eq,
    Expr,
    Float,
    Function,
    Integral,
    Limit,
    Mul,
    Product,
    S,
    Subs,
    Sum,
    Tuple,
    binomial,
    expand,
    ff,
    fraction,
    hyper,
    meijerg,
    ordered,
    rf,
)
from sympy.calculus import AccumBounds
from sympy.core.function import AppliedUndef

from derivations.cancelling import constant_parts
from derivations.cases import cases_of
from derivations.certificates import Proof, prove_sum
from derivations.closed_forms import closed_form
from derivations.poles import singular_points
from derivations.probing import differs_at_special_values, worked_out
from derivations.rewriting import equal_as_rationals, equal_generically
from derivations.scope import unfolded
from derivations.signs import is_positive, possible_zeros

_BY_ALGEBRA = Proof("", ())
_HELD = "held "
_RANGES = (Sum, Product, Integral)


def proves_equal(left: Expr, right: Expr, given: Sequence[Basic] = ()) -> bool:
    """Whether the two are equal wherever both are defined. False means undecided, not unequal.

    The symbols range over all that their assumptions and the conditions `given` allow.
    """
    proof = prove_equal(left, right, given)
    return proof is not None and not proof.gaps


def prove_equal(left: Expr, right: Expr, given: Sequence[Basic] = ()) -> Proof | None:
    """A proof, whose `gaps` are the cases that resisted. It says nothing if algebra sufficed."""
    left, right, given = S(left), S(right), [S(condition) for condition in given]
    if left.has(Float) or right.has(Float):
        return None  # Rounding can hide a difference.
    proof = _generic_proof(_resolved(left, given), _resolved(right, given), given)
    if proof is None:
        return None
    gaps, poles = [], list(proof.poles)
    for gap in proof.gaps:
        cases = cases_of(gap, given)
        if cases is None:
            gaps.append(gap)
        for case in cases or ():
            ((symbol, value),) = case.items()
            there = Eq(symbol, value, evaluate=False)
            sides = [unfolded(side, case) for side in (left, right)]
            if any(map(_is_undefined, sides)):
                poles.append(there)
            elif not proves_equal(sides[0], sides[1], [c.xreplace(case) for c in given]):
                gaps.append(there)
    # Sums that are the same on both sides are slow to try, and have no part in the proof.
    tried = left != right and (
        Tuple(left, right).has(Limit) or not _sums(left) or _sums(left) != _sums(right)
    )
    if tried and not gaps and differs_at_special_values(left, right, given):
        return None
    return proof.leaving_out(gaps, poles)


def _resolved(part: Basic, given: Sequence[Basic]) -> Basic:
    """With the closed forms put in, and the limits of what has no range taken."""
    if not part.has(*_RANGES, Limit):
        return part
    if not part.has(*_RANGES):
        return worked_out(part)
    if isinstance(part, Limit):
        body = _resolved(part.args[0], [c for c in given if not c.has(part.args[1])])
        limit = Limit(body, *part.args[1:])
        return limit if body.has(*_RANGES) else limit.doit()
    if not isinstance(part, _RANGES):
        arguments = tuple(_resolved(argument, given) for argument in part.args)
        return part if arguments == part.args else part.func(*arguments)
    if not isinstance(part, Integral) and all(end.is_Integer for end in part.limits[-1][1:]):
        return _resolved(unfolded(part, {}), given)
    body = _resolved(part.function, [c for c in given if not c.has(*part.variables)])
    whole = part if body == part.function else part.func(body, *part.limits)
    value = closed_form(whole, given) if isinstance(whole, _RANGES) else None
    return whole if value is None else value


def _generic_proof(left: Expr, right: Expr, given: Sequence[Basic]) -> Proof | None:
    if _is_undefined(left) or _is_undefined(right):
        return None
    if left == right or _term_by_term(left, right, given):
        return _BY_ALGEBRA
    if not (left.has(Sum) or right.has(Sum)) or _sums(left) == _sums(right):
        return _by_algebra(left, right, given)
    return (
        _by_cancelling(left, right, given)
        or _by_cancelling(right, left, given)
        or _by_certificate(left, right, given)
        or _by_parts(left, right, given)
    )


def _by_algebra(left: Expr, right: Expr, given: Sequence[Basic]) -> Proof | None:
    left, right = (side.doit() for side in _held((left, right), given))
    if any(side.is_infinite or _is_undefined(side) for side in (left, right)):
        return _BY_ALGEBRA if left == right and not _is_undefined(left) else None
    if left == right or equal_as_rationals(left, right):
        return _BY_ALGEBRA
    # An unknown that only one side has will not go away, and SymPy is slow to find that out.
    held = [
        {x for x in side.atoms(AppliedUndef) if x.name.startswith(_HELD)} for side in (left, right)
    ]
    if held[0] != held[1] or not equal_generically(left, right):
        return None
    calls = left.atoms(binomial) | right.atoms(binomial)
    fixed = set().union(*(call.args[1].free_symbols for call in calls))

    def stays_whole(call: binomial, _: object) -> bool:
        moving = (s for s in call.args[0].free_symbols - fixed if not s.is_integer)
        return call.args[1].is_number or any(call.args[0].diff(s).is_nonzero for s in moving)

    calls |= left.atoms(ff, rf) | right.atoms(ff, rf)
    points = singular_points(Tuple(*ordered(calls)), given, stays_whole)
    return _BY_ALGEBRA.leaving_out(point.where for point in points if point.jumps)


def _held(sides: Sequence[Expr], given: Sequence[Basic]) -> list[Expr]:
    """With an unknown function for each part that SymPy would solve for generic values only."""
    unknowns: dict[Basic, Expr] = {}

    def visit(part: Basic) -> Basic:
        zero_base = part.is_Pow and part.exp.free_symbols and expand(part.base) == 0
        if zero_base and is_positive(part.exp, given):
            return S.Zero
        if zero_base or isinstance(part, (*_RANGES, Limit, hyper, meijerg)):
            unknown = Function(f"{_HELD}{len(unknowns)}")(*ordered(part.free_symbols))
            return unknowns.setdefault(part.as_dummy(), unknown)
        arguments = tuple(map(visit, part.args))
        return part if arguments == part.args else part.func(*arguments)

    return [visit(side) for side in sides]


def _is_undefined(side: Expr) -> bool:
    return bool(side.has(S.NaN, S.ComplexInfinity, AccumBounds))


@lru_cache(maxsize=64)
def _sums(side: Expr) -> frozenset[Expr]:
    return frozenset(found.as_dummy() for found in side.atoms(Sum))


def _term_by_term(left: Expr, right: Expr, given: Sequence[Basic]) -> bool:
    """Whether they are multiples of sums over one finite range, with equal terms."""
    if not (left.has(Sum) and right.has(Sum)):
        return False
    (a, first), (b, second) = (
        side.as_independent(Sum, as_Add=False) for side in fraction(left / right)
    )
    if not (isinstance(first, Sum) and isinstance(second, Sum) and first.limits == second.limits):
        return False
    if (a * b).has(*first.variables) or Tuple(*first.limits).has(S.Infinity, -S.Infinity):
        return False
    (difference,) = _held([a * first.function - b * second.function], ())
    return equal_as_rationals(difference, S.Zero)


def _by_cancelling(side: Expr, other: Expr, given: Sequence[Basic]) -> Proof | None:
    """A sum and some factors beside it are proved to be a constant, which takes their place."""
    for part, value, rest in constant_parts(side):
        top, bottom = fraction(part)
        if found := prove_sum(top, value * bottom, given):
            zeros = (Eq(zero, 0) for zero in possible_zeros(bottom, given) if not zero.has(Sum))
            first = found.leaving_out(found.gaps, (*found.poles, *zeros))
            then = _generic_proof(value * rest, other, given)
            return then and first.followed_by(then)
    return None


def _by_certificate(left: Expr, right: Expr, given: Sequence[Basic]) -> Proof | None:
    """A sum that both sides have is held as a parameter, and one that divides is moved across."""
    shared = _sums(left) & _sums(right)
    names = {whole: Dummy("S") for whole in shared}
    found = _free_sums(left, right)
    held = {whole: names[whole.as_dummy()] for whole in found if whole.as_dummy() in shared}
    sides = [side.xreplace(held) for side in (left, right)]
    divisor = Mul(*(fraction(side)[1].as_independent(Sum, as_Add=False)[1] for side in sides))
    proof = prove_sum(sides[0] * divisor, sides[1] * divisor, given)
    meanings = {name: whole for whole, name in held.items()}
    return proof and proof.leaving_out(
        *([c.xreplace(meanings) for c in conditions] for conditions in (proof.gaps, proof.poles))
    )


def _by_parts(left: Expr, right: Expr, given: Sequence[Basic]) -> Proof | None:
    """SymPy suggests the value of a simple sum, wherever it stands, and a certificate proves it."""
    for whole in ordered(_free_sums(left, right)):
        ((index, *ends), *others) = whole.limits
        if (
            others
            or any(end.is_infinite for end in ends)
            or not whole.function.is_polynomial(index)
        ):
            continue
        value = whole.doit()
        if part := prove_sum(whole, value, given):
            rest = _generic_proof(left.subs(whole, value), right.subs(whole, value), given)
            return rest and part.leaving_out(part.left_out).followed_by(rest)
    return None


def _free_sums(*sides: Expr) -> set[Sum]:
    """The sums that have one value wherever they stand."""
    both = Tuple(*sides)
    if both.has(Limit, Derivative, Subs):
        return set()
    bound = {variable for whole in both.atoms(*_RANGES) for variable in whole.variables}
    return {whole for whole in both.atoms(Sum) if not whole.free_symbols & bound}
