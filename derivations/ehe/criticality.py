"""The mean size of the second generation, and the coupling at which it is 1."""

from functools import partial

from sympy import Expr, Function, Limit, Rational, S, Sum, Symbol, binomial, oo, sqrt

from derivations.chapter import Chapter
from derivations.ehe.all_to_all import COUPLING, WEIGHT, WITH_SELF, WITHOUT_SELF
from derivations.ehe.all_to_all_steps import RANK_ONE, AllToAll, no_self_volume, w
from derivations.ehe.from_assemblies import SYMMETRY, at_size
from derivations.ehe.notation import A, B, I
from derivations.ehe.structure.steps import STEP
from derivations.notation.sets import NODES, Count, NonemptySubsets, Only, SumOver, Without
from derivations.proofs.roots import UnitRoot
from derivations.record import Formula, Step, at_each, where
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN
from derivations.symbols import N, alpha, j, k

_SECOND, _CRITICAL = r"\mathrm{E}\,|a_2|", r"\alpha_c"
_ROOT = sqrt(N - 1)
_record = Chapter("ehe", SCHUENEMANN, (N >= 3,)).record
_mean, _next, _rescaled = Function("mu"), Function("P", commutative=True), Symbol("x")

_after_k = Count(A) * _next(A, Only(k), Only(k))
_FIRE_NEXT = SumOver(k, NODES, SumOver(A, NonemptySubsets(Without(NODES, Only(k))), _after_k)) / N
_MEAN_IS_1 = UnitRoot(_mean(alpha) - 1, alpha)


def _second_generation(network: AllToAll, mean: Expr) -> tuple[Step, ...]:
    silence = network.below(N - 1 - j, 1 - w) / network.below(N - 1, S.One)
    sets = Sum(j * binomial(N - 1, j) * w**j * silence, (j, 0, N - 1))
    return where(
        network.clauses,
        RANK_ONE,
        Step(
            "Eq. 24 gives the chance that the set A fires after the starting unit k. All sets of j"
            " units are alike, and the silent units must take one weight each.",
            _FIRE_NEXT,
            sets,
            at_each(N, (2, 3, 4)),
            SYMMETRY,
            STEP.called(_next(A, B, I)),
            uses=(STEP,),
            network=partial(at_size, network.matrix, N),
        ),
        Step("Put in the closed form of each volume, and sum.", sets, mean, certified=True),
    )


def _solved(mean: Formula, root: Expr) -> Step:
    return Step(
        "The second generation's mean μ is 1 at the roots of a quadratic in α. Exactly one of them"
        " lies between 0 and 1.",
        _MEAN_IS_1,
        root,
        definitions=mean.called(_mean(alpha)),
        uses=(mean,),
    )


_second = (N - 1) * alpha * (N - (N - 2) * alpha) / (N * (N - (N - 1) * alpha))
SECOND_GENERATION = _record(
    "homogeneous/second-generation",
    _SECOND,
    _second,
    "above Eq. 75",
    COUPLING,
    steps=_second_generation(WITH_SELF, _second),
    meaning=_FIRE_NEXT,
)

_alpha_c = N * (N - _ROOT - 1) / ((N - 2) * (N - 1))
CRITICAL_ALPHA = _record(
    "homogeneous/critical-alpha",
    _CRITICAL,
    _alpha_c,
    "Eq. 75",
    steps=(
        _solved(SECOND_GENERATION, _alpha_c),
        Step(
            "Multiplied out, this is Eq. 75.", _alpha_c, (N**2 - N * _ROOT - N) / (N**2 - 3 * N + 2)
        ),
    ),
    meaning=_MEAN_IS_1,
)

CRITICAL_SCALING = _record(
    "homogeneous/critical-scaling",
    r"\alpha_c \ (N \to \infty)",
    1 - N ** Rational(-1, 2),
    "below Eq. 75",
    steps=(
        Step(
            "The distance of Eq. 75 from 1 is a ratio of powers of √(N − 1).",
            1 - CRITICAL_ALPHA.expression,
            (_ROOT - 1) / (N - 1 + _ROOT),
            uses=(CRITICAL_ALPHA,),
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
NO_SELF_SECOND_GENERATION = _record(
    "no-self/second-generation",
    _SECOND,
    _no_self_second,
    "above Eq. 76",
    (N >= 2, *COUPLING),
    steps=(
        *_second_generation(WITHOUT_SELF, _no_self_second),
        Step(
            "Weights α/N, in place of the α/(N − 1) of Sec. V A, give the printed form.",
            (N - 1) * WEIGHT * no_self_volume(N - 2, 1, WEIGHT) / no_self_volume(N - 1, 1, WEIGHT),
            _printed_second,
        ),
    ),
    printed=_printed_second,
    meaning=_FIRE_NEXT,
)

_no_self_alpha_c = (N - 1) * (N - _ROOT - 2) / (N**2 - 5 * N + 5)
NO_SELF_CRITICAL_ALPHA = _record(
    "no-self/critical-alpha",
    _CRITICAL,
    _no_self_alpha_c,
    "Eq. 76",
    steps=(
        _solved(NO_SELF_SECOND_GENERATION, _no_self_alpha_c),
        Step(
            "With weights α/N the mean is 1 at this coupling, which has N − 2 where Eq. 76 has"
            " N − 1.",
            _printed_second.xreplace({alpha: _rescaled}),
            S.One,
            definitions=(Definition(_rescaled, N * (N - 2 - _ROOT) / (N**2 - 5 * N + 5)),),
        ),
    ),
    printed=(N**2 - N * sqrt(N - 1) - N) / (N**2 - 5 * N + 5),
    meaning=_MEAN_IS_1,
)
