"""The chain on the states, and what follows from it. The stimulus y is the state at t = 0."""

from sympy import Eq, Function, Rational

from derivations.chapter import Chapter
from derivations.mcculloch_pitts.notation import (
    INCOMING,
    JU,
    PROBABILITIES,
    A,
    Entropy,
    Period,
    Same,
    States,
    h,
    i,
    s,
    t,
    tau,
    y,
    z,
)
from derivations.notation.matrices import (
    Columns,
    Component,
    Identity,
    Inverse,
    Minor,
    Transposed,
    Unit,
    matrix_symbol,
)
from derivations.notation.sets import NODES, Only, ProductOver, SumOver, Without
from derivations.record import Step
from derivations.scope import Definition
from derivations.symbols import N, j, k

T = matrix_symbol("T")
p, u = (Function(name, commutative=False) for name in "pu")
m = Function("m", commutative=True)
_STATES = States(N)
_SMALL = ({N: 2}, {N: 3})

_next = ProductOver(
    j, NODES, 1 - Component(z, j) + (-1) ** (Component(z, j) + 1) * Component(A * s, j)
)
_T = Definition(T, Columns(s, _STATES, Columns(z, _STATES, _next)))
_P = Definition(p(tau, s), T**tau * Columns(z, _STATES, Same(z, s)))
_U = Definition(u(tau), T**tau * Columns(z, _STATES, SumOver(j, NODES, Same(z, Unit(j, N))) / N))
_M = Definition(m(h), Minor(Identity(N) - A, Without(NODES, Only(h))))
_record = Chapter("mcculloch-pitts", JU, PROBABILITIES, (_U, _P, _T)).record
_derived = Chapter("mcculloch-pitts", None, PROBABILITIES, (_M,)).record

SURVIVAL = _record(
    "survival",
    r"P(\mathrm{alive}, t)",
    1 - Component(p(t, y), 0),
    "Eq. 4",
    steps=(
        Step(
            "From any state y, the chances of the next states add up to 1.",
            SumOver(z, _STATES, _next.subs(s, y)),
            Rational(1),
            _SMALL,
        ),
    ),
)

DURATION = _record(
    "duration", "P(d = t)", Component(p(t, y), 0) - Component(p(t - 1, y), 0), "Eq. 2"
)


def _expected(steps: int) -> object:
    return Component(Transposed(Columns(z, _STATES, Component(z, i))) * p(steps, y), 0)


MEAN_ACTIVITY = _record(
    "mean-activity",
    r"\mathbb{E}[y_i(t)]",
    Component(A**t * y, i),
    "Eq. 3",
    definitions=(_P, _T),
    steps=(
        Step(
            "From any state y, the chain's mean one step later is A y.",
            _expected(1),
            Component(A * y, i),
            _SMALL,
        ),
        Step(
            "That is linear in y, so it holds for means too, and can be repeated.",
            _expected(3),
            Component(A**3 * y, i),
            ({N: 2},),
            "the principle of induction",
        ),
    ),
)

_total = Inverse(Identity(N) - A) * y
MEAN_SIZE = _derived(
    "mean-size",
    r"\mathbb{E}[\mathrm{size}]",
    SumOver(i, NODES, Component(_total, i)),
    "Eq. 3 of Ju, Kim & Bassett, summed over time",
    steps=(
        Step(
            "The mean firings of a node are those of the stimulus and those passed on to it.",
            Component(_total, i),
            Component(y + A * _total, i),
            ({N: 2},),
        ),
    ),
)

NEVER_ENDS = _derived(
    "never-ends",
    r"P(d = \infty \mid y = e_k)",
    Period(A) * m(k) / SumOver(j, NODES, m(j)),
    "derived here, from Eq. 3 of Ju, Kim & Bassett",
    domain=(Eq(INCOMING, 1),),
    steps=(
        Step(
            "The minors m are a left eigenvector of A, so the sum of m over the active nodes is a"
            " martingale. It ends at 0, or with one whole cyclic class active.",
            SumOver(j, NODES, m(j) * Component(A * y, j)),
            SumOver(j, NODES, m(j) * Component(y, j)),
            _SMALL,
            "the Markov chain tree theorem",
        ),
    ),
)

INFORMATION = _record(
    "mutual-information",
    "I(S; Y_t)",
    Entropy(u(t)) - SumOver(k, NODES, Entropy(p(t, Unit(k, N)))) / N,
    "Results, stimulus recovery",
)

_own = p(t, Unit(k, N))
_rest = (N * u(t) - _own) / (N - 1)
STIMULUS_INFORMATION = _record(
    "stimulus-information",
    "I(X_k; Y_t)",
    Entropy((_own + _rest) / 2) - (Entropy(_own) + Entropy(_rest)) / 2,
    "Methods, mutual information",
)
