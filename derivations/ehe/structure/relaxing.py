"""What relaxing does to a state: Lemmas A.1 and A.2 and Corollary A.3."""

from sympy import Le

from derivations.chapter import Chapter
from derivations.ehe.notation import (
    CLAUSES,
    INCOMING,
    SINGLE_FIRING,
    I,
    M,
    U,
    W,
    i,
    k,
    r,
    u,
    u0,
    x,
    z,
)
from derivations.ehe.structure.operators import Fractional, relaxed
from derivations.notation.matrices import Component, Diag, delta, matrix_symbol
from derivations.notation.sets import NODES, Only
from derivations.sources import SCHUENEMANN

_n = matrix_symbol("n")
_driven = u + u0 * x

WITH_INPUT = (Le(u0 + INCOMING, Component(U, i), evaluate=False),)
"""Eq. 5. States lie strictly below their thresholds, so equality does no harm."""

_record = Chapter("ehe/relaxing", SCHUENEMANN, SINGLE_FIRING, CLAUSES).record

ONE_INPUT = _record(
    "one-input", "T_k(u)", u + u0 * delta(Only(k)) - (Diag(U) - W) * delta(I), "Eq. 36", WITH_INPUT
)
FEWEST_FIRINGS = _record("fewest-firings", r"\mathcal{F}(u)", u - (Diag(U) - W) * _n, "Lemma A.2")
ANY_ORDER = _record("any-order", r"\mathcal{F}(u + x)", relaxed(relaxed(u) + x), "Lemma A.2")
PERIODIC = _record(
    "periodic",
    r"\mathcal{F}(W \mathbf{1} + M^{-1} z)",
    relaxed(r(NODES) + (Diag(U) - W) * Fractional(z)),
    "Lemma A.2",
)
MANY_INPUTS = _record(
    "many-inputs", r"\pi_2 T^s(\mathbf{k}, u)", relaxed(_driven), "Eq. 38", WITH_INPUT
)
SPIKE_COUNTS = _record(
    "spike-counts",
    r"\mathcal{N}^s(\mathbf{k}, u)",
    M * (_driven - relaxed(_driven)),
    "Eq. 38",
    WITH_INPUT,
)
