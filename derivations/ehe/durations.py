"""Durations on the two all-to-all networks, which the paper leaves open.

n! c(t, n) counts the rooted trees on n labelled nodes that have at most t levels.
"""

from dataclasses import replace

from sympy import Derivative, Eq, Expr, Function, Piecewise, Sum, Symbol, exp, factorial

from derivations.ehe.all_to_all import ABELIAN, NO_SELF
from derivations.forests import WAYS, WAYS_IN_WORDS, ways
from derivations.record import Formula, Step, at_each, where
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import N, j, k, m, n, t

SOURCE = Source(SCHUENEMANN, "derived here from Eq. 19")
_c, size_at = Function("c"), Function("P_S")

TREES_BY_LEVELS = Definition(
    _c(j, m),
    Piecewise(
        (0, j < 1),
        (1, Eq(m, 1)),
        (_c(m, m), j > m),
        (Sum(k * _c(j - 1, k) * _c(j, m - k), (k, 1, m - 1)) / (m - 1), True),
    ),
)

_series, _z = Function("G"), Symbol("z")

JOINT = size_at(n) * factorial(n) * (_c(t, n) - _c(t - 1, n)) / n ** (n - 1)
_LAW = Sum(JOINT, (n, t, N))


def _lasting(generations: Expr) -> Expr:
    return Sum(ways(0, j, 1, n - 1), (j, 1, generations))


def by_trees(marked: Expr | int) -> Expr:
    """The mean of Z(marked) on S = n and T = t; with 0, the chance of that event."""
    return size_at(n) * ways(marked, t, 1, n - 1) / n ** (n - 2)


COUNTING = where(
    (WAYS,),
    Step(
        "With equal weights, Eq. 19 gives h units that follow a generation of g the factor g^h,"
        " as if each chose a parent, and all else depends on the size alone. So given its size,"
        f" an avalanche is a uniform random tree. {WAYS_IN_WORDS}",
        _lasting(n),
        n ** (n - 2),
        at_each(n, range(1, 7)),
        "Cayley's formula",
    ),
    Step(
        "A tree of at most j levels is a root and a set of trees with one level fewer, so its"
        " exponential generating function is z exp G(z), where G is theirs; differentiate it.",
        _z * Derivative(_z * exp(_series(_z)), _z) - _z * exp(_series(_z)),
        _z**2 * exp(_series(_z)) * Derivative(_series(_z), _z),
    ),
    Step(
        "The coefficients of z^m on the two sides give the recurrence for c, so with its n"
        " choices of a root the count of trees is a multiple of c.",
        n * _lasting(t),
        factorial(n) * _c(t, n),
        tuple({n: size, t: levels} for size in range(1, 7) for levels in range(1, 5)),
        "the exponential formula",
    ),
)
_TOTAL = Step(
    "Given the size, the duration is t with the share of the trees that have exactly t levels;"
    " average that over the size law.",
    Sum(by_trees(0), (n, t, N)),
    _LAW,
    tuple({N: 4, t: levels} for levels in range(1, 5)),
    "the law of total probability",
    definitions=(WAYS,),
)


def duration_law(size: Formula, law: Expr, own: tuple[Definition, ...], *steps: Step) -> Formula:
    """From a network's size law P_S, and the clauses of its `own`."""
    return Formula(
        size.id.rpartition("/")[0] + "/duration",
        "P(D = t)",
        law,
        SOURCE,
        tuple(condition.subs(n, t) for condition in size.domain),
        variable=t,
        definitions=(*size.called(size_at(n)), *own),
        steps=steps,
    )


HOMOGENEOUS_DURATION, NO_SELF_DURATION = (
    duration_law(size, _LAW, (TREES_BY_LEVELS,), *COUNTING, replace(_TOTAL, uses=(size,)))
    for size in (ABELIAN, NO_SELF)
)
