"""The values of a symbol at which a chance would be negative, however few they are."""

import sys
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import fmpq_poly

from numerics.linear_algebra import to_fmpq
from numerics.precision import working
from numerics.programs.domain import Interval
from numerics.rational_functions import RationalFunction
from numerics.rationals import to_fraction

_SHARES = (Fraction(1, 2), Fraction(1, 10**6), 1 - Fraction(1, 10**6))
"""Of a stretch. A further condition of the DOMAIN may leave only one of its ends."""


def where_negative(chance: RationalFunction, within: Interval) -> Iterator[float]:
    """Some values from each stretch between its zeros and poles. It has one symbol."""
    product = chance.top * chance.bottom
    terms = product.to_dict()
    same_sign: Any = fmpq_poly([terms.get((k,), 0) for k in range(product.total_degree() + 1)])
    with working(30):
        roots = [z.real.mid().fmpq() for z, _ in same_sign.complex_roots() if z.imag.is_zero()]
    ends = [end for end in (within.least, within.most) if end is not None]
    edges = sorted({Fraction(0), *ends, *map(to_fraction, roots)})
    for low, high in pairwise([edges[0] - 1, *edges, edges[-1] + 1]):
        if max(-low, high) < sys.float_info.max and same_sign(to_fmpq((low + high) / 2)) < 0:
            yield from (float(low + share * (high - low)) for share in _SHARES)
