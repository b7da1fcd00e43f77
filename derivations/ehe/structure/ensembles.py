"""Networks of homogeneous blocks, and undirected Erdős–Rényi graphs.

For blocks, W holds one weight for each pair of blocks, m the blocks' sizes, and a how many units
of each fire. U and p are the threshold and the input probability of one unit of each block.
"""

from sympy import Expr, Function, S, Sum, Symbol, binomial, factorial, floor, sqrt, symbols

from derivations.chapter import Chapter
from derivations.ehe.all_to_all import SIZE
from derivations.ehe.notation import U, W, i, k, x
from derivations.ehe.structure.operators import Patterns, Positive
from derivations.notation.matrices import Component, Diag, Minor, delta, matrix_symbol
from derivations.notation.sets import NODES, Less, Only, ProductOver, SumOver
from derivations.record import Formula, Step, at_each
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import N, alpha, j, n
from derivations.symbols import m as order

_a, _m, _c, _p = map(matrix_symbol, "amcp")
_V, _Q = (Function(name, commutative=True) for name in "VQ")
_start, _starts = delta(Only(k)), Symbol("Z")
_CLAUSES = (
    Definition(
        _starts, SumOver(k, NODES, Component(_p, k) * Component(_m, k) * _V(U, _m - _start))
    ),
    Definition(_Q(_a, k), _V(W * _a, _a - _start) * _V(U - W * _a, _m - _a)),
    Definition(
        _V(x, _c),
        ProductOver(i, Positive(_c), Component(x, i) ** (Component(_c, i) - 1))
        * Minor(Diag(x) - W * Diag(_c), Positive(_c)),
    ),
)
_BLOCK_DOMAIN = (Component(W * _m, i) < Component(U, i),)
_blocks = Chapter("ehe/blocks", SCHUENEMANN, _BLOCK_DOMAIN, _CLAUSES).record
_assembly = _Q(_a, k) / _V(U, _m - _start)

BLOCK_VOLUME = _blocks("volume", r"\lambda(D)", _V(U, _m), "Sec. VII H 2")

BLOCK_ASSEMBLY = _blocks(
    "assembly",
    r"P_k(\mathcal{U} = I)",
    _assembly,
    "Sec. VII H 2",
    printed=ProductOver(i, Positive(_a), Less(0, Component(W * _a, i))) * _assembly,
)

_ways = ProductOver(i, NODES, binomial(Component(_m, i), Component(_a, i)))
BLOCK_SIZE = _blocks(
    "size",
    SIZE,
    SumOver(
        _a,
        Patterns(_m, n),
        _ways * SumOver(k, Positive(_a), Component(_p, k) * Component(_a, k) * _Q(_a, k)),
    )
    / _starts,
    "Sec. VII H 2, summed over assemblies",
    variable=n,
)

p = Symbol("p", positive=True)
_w, _s, _y, _z = symbols("w s y z")
_H, _G, _v = Function("H"), Function("G"), Function("v")
_RANDOM_DOMAIN = (p < 1, alpha > 0, alpha * (N - 1) < N)
_WEIGHT = Definition(_w, alpha / N)


def _matchings(single: Expr, pair: Expr) -> Expr:
    """Over all ways to pair some of m units: a Hermite polynomial."""
    ways = factorial(order) / (factorial(j) * factorial(order - 2 * j))
    return Sum((-1) ** j * ways * single ** (order - 2 * j) * pair**j, (j, 0, floor(order / 2)))


_odds = p * _w / _s
RANDOM_VOLUME = Formula(
    "ehe/erdos-renyi/volume",
    r"E[\lambda(D)]",
    _s**N * (_H(N) - N * _odds * _H(N - 1)),
    Source(SCHUENEMANN, "Sec. VII H 5"),
    _RANDOM_DOMAIN,
    definitions=(
        Definition(_y, (1 + p * _w) / (2 * _s)),
        Definition(_s, _w * sqrt(Symbol("h"))),
        Definition(Symbol("h"), p * (1 - p) / 2),
        _WEIGHT,
        Definition(_H(order), _matchings(2 * _y, S.One)),
    ),
    steps=(
        Step("The factor pw/s is the source's √(2p/(1 − p)).", _odds**2, 2 * p / (1 - p)),
        Step(
            "Two units are joined with probability p, and then inhabit 1 − w².",
            _s**2 * (_H(2) - 2 * _odds * _H(1)),
            1 - p * _w**2,
            at_each(N, [2]),
        ),
    ),
    printed=_s**N * (_H(N) + N * _odds * _H(N - 1)),
)

RANDOM_SIZE = Formula(
    "ehe/erdos-renyi/size",
    SIZE,
    binomial(N - 1, n - 1)
    * n ** (n - 2)
    * (p * _w) ** (n - 1)
    * _v(N - n, 1 - n * p * _w)
    / _v(N - 1, 1),
    Source(SCHUENEMANN, "Sec. VII H 5, which gives the method but not the law"),
    (*_RANDOM_DOMAIN, n <= N),
    variable=n,
    definitions=(
        Definition(
            _v(order, x), _G(order, x + p * _w) - order * p * _w * _G(order - 1, x + p * _w)
        ),
        Definition(_G(order, _z), _matchings(_z, _w**2 * p * (1 - p) / 2)),
        _WEIGHT,
    ),
)
