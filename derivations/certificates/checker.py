"""Checking a certificate. Nothing here depends on how it was found.

For each n, both sides are meromorphic in the parameters, and the check shows that they are the
same function. `poles.py` names the points at which a side, as written, is not that function.
"""

from collections import defaultdict
from typing import NamedTuple

from sympy import Expr, Pow, S

from derivations.certificates.abel_checker import lemma_holds
from derivations.certificates.certificate import Certificate, m
from derivations.certificates.identity import Identity, Piece, k, n
from derivations.certificates.reader import Reader, Unsupported
from derivations.certificates.terms import Term, cancel_out
from derivations.certificates.zone import Irregular, Onset

_MOST_BASE_CASES = 40


class Checked(NamedTuple):
    onset: int
    """The recurrence holds, and can be solved for its last term, from this n on."""
    base_cases: tuple[int, ...]
    undefined: tuple[int, ...]
    """The values of n, below the onset, at which a side has a pole whatever the parameters."""


def check(identity: Identity, certificate: Certificate) -> Checked | None:
    """None if the certificate is wrong. Raises `Irregular` if a pole lies within its margins."""
    lowest = identity.lowest or 0
    onset = Onset(lowest)
    if not (_is_well_formed(certificate) and all(lemma_holds(u.lemma) for u in certificate.lemmas)):
        return None
    if not _recurrence_holds(identity, certificate, onset):
        return None
    cases = range(lowest, onset.n + len(certificate.recurrence) - 1)
    if len(cases) > _MOST_BASE_CASES:
        raise Unsupported
    checked, undefined = [], []
    for value in cases:
        if value < onset.n and identity.excludes(value):
            continue
        try:
            if not _vanishes_at(identity, value):
                return None
            checked.append(value)
        except Irregular:
            if value >= onset.n:
                return None
            undefined.append(value)
    return Checked(onset.n, tuple(checked), tuple(undefined))


def read(piece: Piece, reader: Reader) -> Term:
    return reader.term(piece.weight) * reader.at(piece.values).term(piece.term)


def shifted(reader: Reader, certificate: Certificate, shift: int) -> Reader:
    """The reader for D(n + shift)."""
    stretched = {symbol: symbol * factor for symbol, factor in certificate.stretches.items()}
    return reader.at({n: n + shift}).at(stretched)


def _is_well_formed(certificate: Certificate) -> bool:
    uses = [part for use in certificate.lemmas for part in (use.weight, *use.values.values())]
    constant = (*certificate.recurrence, certificate.divisor, *uses)
    return (
        certificate.margin >= 0
        and all(use.values[m].coeff(n).is_Integer for use in certificate.lemmas)
        and not any(part.has(k) for part in constant)
        and all(f.free_symbols <= {n} and s not in (k, n) for s, f in certificate.stretches.items())
        and not any(symbol.is_integer for symbol in certificate.stretches)
    )


def _recurrence_holds(identity: Identity, certificate: Certificate, onset: Onset) -> bool:
    """One rational identity for each kind of summand, and one for each kind of boundary term."""
    pieces, margin = certificate.applied_to(identity.pieces), certificate.margin
    outside = identity.reader(onset)
    boundary: list[Term] = []
    summands: dict[Expr, list[Term]] = defaultdict(list)

    # Neither the leading coefficient nor a factor that the pieces were given may have a root.
    given = (certificate.divisor, *certificate.stretches.values())
    for factor in (certificate.recurrence[-1], *given):
        outside.term(Pow(factor, -1, evaluate=False))
    for use in certificate.lemmas:
        _require_nonnegative(outside, use.values[m])

    for shift, coefficient in enumerate(certificate.recurrence):
        weight = outside.term(coefficient)
        for piece in pieces:
            if piece.last is None:
                boundary.append(weight * read(piece, shifted(outside, certificate, shift)))
                continue
            end = _inner_end(piece, margin)
            beyond = piece.last.xreplace({n: n + shift}) - end
            if not beyond.is_Integer or beyond < 0:
                raise Irregular
            _require_nonnegative(outside, end + 1 - margin)
            inside = shifted(identity.reader(onset, S(margin), end), certificate, shift)
            summands[end].append(weight * read(piece, inside))
            for index in (*range(margin), *(end + i for i in range(1, beyond + 1))):
                at_index = shifted(outside.at({k: index}), certificate, shift)
                boundary.append(weight * read(piece, at_index))

    for place, ratio in certificate.telescopes.items():
        rising, falling = pieces[place].times(ratio), pieces[place].times(-ratio)
        end = _inner_end(rising, margin)
        inside, ends = (
            shifted(reader, certificate, 0)
            for reader in (identity.reader(onset, S(margin), end), outside)
        )
        summands[end] += [read(falling, inside.at({k: k + 1})), read(rising, inside)]
        boundary += [read(rising, ends.at({k: end + 1})), read(falling, ends.at({k: margin}))]
    return all(cancel_out(terms, identity.ring) for terms in (*summands.values(), boundary))


def _inner_end(piece: Piece, margin: int) -> Expr:
    return S(piece.last).coeff(n) * n - margin


def _require_nonnegative(reader: Reader, count: Expr) -> None:
    if not reader.zone.is_nonnegative(reader.polynomial(count)):
        raise Irregular


def _vanishes_at(identity: Identity, value: int) -> bool:
    reader, terms = identity.reader(Onset(value)).at({n: value}), []
    for piece in identity.pieces:
        if piece.last is None:
            terms.append(read(piece, reader))
        else:
            indices = range(piece.last.xreplace({n: S(value)}) + 1)
            terms += [read(piece, reader.at({k: index})) for index in indices]
    return cancel_out(terms, identity.ring)
