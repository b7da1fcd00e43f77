"""One generation of an avalanche: A fires next, B has just fired, and I has fired so far."""

from sympy import Function, Integral, Symbol, symbols

from derivations.chapter import Chapter
from derivations.ehe.notation import CLAUSES, RECEIVED, SINGLE_FIRING, A, B, I, U, V, W, i, j, r
from derivations.notation.matrices import Component, Entry
from derivations.notation.sets import NODES, Less, ProductOver, SumOver, Without
from derivations.record import Step
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN

_STEP = r"P(a_j = A \mid a_{j-1} = B,\ \mathcal{U}_{j-1} = I)"
_silent = Symbol("O")
_SILENT = Definition(_silent, Without(NODES, I))
_earlier = r(Without(I, B))
_before, _now, _top = symbols("b c U_i")
_record = Chapter("ehe/steps", SCHUENEMANN, SINGLE_FIRING, (_SILENT, *CLAUSES)).record

STEP = _record(
    "general",
    _STEP,
    ProductOver(i, A, Component(r(B), i))
    * V(Without(_silent, A), U - r(I))
    / V(_silent, U - _earlier),
    "Eq. 24",
    steps=(
        Step(
            "A unit that withstood an input b lies below U − b. It fires on a further c if it"
            " lies above U − b − c, which leaves an interval of length c.",
            Integral(1, (Symbol("x"), _top - _before - _now, _top - _before)),
            _now,
        ),
    ),
)

_chance = Function("q")
_independent = ProductOver(i, A, _chance(i)) * ProductOver(i, Without(_silent, A), 1 - _chance(i))

ACYCLIC_STEP = _record(
    "acyclic",
    _STEP,
    _independent,
    "below Eq. 24",
    definitions=(
        Definition(_chance(i), Component(r(B), i) / Component(U - _earlier, i)),
        _SILENT,
        RECEIVED,
    ),
)

_w, _parents = Symbol("w"), Function("n")
DOMANY_KINZEL = _record(
    "domany-kinzel",
    _STEP,
    _independent,
    "Sec. IV D",
    (2 * _w < 1,),
    definitions=(
        Definition(_chance(i), _w * _parents(i)),
        Definition(_parents(i), SumOver(j, B, Less(0, Entry(W, i, j)))),
        _SILENT,
    ),
)
