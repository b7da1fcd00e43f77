"""Pieces of the state space, each as the indicator of a state u: Lemma E.2 to Theorem F.4."""

from sympy import Expr, Function, symbols

from derivations.chapter import Chapter
from derivations.ehe.notation import (
    CLAUSES,
    RECEIVED,
    SINGLE_FIRING,
    A,
    B,
    I,
    J,
    U,
    W,
    i,
    j,
    k,
    r,
    u,
    u0,
)
from derivations.ehe.structure.region import outside_corners
from derivations.ehe.structure.relaxing import WITH_INPUT
from derivations.notation.matrices import Component, Diag, delta
from derivations.notation.sets import (
    NODES,
    Less,
    NonemptySubsets,
    Only,
    ProductOver,
    SumOver,
    Without,
)
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN

_a, _fired = symbols("a H")
_INSIDE = r"[u \in D]"
_record = Chapter("ehe/region", SCHUENEMANN, SINGLE_FIRING, CLAUSES).record


def _below(members: Expr, bounds: Expr) -> Expr:
    return ProductOver(i, members, Less(Component(u, i), Component(bounds, i)))


def _at_least(members: Expr, bounds: Expr) -> Expr:
    return ProductOver(i, members, 1 - Less(Component(u, i), Component(bounds, i)))


def _inhabited(members: Expr, state: Expr = u) -> Expr:
    """In the subnetwork of these units."""
    return outside_corners(members, state, r(I))


HIGH_UNITS = _record("high-units", _INSIDE, _inhabited(Without(NODES, B)), "Lemma E.2")

_box, _low_units = Function("R_box")(J), Function("R_inside")(J)
SELF_SIMILAR = _record(
    "self-similar",
    r"[u \notin D]",
    SumOver(J, NonemptySubsets(NODES), _box * (1 - _low_units)),
    "Eq. 56",
    definitions=(
        Definition(_box, _below(J, r(NODES)) * _at_least(Without(NODES, J), r(NODES))),
        Definition(_low_units, _inhabited(J)),
        RECEIVED,
    ),
)

_undone = Component(u + (Diag(U) - W) * delta(I), i)
_in_cube = ProductOver(i, NODES, (1 - Less(_undone, 0)) * Less(_undone, Component(U, i)))
NOTHING_TO_UNDO = _record(
    "nothing-to-undo", _INSIDE, ProductOver(I, NonemptySubsets(NODES), 1 - _in_cube), "Lemma E.4"
)

_stays_below = Less(Component(u, k), Component(U, k) - u0)
_silent = Without(NODES, A)
_start, _later, _rest = symbols("R_start R_later R_rest")


def _leading_to(upper: Expr) -> Expr:
    """Generation j lies below its threshold less what the generations up to `upper` send."""
    generation = Component(_a, j)
    fires = _at_least(generation, U - r(Component(_fired, j - 1)))
    waits = _below(generation, U - r(Component(_fired, upper)))
    return _start * _rest * ProductOver(j, J, fires * waits)


BEFORE_AVALANCHE = _record(
    "before-avalanche",
    r"[u \in R(a)]",
    _leading_to(j - 2),
    "Eq. 61",
    WITH_INPUT,
    printed=_leading_to(j),
    definitions=(
        Definition(_start, 1 - _stays_below),
        Definition(_rest, _below(_silent, U - r(A)) * _inhabited(_silent)),
        RECEIVED,
    ),
)

_others = Without(NODES, Only(k))
NO_AVALANCHE = _record(
    "no-avalanche",
    r"[u \in D,\ a(k, u) = ()]",
    _stays_below * _inhabited(NODES),
    "Eq. 62",
    WITH_INPUT,
    printed=_below(_others, U) * _inhabited(_others),
)

_followers = Without(A, Only(k))
AFTER_ASSEMBLY = _record(
    "after-assembly",
    r"[u \in T_k(R(a)) \text{ for an } a \text{ with the assembly } A]",
    _start * _later * _rest,
    "Theorem F.4",
    WITH_INPUT,
    definitions=(
        Definition(
            _start, _at_least(Only(k), r(A)) * Less(Component(u, k), Component(r(A), k) + u0)
        ),
        Definition(_later, _below(_followers, r(A)) * _inhabited(_followers)),
        # A negative entry of u − r(A) lies in its own corner, so it needs no bound of its own.
        Definition(_rest, _inhabited(_silent, u - r(A))),
        RECEIVED,
    ),
)

_v, _n, _N, _alpha = symbols("v n N alpha")
HOMOGENEOUS_VOLUME = _record(
    "homogeneous-volume",
    r"\mathcal{V}_I(v)",
    _v**_n * (1 - _n * _alpha / (_v * _N)),
    "Eq. 74",
    (_n * _alpha / _N < _v,),
)
