"""What the evaluators need to know of an expression's form."""

from functools import lru_cache
from itertools import combinations

import sympy
from sympy import Add, Basic, Mul, Pow, S, Symbol
from sympy.core.relational import Relational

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
def centres(body: Basic, variable: Symbol, scope: Scope) -> list[Basic]:
    """Where its rational linear parts vanish. A peak or a kink of an integrand may lie there."""
    sums = [part.args for part in body.atoms(Add)]
    sums += [(part.lhs, Mul(-1, part.rhs, evaluate=False)) for part in body.atoms(Relational)]
    extremes = (combinations(part.args, 2) for part in body.atoms(sympy.Max, sympy.Min))
    sums += [(x, Mul(-1, y, evaluate=False)) for pairs in extremes for x, y in pairs]
    found = []
    for terms in sums:
        fixed = [term for term in terms if variable not in scope.free(term)]
        slopes = [_slope(term, variable, scope) for term in terms if term not in fixed]
        if fixed and slopes and None not in slopes:
            inverse = Pow(Add(*slopes, evaluate=False), -1, evaluate=False)
            found.append(Mul(-1, Add(*fixed, evaluate=False), inverse, evaluate=False))
    outside = scope.free(body) - {variable}
    return [x for x in found if is_rational(x, scope) and scope.free(x) <= outside]


def _slope(term: Basic, variable: Symbol, scope: Scope) -> Basic | None:
    if term == variable:
        return S.One
    varying = [part for part in term.args if variable in scope.free(part)]
    inner = _slope(varying[0], variable, scope) if term.is_Mul and len(varying) == 1 else None
    if inner is None:
        return None
    return Mul(inner, *(part for part in term.args if part not in varying), evaluate=False)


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
