"""How much the outcomes that were not followed could add to a moment."""

from math import comb

import numpy as np
from flint import arb

from numerics.courses.moment import Factor, Moment
from numerics.courses.solver.arithmetic import up_to
from numerics.courses.solver.atlas import Leaky
from numerics.courses.solver.graph import Graph
from numerics.linear_algebra import Array
from numerics.precision import to_ball

HEADROOM = 100
"""Within a bounded number of generations, none that was not followed is taken to be more than so
many times the largest that was seen. Only powers of S and Z(i) need this, and no probability."""


def largest(factor: Factor, most: int | None = None, assumed: int | None = None) -> arb:
    """A bound on the factor, for a count up to `most`. A power alone may rest on `assumed`."""
    base = to_ball(factor.base)
    if factor.base < 1 and factor.base and factor.power:
        return (factor.power / -base.log()) ** factor.power
    if factor.base <= 1 and not (factor.power and factor.base):
        return arb(1)
    tops = [x for x in (factor.most, most) if x is not None]
    top = min(tops, default=assumed if factor.base == 1 else None)
    if top is None:
        raise Leaky("the outcomes that were not followed could change this mean by any amount")
    return arb(top) ** factor.power * base**top


def unfollowed(moment: Moment, lost: Array, graph: Graph) -> arb:
    """`lost` is the lost mass with its sums of powers so far, as a pass carries them."""
    size, duration = moment.size, moment.duration
    widest = HEADROOM * int(graph.firings.max(initial=1))
    assumed = None if duration.most is None else widest * duration.most
    a, b = (x.power if x.most is None else 0 for x in (size, duration))
    total = arb(0)
    for j, k in np.ndindex(a + 1, b + 1):
        rest = largest(size._replace(power=size.power - j), None, assumed)
        rest *= largest(duration._replace(power=duration.power - k), size.most)
        total += comb(a, j) * comb(b, k) * lost[j, k] * rest
    for _, factor in moment.generations:
        total *= largest(factor, size.most, widest)
    return up_to(total)
