"""Sizes in the branching approximation: Larremore et al. (2012), Sec. IV.

u and v are the right and left Perron vectors of H, in any normalisation.
"""

from sympy import (
    Eq,
    Expr,
    Function,
    Integral,
    KroneckerDelta,
    Mul,
    Ne,
    Piecewise,
    Rational,
    exp,
    log,
    oo,
    pi,
    sqrt,
    symbols,
)

from derivations.excitable.durations import LINEARISED, A_ij, b_i, b_j, f_j
from derivations.excitable.notation import (
    SMALL,
    UNCERTAIN,
    Coefficient,
    H,
    Partial,
    decay,
    epsilon,
    f,
    i,
    mean,
    offspring,
    record,
    s,
    total,
    u_i,
    u_j,
    v_i,
    v_j,
    z,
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
from derivations.notation.sets import NODES, ProductOver
from derivations.record import Step
from derivations.scope import Definition
from derivations.symbols import N, j, m, n

G = Function("G")
phi = matrix_symbol("phi")
a, g, x, cutoff = symbols("a g x x^*", positive=True)
H_ij, f_i = Entry(H, i, j), Component(f, i)

SIZE = record(
    "tree-size",
    r"\mathbb{P}(x_i = n)",
    Coefficient(z, n, G(i, n)),
    "Eq. 25, as a power series",
    variable=n,
    definitions=(
        Definition(G(i, m), Piecewise((0, Eq(m, 0)), (z * offspring(G(j, m - 1)), True))),
    ),
)

_conditioned = b_j * A_ij / (1 - A_ij + b_j * A_ij)
CONDITIONED = record(
    "conditioned-weights",
    "H_{ij}",
    _conditioned,
    "Eq. 31",
    steps=(
        Step(
            "H and D are similar through diag b, so they have the same eigenvalues.",
            Mul(b_i / b_j, _conditioned, evaluate=False),
            LINEARISED.expression,
            SMALL,
        ),
    ),
)

_factor = 1 + H_ij * (Component(phi, j) - 1)
GENERATING = record(
    "generating-function",
    r"\phi_i(s) = \mathbb{E}(e^{-s x_i} \mid x_i < \infty)",
    exp(-s) * ProductOver(j, NODES, _factor),
    "Eq. 32",
)

LEADING_ORDER = record(
    "tree-mean-size",
    r"-\mathbb{E}(x \mid x < \infty) = \lim_{s \to 0} (\phi(s) - 1)/s",
    Inverse(H - Identity(N)) * Ones(N),
    "the line after Eq. 33",
    printed=Inverse(Transposed(H) - Identity(N)) * Ones(N),
)

TAIL = record(
    "size-tail",
    r"\mathbb{P}(x_i = n \mid x_i < \infty) / \text{const}",
    u_i * n ** Rational(-3, 2) * exp(-n / cutoff),
    "Eq. 41",
    variable=n,
)


def _curvature(diagonal: Expr) -> Expr:
    """Eq. 37."""
    summed = total(i, total(j, v_i * (diagonal - H_ij**2) * u_j**2))
    return summed / (2 * N * mean(v_j * u_j) * mean(u_j))


CURVATURE = Definition(a, _curvature(KroneckerDelta(i, j)))
_spread = mean(u_j) * mean(v_j) / mean(u_j * v_j)
_cutoff = 4 * a * _spread / (decay - 1) ** 2
_mode, _imbalance = Function("q"), Function("R")
_g_i, _g_j = _mode(i), _mode(j)
_balance = _g_i - _g_i**2 / 2 + s - total(j, H_ij * _g_j - H_ij**2 * _g_j**2 / 2)
CUTOFF = record(
    "cutoff-estimate",
    "x^*",
    _cutoff.subs(a, CURVATURE.value),
    "Eq. 42 with Eq. 37",
    domain=(UNCERTAIN, Ne(decay, 1)),
    printed=_cutoff.subs(a, _curvature(1)),
    steps=(
        Step(
            "Take logarithms in Eq. 32, with phi − 1 = εf. This is the term of second order.",
            Coefficient(
                epsilon, 2, log(1 + epsilon * f_i) - total(j, log(1 + epsilon * H_ij * f_j))
            ),
            (total(j, H_ij**2 * f_j**2) - f_i**2) / 2,
            SMALL,
        ),
        Step(
            "Near lambda_D = 1 we take phi − 1 = q along u, which leaves R of Eq. 33. The left"
            " eigenvector then gives a quadratic for the amplitude g; a node's own square enters a"
            " once, not N times.",
            total(i, v_i * _imbalance(i)),
            -total(j, v_j * u_j) / mean(u_j) * (a * g**2 + (decay - 1) * g - s * _spread),
            SMALL[:1],
            definitions=(
                Definition(_imbalance(i), _balance),
                Definition(_mode(i), g * u_i / mean(u_j)),
                CURVATURE,
            ),
        ),
        Step(
            "Its discriminant vanishes at s = −1/x*, where g has a square-root branch point.",
            (decay - 1) ** 2 + 4 * a * s * _spread,
            (decay - 1) ** 2 * (1 + s * _cutoff),
            SMALL[:1],
            definitions=(CURVATURE,),
        ),
        Step(
            "That branch point is the Laplace transform of a tail with exponent 3/2, cut off at"
            " x*: here both sides are differentiated in s.",
            Integral(exp(-x * (s + 1 / cutoff)) / sqrt(x), (x, 0, oo)),
            Partial(s, 2 * sqrt(pi) * sqrt(s + 1 / cutoff)),
        ),
    ),
)
