"""The inhabited region D, on which the stationary state is uniform, and the torus behind it."""

from sympy import Expr, Function, Le, Max, Symbol, symbols

from derivations.chapter import Chapter
from derivations.ehe.notation import (
    CLAUSES,
    INCOMING,
    SINGLE_FIRING,
    I,
    M,
    U,
    V,
    W,
    i,
    k,
    r,
    u,
    u0,
    x,
    z,
)
from derivations.ehe.structure.operators import (
    CycleSets,
    EdgeProduct,
    Fractional,
    MinorsGcd,
    StrongComponents,
    relaxed,
    written_out,
)
from derivations.notation.matrices import (
    Component,
    Diag,
    Diagonal,
    Eigenvalues,
    Minor,
    delta,
    matrix_symbol,
)
from derivations.notation.sets import (
    NODES,
    Count,
    Less,
    NonemptySubsets,
    Only,
    ProductOver,
    SumOver,
    Without,
)
from derivations.record import Step, at_each
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN

_VOLUME, _INSIDE = r"\lambda(D)", r"[u \in D]"
_BELOW = r"P(u_1 < x_1, \dots, u_N < x_N)"
_UNIT_THRESHOLDS = (INCOMING < 1,)
_BOUNDS = (
    *SINGLE_FIRING,
    Le(INCOMING, Component(x, i), evaluate=False),
    Le(Component(x, i), Component(U, i), evaluate=False),
)
_U1, _U2, _w11, _w12, _w21, _w22 = symbols("U_1 U_2 w_11 w_12 w_21 w_22")
_TWO_UNITS = at_each(Symbol("N"), [2])
_lambda, C, L = symbols("lambda C L")
_theta, _others = Function("theta", commutative=False), matrix_symbol("W'")
_CLAUSES = (
    Definition(_others, W - Diag(Diagonal(W))),
    Definition(_theta(z), relaxed(r(NODES) + (Diag(U) - W) * z)),
    *CLAUSES,
)
_record = Chapter("ehe/region", SCHUENEMANN, SINGLE_FIRING, _CLAUSES).record
_ergodicity = Chapter("ehe/ergodicity", SCHUENEMANN, SINGLE_FIRING, CLAUSES).record


def outside_corners(members: Expr, state: Expr, received: Expr) -> Expr:
    """1 unless some set I lies wholly below what it would receive from itself."""
    corner = ProductOver(i, I, Less(Component(state, i), Component(received, i)))
    return ProductOver(I, NonemptySubsets(members), 1 - corner)


VOLUME = _record(
    "volume",
    _VOLUME,
    Minor(Diag(U) - W, NODES),
    "Eq. 18",
    steps=(
        Step(
            "With two units, the self-weights take a strip from each side of the rectangle, and"
            " the mutual weights take a corner from what is left.",
            (_U1 - _w11) * (_U2 - _w22) - _w12 * _w21,
            written_out([_U1 - _w11, -_w12], [-_w21, _U2 - _w22]),
            _TWO_UNITS,
        ),
    ),
)

EIGENVALUES = _record(
    "eigenvalues",
    _VOLUME,
    ProductOver(_lambda, Eigenvalues(W), 1 - _lambda),
    "Eq. 23",
    _UNIT_THRESHOLDS,
)

_cycles = SumOver(L, CycleSets(W), (-1) ** Count(L) * EdgeProduct(W, L))
CYCLES = _record(
    "cycles",
    _VOLUME,
    1 + _cycles,
    "below Eq. 23",
    _UNIT_THRESHOLDS,
    steps=(
        Step(
            "Two units have three cycles and one pair of disjoint cycles; the empty set gives 1.",
            written_out([1 - _w11, -_w12], [-_w21, 1 - _w22]),
            1 - _w11 - _w22 - _w12 * _w21 + _w11 * _w22,
            _TWO_UNITS,
        ),
    ),
    printed=_cycles,
)

MEMBERSHIP = _record("membership", _INSIDE, outside_corners(NODES, u, r(I)), "Eq. 17")

DISTRIBUTION = _record("distribution", _BELOW, V(NODES, x) / V(NODES, U), "above Eq. 18", _BOUNDS)

COMPONENT_VOLUMES = _record(
    "components/volume",
    _VOLUME,
    ProductOver(C, StrongComponents(W), V(C, U)),
    "the proof of Theorem G.3",
)

COMPONENT_MEMBERSHIP = _record(
    "components/membership",
    _INSIDE,
    ProductOver(C, StrongComponents(W), outside_corners(C, u, r(I))),
    "Theorem G.3",
)

INDEPENDENCE = _record(
    "components/independence",
    _BELOW,
    ProductOver(C, StrongComponents(W), V(C, x) / V(C, U)),
    "Corollary G.4",
    _BOUNDS,
)

SELF_WEIGHT_VOLUME = _record(
    "self-weights/volume", _VOLUME, Minor(Diag(U - Diagonal(W)) - _others, NODES), "Eq. 70"
)

SELF_WEIGHT_SHIFT = _record(
    "self-weights/shift",
    _INSIDE,
    outside_corners(NODES, u - Diagonal(W), _others * delta(I)),
    "Eq. 71",
)

TORUS_MAP = _record(
    "torus-map", r"T_k(\theta(z))", _theta(Fractional(z + u0 * M * delta(Only(k)))), "Eq. 43"
)

REACHABLE = _ergodicity(
    "reachability",
    r"[\text{inputs to } L \text{ reach every unit}]",
    ProductOver(i, NODES, Less(0, Component(M * delta(L), i))),
    "Lemma A.5",
)

_CLASSES = r"\text{closed classes under inputs to } L"
LATTICE_CLASSES = _ergodicity(
    "lattice",
    _CLASSES,
    MinorsGcd(Diag(U) - W, Without(NODES, L)),
    "Proposition C.2, for whole-numbered weights and u0 = 1",
)

_q, _N, _w = symbols("q N w")
HOMOGENEOUS_CLASSES = _ergodicity(
    "homogeneous",
    _CLASSES,
    _q ** Max(Count(Without(NODES, L)) - 1, 0),
    "Corollaries C.5 and C.6, for weights and u0 of 1/q",
    (Count(NODES) < _q,),
    steps=(
        Step(
            "With all weights w, every entry of M off its diagonal is w/(1 − Nw), so that two"
            " undriven units turn alike on the torus and keep their difference.",
            _w / (1 - _N * _w) - _w * (1 + _N * _w / (1 - _N * _w)),
            0 * _w,
        ),
        Step(
            "A column of M sums to 1/(1 − Nw), so each input turns the sum of the phases by"
            " u0/(1 − Nw), which Corollary C.5 asks to be irrational.",
            1 + _N * _w / (1 - _N * _w),
            1 / (1 - _N * _w),
        ),
    ),
)
