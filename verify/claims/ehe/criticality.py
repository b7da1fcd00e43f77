"""The second generation and the critical coupling."""

from collections.abc import Iterator

from sympy import S, limit, oo

from derivations.ehe import criticality, networks
from derivations.record import Formula
from derivations.symbols import N
from numerics.ehe.models import EHEHomogeneous, EHEModel, EHENoSelf
from numerics.ehe.theory.general import assemblies
from verify.checks.cases import Cases
from verify.checks.claims import holds, with_erratum
from verify.checks.subject import Subject
from verify.checks.symbolic import AtFixedSizes, Equation, Identity
from verify.core.claim import Finding
from verify.core.evidence import Counterexample

_FROM_AVALANCHES = "the mean over all detailed avalanches of Eq. 19"


def _distances_from_1(formula: Formula) -> Iterator[Equation]:
    """Both tend to 1 or neither does, so it is their distances from 1 that are compared."""
    claimed, actual = formula.expression, criticality.CRITICAL_ALPHA.expression
    values = (str(side.subs(N, 10**4).evalf(6)) for side in (claimed, actual))
    command = "verify eval ehe-homogeneous critical-alpha N=10000"
    shown = Counterexample({"N": "10000"}, next(values), next(values), command)
    yield Equation({}, S.One, limit((1 - actual) / (1 - claimed), N, oo), shown=shown)


def _critical(formula: Formula, model: type[EHEModel]) -> Subject:
    def at(*sizes: int) -> list[EHEModel]:
        return [model.from_parameters({"N": size, "alpha": 0}) for size in sizes]

    # Enumeration reaches the root where it is rational, which is where N − 1 is a square.
    cases = Cases(at(3, 4, 5), at(17, 1000, 10**6), full=Cases(small=at(10)))
    return Subject(formula, model, "critical-alpha", own_cases=cases)


_scaling = criticality.CRITICAL_SCALING

CLAIMS = (
    holds(
        "The mean size of the second generation on the homogeneous network.",
        Subject(criticality.SECOND_GENERATION, EHEHomogeneous, "second-generation"),
        AtFixedSizes(
            criticality.SECOND_GENERATION,
            _FROM_AVALANCHES,
            lambda N: assemblies.second_generation_mean(networks.homogeneous(N)),
            (2, 3, 4),
        ),
    ),
    holds(
        "The coupling at which the homogeneous network's second generation has mean 1.",
        _critical(criticality.CRITICAL_ALPHA, EHEHomogeneous),
    ),
    *with_erratum(
        "The homogeneous network's critical coupling approaches 1 as 1 − 1/√N.",
        _scaling,
        Identity(
            "As N grows, the distance of Eq. 75 from 1, over that of this form, tends to 1.",
            _distances_from_1,
            _scaling,
        ),
        fault="As printed, the critical coupling of Eq. 75 scales as (1 − 1/√N)/N. That is true of"
        " the single weight α/N, not of α.",
        printed=[({"N": 100}, "9/1000")],
        finding=Finding.SLIP,
    ),
    *with_erratum(
        "The mean size of the second generation without self-weights, for the weights α/(N − 1)"
        " of Sec. V A.",
        Subject(criticality.NO_SELF_SECOND_GENERATION, EHENoSelf, "second-generation"),
        fault="The second generation's mean without self-weights is right for the weights α/N that"
        " its derivation uses. The text refers it to the network of Sec. V A, whose weights are"
        " α/(N − 1).",
        printed=[({"N": 6, "alpha": "3/5"}, "35/66")],
        further=[
            AtFixedSizes(
                criticality.NO_SELF_SECOND_GENERATION,
                _FROM_AVALANCHES,
                lambda N: assemblies.second_generation_mean(networks.no_self(N)),
                (2, 3, 4),
            )
        ],
        finding=Finding.SLIP,
    ),
    *with_erratum(
        "The coupling at which the second generation has mean 1, without self-weights and for"
        " weights α/(N − 1).",
        _critical(criticality.NO_SELF_CRITICAL_ALPHA, EHENoSelf),
        fault="The critical coupling without self-weights fits neither α/(N − 1) nor α/N as the"
        " weight: at N = 10 it exceeds 1. For α/N, the −N in its numerator should be −2N.",
        printed=[({"N": 10}, "12/11")],
        finding=Finding.ERROR,
    ),
)
