"""Looking for a point at which the two sides of an equation differ."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice, product

from sympy import (
    Add,
    Basic,
    Expr,
    Function,
    Integral,
    Limit,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    cos,
    exp,
    ordered,
    roots,
    sin,
)
from sympy.core.assumptions import check_assumptions
from sympy.core.function import PoleError

from derivations.scope import unfolded

Point = Mapping[Symbol, Expr]

_SPECIAL = (S.Zero, S.One, S.NegativeOne)
_MOST_POINTS = 24
_UNDEFINED = (ArithmeticError, NotImplementedError, PoleError, TypeError, ValueError)


@lru_cache(maxsize=512)
def worked_out(expression: Expr) -> Expr:
    """With limits, integrals and the like done. Finite sums are kept, to be taken term by term."""
    ranges = expression.atoms(Sum, Product)
    if not ranges or expression.has(S.Infinity, Limit, Integral):
        return expression.doit()
    return expression


def allowed(point: Point, given: Sequence[Basic]) -> bool:
    """Whether no condition is known to fail. One that has other symbols is left open."""
    try:
        return not any(condition.xreplace(point) == False for condition in given)  # noqa: E712
    except TypeError:  # A side of it is undefined there.
        return False


def unequal_values(left: Expr, right: Expr, point: Point) -> tuple[Expr, Expr] | None:
    """The two values, if both are numbers and they differ."""
    try:
        a, b = (unfolded(side, point).doit().evalf(40) for side in (left, right))
    except _UNDEFINED:
        return None
    if not (_is_value(a) and _is_value(b)) or a == b:
        return None
    if a.is_infinite or b.is_infinite or abs(a - b) > 1e-25 * max(abs(a), abs(b), 1):
        return a, b
    return None


def _is_value(number: Expr) -> bool:
    return all(part.is_comparable for part in number.as_real_imag()) if number.is_number else False


def differs_at_special_values(left: Expr, right: Expr, given: Sequence[Basic]) -> bool:
    """Whether they differ where symbols are 0, ±1 or a root, put in before any limit is taken."""
    if not (_has_special_cases(left) or _has_special_cases(right)):
        return False
    symbols = sorted(left.free_symbols | right.free_symbols, key=str)
    within = _roots_within(left) | _roots_within(right)
    costly = left.has(Limit, Integral) or right.has(Limit, Integral)
    points = (point for point in _special_points(symbols, costly, within) if allowed(point, given))
    return any(unequal_values(left, right, point) for point in islice(points, _MOST_POINTS))


def _has_special_cases(side: Expr) -> bool:
    """Powers and entire functions are continuous wherever they are defined, so they have none."""
    functions = (call for call in side.atoms(Function) if not isinstance(call, exp | sin | cos))
    return side.has(Limit, Integral, Sum, Product) or any(call.free_symbols for call in functions)


def _roots_within(side: Expr) -> set[tuple[Symbol, Expr]]:
    """Where a coefficient within a limit vanishes, so that another term may take the lead."""
    found = set()
    for limit in side.atoms(Limit):
        variable = limit.args[1]
        for total in limit.args[0].atoms(Add):
            polynomial = total.as_poly(variable)
            for part in polynomial.coeffs() if polynomial is not None else ():
                if len(part.free_symbols) == 1 and part.is_polynomial():
                    (symbol,) = part.free_symbols
                    found |= {(symbol, root) for root in roots(part, symbol, filter="Q")}
    return found


def _special_points(
    symbols: Sequence[Symbol], one_at_a_time: bool, within: set[tuple[Symbol, Expr]]
) -> Iterator[Point]:
    usual = {symbol: _usual(symbol, place) for place, symbol in enumerate(symbols)}
    special = {s: [x for x in _SPECIAL if check_assumptions(x, against=s)] for s in symbols}
    for symbol, root in ordered(within):
        if symbol in special and root not in _SPECIAL and check_assumptions(root, against=symbol):
            yield {**usual, symbol: root}
    for symbol in symbols:
        yield from ({**usual, symbol: value} for value in special[symbol])
    whole = [symbol for symbol in symbols if symbol.is_integer]
    if len(whole) > 1 and not one_at_a_time:
        for values in islice(product(*(special[s] for s in whole)), _MOST_POINTS):
            yield usual | dict(zip(whole, values, strict=True))


def _usual(symbol: Symbol, place: int) -> Expr:
    """Capitals sort first and get larger values, since they tend to bound the other symbols."""
    value = S(max(4 - place, 2)) if symbol.is_integer else Rational(2, 7 + 2 * place)
    return -value if symbol.is_nonpositive else value
