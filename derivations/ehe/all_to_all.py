"""Sizes on the two all-to-all networks."""

from sympy import Expr, binomial

from derivations.record import Formula, Step
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import N, alpha, n

COUPLING = (alpha < 1,)
SIZES = (n <= N,)
SIZE, MEAN_SIZE = "P(S = n)", r"\mathrm{E}[S]"

WEIGHT, NO_SELF_WEIGHT = alpha / N, alpha / (N - 1)


def volume(units: Expr, top: Expr, weight: Expr) -> Expr:
    """Eq. 74: the inhabited volume below `top` of a homogeneous network with self-weights."""
    return top ** (units - 1) * (top - units * weight)


def no_self_volume(units: Expr, top: Expr, weight: Expr) -> Expr:
    """Proposition G.2: taking the self-weights away is the same as raising the bound by them."""
    return volume(units, top + weight, weight)


def _assemblies(weight: Expr) -> Expr:
    """The assemblies of n units around the starting one, times Cayley's weighted tree count."""
    return binomial(N - 1, n - 1) * n ** (n - 2) * weight ** (n - 1)


_FROM_ASSEMBLIES = "Eq. 20 gives every assembly of n units the same probability; count them."
_FROM_PARTICIPATION = "By Eq. 13 each other unit takes part with probability M_jk / M_kk."

_abelian = (
    binomial(N, n)
    * (n * alpha / N) ** (n - 1)
    * (1 - n * alpha / N) ** (N - n - 1)
    * (1 - alpha)
    / (N - (N - 1) * alpha)
)
ABELIAN = Formula(
    "ehe/homogeneous/size",
    SIZE,
    _abelian,
    Source(SCHUENEMANN, "below Eq. 74"),
    (*COUPLING, *SIZES),
    variable=n,
    steps=(
        Step(
            _FROM_ASSEMBLIES,
            _assemblies(WEIGHT) * volume(N - n, 1 - n * WEIGHT, WEIGHT) / volume(N - 1, 1, WEIGHT),
            _abelian,
        ),
    ),
)

_abelian_mean = N / (N - (N - 1) * alpha)
ABELIAN_MEAN = Formula(
    "ehe/homogeneous/mean-size",
    MEAN_SIZE,
    _abelian_mean,
    Source(SCHUENEMANN, "Eq. 73"),
    COUPLING,
    steps=(
        Step(
            _FROM_PARTICIPATION,
            1 + (N - 1) * (WEIGHT / (1 - alpha)) / (1 + WEIGHT / (1 - alpha)),
            _abelian_mean,
        ),
    ),
)

_w = NO_SELF_WEIGHT
_no_self = (
    binomial(N - 1, n - 1)
    * n ** (n - 2)
    * (alpha / (N - 1)) ** (n - 1)
    * (1 - (n - 1) * alpha / (N - 1)) ** (N - n - 1)
    * (1 - alpha)
    / ((1 + alpha / (N - 1)) ** (N - 2) * (1 - (N - 2) * alpha / (N - 1)))
)
NO_SELF = Formula(
    "ehe/no-self/size",
    SIZE,
    _no_self,
    Source(SCHUENEMANN, "Eq. 25"),
    (N >= 2, *COUPLING, *SIZES),
    variable=n,
    steps=(
        Step(
            _FROM_ASSEMBLIES,
            _assemblies(_w) * no_self_volume(N - n, 1 - n * _w, _w) / no_self_volume(N - 1, 1, _w),
            _no_self,
        ),
    ),
)

_no_self_mean = (N - 1 + alpha) / (N - 1 - (N - 2) * alpha)
NO_SELF_MEAN = Formula(
    "ehe/no-self/mean-size",
    MEAN_SIZE,
    _no_self_mean,
    Source(SCHUENEMANN, "below Eq. 25"),
    (N >= 2, *COUPLING),
    steps=(Step(_FROM_PARTICIPATION, 1 + (N - 1) * _w / (_w + 1 - (N - 1) * _w), _no_self_mean),),
)
