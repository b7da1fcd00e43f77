"""Where the linear parts of an integrand or a term vanish. A peak or a step may lie there."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import combinations, islice, product
from typing import NamedTuple

from sympy import (
    Abs,
    Add,
    Basic,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Mul,
    Pow,
    S,
    Symbol,
    Tuple,
    ceiling,
    floor,
)
from sympy.core.relational import Relational

from derivations.scope import Scope
from numerics.evaluation.expressions import free_symbols

_MOST_LINES = 8


class Centre(NamedTuple):
    place: Basic
    period: Basic
    """With which the steps of a floor or a Mod come again. Otherwise 0."""


class _Line(NamedTuple):
    slope: Basic
    offset: Basic

    @property
    def zero(self) -> Basic:
        return Mul(-1, self.offset, _inverse(self.slope), evaluate=False)

    def times(self, *factors: Basic) -> "_Line":
        return _Line(*(x if x is S.Zero else Mul(x, *factors, evaluate=False) for x in self))


@lru_cache(maxsize=256)
def centres(body: Basic, variable: Symbol, scope: Scope) -> list[Centre]:
    """Along `variable`. Definitions are looked into, unless they recurse."""
    seen: list[_Line] = []
    stairs: list[_Line] = []

    def lines(part: Basic, known: Mapping[Symbol, list[_Line]]) -> list[_Line]:
        """What `part` may equal: several lines with an Abs, and none if it is not linear."""
        if part in known:
            return known[part]
        if free_symbols(part, scope).isdisjoint(known):
            return [_Line(S.Zero, part)]
        inner = [lines(x, known) for x in part.args]
        if (clause := scope.definition(part)) and not scope.is_recursive(clause):
            return lines(clause.value, {**known, **dict(zip(clause.name.args, inner, strict=True))})
        if isinstance(part, Relational | Max | Min | KroneckerDelta):
            for left, right in combinations(inner, 2):
                seen.extend(_sums([left, _negated(right)]))
        if isinstance(part, floor | ceiling | Mod):
            divisor = inner[1] if isinstance(part, Mod) else [_Line(S.Zero, S.One)]
            fixed = [_inverse(x.offset) for x in divisor if x.slope is S.Zero]
            stairs.extend(line.times(factor) for line in inner[0] for factor in fixed)
        if isinstance(part, Add):
            seen.extend(sums := _sums(inner))
            return sums
        if isinstance(part, Abs):
            return inner[0] + _negated(inner[0])
        return _products(inner) if isinstance(part, Mul) else []

    lines(body, {variable: [_Line(S.One, S.Zero)]})
    found = [Centre(x.zero, S.Zero) for x in seen if S.Zero not in x]
    found += [Centre(x.zero, _inverse(x.slope)) for x in stairs if x.slope is not S.Zero]
    outside = free_symbols(body, scope) - {variable}
    return [x for x in dict.fromkeys(found) if free_symbols(Tuple(*x), scope) <= outside]


def _inverse(x: Basic) -> Basic:
    return Pow(x, -1, evaluate=False)


def _negated(lines: list[_Line]) -> list[_Line]:
    return [line.times(S.NegativeOne) for line in lines]


def _sums(terms: list[list[_Line]]) -> list[_Line]:
    def total(parts: Iterable[Basic]) -> Basic:
        return Add(*(x for x in parts if x is not S.Zero), evaluate=False)

    choices = islice(product(*terms), _MOST_LINES)
    return [_Line(*map(total, zip(*choice, strict=True))) for choice in choices]


def _products(factors: list[list[_Line]]) -> list[_Line]:
    found = []
    for choice in islice(product(*factors), _MOST_LINES):
        first, *others = sorted(choice, key=lambda line: line.slope is S.Zero)
        if all(line.slope is S.Zero for line in others):
            found.append(first.times(*(line.offset for line in others)))
    return found
