"""The cycle of two nodes in Fig. 3d: self-loops of weight w, and edges of weight 1 − w."""

from sympy import Function, Symbol

from derivations.chapter import Chapter
from derivations.record import Step
from derivations.scope import Definition
from derivations.symbols import t

w = Symbol("w", positive=True)
q, a = Symbol("q"), Function("a")
_CLAUSES = Definition(a(t), (1 + (1 - 2 * q) ** t) / 2), Definition(q, w * (1 - w))
_record = Chapter("mcculloch-pitts/two-nodes", None, (w < 1,), _CLAUSES).record
_SOURCE = "derived here, for Fig. 3d of Ju, Kim & Bassett"

DURATION = _record(
    "duration",
    "P(d = t)",
    q * (1 - 2 * q) ** (t - 1),
    _SOURCE,
    variable=t,
    steps=(
        Step(
            "One active node is followed by none with chance q, by two for ever with chance q,"
            " and otherwise by one again.",
            w**2 + (1 - w) ** 2,
            1 - 2 * q,
        ),
    ),
)

SURVIVAL = _record(
    "survival",
    r"P(\mathrm{alive}, t)",
    a(t),
    _SOURCE,
    variable=t,
    steps=(
        Step(
            "It falls by the chance of each duration.",
            a(t - 1) - a(t),
            q * (1 - 2 * q) ** (t - 1),
            [{t: x} for x in (1, 2, 3)],
        ),
    ),
)
