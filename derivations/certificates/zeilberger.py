"""Zeilberger's algorithm (Petkovšek, Wilf and Zeilberger 1996, ch. 6), for several sums at once."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from math import prod
from typing import NamedTuple

from sympy import QQ, Expr
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyElement

from derivations.certificates.certificate import Certificate
from derivations.certificates.checker import read, shifted
from derivations.certificates.identity import Identity, Piece, k, n
from derivations.certificates.reader import Reader, Unsupported
from derivations.certificates.terms import ONE, Term, common_part, factored
from derivations.certificates.zone import Onset

_HIGHEST_DEGREE = 24
_FAR_INSIDE = 100


class _Equation(NamedTuple):
    """Gosper's equation for one kind of summand, as the polynomial that each unknown multiplies."""

    place: int
    by_shift: list[PolyElement]
    by_power: list[PolyElement]
    ratio: Term
    """What turns the unknown polynomial into R."""


def far_inside(identity: Identity, piece: Piece) -> Reader:
    """A reader for k well away from the ends of the piece's range."""
    return identity.reader(Onset(0), _FAR_INSIDE, piece.last - _FAR_INSIDE)  # type: ignore[operator]


def telescoped(identity: Identity, draft: Certificate, order: int) -> Certificate | None:
    """The draft with a recurrence of this order under which every sum telescopes, if any."""
    ring, pieces = identity.ring, draft.applied_to(identity.pieces)
    kinds = defaultdict(list)
    for shift in range(order + 1):
        for place, piece in enumerate(pieces):
            if piece.last is not None:
                term = read(piece, shifted(far_inside(identity, piece), draft, shift))
                if term.number:
                    kinds[piece.last.coeff(n), term.kind].append((shift, place, term))
    equations = []
    for similar in kinds.values():
        shift, place, _ = similar[0]
        if shift:
            return None
        reader = shifted(far_inside(identity, pieces[place]), draft, 0)
        if equation := _equation(similar, pieces[place], reader, order):
            equations.append(equation)
    solution = _solve(equations, order) if equations else [ring.one] * (order + 1)
    if solution is None:
        return None
    common = reduce(PolyElement.gcd, solution[:order], solution[order])
    common *= (solution[order] // common).LC
    telescopes, position = {}, order + 1
    for equation in equations:
        found = solution[position : position + len(equation.by_power)]
        position += len(found)
        if polynomial := sum(c * ring.gens[0] ** power for power, c in enumerate(found)):
            top, bottom = polynomial.cancel(common)
            ratio = equation.ratio * factored(top) / factored(bottom, fully=True)
            telescopes[equation.place] = _unstretched(ratio.as_expr(), draft)
    recurrence = tuple(factored(c // common, fully=True).as_expr() for c in solution[: order + 1])
    return replace(draft, recurrence=recurrence, telescopes=telescopes)


def _unstretched(ratio: Expr, draft: Certificate) -> Expr:
    """R is read beside its piece, where the parameters are stretched."""
    return ratio.xreplace({symbol: symbol / by for symbol, by in draft.stretches.items()})


def _equation(
    similar: Sequence[tuple[int, int, Term]], piece: Piece, reader: Reader, order: int
) -> _Equation | None:
    ring, index = reader.ring, reader.ring.gens[0]
    common = common_part([term for *_, term in similar])
    by_shift = [ring.zero] * (order + 1)
    for shift, _, term in similar:
        by_shift[shift] += (term / common).expanded(ring)
    if not any(by_shift):
        return None
    _, place, first = similar[0]
    share = Term(QQ.one / first.number, (common / first).factors)
    growth = read(piece, reader.at({k: k + 1})) / first * _moved(share, 1) / share
    if growth.kind:
        raise Unsupported
    above, below, polynomial = _gosper_form(growth)
    below = _moved(below, -1)
    a, b, c = (part.expanded(ring) for part in (above, below, polynomial))
    by_shift = [c * part for part in by_shift]
    degree = _degree_bound(a, b, max(part.degree(0) for part in by_shift))
    if degree > _HIGHEST_DEGREE:
        raise Unsupported
    by_power = [b * index**power - a * (index + 1) ** power for power in range(degree + 1)]
    return _Equation(place, by_shift, by_power, share * below / polynomial)


def _moved(term: Term, steps: int) -> Term:
    moved = {f.compose(f.ring.gens[0], f.ring.gens[0] + steps): c for f, c in term.factors.items()}
    return Term(term.number, moved)


def _gosper_form(growth: Term) -> tuple[Term, Term, Term]:
    """a, b and c with growth = a(k)/b(k) · c(k + 1)/c(k), where no b(k + h) meets a(k)."""
    above = Counter({f: count for f, count in growth.factors.items() if count > 0})
    below = Counter({f: -count for f, count in growth.factors.items() if count < 0})
    pairs = [(h, f, g) for f in above for g in below if (h := _distance(f, g))]
    polynomial = ONE
    for distance, f, g in sorted(pairs, key=lambda pair: pair[0]):
        if distance > _HIGHEST_DEGREE:
            raise Unsupported
        if count := min(above[f], below[g]):
            above[f] -= count
            below[g] -= count
            shared = Term(factors={g: count})
            polynomial = prod((_moved(shared, i) for i in range(distance)), start=polynomial)
    return Term(growth.number, +above), Term(factors=+below), polynomial


def _distance(f: PolyElement, g: PolyElement) -> int:
    """The h > 0 with f(k) = g(k + h), or 0."""
    index, degree = f.ring.gens[0], f.degree(0)
    if degree < 1 or degree != g.degree(0):
        return 0
    h = _whole_ratio((f - g).coeff_wrt(0, degree - 1), degree * g.coeff_wrt(0, degree))
    return h if h > 0 and f == g.compose(index, index + h) else 0


def _whole_ratio(top: PolyElement, bottom: PolyElement) -> int:
    """Their ratio if it is a whole number, and otherwise −1."""
    ratio = top.LC / bottom.LC
    return int(ratio) if ratio.denominator == 1 and top == bottom * ratio else -1


def _degree_bound(a: PolyElement, b: PolyElement, degree: int) -> int:
    """Of a polynomial x for which a(k) x(k + 1) − b(k) x(k) has at most this degree."""
    top = max(a.degree(0), b.degree(0))
    if (a - b).degree(0) == top:
        return int(degree - top)
    special = _whole_ratio((b - a).coeff_wrt(0, top - 1), a.coeff_wrt(0, top)) if top else 0
    return int(max(degree - top + 1, special))


def _solve(equations: Sequence[_Equation], order: int) -> list[PolyElement] | None:
    """The recurrence's coefficients, the last not 0, and then those of each unknown polynomial."""
    ring = equations[0].by_shift[0].ring
    width = sum(len(equation.by_power) for equation in equations)
    rows, position = [], 0
    for equation in equations:
        padding = width - position - len(equation.by_power)
        columns = [ring.zero] * position + equation.by_power + [ring.zero] * padding
        columns += equation.by_shift
        position += len(equation.by_power)
        for power in range(max(column.degree(0) for column in columns), -1, -1):
            rows.append([column.coeff_wrt(0, power) for column in columns])
    matrix = DomainMatrix(rows, (len(rows), width + order + 1), ring.to_domain())
    # Numbers for the parameters show at little cost that an order is too low.
    point = [QQ(1009 + 317 * i**2, 101 + 2 * i) for i in range(ring.ngens)]
    sample = DomainMatrix([[entry(*point) for entry in row] for row in rows], matrix.shape, QQ)
    if matrix.shape[1] - 1 in sample.rref()[1]:
        return None
    vector = next((v for v in matrix.nullspace().to_list() if v[-1]), None)
    return vector and vector[width:] + vector[:width]
