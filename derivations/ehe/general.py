"""Any network: Schünemann et al. (2022), Sec. III. `W[i, j]` is the weight from j to i.

The records take W, U, p and u_0. An avalanche is a tuple of its generations.
"""

from collections.abc import Collection, Iterator
from itertools import combinations

from sympy import Expr, Function, S, Symbol, symbols

from derivations.chapter import Chapter
from derivations.ehe.notation import CLAUSES, I, J, M, U, V, W
from derivations.notation.matrices import Component, Diag, Entry, Transposed, delta, matrix_symbol
from derivations.notation.operators import define
from derivations.notation.sets import NODES, Only, ProductOver, Span, Subsets, SumOver, Without
from derivations.record import Formula, Step
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN
from derivations.symbols import N, j, k, n, t

Avalanche = tuple[tuple[int, ...], ...]


def avalanches(units: Collection[int], duration: int) -> Iterator[Avalanche]:
    if duration == 1:
        yield from (((unit,),) for unit in sorted(units))
        return
    for earlier in avalanches(units, duration - 1):
        left = sorted(set(units).difference(*earlier))
        for count in range(1, len(left) + 1):
            yield from ((*earlier, group) for group in combinations(left, count))


Avalanches = define("avalanches", r"\mathcal{A}(#1, #2)", lambda _, units, t: avalanches(units, t))
Generation = define("generation", "{#1}_{#2}", lambda _, avalanche, j: avalanche[j - 1])
Assembly = define(
    "assembly", r"\mathcal{U}(#1)", lambda _, avalanche: frozenset().union(*avalanche)
)
Duration = define("duration", r"\mathcal{D}(#1)", lambda _, avalanche: len(avalanche))

p, X0 = matrix_symbol("p"), matrix_symbol("X_0")
u0, a = Symbol("u_0", positive=True), Symbol("a")
i, h = symbols("i h", integer=True)
s, P, Q = (Function(name, commutative=True) for name in "sPQ")

_OTHERS = Without(NODES, Only(k))


def _silence(fired: Expr) -> Expr:
    """The volume in which no other unit is pushed over its threshold."""
    return V(Without(NODES, fired), U - W * delta(fired))


def _step(says: str, left: Expr, right: Expr, *uses: Formula) -> Step:
    """Checked with every entry of W, U and p a symbol."""
    return Step(says, left, right, [{N: 1}, {N: 2}], uses=uses)


_spread = ProductOver(
    j,
    Span(2, Duration(a)),
    ProductOver(i, Generation(a, j), SumOver(h, Generation(a, j - 1), Entry(W, i, h))),
)
_avalanche = _spread * _silence(Assembly(a)) / V(_OTHERS, U)
_assembly = V(Without(I, Only(k)), W * delta(I)) * _silence(I) / V(_OTHERS, U)
_starting = SumOver(j, NODES, Component(p, j) * Entry(M, j, j))
_CLAUSES = (
    Definition(P(k, I), _assembly),
    Definition(Q(k, a), _avalanche),
    Definition(s(k), Component(p, k) * Entry(M, k, k) / _starting),
    Definition(X0, u0**2 * (Diag(p) - p * Transposed(p))),
    *CLAUSES,
)
_EQ_5 = (u0 + SumOver(j, NODES, Entry(W, i, j)) < Component(U, i),)
_record = Chapter("ehe/general", SCHUENEMANN, _EQ_5, _CLAUSES).record

_rates, _covariances = u0 * M * p, M * X0 * Transposed(M)

RATES = _record(
    "rates",
    "Y_W",
    _rates,
    "Eq. 12",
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
    "participation", r"\mathbb{P}_k(i \in \mathcal{U})", Entry(M, i, k) / Entry(M, k, k), "Eq. 13"
)

STARTS = _record("starts", r"\mathbb{P}(a_1 = \{k\})", s(k), "Proposition F.2")

_mean_from = SumOver(j, NODES, Entry(M, j, k)) / Entry(M, k, k)
MEAN_SIZE_FROM = _record(
    "mean-size-from", r"\mathbb{E}_k(\mathcal{S})", _mean_from, "Eq. 15, second line"
)

MEAN_SIZE = _record(
    "mean-size",
    r"\mathbb{E}(\mathcal{S})",
    SumOver(k, NODES, s(k) * _mean_from),
    "Eq. 15",
    steps=(
        _step(
            "The mean size is the rate of spikes over the rate of avalanches.",
            SumOver(k, NODES, s(k) * _mean_from),
            SumOver(k, NODES, Component(p, k) * SumOver(j, NODES, Entry(M, j, k)))
            / SumOver(k, NODES, Component(p, k) * Entry(M, k, k)),
            MEAN_SIZE_FROM,
        ),
    ),
    printed=SumOver(k, NODES, Component(p, k) * _mean_from),
)

EMPTY = _record(
    "empty",
    r"\mathbb{P}(a = () \mid \text{input to } k)",
    1 - u0 * V(_OTHERS, U) / V(NODES, U),
    "Eq. 63",
    steps=(
        _step(
            "Nothing fires below a threshold lowered by the input, and a determinant is linear"
            " in each diagonal entry.",
            V(NODES, U - u0 * delta(Only(k))),
            V(NODES, U) - u0 * V(_OTHERS, U),
        ),
    ),
)

AVALANCHE = _record("avalanche", r"\mathbb{P}_k(a)", _avalanche, "Eq. 19")

ASSEMBLY = _record("assembly", r"\mathbb{P}_k(\mathcal{U} = I)", _assembly, "Eq. 20")

SIZE = _record(
    "size",
    r"\mathbb{P}(\mathcal{S} = n)",
    SumOver(I, Subsets(NODES, n), SumOver(k, I, s(k) * P(k, I))),
    "Eq. 20, summed over the assemblies of n units",
    variable=n,
    steps=(
        _step(
            "By Cramer's rule, the denominator of Eq. 20 cancels against how often k starts.",
            Entry(M, k, k),
            V(_OTHERS, U) / V(NODES, U),
        ),
        _step(
            "Summed over the assemblies that hold k, Eq. 20 gives 1.",
            SumOver(
                n,
                Span(0, N - 1),
                SumOver(J, Subsets(_OTHERS, n), P(k, Without(NODES, J))),
            ),
            S.One,
            ASSEMBLY,
        ),
    ),
)

DURATION = _record(
    "duration",
    r"\mathbb{P}(\mathcal{D} = t)",
    SumOver(a, Avalanches(NODES, t), SumOver(k, Generation(a, 1), s(k) * Q(k, a))),
    "Eq. 19, summed over the avalanches of t generations",
    variable=t,
)

_joins = Entry(W, i, k) * (Entry(M, i, i) - Entry(M, i, k) * Entry(M, k, i) / Entry(M, k, k))
SECOND_GENERATION = _record(
    "second-generation",
    r"\mathbb{E}(|a_2|)",
    SumOver(k, NODES, s(k) * SumOver(i, NODES, _joins)),
    "Eq. 19, summed here over all that follows the second generation",
)
