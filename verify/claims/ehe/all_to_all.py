"""Sizes and durations on the two all-to-all networks."""

from collections.abc import Callable
from fractions import Fraction

from sympy import Matrix

from derivations.ehe import all_to_all, durations, networks
from derivations.record import Formula
from numerics.ehe.models import EHEHomogeneous, EHEModel, EHENoSelf
from numerics.ehe.theory.general import assemblies
from numerics.evaluation.derived import MeanOf
from verify.checks.cases import Cases, Trial
from verify.checks.claims import holds
from verify.checks.comparison import SameAs
from verify.checks.statistical.simulated import Simulated
from verify.checks.subject import Subject, predicted
from verify.checks.symbolic import AtFixedSizes
from verify.claims.ehe.general.exact import from_assemblies
from verify.core.claim import Claim, Finding


def _claims(
    network: str,
    model: type[EHEModel],
    matrix: Callable[[int], Matrix],
    size: Formula,
    mean: Formula,
    duration: Formula,
) -> list[Claim]:
    mean_subject = Subject(mean, model, "mean-size")
    return [
        holds(
            f"The law of avalanche sizes on {network}.",
            Subject(size, model, "size"),
            from_assemblies(size, matrix, range(2, 6)),
        ),
        holds(
            f"The mean avalanche size on {network}.",
            mean_subject,
            SameAs(
                mean_subject, "the mean of the size law", lambda case: MeanOf(predicted(case.model))
            ),
        ),
        holds(
            f"The law of durations on {network}: given its size, an avalanche lasts as many"
            " generations as a uniform random rooted tree has levels.",
            Subject(duration, model, "duration"),
            AtFixedSizes(
                duration,
                "Eq. 19 summed over all detailed avalanches",
                lambda N: assemblies.duration_law(matrix(N)),
                quick=(2, 3, 4),
                full=(5,),
            ),
            finding=Finding.NEW,
        ),
    ]


def _abelian_trial(id: str, statement: str, trial: Trial, from_rest: bool = False) -> Claim:
    subject = Subject(all_to_all.ABELIAN, EHEHomogeneous, "size", own_cases=Cases(trials=[trial]))
    check = Simulated(subject, lambda model, cap: model.simulator(cap, from_rest=from_rest))
    return holds(statement, subject, check, id=f"ehe/homogeneous/{id}", derived=False)


CLAIMS = (
    *_claims(
        "the homogeneous network",
        EHEHomogeneous,
        networks.homogeneous,
        all_to_all.ABELIAN,
        all_to_all.ABELIAN_MEAN,
        durations.HOMOGENEOUS_DURATION,
    ),
    _abelian_trial(
        "from-rest",
        "A network that starts at rest settles to the Abelian law.",
        Trial(EHEHomogeneous(20, Fraction("0.9")), 10**6),
        from_rest=True,
    ),
    _abelian_trial(
        "small-input",
        "The Abelian law holds for a small input too, where avalanches are strongly correlated.",
        Trial(EHEHomogeneous(20, Fraction("0.95"), u0=Fraction("0.0028")), 4 * 10**5),
    ),
    *_claims(
        "the all-to-all network without self-weights",
        EHENoSelf,
        networks.no_self,
        all_to_all.NO_SELF,
        all_to_all.NO_SELF_MEAN,
        durations.NO_SELF_DURATION,
    ),
)
