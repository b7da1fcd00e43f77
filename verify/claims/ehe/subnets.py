"""Two coupled subnetworks."""

from collections.abc import Iterator
from fractions import Fraction

from sympy import binomial, cancel

from derivations.ehe import networks, subnets
from derivations.record import Formula
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import beta
from numerics.ehe.models import EHETwoSubnets
from numerics.ehe.theory.general import assemblies
from verify.checks.cases import Cases, Trial
from verify.checks.claims import holds
from verify.checks.subject import Subject
from verify.checks.symbolic import Equation, Identity
from verify.claims.ehe.general.exact import from_assemblies
from verify.core.claim import Finding


def _limits(formula: Formula) -> Iterator[Equation]:
    for Ns in (1, 2, 3):
        for n in range(1, 2 * Ns + 1):
            fixed = {"Ns": Ns, "n": n}
            limit = cancel(subnets.TWO_SUBNETS.at(**fixed)).subs(beta, 0)
            yield Equation(fixed, formula.at(**fixed), limit)


def _compositions(formula: Formula) -> Iterator[Equation]:
    for Ns in (1, 2):
        for n in range(1, 2 * Ns + 1):
            weights, counts = networks.two_subnets(Ns), range(max(0, n - Ns), min(n, Ns) + 1)
            terms = {
                k: binomial(Ns, k)
                * binomial(Ns, n - k)
                * assemblies.assembly_probability(weights, [*range(k), *range(Ns, Ns + n - k)])
                for k in counts
            }
            for k, term in terms.items():
                fixed = {"Ns": Ns, "n": n, "k": k}
                yield Equation(fixed, formula.at(**fixed), term / sum(terms.values()))


def _sizes(model: EHETwoSubnets) -> list[dict[str, int]]:
    every = range(1, model.units + 1)
    return [{"n": n} for n in (every if model.Ns <= 4 else (1, model.Ns - 3, model.units - 1))]


_PAIR = EHETwoSubnets(6, Fraction(4, 5), Fraction(1, 10))

CLAIMS = (
    holds(
        "The law of avalanche sizes on two coupled subnetworks.",
        Subject(subnets.TWO_SUBNETS, EHETwoSubnets, "size", where=lambda model: model.beta > 0),
        from_assemblies(subnets.TWO_SUBNETS, networks.two_subnets, range(1, 3), "Ns"),
    ),
    holds(
        "Given an avalanche's size, how many of its units lie in the first subnetwork.",
        Subject(subnets.COMPOSITION, EHETwoSubnets, "composition", lambda m: m.beta > 0, _sizes),
        Identity(
            "Equal to the share of Eq. 20 in each composition, as an identity at Ns = 1, 2.",
            _compositions,
            subnets.COMPOSITION,
        ),
    ),
    holds(
        "At beta = 0, where Eq. 77 is 0/0, the Abelian law of one subnetwork holds.",
        Subject(subnets.UNCOUPLED, EHETwoSubnets, "size", where=lambda model: model.beta == 0),
        Identity(
            "Equal to the limit of Eq. 77 as beta tends to 0, as an identity at Ns = 1, 2, 3.",
            _limits,
            subnets.UNCOUPLED,
        ),
    ),
    holds(
        "Durations on two coupled subnetworks follow Eq. 19, summed over how many units of each"
        " subnetwork fire in each generation.",
        Subject(None, EHETwoSubnets, "duration", own_cases=Cases(trials=[Trial(_PAIR, 10**6)])),
        id="ehe/two-subnets/duration",
        source=Source(SCHUENEMANN, "derived here from Eq. 19"),
        finding=Finding.NEW,
    ),
)
