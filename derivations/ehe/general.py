"""Any network: Schünemann et al. (2022), Sec. III. `W[i, j]` is the weight from j to i.

`derivations.notation.Explicit` gives these records their values at explicit W, U, p, u_0 and N.
"""

from typing import Any

from sympy import Expr, Function, S, Symbol, symbols

from derivations.notation import (
    All,
    Assembly,
    Avalanches,
    Component,
    Diag,
    Duration,
    Entry,
    Generation,
    Indicator,
    Inverse,
    Minor,
    Only,
    ProductOver,
    Span,
    Subsets,
    SumOver,
    Transposed,
    Without,
    matrix_symbol,
)
from derivations.record import Formula, Step
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import N, j, k, n, t

W, U, p, M, X0, x = map(matrix_symbol, ("W", "U", "p", "M", "X_0", "x"))
u0 = Symbol("u_0", positive=True)
i, h = symbols("i h", integer=True)
I, J, a = symbols("I J a")
V, s, P, Q = (Function(name, commutative=True) for name in "VsPQ")
UNITS = All(N)

SINGLE_FIRING = (u0 + SumOver(j, UNITS, Entry(W, i, j)) < Component(U, i),)
"""Eq. 5."""

INVERSE = Definition(M, Inverse(Diag(U) - W))
VOLUME_BELOW = Definition(V(J, x), Minor(Diag(x) - W, J))
_STARTS = Definition(
    s(k), Component(p, k) * Entry(M, k, k) / SumOver(j, UNITS, Component(p, j) * Entry(M, j, j))
)
_OTHERS = Without(UNITS, Only(k))


def _record(
    name: str, label: str, expression: Expr, where: str, *clauses: Definition, **more: Any
) -> Formula:
    source = Source(SCHUENEMANN, where)
    return Formula(
        f"ehe/general/{name}", label, expression, source, SINGLE_FIRING, definitions=clauses, **more
    )


def _silence(fired: Expr) -> Expr:
    """The volume in which no other unit is pushed over its threshold."""
    return V(Without(UNITS, fired), U - W * Indicator(fired, N))


def _step(says: str, left: Expr, right: Expr) -> Step:
    """Checked with every entry of W, U and p a symbol."""
    return Step(says, left, right, [{N: 1}, {N: 2}])


_rates, _covariances = u0 * M * p, M * X0 * Transposed(M)

RATES = _record(
    "rates",
    "Y_W",
    _rates,
    "Eq. 12",
    INVERSE,
    steps=(
        _step(
            "Potentials are bounded, so the resets take away what inputs and spikes bring.",
            Diag(U) * _rates,
            u0 * p + W * _rates,
        ),
    ),
)

COVARIANCES = _record(
    "covariances",
    "X_W",
    _covariances,
    "Eq. 12",
    Definition(X0, u0**2 * (Diag(p) - p * Transposed(p))),
    INVERSE,
    steps=(
        _step(
            "In the long run the resets take away what inputs and spikes bring. That maps the"
            " spike counts onto the inputs, whose counts are multinomial.",
            (Diag(U) - W) * _covariances * Transposed(Diag(U) - W),
            X0,
        ),
    ),
    printed=Transposed(M) * X0 * M,
)

PARTICIPATION = _record(
    "participation",
    r"\mathbb{P}_k(i \in \mathcal{U})",
    Entry(M, i, k) / Entry(M, k, k),
    "Eq. 13",
    INVERSE,
)

STARTS = _record("starts", r"\mathbb{P}(a_1 = \{k\})", s(k), "Proposition F.2", _STARTS, INVERSE)

_mean_from = SumOver(j, UNITS, Entry(M, j, k)) / Entry(M, k, k)
MEAN_SIZE_FROM = _record(
    "mean-size-from", r"\mathbb{E}_k(\mathcal{S})", _mean_from, "Eq. 15, second line", INVERSE
)

MEAN_SIZE = _record(
    "mean-size",
    r"\mathbb{E}(\mathcal{S})",
    SumOver(k, UNITS, s(k) * _mean_from),
    "Eq. 15",
    _STARTS,
    INVERSE,
    steps=(
        _step(
            "The mean size is the rate of spikes over the rate of avalanches.",
            SumOver(k, UNITS, s(k) * _mean_from),
            SumOver(k, UNITS, Component(p, k) * SumOver(j, UNITS, Entry(M, j, k)))
            / SumOver(k, UNITS, Component(p, k) * Entry(M, k, k)),
        ),
    ),
    printed=SumOver(k, UNITS, Component(p, k) * _mean_from),
)

EMPTY = _record(
    "empty",
    r"\mathbb{P}(a = () \mid \text{input to } k)",
    1 - u0 * V(_OTHERS, U) / V(UNITS, U),
    "Eq. 63",
    VOLUME_BELOW,
    steps=(
        _step(
            "Nothing fires below a threshold lowered by the input, and a determinant is linear"
            " in each diagonal entry.",
            V(UNITS, U - u0 * Indicator(Only(k), N)),
            V(UNITS, U) - u0 * V(_OTHERS, U),
        ),
    ),
)

_spread = ProductOver(
    j,
    Span(2, Duration(a)),
    ProductOver(i, Generation(a, j), SumOver(h, Generation(a, j - 1), Entry(W, i, h))),
)
AVALANCHE = _record(
    "avalanche",
    r"\mathbb{P}_k(a)",
    _spread * _silence(Assembly(a)) / V(_OTHERS, U),
    "Eq. 19",
    VOLUME_BELOW,
)

ASSEMBLY = _record(
    "assembly",
    r"\mathbb{P}_k(\mathcal{U} = I)",
    V(Without(I, Only(k)), W * Indicator(I, N)) * _silence(I) / V(_OTHERS, U),
    "Eq. 20",
    VOLUME_BELOW,
)

SIZE = _record(
    "size",
    r"\mathbb{P}(\mathcal{S} = n)",
    SumOver(I, Subsets(UNITS, n), SumOver(k, I, s(k) * P(k, I))),
    "Eq. 20, summed over the assemblies of n units",
    Definition(P(k, I), ASSEMBLY.expression),
    _STARTS,
    VOLUME_BELOW,
    INVERSE,
    variable=n,
    steps=(
        _step(
            "By Cramer's rule, the denominator of Eq. 20 cancels against how often k starts.",
            Entry(M, k, k),
            V(_OTHERS, U) / V(UNITS, U),
        ),
        _step(
            "Summed over the assemblies that hold k, Eq. 20 gives 1.",
            SumOver(
                n,
                Span(0, N - 1),
                SumOver(J, Subsets(_OTHERS, n), P(k, Without(UNITS, J))),
            ),
            S.One,
        ),
    ),
)

DURATION = _record(
    "duration",
    r"\mathbb{P}(\mathcal{D} = t)",
    SumOver(a, Avalanches(UNITS, t), SumOver(k, Generation(a, 1), s(k) * Q(k, a))),
    "Eq. 19, summed over the avalanches of t generations",
    Definition(Q(k, a), AVALANCHE.expression),
    _STARTS,
    VOLUME_BELOW,
    INVERSE,
    variable=t,
)

_joins = Entry(W, i, k) * (Entry(M, i, i) - Entry(M, i, k) * Entry(M, k, i) / Entry(M, k, k))
SECOND_GENERATION = _record(
    "second-generation",
    r"\mathbb{E}(|a_2|)",
    SumOver(k, UNITS, s(k) * SumOver(i, UNITS, _joins)),
    "Eq. 19, summed here over all that follows the second generation",
    _STARTS,
    INVERSE,
)
