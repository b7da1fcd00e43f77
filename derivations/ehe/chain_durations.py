"""Durations on the ring and the line, from Eq. 19.

An avalanche of size n has spread a steps to the left and b to the right, with a + b = n − 1, and
lasts max(a, b) + 1 generations. Summed over the starting unit, its weight depends on a + b alone.
So the n splits are equally likely: two of them last t generations, or one if a = b.
"""

from sympy import Eq, Min, Piecewise, Sum

from derivations.ehe.chains import LINE_SUMMED, RING
from derivations.ehe.durations import duration_law, size_at
from derivations.symbols import N, n, t

_splits = Piecewise((1, Eq(n, 2 * t - 1)), (2, True))
_law = Sum(_splits * size_at(n) / n, (n, t, Min(2 * t - 1, N)))

RING_DURATION, LINE_DURATION = duration_law(RING, _law, ()), duration_law(LINE_SUMMED, _law, ())
