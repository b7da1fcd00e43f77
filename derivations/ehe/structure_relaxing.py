"""What relaxing does to a state: Lemmas A.1 and A.2 and Corollary A.3."""

from sympy import Expr, symbols

from derivations.ehe.structure_notation import (
    RECEIVED,
    RESOLVENT,
    SINGLE_FIRING,
    I,
    M,
    U,
    W,
    delta,
    diag,
    everyone,
    fractional,
    k,
    only,
    r,
    relaxed,
    times,
    u,
    x,
    z,
)
from derivations.record import Formula
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source

_u0, _n = symbols("u0 n")
_driven = u + _u0 * x


def _record(name: str, label: str, expression: Expr, where: str, *clauses: Definition) -> Formula:
    source = Source(SCHUENEMANN, where)
    return Formula(
        f"ehe/relaxing/{name}", label, expression, source, SINGLE_FIRING, definitions=clauses
    )


ONE_INPUT = _record(
    "one-input", "T_k(u)", u + _u0 * delta(only(k)) - times(diag(U) - W, delta(I)), "Eq. 36"
)
FEWEST_FIRINGS = _record(
    "fewest-firings", r"\mathcal{F}(u)", u - times(diag(U) - W, _n), "Lemma A.2"
)
ANY_ORDER = _record("any-order", r"\mathcal{F}(u + x)", relaxed(relaxed(u) + x), "Lemma A.2")
PERIODIC = _record(
    "periodic",
    r"\mathcal{F}(W \mathbf{1} + M^{-1} z)",
    relaxed(r(everyone) + times(diag(U) - W, fractional(z))),
    "Lemma A.2",
    RECEIVED,
)
MANY_INPUTS = _record("many-inputs", r"\pi_2 T^s(\mathbf{k}, u)", relaxed(_driven), "Eq. 38")
SPIKE_COUNTS = _record(
    "spike-counts",
    r"\mathcal{N}^s(\mathbf{k}, u)",
    times(M, _driven - relaxed(_driven)),
    "Eq. 38",
    RESOLVENT,
)
