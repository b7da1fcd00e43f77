"""The periodic grid, whose eigenvalues are the Fourier transform of its coupling."""

from sympy import (
    Function,
    I,
    KroneckerDelta,
    Mod,
    Piecewise,
    Sum,
    Symbol,
    cos,
    exp,
    floor,
    pi,
    symbols,
)

from derivations.determinant import COLUMN, ROW, Det
from derivations.ehe.all_to_all import COUPLING, MEAN_SIZE
from derivations.record import Formula, Step, at_each, where
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import L, alpha, j, k, l, m

_eigenvalue, _window = Function("lambda"), Function("d")

_near, _volume = Function("b"), Function("V")
_p, _q = symbols("p q", integer=True)
_w, _returns = Symbol("w"), Symbol("M_kk")

_resolvent_trace = Sum(1 / (1 - _eigenvalue(j, k)), (k, 0, L - 1), (j, 0, L - 1))
_mean = L**2 / ((1 - alpha) * _resolvent_trace)
_linked = _near(ROW - COLUMN) * _near(floor((ROW - 1) / L) - floor((COLUMN - 1) / L))

_STEPS = where(
    (
        Definition(_returns, _resolvent_trace / L**2),
        Definition(_volume(m), Det((1 + _w) * KroneckerDelta(ROW, COLUMN) - _w * _linked, m)),
        Definition(_near(m), Piecewise((1, Mod(m + l, L) <= 2 * l), (0, True))),
        Definition(_w, alpha / ((2 * l + 1) ** 2 - 1)),
    ),
    Step(
        "Every unit sees the same square of neighbours, so W multiplies a plane wave by the wave's"
        " sum over that square without its centre, and the sum splits into one for each axis.",
        _w * (Sum(exp(2 * pi * I * (j * _p + k * _q) / L), (_p, -l, l), (_q, -l, l)) - 1),
        _eigenvalue(j, k),
        at_each(l, (1, 2)),
        "Euler's formula",
    ),
    Step(
        "The constant wave has the eigenvalue α, so each column of M = (1 − W)⁻¹ sums to"
        " 1/(1 − α).",
        _eigenvalue(0, 0),
        alpha,
    ),
    Step(
        "A diagonal entry of M is a ratio of two volumes (Eq. 18, with the units numbered row by"
        " row); all are equal, so each is the mean eigenvalue of M.",
        _volume(L**2 - 1) / _volume(L**2),
        _returns,
        ({L: 4, l: 1},),
        "the spectral theorem",
    ),
    Step(
        "By Eq. 13 the mean size is a column's sum over its diagonal entry.",
        1 / ((1 - alpha) * _returns),
        _mean,
    ),
)

TORUS_MEAN = Formula(
    "ehe/torus/mean-size",
    MEAN_SIZE,
    _mean,
    Source(SCHUENEMANN, "Eq. 26"),
    (2 * l + 1 <= L, *COUPLING),
    definitions=(
        Definition(
            _eigenvalue(j, k), alpha * (_window(j) * _window(k) - 1) / ((2 * l + 1) ** 2 - 1)
        ),
        Definition(_window(j), 1 + 2 * Sum(cos(2 * pi * j * m / L), (m, 1, l))),
    ),
    steps=_STEPS,
)
