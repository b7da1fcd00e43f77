"""What the evaluators need to know of an expression's form."""

from functools import lru_cache

import sympy
from sympy import Basic, Symbol

from derivations.scope import Scope
from numerics.evaluation.exact import RATIONAL_VALUED


def outermost_range(expression: Basic) -> tuple[Basic, Symbol, list[Basic]]:
    """Split a sum, product or integral into its body, and the index and ends of its outer range."""
    *inner, (index, *ends) = expression.limits
    body = expression.func(expression.function, *inner) if inner else expression.function
    return body, index, ends


@lru_cache(maxsize=8192)
def operations(expression: Basic, scope: Scope) -> int:
    """About how many operations one evaluation takes, leaving out the terms of its sums."""
    own = 1
    if (clause := scope.definition(expression)) and not scope.is_recursive(clause):
        own = operations(clause.value, scope)
    return own + sum(operations(part, scope) for part in expression.args)


@lru_cache(maxsize=8192)
def is_rational(expression: Basic, scope: Scope) -> bool:
    """Whether it is cheap to work exactly: sums, products and small whole powers."""
    if clause := scope.definition(expression):
        parts = (clause.value, *expression.args)
        return not scope.is_recursive(clause) and all(is_rational(part, scope) for part in parts)
    if expression.is_Pow:
        small = expression.exp.is_Integer and abs(expression.exp) <= 8
        return bool(small) and is_rational(expression.base, scope)
    if expression.is_Add or expression.is_Mul or expression.func in RATIONAL_VALUED:
        return all(is_rational(part, scope) for part in expression.args)
    return bool(expression.is_Symbol or expression.is_Rational)


def is_over_gamma(expression: Basic) -> bool:
    """Whether it is a negative whole power of a factorial or a gamma function."""
    if not (expression.is_Pow and expression.exp.is_Integer and expression.exp < 0):
        return False
    return expression.base.func in (sympy.factorial, sympy.gamma)


@lru_cache(maxsize=8192)
def free_symbols(expression: Basic, scope: Scope) -> frozenset[Symbol]:
    """Kept, since a formula is planned anew at every setting."""
    return frozenset(scope.free(expression))


@lru_cache(maxsize=256)
def has_stairs(expression: Basic, scope: Scope) -> bool:
    parts = [expression, *(clause.value for clause in scope.used_by(expression))]
    return any(part.has(sympy.Mod, sympy.floor, sympy.ceiling) for part in parts)


def fixed_factors(term: Basic, index: Symbol, scope: Scope) -> list[Basic]:
    """Parts that do not vary with `index`, and each of which makes `term` zero if it is zero."""
    if index not in scope.free(term):
        return [term]
    if clause := scope.definition(term):
        if scope.is_recursive(clause):
            return []
        inside = fixed_factors(clause.value, index, scope)
        return [part for part in inside if scope.free(part).isdisjoint(clause.name.args)]
    parts = term.args if term.is_Mul else term.args[:1] if isinstance(term, sympy.Pow) else ()
    return [factor for part in parts for factor in fixed_factors(part, index, scope)]
