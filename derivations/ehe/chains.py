"""The ring and the line, where every assembly is a segment."""

from sympy import Eq, Function, Piecewise, Product, Sum, Symbol, cos, pi, sqrt, symbols

from derivations.ehe.all_to_all import COUPLING, SIZE, SIZES
from derivations.record import Formula, Step
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import N, alpha, j, m, n

a, P0 = Symbol("a"), Symbol("P_0")
_v = Function("v")
_ROOT = Definition(a, sqrt(1 - alpha**2))

RING = Formula(
    "ehe/ring/size",
    SIZE,
    n * (alpha / 2) ** (n - 1) * _v(N - n) / P0,
    Source(SCHUENEMANN, "Eq. 78"),
    (N >= 3, *COUPLING, *SIZES),
    variable=n,
    definitions=(
        Definition(
            _v(m),
            Piecewise(
                (1, Eq(m, 0)), (a * ((1 + a) ** m - (1 - a) ** m) / ((1 + alpha) * 2**m), True)
            ),
        ),
        Definition(P0, ((1 + a) ** N - (1 - a) ** N) / (a * 2**N)),
        _ROOT,
    ),
    steps=(
        Step("One silent unit needs no case of its own.", _v(1), 1 - alpha),
        Step("Nor do two.", _v(2), 1 - alpha),
    ),
)

_eigenvalue_product = Product(1 - alpha * cos(2 * pi * j / N), (j, 0, N - 1))
RING_VOLUME = Formula(
    "ehe/ring/volume",
    r"\lambda(D)",
    _eigenvalue_product,
    Source(SCHUENEMANN, "above Eq. 78"),
    (N >= 3, *COUPLING),
    printed=1 - _eigenvalue_product,
)

LINE = Formula(
    "ehe/line/size",
    SIZE,
    n * (alpha / 2) ** (n - 1) * Sum(_v(j) * _v(N - n - j), (j, 0, N - n)) / P0,
    Source(SCHUENEMANN, "Eq. 79"),
    (N >= 2, *COUPLING, *SIZES),
    variable=n,
    definitions=(
        Definition(
            _v(m),
            ((1 - alpha + a) * (1 + a) ** m + (alpha + a - 1) * (1 - a) ** m) / (a * 2 ** (m + 1)),
        ),
        Definition(
            P0,
            Sum(
                ((1 + a) ** (j + 1) - (1 - a) ** (j + 1))
                * ((1 + a) ** (N - j) - (1 - a) ** (N - j)),
                (j, 0, N - 1),
            )
            / (a**2 * 2 ** (N + 1)),
        ),
        _ROOT,
    ),
)

r, s, A, B = symbols("r s A B")
_pairs = Function("u")
LINE_SUMMED = Formula(
    "ehe/line/size-summed",
    SIZE,
    n * (alpha / 2) ** (n - 1) * _pairs(N - n) / P0,
    Source(SCHUENEMANN, "Eq. 79, with its geometric sums done here"),
    LINE.domain,
    variable=n,
    definitions=(
        Definition(
            _pairs(m),
            (m + 1) * (A**2 * r**m + B**2 * s**m) + 2 * A * B * (r ** (m + 1) - s ** (m + 1)) / a,
        ),
        Definition(P0, (N * (r ** (N + 1) + s ** (N + 1)) - 2 * r * s * (r**N - s**N) / a) / a**2),
        Definition(A, (1 - alpha + a) / (2 * a)),
        Definition(B, (alpha + a - 1) / (2 * a)),
        Definition(r, (1 + a) / 2),
        Definition(s, (1 - a) / 2),
        _ROOT,
    ),
)
