"""Sizes on the two all-to-all networks."""

from sympy import binomial

from derivations.chapter import Chapter
from derivations.ehe import networks
from derivations.ehe.all_to_all_steps import AllToAll, moment
from derivations.ehe.from_assemblies import EVEN_STARTS
from derivations.sources import SCHUENEMANN
from derivations.symbols import N, alpha, n

COUPLING = (alpha < 1,)
SIZES = (n <= N,)
SIZE, MEAN_SIZE = "P(S = n)", r"\mathrm{E}[S]"
_record = Chapter("ehe", SCHUENEMANN, COUPLING).record

WEIGHT, NO_SELF_WEIGHT = alpha / N, alpha / (N - 1)
WITH_SELF = AllToAll(WEIGHT, self_weights=True, matrix=networks.homogeneous)
WITHOUT_SELF = AllToAll(NO_SELF_WEIGHT, self_weights=False, matrix=networks.no_self)

_abelian = (
    binomial(N, n)
    * (n * alpha / N) ** (n - 1)
    * (1 - n * alpha / N) ** (N - n - 1)
    * (1 - alpha)
    / (N - (N - 1) * alpha)
)
ABELIAN = _record(
    "homogeneous/size",
    SIZE,
    _abelian,
    "below Eq. 74",
    (*COUPLING, *SIZES),
    variable=n,
    steps=WITH_SELF.size(_abelian),
    meaning=EVEN_STARTS,
)

_abelian_mean = N / (N - (N - 1) * alpha)
ABELIAN_MEAN = _record(
    "homogeneous/mean-size",
    MEAN_SIZE,
    _abelian_mean,
    "Eq. 73",
    steps=WITH_SELF.mean(ABELIAN, _abelian_mean),
    meaning=moment(1),
)

_no_self = (
    binomial(N - 1, n - 1)
    * n ** (n - 2)
    * (alpha / (N - 1)) ** (n - 1)
    * (1 - (n - 1) * alpha / (N - 1)) ** (N - n - 1)
    * (1 - alpha)
    / ((1 + alpha / (N - 1)) ** (N - 2) * (1 - (N - 2) * alpha / (N - 1)))
)
NO_SELF = _record(
    "no-self/size",
    SIZE,
    _no_self,
    "Eq. 25",
    (N >= 2, *COUPLING, *SIZES),
    variable=n,
    steps=WITHOUT_SELF.size(_no_self),
    meaning=EVEN_STARTS,
)

_no_self_mean = (N - 1 + alpha) / (N - 1 - (N - 2) * alpha)
NO_SELF_MEAN = _record(
    "no-self/mean-size",
    MEAN_SIZE,
    _no_self_mean,
    "below Eq. 25",
    (N >= 2, *COUPLING),
    steps=WITHOUT_SELF.mean(NO_SELF, _no_self_mean),
    meaning=moment(1),
)
