"""Looking for a certificate. A fault here can lose a proof, but cannot make a false one."""

from dataclasses import replace

from sympy import Expr, Mul, Pow, S, Symbol, denom, together

from derivations.certificates.abel import abel_uses
from derivations.certificates.certificate import Certificate
from derivations.certificates.checker import read
from derivations.certificates.identity import Identity, Piece, k, n
from derivations.certificates.terms import Power
from derivations.certificates.zeilberger import far_inside, telescoped

_HIGHEST_ORDER = 4


def find(identity: Identity) -> Certificate | None:
    """A certificate under which the sums telescope. Its margin is still to be chosen."""
    sums = [piece for piece in identity.pieces if piece.last is not None]
    lemmas = tuple(use for p in sums for use in abel_uses(p, far_inside(identity, p)))
    draft = Certificate((S.One,), {}, 0, lemmas)
    draft = replace(draft, backwards=_backwards(identity, draft))
    if found := telescoped(identity, draft, 0):
        return found
    draft = replace(draft, stretches=_stretches(sums), divisor=_divisor(identity, sums[0]))
    for order in range(1, _HIGHEST_ORDER + 1):
        if found := telescoped(identity, draft, order):
            return found
    return None


def _backwards(identity: Identity, draft: Certificate) -> frozenset[int]:
    """The sums that match an earlier one only when they are taken from the far end."""
    seen, places = set(), set()
    for place, piece in enumerate(draft.applied_to(identity.pieces)):
        if piece.last is not None:
            reader = far_inside(identity, piece)
            kind = read(piece, reader).kind
            if kind not in seen and read(piece.backwards(), reader).kind in seen:
                places.add(place)
            else:
                seen.add(kind)
    return frozenset(places)


def _stretches(sums: list[Piece]) -> dict[Symbol, Expr]:
    stretches = {}
    for piece in sums:
        for power in piece.term.atoms(Pow):
            base = together(power.base.xreplace(piece.values))
            parameters = [symbol for symbol in base.free_symbols if not symbol.is_integer]
            below = denom(base)
            varies = power.exp.xreplace(piece.values).has(k)
            if varies and len(parameters) == 1 and below.free_symbols == {n}:
                stretches[parameters[0]] = below
    return stretches


def _divisor(identity: Identity, piece: Piece) -> Expr:
    """The factors before the sum, if one of them is not hypergeometric in n, as n^n is not."""
    outer = Mul(*(f for f in Mul.make_args(piece.term) if not f.xreplace(piece.values).has(k)))
    term = read(replace(piece, term=outer), far_inside(identity, piece))
    awkward = any(isinstance(atom, Power) and atom.base.has(n) for atom in term.kernel)
    return term.as_expr() if awkward else S.One
