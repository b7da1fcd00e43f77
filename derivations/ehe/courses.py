"""Size and duration together on the two all-to-all networks, and the mean shape."""

from dataclasses import replace

from sympy import Function, Piecewise, Sum

from derivations.ehe import all_to_all
from derivations.ehe.durations import COUNTING, JOINT, SOURCE, TREES_BY_LEVELS, by_trees, size_at
from derivations.forests import MARKED, WAYS
from derivations.record import Formula, Step
from derivations.symbols import N, alpha, i, n, t

_joint = Function("J")


def _records(size: Formula) -> tuple[Formula, Formula, Formula]:
    network = size.id.removesuffix("/size")
    joint = Formula(
        f"{network}/joint",
        "P(S = n, T = t)",
        JOINT,
        SOURCE,
        size.domain,
        variable=n,
        definitions=(*size.called(size_at(n)), TREES_BY_LEVELS),
        steps=(
            COUNTING[0],
            Step(
                "Multiply the size law by the share of the trees that have exactly t levels. They"
                " follow from c, as in the law of durations.",
                by_trees(0),
                JOINT,
                tuple({n: 4, t: levels} for levels in range(1, 5)),
                "the exponential formula",
                definitions=(WAYS,),
                uses=(size,),
            ),
        ),
    )
    lasts = Sum(_joint(n, t), (n, t, N))
    mean_size = Sum(n * _joint(n, t), (n, t, N)) / lasts
    shape = Sum(by_trees(i), (n, t, N)) / lasts
    area = Step(
        "Weighting the joint law J by the size, and dividing by the chance of the duration, gives"
        " the area under the mean shape.",
        mean_size,
        Sum(shape, (i, 1, t)),
        [{N: 4, t: 3}],
        "the linearity of the mean",
        definitions=(WAYS,),
        uses=(joint,),
    )
    by_duration = Formula(
        f"{network}/size-by-duration",
        r"\mathrm{E}[S \mid T = t]",
        mean_size,
        SOURCE,
        (alpha > 0, *(condition.subs(n, t) for condition in size.domain)),
        variable=t,
        definitions=joint.called(_joint(n, t)),
        steps=(area,),
    )
    mean_shape = replace(
        by_duration,
        id=f"{network}/shape",
        label=r"\mathrm{E}[Z(i) \mid T = t]",
        expression=Piecewise((0, i > t), (shape, True)),
        definitions=(*by_duration.definitions, WAYS),
        steps=(MARKED, area),
    )
    return joint, by_duration, mean_shape


HOMOGENEOUS, NO_SELF = _records(all_to_all.ABELIAN), _records(all_to_all.NO_SELF)
HOMOGENEOUS_JOINT, HOMOGENEOUS_SIZE_BY_DURATION, HOMOGENEOUS_SHAPE = HOMOGENEOUS
NO_SELF_JOINT, NO_SELF_SIZE_BY_DURATION, NO_SELF_SHAPE = NO_SELF
