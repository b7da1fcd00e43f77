"""The cycle of two nodes in Fig. 3d: self-loops of weight w, and edges of weight 1 − w."""

from sympy import Function, Symbol

from derivations.mcculloch_pitts.notation import record
from derivations.record import Step
from derivations.scope import Definition
from derivations.sources import Source
from derivations.symbols import t

w = Symbol("w", positive=True)
q, a = Symbol("q"), Function("a")
_Q = Definition(q, w * (1 - w))
_SOURCE = Source(None, "derived here, for Fig. 3d of Ju, Kim & Bassett")

DURATION = record(
    "two-nodes/duration",
    "P(d = t)",
    q * (1 - 2 * q) ** (t - 1),
    _SOURCE,
    _Q,
    domain=(w < 1,),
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

SURVIVAL = record(
    "two-nodes/survival",
    r"P(\mathrm{alive}, t)",
    a(t),
    _SOURCE,
    Definition(a(t), (1 + (1 - 2 * q) ** t) / 2),
    _Q,
    domain=(w < 1,),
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
