"""Durations in the branching approximation: Larremore et al. (2012), Sec. III and Appendix B.

u and v are the right and left Perron vectors of A, in any normalisation.
"""

from sympy import Eq, Expr, Function, Limit, Piecewise, oo, sign, symbols

from derivations.excitable.notation import (
    SMALL,
    UNCERTAIN,
    A,
    Coefficient,
    Partial,
    b,
    decay,
    epsilon,
    f,
    i,
    mean,
    offspring,
    record,
    total,
    u_i,
    u_j,
    v_i,
    v_j,
)
from derivations.notation.matrices import (
    Component,
    Entry,
    Identity,
    Inverse,
    Ones,
    Transposed,
    matrix_symbol,
)
from derivations.notation.sets import NODES, Only, SumOver, Without
from derivations.record import Step
from derivations.scope import Definition
from derivations.symbols import N, j, k, m, t

c = Function("c")
D, w = map(matrix_symbol, "Dw")
K, Q, r, beta, lambda_ = symbols("K Q r beta lambda", positive=True)
A_ij, b_i, b_j, f_j = Entry(A, i, j), Component(b, i), Component(b, j), Component(f, j)
_CRITICAL = (UNCERTAIN, Eq(lambda_, 1))

DURATION = record(
    "tree-duration",
    r"\mathbb{P}(d_i = t)",
    c(i, t) - c(i, t - 1),
    "Eq. 4",
    variable=t,
    definitions=(Definition(c(i, m), Piecewise((0, Eq(m, 0)), (offspring(c(j, m - 1)), True))),),
)

ENDING = record("tree-ends", "b_i", offspring(b_j), "Eq. 9")

_linearised = A_ij * b_i / (1 - A_ij + A_ij * b_j)
LINEARISED = record(
    "linearisation",
    "D_{ij}",
    _linearised,
    "Eq. 11",
    steps=(
        Step(
            "At the fixed point the product in Eq. 9 equals b, so D is the Jacobian of Eq. 4.",
            Partial(b_j, offspring(b_j)),
            _linearised * offspring(b_j) / b_i,
            SMALL,
        ),
    ),
)

TAIL = record(
    "duration-tail",
    r"\mathbb{P}(d_i = t)",
    (1 / decay - 1) * Component(w, i) * decay**t,
    "Eq. 14",
    variable=t,
    domain=(UNCERTAIN, decay < 1),
)

_pull = Ones(N) - b
SENSITIVITY = record(
    "sensitivity",
    r"\left.\frac{d}{d\alpha} b(\alpha A)\right|_{\alpha = 1}",
    Inverse(D - Identity(N)) * D * _pull,
    "Eq. B7",
    printed=Inverse(Transposed(D) - Identity(N)) * Transposed(D) * _pull,
)


def _second_order(second: Expr) -> Expr:
    pairs = total(j, SumOver(k, Without(NODES, Only(j)), A_ij * second * f_j * Component(f, k)))
    return total(j, A_ij * f_j) - pairs / 2


SECOND_ORDER = record(
    "second-order",
    "f_i + f_i'",
    _second_order(Entry(A, i, k)),
    "Eq. 17",
    printed=_second_order(Entry(A, k, i)),
)

_PACE = Definition(r, mean(v_j * u_j**2) / (2 * mean(v_j * u_j) * mean(u_j)))

PROFILE = record(
    "critical-profile",
    "f_i(t)",
    K * u_i / mean(u_j),
    "Eq. 19",
    domain=_CRITICAL,
    printed=K * u_i / mean(v_j),
)

_square = (K * u_i / mean(u_j)) ** 2 / 2
REMAINDER = record(
    "critical-remainder",
    r"\varepsilon_i - \sum_j A_{ij} \varepsilon_j",
    r * K**2 * u_i / mean(u_j) - _square,
    "Eq. 20, with K′ = −rK² from Eq. 21",
    domain=_CRITICAL,
    definitions=(_PACE,),
    printed=r * K**2 * u_i / mean(v_j) - _square,
)

WEAK_WEIGHTS = record(
    "weak-weights",
    "c_i(t)",
    1 - u_i / mean(u_j) / (beta + r * t),
    "Eq. 23",
    domain=_CRITICAL,
    definitions=(_PACE,),
    printed=1 - u_i / (beta + r * t),
)

_overlap = total(j, v_j * u_j)
_amplitude = 2 * u_i * _overlap / Q
_solution = 2 * _overlap / (Q * (t + beta))
_quadratic = Coefficient(epsilon, 2, 1 - offspring(1 - epsilon * f_j))
_on_mode = Coefficient(epsilon, 2, 1 - offspring(1 - epsilon * K * u_j))
AMPLITUDE = record(
    "critical-amplitude",
    r"\lim_{t \to \infty} t\,\mathbb{P}(d_i > t)",
    _amplitude,
    "Eqs. 20–24",
    domain=_CRITICAL,
    definitions=(Definition(Q, total(i, v_i * (u_i**2 - total(j, A_ij**2 * u_j**2)))),),
    printed=2 * u_i * _overlap / total(j, v_j * u_j**2),
    steps=(
        Step(
            "Write f = 1 − c in Eq. 4. An edge passes on one firing at most, so the term of second"
            " order lacks the squares; the paper keeps them, which needs weak weights.",
            _quadratic,
            (total(j, A_ij**2 * f_j**2) - total(j, A_ij * f_j) ** 2) / 2,
            SMALL,
        ),
        Step(
            "At lambda = 1 the left eigenvector removes the term of first order, whatever f is.",
            total(i, v_i * total(j, A_ij * f_j)),
            total(j, v_j * f_j),
            SMALL,
        ),
        Step(
            "The other modes die out, so we take f = Ku. What is left is the change of (v·u)K in"
            " one step.",
            total(i, v_i * _on_mode),
            -Q * K**2 / 2,
            SMALL[:1],
        ),
        Step(
            "K changes slowly, so we read that as a differential equation. This solves it.",
            _overlap * Partial(t, _solution),
            -Q * _solution**2 / 2,
            SMALL[:1],
        ),
        Step(
            "So f falls as 1/t, and the constant of integration drops out of the limit.",
            Limit(t * _solution * u_i, t, oo),
            _amplitude,
            SMALL[:1],
        ),
    ),
)

into, out = Function("k_in"), Function("k_out")


def _assortativity(first: Function, second: Function) -> Expr:
    def summed(term: Expr) -> Expr:
        return total(i, total(j, sign(A_ij) * term))

    return summed(1) * summed(first(i) * second(j)) / (summed(first(i)) * summed(second(j)))


ASSORTATIVITY = record(
    "assortativity",
    r"\rho",
    _assortativity(into, out),
    "Eq. 43",
    definitions=(
        Definition(into(m), total(k, Entry(A, k, m))),
        Definition(out(m), total(k, Entry(A, m, k))),
    ),
    printed=_assortativity(out, into),
)
