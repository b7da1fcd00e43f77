"""The operators that only the structural records need."""

from collections.abc import Iterator
from itertools import combinations, product
from math import gcd, prod
from typing import Any

from sympy import Determinant, Expr, ImmutableMatrix
from sympy.utilities.iterables import strongly_connected_components

from derivations.ehe.notation import U, W
from derivations.notation.operators import Arithmetic, define
from derivations.notation.sets import Units, cycles

Cycles = tuple[tuple[int, ...], ...]


def _strong_components(_: Arithmetic, W: Any) -> list[Units]:
    edges = list(zip(*(ends.tolist() for ends in W.nonzero()), strict=True))
    return list(map(frozenset, strongly_connected_components((range(len(W)), edges))))


def _edge_product(_: Arithmetic, W: Any, chosen: Cycles) -> Any:
    return prod(W[cycle[at], cycle[at - 1]] for cycle in chosen for at in range(len(cycle)))


def _sets_of_disjoint_cycles(on: Arithmetic, W: Any) -> list[Cycles]:
    found: list[Cycles] = [()]
    for cycle in cycles(range(len(W))):
        if _edge_product(on, W, (cycle,)):
            found += [(*rest, cycle) for rest in found if all(map(set(cycle).isdisjoint, rest))]
    return found[1:]


def _gcd_of_minors(on: Arithmetic, matrix: Any, rows: Units) -> int:
    kept, choices = matrix[sorted(rows)], combinations(range(len(matrix)), len(rows))
    return gcd(*(int(on.determinant(kept[:, list(columns)])) for columns in choices))


def _relaxed(on: Arithmetic, state: Any, W: Any, U: Any) -> Any:
    while (above := state >= U).any():
        fired = on.array(above.astype(int))
        state = state - U * fired + W @ fired
    return state


def _patterns(on: Arithmetic, most: Any, total: int) -> Iterator[Any]:
    for first in product(*(range(min(int(size), total) + 1) for size in most[:-1])):
        if 0 <= total - sum(first) <= most[-1]:
            yield on.array([*first, total - sum(first)])


StrongComponents = define("strong_components", r"\operatorname{scc}(#1)", _strong_components)
CycleSets = define("sets_of_disjoint_cycles", r"\mathcal{L}(#1)", _sets_of_disjoint_cycles)
EdgeProduct = define("edge_product", r"\Pi_{#1}(#2)", _edge_product)
MinorsGcd = define(
    "gcd_of_minors", r"\gcd \operatorname{minors}_{#2}\left(#1\right)", _gcd_of_minors
)
Fractional = define(
    "fractional_part", r"\operatorname{frac}\left(#1\right)", lambda _, v: v % 1, array=True
)
Relaxed = define("relaxed", r"\mathcal{F}\left(#1\right)", _relaxed, array=True)
Positive = define(
    "positive_entries",
    r"\operatorname{pos}(#1)",
    lambda _, vector: frozenset(place for place, entry in enumerate(vector) if entry > 0),
)
Patterns = define("patterns", r"\{a \le #1 : \sum_i a_i = #2\}", _patterns)


def relaxed(state: Expr) -> Expr:
    return Relaxed(state, W, U)


def written_out(*rows: list[Expr]) -> Expr:
    """A small determinant, for a derivation step."""
    return Determinant(ImmutableMatrix(rows))
