"""The numbers that a question itself suggests trying: its constants, its pins and its edges."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sympy import Add, Basic, Rational, cos, cot, csc, preorder_traversal, sec, sin, tan

from derivations.record import Formula
from numerics.parameters import Whole
from verify.formulas.question import Question

WAVES = (sin, cos, tan, cot, sec, csc)

_MOST = 40
_LONGEST_POLYNOMIAL, _HIGHEST_DEGREE = 30, 6
_NEAR = Fraction(1, 10**6)

Change = tuple[str, Any]


def parts_of(formula: Formula) -> list[Basic]:
    return [formula.expression, *(value for _, value in formula.definitions)]


def has_any(formula: Formula, *functions: type) -> bool:
    return any(part.has(*functions) for part in parts_of(formula))


def constants(formula: Formula) -> list[Fraction]:
    """With their reciprocals, since n/1000 holds 1/1000, and with the zeros of n² − 49."""
    parts = [*parts_of(formula), *formula.domain]
    found = {x for part in parts for x in part.atoms(Rational)}
    found.update(x for part in parts for terms in part.atoms(Add) for x in _roots(terms))
    numbers = {abs(Fraction(x.p, x.q)) for x in found} - {0}
    written = sorted(numbers, reverse=True)[:_MOST]
    return sorted({x for number in written for x in (number, 1 / number)} - {1, 2, Fraction(1, 2)})


@lru_cache(maxsize=1024)
def _roots(terms: Add) -> list[Rational]:
    """The rational zeros of a short polynomial in one name. A peak or a kink may lie at one."""
    degree = 1
    for count, node in enumerate(preorder_traversal(terms)):
        if node.is_Pow and node.exp.is_Integer:
            degree *= max(abs(int(node.exp)), 1) if node.base.free_symbols else 1
        elif not (node.is_Add or node.is_Mul or node.is_Symbol or node.is_Rational):
            return []
        if count > _LONGEST_POLYNOMIAL or degree > _HIGHEST_DEGREE:
            return []
    polynomial = terms.as_poly(*terms.free_symbols) if len(terms.free_symbols) == 1 else None
    return list(polynomial.ground_roots()) if polynomial and polynomial.degree() > 0 else []


def beside_pins(question: Question) -> Iterator[Change]:
    """A law often changes where one parameter passes another of its kind, as N does `states`."""
    for name, spec in question.declared.items():
        whole = isinstance(spec.kind, Whole)
        value = question.pins.get(name, spec.default if whole else None)
        if isinstance(value, int | Fraction) and value > 0:
            changes = beside(question, [Fraction(value)])
            yield from (change for change in changes if (change[0] in question.wholes) == whole)


def beside(question: Question, numbers: Iterable[Fraction]) -> Iterator[Change]:
    """Each searched parameter at each number, and on both sides of it."""
    for number in numbers:
        for name, kind in question.ranges.items():
            near: list[Any] = [number * (1 + step * _NEAR) for step in (0, -1, 1)]
            if isinstance(kind, Whole):
                near = [int(number) + step for step in (0, -1, 1)]
            yield from ((name, value) for value in near if kind.least <= value <= kind.most)


def edges(question: Question) -> Iterator[Change]:
    """The ends of each declared range, and 1, where most couplings are critical."""
    for name, kind in question.ranges.items():
        if isinstance(kind, Whole):
            ends: list[Any] = [kind.least, *([math.inf] if kind.infinite else [])]
        else:
            ends = [Fraction(x) for x in (kind.least, 1, 2, 10) if kind.least <= x <= kind.most]
            ends += [kind.most] if kind.is_spanned else []
        yield from ((name, end) for end in ends)
