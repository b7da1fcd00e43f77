"""Metrics of a network, and of a stimulus at its node k."""

from sympy import Abs, Symbol, sign

from derivations.chapter import Chapter
from derivations.mcculloch_pitts.notation import (
    JU,
    PROBABILITIES,
    A,
    Cycles,
    Eigenvectors,
    Largest,
    Next,
    Norm,
    Solved,
    i,
    t,
    tau,
    y,
)
from derivations.notation.matrices import (
    Component,
    Eigenvalues,
    Entry,
    Identity,
    Inverse,
    Kronecker,
    Trace,
    Transposed,
    Unit,
    matrix_symbol,
)
from derivations.notation.sets import NODES, ProductOver, Span, SumOver
from derivations.record import Step
from derivations.scope import Definition
from derivations.symbols import N, j, k

F = Symbol("F", integer=True, nonnegative=True)
c = Symbol("c")
P, eigenvalues = matrix_symbol("P"), matrix_symbol("lambda")
_CLAUSES = Definition(P, Eigenvectors(A)), Definition(eigenvalues, Eigenvalues(A))
_record = Chapter("mcculloch-pitts", JU, PROBABILITIES, _CLAUSES).record
_e, _modulus = Unit(k, N), Abs(Component(eigenvalues, j))

DOMINANT_EIGENVALUE = _record(
    "dominant-eigenvalue", r"\lambda_1", Largest(j, NODES, _modulus), "Eq. 5"
)
EIGENVALUE_SUM = _record(
    "eigenvalue-sum", r"\sum |\lambda|", SumOver(j, NODES, _modulus), "below Eq. 5"
)
EIGENPROJECTION = _record(
    "eigenprojection",
    r"|c \cdot \lambda|_1",
    SumOver(j, NODES, Abs(Component(Solved(P, _e), j)) * _modulus),
    "Eq. 6",
)
MODAL_CONTROLLABILITY = _record(
    "modal-controllability",
    r"\phi_k",
    SumOver(j, NODES, (1 - _modulus**2) * Abs(Entry(P, k, j)) ** 2),
    "Methods, modal controllability",
)

_response = A**tau * _e
_term = Trace(_response * Transposed(_e) * Transposed(A) ** tau)
AVERAGE_CONTROLLABILITY = _record(
    "average-controllability",
    r"\operatorname{Trace}(W_k)",
    SumOver(tau, Span(0, F), _term),
    "Eq. 7",
    printed=SumOver(tau, Span(0, F), Trace(_response * Transposed(_e) * A**tau)),
    steps=(
        Step(
            "Each term is the sum of the squared mean activities after a stimulus at node k.",
            _term,
            SumOver(i, NODES, Component(_response, i) ** 2),
            ({N: 2, tau: 3}, {N: 3, tau: 2}),
        ),
    ),
)

_pairs = Inverse(Identity(N**2) - Kronecker(A, A)) * Kronecker(_e, _e)
INFINITE_CONTROLLABILITY = _record(
    "average-controllability/infinite",
    r"\lim_{F \to \infty} \operatorname{Trace}(W_k)",
    SumOver(i, NODES, Trace(Transposed(Kronecker(Unit(i, N), Unit(i, N))) * _pairs)),
    "Methods, average controllability",
)

CYCLE_DENSITY = _record(
    "cycle-density",
    r"\text{cycle density}",
    SumOver(c, Cycles(N), ProductOver(j, c, sign(Entry(A, Next(c, j), j))))
    / SumOver(i, NODES, SumOver(j, NODES, sign(Entry(A, i, j)))),
    "Methods, network generation",
)

DISCRIMINABILITY = _record(
    "discriminability",
    r"d(x_y(t), x_k(t))",
    Norm(A**t * (y - _e)),
    "Results, network discriminability",
)
