"""The mean size of the second generation, and the coupling at which it is 1."""

from sympy import Expr, Limit, Rational, S, Symbol, oo, sqrt

from derivations.ehe.all_to_all import COUPLING, WEIGHT, WITH_SELF, WITHOUT_SELF, no_self_volume
from derivations.record import Formula, Step
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import N, alpha

_SECOND, _CRITICAL = r"\mathrm{E}\,|a_2|", r"\alpha_c"
_ROOT = sqrt(N - 1)
_mean, _rescaled = Symbol("mu"), Symbol("x")


def _solved(mean: Expr, top: Expr, middle: Expr, below: Expr, root: Expr) -> tuple[Step, ...]:
    """Solve mean = 1, whose roots are top / (middle ± √(N − 1))."""
    return (
        Step(
            "The second generation's mean μ is 1 where one of two linear factors vanishes; the"
            " second is positive for every α below 1.",
            1 - _mean,
            (top - alpha * (middle + _ROOT)) * (top - alpha * (middle - _ROOT)) / below,
            definitions=(Definition(_mean, mean),),
        ),
        Step(
            "So the critical coupling is the root of the first factor, which lies between 0 and"
            " 1; clear the square root from its denominator.",
            top / (middle + _ROOT),
            root,
        ),
    )


_second = (N - 1) * alpha * (N - (N - 2) * alpha) / (N * (N - (N - 1) * alpha))
SECOND_GENERATION = Formula(
    "ehe/homogeneous/second-generation",
    _SECOND,
    _second,
    Source(SCHUENEMANN, "above Eq. 75"),
    COUPLING,
    steps=WITH_SELF.second_generation(_second),
)

_alpha_c = N * (N - _ROOT - 1) / ((N - 2) * (N - 1))
CRITICAL_ALPHA = Formula(
    "ehe/homogeneous/critical-alpha",
    _CRITICAL,
    _alpha_c,
    Source(SCHUENEMANN, "Eq. 75"),
    (N >= 3,),
    steps=(
        *_solved(_second, N, N - 1, N * (N - (N - 1) * alpha), _alpha_c),
        Step(
            "Multiplied out, this is Eq. 75.", _alpha_c, (N**2 - N * _ROOT - N) / (N**2 - 3 * N + 2)
        ),
    ),
)

CRITICAL_SCALING = Formula(
    "ehe/homogeneous/critical-scaling",
    r"\alpha_c \ (N \to \infty)",
    1 - N ** Rational(-1, 2),
    Source(SCHUENEMANN, "below Eq. 75"),
    (N >= 3,),
    steps=(
        Step(
            "The distance of Eq. 75 from 1 is a ratio of powers of √(N − 1).",
            1 - _alpha_c,
            (_ROOT - 1) / (N - 1 + _ROOT),
        ),
        Step(
            "As N grows, it falls as 1/√N.",
            Limit(sqrt(N) * (_ROOT - 1) / (N - 1 + _ROOT), N, oo),
            S.One,
        ),
    ),
    printed=(1 - N ** Rational(-1, 2)) / N,
)

_no_self_second = (
    alpha * (N - 1) * (N - 1 - (N - 3) * alpha) / ((N - 1 + alpha) * (N - 1 - (N - 2) * alpha))
)
_printed_second = (
    (N - 1) * alpha * ((N - 3) * alpha - N) / ((N - 2) * alpha**2 + N * (N - 3) * alpha - N**2)
)
NO_SELF_SECOND_GENERATION = Formula(
    "ehe/no-self/second-generation",
    _SECOND,
    _no_self_second,
    Source(SCHUENEMANN, "above Eq. 76"),
    (N >= 2, *COUPLING),
    steps=(
        *WITHOUT_SELF.second_generation(_no_self_second),
        Step(
            "Weights α/N, in place of the α/(N − 1) of Sec. V A, give the printed form.",
            (N - 1) * WEIGHT * no_self_volume(N - 2, 1, WEIGHT) / no_self_volume(N - 1, 1, WEIGHT),
            _printed_second,
        ),
    ),
    printed=_printed_second,
)

_no_self_alpha_c = (N - 1) * (N - _ROOT - 2) / (N**2 - 5 * N + 5)
NO_SELF_CRITICAL_ALPHA = Formula(
    "ehe/no-self/critical-alpha",
    _CRITICAL,
    _no_self_alpha_c,
    Source(SCHUENEMANN, "Eq. 76"),
    (N >= 3,),
    steps=(
        *_solved(
            _no_self_second,
            N - 1,
            N - 2,
            (N - 1 + alpha) * (N - 1 - (N - 2) * alpha),
            _no_self_alpha_c,
        ),
        Step(
            "With weights α/N the mean is 1 at this coupling, which has N − 2 where Eq. 76 has"
            " N − 1.",
            _printed_second.xreplace({alpha: _rescaled}),
            S.One,
            definitions=(Definition(_rescaled, N * (N - 2 - _ROOT) / (N**2 - 5 * N + 5)),),
        ),
    ),
    printed=(N**2 - N * sqrt(N - 1) - N) / (N**2 - 5 * N + 5),
)
