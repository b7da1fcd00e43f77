"""Spanning trees of an assembly I that grow from unit k, and what one edge does to them."""

from sympy import Eq, Function, S, Symbol, symbols

from derivations.chapter import Chapter
from derivations.ehe.notation import CLAUSES, SINGLE_FIRING, I, U, V, W, i, j, k, r
from derivations.ehe.structure.operators import written_out
from derivations.notation.matrices import Diag, Entry, InverseOn, Minor, matrix_symbol
from derivations.notation.sets import NODES, Only, Without
from derivations.record import Step, at_each
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN

_G, _K, _Omega = matrix_symbol("G"), matrix_symbol("K"), Function("Omega")
_children, _others = Without(I, Only(k)), Without(NODES, Only(k))
_laplacian = Diag(r(I)) - W
_trees = Minor(_laplacian, _children)
_SPANNED = (_trees > 0,)
_resistance = Entry(_G, i, i) - Entry(_G, j, i)
_CLAUSES = (
    Definition(_Omega(i, j), _resistance),
    Definition(_G, InverseOn(_laplacian, _children)),
    *CLAUSES,
    Definition(_K, InverseOn(Diag(U) - W, _others)),
)
_record = Chapter("ehe/trees", SCHUENEMANN, _SPANNED, _CLAUSES).record
omega = Symbol("omega")
_THREE_UNITS = at_each(Symbol("N"), [3])
_gain = 1 + omega * _Omega(i, j)
_w10, _w12, _w20, _w21, _a, _b, _c, _d = symbols("w_10 w_12 w_20 w_21 a b c d")

TREE_WEIGHT = _record(
    "weight",
    r"\mathfrak{w}(S_k)",
    _trees,
    "above Eq. 21",
    (),
    steps=(
        Step(
            "With the root 0 and two more units, the cycle between those two cancels, and the"
            " three trees remain.",
            written_out([_w10 + _w12, -_w12], [-_w21, _w20 + _w21]),
            _w10 * _w20 + _w10 * _w21 + _w20 * _w12,
            _THREE_UNITS,
        ),
    ),
)

_weight = Symbol("T")
ASSEMBLY = _record(
    "assembly",
    r"P_k(\mathcal{U} = I)",
    _weight * V(Without(NODES, I), U - r(I)) / V(_others, U),
    "Eq. 21, where T is the weight of the spanning trees",
    SINGLE_FIRING,
)

RESISTANCE = _record(
    "resistance",
    r"\Omega^k_{ij}",
    _resistance,
    "Eq. 22, in closed form",
    steps=(
        Step(
            "An edge changes one row of the Laplacian. With two units beside the root, that"
            " scales the determinant by 1 + ω(G₁₁ − G₂₁).",
            written_out([_a + omega, _b - omega], [_c, _d]) / written_out([_a, _b], [_c, _d]),
            1 + omega * (_d + _c) / (_a * _d - _b * _c),
            _THREE_UNITS,
        ),
    ),
)

EDGE_ON_TREES = _record(
    "edge/weight",
    r"\mathfrak{w}'(S_k) / \mathfrak{w}(S_k)",
    _gain,
    "below Eq. 22, with ω added to the weight from j to i",
)

EDGE_ON_PROBABILITY = _record(
    "edge/probability",
    r"P'_k(\mathcal{U} = I) / P_k(\mathcal{U} = I)",
    _gain / (1 - omega * Entry(_K, j, i)),
    EDGE_ON_TREES.source.where,
    (*SINGLE_FIRING, *_SPANNED),
    steps=(
        Step(
            "The edge also changes the denominator of Eq. 20. With two units beside the root,"
            " it scales that by 1 − ωK₂₁.",
            written_out([_a, _b - omega], [_c, _d]) / written_out([_a, _b], [_c, _d]),
            1 - omega * -_c / (_a * _d - _b * _c),
            _THREE_UNITS,
        ),
    ),
    printed=_gain,
)

_UNDIRECTED = (*_SPANNED, Eq(Entry(W, i, j), Entry(W, j, i), evaluate=False))
DISTANCE = _record(
    "resistance-distance",
    "R_{ij}",
    _Omega(i, j) + _Omega(j, i),
    "Sec. IV B",
    _UNDIRECTED,
    printed=_Omega(i, j),
)

FIGURE_4 = _record(
    "figure-4",
    r"P'_5(\mathcal{U} = I) / P_5(\mathcal{U} = I) \text{ with the edge } \{i, j\} = \{2, 5\}",
    1 + omega * (_Omega(i, j) + _Omega(j, i)),
    "Fig. 4",
    _UNDIRECTED,
    printed=S(2),
)
