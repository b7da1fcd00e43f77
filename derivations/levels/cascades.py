"""One cascade of the levels model: unprompted, from shifted levels, or from forced units."""

from sympy import Expr, Function, Sum, Symbol, binomial, factorial, symbols

from derivations.chapter import Chapter
from derivations.forests import forests
from derivations.record import Formula, Step
from derivations.scope import Definition
from derivations.sources import DAS_LEVINA, DAS_LEVINA_PREPRINT, Source
from derivations.symbols import M, N, j

k = Symbol("k", integer=True, nonnegative=True)  # size
a = Symbol("a", integer=True, positive=True)  # units that start at the top
lam = Symbol("lambda", integer=True, nonnegative=True)

ENOUGH_LEVELS = M >= N
SIZE, MEAN_SIZE = "P(S = k)", r"\mathrm{E}[S]"
_record = Chapter("levels", DAS_LEVINA).record


def followers(count: Expr, starters: Expr, units: Expr, levels: Expr) -> Expr:
    """The chance that `starters` firings topple `count` of `units`, uniform on `levels` levels."""
    out_of_reach = (levels - starters - count) ** (units - count)
    return binomial(units, count) * forests(starters, count) * out_of_reach / levels**units


_counts = symbols("c s u h", integer=True)
FOLLOWERS = Definition(Function("F")(*_counts), followers(*_counts))


def mean_followers(starters: Expr, units: Expr, levels: Expr) -> Expr:
    return starters * Sum(binomial(units, j) * factorial(j) / levels**j, (j, 1, units))


ARRANGEMENTS = _record(
    "arrangements",
    r"|\partial(k, a)|",
    binomial(k - 1, a - 1) * k ** (k - a),
    "Theorem A1",
    (a <= k,),
    steps=(
        Step(
            "Choose the a units at the top; they are the roots of a forest on the others.",
            binomial(k, a) * forests(a, k - a),
            binomial(k - 1, a - 1) * k ** (k - a),
        ),
    ),
)

_no_input = binomial(N, k) * M**-k * (1 - (k + 1) / M) ** (N - k) * (k + 1) ** (k - 1)
NO_INPUT = _record(
    "no-input/size",
    SIZE,
    _no_input,
    "Eq. A2",
    (ENOUGH_LEVELS, k <= N),
    variable=k,
    steps=(
        Step(
            "Add up Theorem A1 over the number of units that start at the top.",
            Sum(ARRANGEMENTS.expression, (a, 1, k)),
            (k + 1) ** (k - 1),
            cases=[{k: size} for size in range(1, 9)],
            theorem="the binomial theorem",
            uses=(ARRANGEMENTS,),
        ),
        Step(
            "Choose the k units that fire, and put the others on the M − k − 1 lowest levels.",
            followers(k, 1, N, M),
            _no_input,
        ),
    ),
)

NO_INPUT_MEAN = _record(
    "no-input/mean-size",
    MEAN_SIZE,
    mean_followers(1, N, M),
    "derived here from Eq. A2",
    (ENOUGH_LEVELS,),
    steps=(
        Step(
            "Take the mean of Eq. A2, with M left free.",
            Sum(k * _no_input, (k, 0, N)),
            mean_followers(1, N, M),
            cases=[{N: units} for units in range(1, 6)],
            theorem="Abel's binomial identity",
            uses=(NO_INPUT,),
        ),
    ),
)

_beyond_shift = binomial(N, k) * M**-k * (1 - (k + 1 + lam) / M) ** (N - k)
SHIFTED = Formula(
    "levels/shifted/size",
    r"P_\lambda(S = k)",
    (lam + 1) * _beyond_shift * (k + 1 + lam) ** (k - 1),
    Source(DAS_LEVINA_PREPRINT, "Theorem 6.2"),
    (k <= N, k + lam + 1 < M),
)
SHIFTED_FROM_REST = Formula(
    "levels/shifted/none-at-top",
    r"P_\lambda(S = k, Y_M = 0)",
    lam * _beyond_shift * (k + lam) ** (k - 1),
    Source(DAS_LEVINA_PREPRINT, "Theorem 6.2"),
    (lam >= 1, k <= N, k + lam + 1 < M),
)

_forced = (
    binomial(N - lam, k)
    * M**-k
    * (lam + 1)
    * (k + lam + 1) ** (k - 1)
    * (1 - (k + lam + 1) / M) ** (N - lam - k)
)
FORCED = _record(
    "forced/size",
    "P(X = k)",
    _forced,
    "Theorem C1",
    (ENOUGH_LEVELS, lam <= N, k <= N - lam),
    variable=k,
    steps=(
        Step(
            "The λ forced firings lift the other N − λ units by λ levels, as in Theorem 6.2.",
            Function("P")(N - lam),
            _forced,
            definitions=(
                Definition(Function("P")(_counts[2]), SHIFTED.expression.subs(N, _counts[2])),
            ),
        ),
    ),
)
