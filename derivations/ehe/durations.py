"""Durations on the two all-to-all networks, which the paper leaves open.

With equal weights, the factor V_a of Eq. 19 counts the spanning trees whose levels are the
generations, and the other factors depend on the size alone. So given its size n, an avalanche is
a uniform rooted tree on n labelled nodes, and its duration is that tree's number of levels.

n! c(t, n) such trees have at most t levels. A tree is a root and a set of trees with one level
fewer, so the generating functions obey G_t = x exp(G_(t-1)); differentiating gives the recurrence.
"""

from sympy import Eq, Function, Piecewise, Sum, factorial

from derivations.ehe.all_to_all import ABELIAN, NO_SELF
from derivations.record import Formula
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import N, j, k, m, n, t

_c, _size = Function("c"), Function("P_S")

TREES_BY_LEVELS = Definition(
    _c(j, m),
    Piecewise(
        (0, j < 1),
        (1, Eq(m, 1)),
        (_c(m, m), j > m),
        (Sum(k * _c(j - 1, k) * _c(j, m - k), (k, 1, m - 1)) / (m - 1), True),
    ),
)


def _duration_law(id: str, size: Formula) -> Formula:
    return Formula(
        id,
        "P(D = t)",
        Sum(_size(n) * factorial(n) * (_c(t, n) - _c(t - 1, n)) / n ** (n - 1), (n, t, N)),
        Source(SCHUENEMANN, "derived here from Eq. 19"),
        tuple(condition.subs(n, t) for condition in size.domain),
        variable=t,
        definitions=(Definition(_size(n), size.expression), TREES_BY_LEVELS),
    )


HOMOGENEOUS_DURATION = _duration_law("ehe/homogeneous/duration", ABELIAN)
NO_SELF_DURATION = _duration_law("ehe/no-self/duration", NO_SELF)
