"""From an equation to a proof: lay it out, find a certificate, and have it checked."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Basic, Eq, Expr, Float, S

from derivations.certificates.certificate import Certificate
from derivations.certificates.checker import Checked, check
from derivations.certificates.finder import find
from derivations.certificates.identity import Identity, laid_out
from derivations.certificates.proof import Proof, written_up
from derivations.certificates.reader import Unsupported
from derivations.certificates.zone import Irregular
from derivations.scope import unfolded

_WIDEST_MARGIN = 12


def prove_sum(left: Expr, right: Expr, given: Sequence[Basic] = ()) -> Proof | None:
    """A proof that two sides with finite sums are equal. None means undecided, not unequal.

    The symbols range over all that their assumptions and the conditions `given` allow. A sum
    whose last index is below its first is 0.

    Examples
    --------
    >>> from sympy import Sum, Symbol
    >>> from derivations.symbols import N, k
    >>> x = Symbol("x")
    >>> prove_sum(Sum(x**k, (k, 0, N - 1)), (1 - x**N) / (1 - x)).left_out
    (Eq(1 - x, 0),)
    """
    sides = [unfolded(S(side), {}) for side in (left, right)]
    if any(side.has(Float, S.NaN, S.ComplexInfinity, S.Infinity, -S.Infinity) for side in sides):
        return None
    try:
        identity = laid_out(sides[0], sides[1], [S(condition) for condition in given])
        found = certified(identity)
    except (Unsupported, Irregular):
        return None
    if found is None:
        return None
    certificate, checked = found
    points = identity.singular_points(*sides)
    gaps = [point.where for point in points if point.jumps]
    gaps += [Eq(identity.count, value) for value in checked.undefined]
    if identity.lowest is None:
        gaps.append(identity.count < 0)
    poles = [point.where for point in points if not point.jumps]
    return Proof(*written_up(sides, identity, certificate, checked)).leaving_out(gaps, poles)


def certified(identity: Identity) -> tuple[Certificate, Checked] | None:
    """A certificate that has passed, with the narrowest margins that clear its poles."""
    if found := find(identity):
        for margin in range(_WIDEST_MARGIN + 1):
            certificate = replace(found, margin=margin)
            with suppress(Irregular):
                checked = check(identity, certificate)
                return checked and (certificate, checked)
    return None
