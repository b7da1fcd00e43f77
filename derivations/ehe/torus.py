"""The periodic grid, whose eigenvalues are the Fourier transform of its coupling."""

from sympy import Function, Sum, cos, pi

from derivations.ehe.all_to_all import COUPLING, MEAN_SIZE
from derivations.record import Formula
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import L, alpha, j, k, l, m

_eigenvalue, _window = Function("lambda"), Function("d")

TORUS_MEAN = Formula(
    "ehe/torus/mean-size",
    MEAN_SIZE,
    L**2 / ((1 - alpha) * Sum(1 / (1 - _eigenvalue(j, k)), (k, 0, L - 1), (j, 0, L - 1))),
    Source(SCHUENEMANN, "Eq. 26"),
    (2 * l + 1 <= L, *COUPLING),
    definitions=(
        Definition(
            _eigenvalue(j, k), alpha * (_window(j) * _window(k) - 1) / ((2 * l + 1) ** 2 - 1)
        ),
        Definition(_window(j), 1 + 2 * Sum(cos(2 * pi * j * m / L), (m, 1, l))),
    ),
)
