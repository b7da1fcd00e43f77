"""The mean size of the second generation, and the coupling at which it is 1."""

from collections.abc import Callable

from sympy import Expr, Poly, Rational, S, factor, numer, roots, sqrt, together

from derivations.ehe.all_to_all import COUPLING, NO_SELF_WEIGHT, WEIGHT, no_self_volume, volume
from derivations.record import Formula, Step
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import N, alpha

_SECOND, _CRITICAL = r"\mathrm{E}\,|a_2|", r"\alpha_c"
_FROM_VOLUMES = "Each other unit fires next if it lies within one weight of its threshold (Eq. 24)."
_SOLVES = "At this coupling the second generation has one unit on average."


def _branching(volume_of: Callable[[Expr, Expr, Expr], Expr], weight: Expr) -> Expr:
    return (N - 1) * weight * volume_of(N - 2, S.One, weight) / volume_of(N - 1, S.One, weight)


def _critical(mean: Expr) -> Expr:
    """Solve mean = 1. The other root lies outside (0, 1), as any one N shows."""
    candidates = roots(Poly(numer(together(mean - 1)), alpha))
    (root,) = (root for root in candidates if 0 < root.subs(N, 10) < 1)
    return factor(root)


_second = (N - 1) * alpha * (N - (N - 2) * alpha) / (N * (N - (N - 1) * alpha))
SECOND_GENERATION = Formula(
    "ehe/homogeneous/second-generation",
    _SECOND,
    _second,
    Source(SCHUENEMANN, "above Eq. 75"),
    COUPLING,
    steps=(Step(_FROM_VOLUMES, _branching(volume, WEIGHT), _second),),
)

_alpha_c = _critical(_second)
CRITICAL_ALPHA = Formula(
    "ehe/homogeneous/critical-alpha",
    _CRITICAL,
    _alpha_c,
    Source(SCHUENEMANN, "Eq. 75"),
    (N >= 3,),
    steps=(
        Step(_SOLVES, _second.subs(alpha, _alpha_c), S.One),
        Step("The root is Eq. 75.", _alpha_c, (N**2 - N * sqrt(N - 1) - N) / (N**2 - 3 * N + 2)),
        Step("Written so, it plainly lies in (0, 1).", _alpha_c, N / (N - 1 + sqrt(N - 1))),
    ),
)

CRITICAL_SCALING = Formula(
    "ehe/homogeneous/critical-scaling",
    r"\alpha_c \ (N \to \infty)",
    1 - N ** Rational(-1, 2),
    Source(SCHUENEMANN, "below Eq. 75"),
    (N >= 3,),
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
        Step(_FROM_VOLUMES, _branching(no_self_volume, NO_SELF_WEIGHT), _no_self_second),
        Step(
            "Weights alpha/N, in place of the alpha/(N−1) of Sec. V A, give the printed form.",
            _branching(no_self_volume, WEIGHT),
            _printed_second,
        ),
    ),
    printed=_printed_second,
)

_no_self_alpha_c = _critical(_no_self_second)
NO_SELF_CRITICAL_ALPHA = Formula(
    "ehe/no-self/critical-alpha",
    _CRITICAL,
    _no_self_alpha_c,
    Source(SCHUENEMANN, "Eq. 76"),
    (N >= 3,),
    steps=(
        Step(_SOLVES, _no_self_second.subs(alpha, _no_self_alpha_c), S.One),
        Step(
            "Written so, it plainly lies in (0, 1).",
            _no_self_alpha_c,
            (N - 1) / (N - 2 + sqrt(N - 1)),
        ),
        Step(
            "With weights alpha/N the root is this, which has N − 2 where Eq. 76 has N − 1.",
            _critical(_printed_second),
            N * (N - 2 - sqrt(N - 1)) / (N**2 - 5 * N + 5),
        ),
    ),
    printed=(N**2 - N * sqrt(N - 1) - N) / (N**2 - 5 * N + 5),
)
