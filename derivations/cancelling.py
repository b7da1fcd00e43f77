"""Finding a sum that the factors beside it seem to cancel, as in Σ C(N, k)² / C(2N, N)."""

from collections.abc import Iterator
from itertools import combinations
from math import prod

from sympy import Expr, Mul, Rational, S, Sum, ordered

from derivations.scope import unfolded

_MOST_NEIGHBOURS = 10


def constant_parts(side: Expr) -> Iterator[tuple[Expr, Rational, Expr]]:
    """A product of factors with one sum, its value at a few points, and the other factors.

    This is a guess, for a certificate to prove.
    """
    factors = Mul.make_args(side)
    for factor in factors:
        whole, times = factor.as_base_exp()
        if not (isinstance(whole, Sum) and times in (1, -1)) or whole.has(S.Infinity):
            continue
        symbols = whole.free_symbols
        near = (f for f in factors if f.free_symbols and f.free_symbols <= symbols)
        values = {f: found for f in near if not f.has(Sum) and (found := _values(f, symbols))}
        own = _values(factor, symbols)
        if not own or len(values) > _MOST_NEIGHBOURS:
            continue
        subsets = (c for size in range(len(values) + 1) for c in combinations(values, size))
        for chosen in subsets:
            products = {prod(row) for row in zip(own, *map(values.get, chosen), strict=True)}
            if len(products) == 1:
                rest = Mul(*(f for f in factors if f != factor and f not in chosen))
                yield Mul(factor, *chosen), products.pop(), rest
                break


def _values(factor: Expr, symbols: set[Expr]) -> list[Rational] | None:
    """At three points, if each is a rational other than 0. Capitals get the larger values."""
    found = []
    for start in (6, 7, 9):
        point = {
            symbol: S(start + len(symbols) - 2 * place)
            if symbol.is_integer
            else S.One / (start + place)
            for place, symbol in enumerate(sorted(ordered(symbols), key=str))
        }
        found.append(unfolded(factor, point))
    return found if all(value.is_Rational and value != 0 for value in found) else None
