"""The theory of any network, and the laws that it adds to the named ones."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from derivations.ehe import general as records
from derivations.ehe import networks
from derivations.ehe.chain_durations import LINE_DURATION, RING_DURATION
from derivations.record import Formula
from derivations.sources import SCHUENEMANN, Source
from numerics.ehe.models import EHELine, EHEModel, EHERing, EHETorus, EHETwoSubnets
from numerics.ehe.theory.general import assemblies
from verify.checks.cases import Cases
from verify.checks.claims import erratum, holds
from verify.checks.comparison import Enumerated, SameInEveryArithmetic
from verify.checks.computed import Computed
from verify.checks.subject import Subject
from verify.checks.symbolic import AtFixedSizes, Steps
from verify.claims.ehe.general.cases import EXAMPLE, random_model
from verify.claims.ehe.general.exact import as_evaluated, on_lattice, symbolic_matrices
from verify.claims.ehe.general.in_symbols import in_symbols
from verify.claims.ehe.general.sampled import (
    Run,
    simulated_law,
    simulated_nodes,
    simulated_variances,
)
from verify.core.claim import Check, Claim, Finding, Profile

STATEMENTS = {
    "rates": "The firing rates are M times those of the uncoupled units.",
    "covariances": "The long-run covariances of the spike counts are M X₀ Mᵀ.",
    "participation": "The probability that unit i takes part in an avalanche that k starts.",
    "starts": "The share of the avalanches that unit k starts, on any network.",
    "mean-size-from": "The mean size of the avalanches that unit k starts, on any network.",
    "mean-size": "The mean size weights each starting unit by how often it starts an avalanche.",
    "empty": "The probability that an input starts no avalanche.",
    "avalanche": "The probability of one avalanche from unit k, generation by generation.",
    "assembly": "The probability that an avalanche from unit k fires exactly the set I.",
    "size": "The law of avalanche sizes on any network.",
    "duration": "The law of avalanche durations on any network.",
    "second-generation": "The mean size of the second generation on any network.",
}
RECORDS: dict[str, Formula] = {
    name: getattr(records, name.upper().replace("-", "_")) for name in STATEMENTS
}


@cache
def _large(profile: Profile) -> Sequence[Run]:
    if profile == "quick":
        return [Run(random_model(150, 4, "0.8"), 200_000)]
    return [
        Run(random_model(300, 5, "0.9"), 3_000_000),
        Run(random_model(2000, 3, "0.97", even=True), 3_000_000),
        Run(random_model(20, 20, "0.95", even=True), 3_000_000),
    ]


@cache
def _small(profile: Profile) -> Sequence[Run]:
    """Where the whole of each law is quickly found."""
    quick = [Run(random_model(7, 4, "0.8"), 200_000)]
    return quick if profile == "quick" else [*quick, Run(random_model(60, 2, "0.9"), 3_000_000)]


@cache
def _windows(profile: Profile) -> Sequence[Run]:
    return [] if profile == "quick" else [Run(random_model(5, 2, "0.6", even=True), 20_000)]


def _sizes(profile: Profile) -> Sequence[Run]:
    return _small(profile) if profile == "quick" else _large(profile)


def _holds(
    quantity: str, *further: Check, covers: Sequence[str] = (), finding: Finding | None = None
) -> Claim:
    formula = RECORDS[quantity]
    checks = (Steps(formula, symbolic_matrices), on_lattice(quantity), *further)
    return holds(STATEMENTS[quantity], formula, *checks, covers=covers, finding=finding)


def _named(model: type[EHEModel], quantity: str, *points: tuple[Any, ...]) -> tuple[Check, Check]:
    """What the general theory gives equals the network's own enumeration, in float64 too."""
    models = [model(*point) for point in points]
    subject = Subject(None, model, quantity, own_cases=Cases(models, models))
    return Enumerated(subject), SameInEveryArithmetic(subject)


_SUBNETS = (1, "1/5", "3/5"), (2, 0, 0), (2, "2/3", 0), (2, 0, "2/3"), (2, "2/7", "4/7")
_ONE_OF_EACH = {EHETwoSubnets: (2, "1/2", "1/4"), EHERing: (5, "2/3"), EHELine: (4, "4/5")}
_NAMED = (
    _named(EHETwoSubnets, "duration", *_SUBNETS, (2, "1/2", "1/4"), (3, "3/4", 0)),
    *(
        _named(model, quantity, point)
        for model, point in _ONE_OF_EACH.items()
        for quantity in ("second-generation", "volume")
    ),
    *(_named(EHETorus, quantity, (3, 1, "8/9")) for quantity in ("size", "volume")),
)


def _chain_durations(formula: Formula, model: type[EHEModel], name: str, sizes: range) -> Claim:
    matrix = getattr(networks, name)
    other = "Eq. 19 summed over all avalanches"
    return holds(
        f"The law of avalanche durations on the {name}.",
        Subject(formula, model, "duration"),
        AtFixedSizes(formula, other, lambda N: assemblies.duration_law(matrix(N)), sizes),
        finding=Finding.NEW,
    )


CLAIMS = (
    _holds(
        "rates",
        as_evaluated("rates"),
        simulated_nodes(_large, "rates"),
        covers=("Eq. 46", "Eq. 47", "Theorem D.1"),
    ),
    _holds(
        "covariances",
        as_evaluated("covariances", {"node": "1"}),
        as_evaluated("variances"),
        simulated_variances(_windows),
        covers=("Eq. 49", "Eq. 50", "Theorem D.2"),
    ),
    erratum(
        "The covariances of the spike counts are printed as Mᵀ X₀ M, where M X₀ Mᵀ holds. The"
        " order does not matter if W is symmetric.",
        records.COVARIANCES,
        on_lattice("covariances"),
        printed=[({"model": EXAMPLE, "entry": (0, 0)}, "4203/1345600")],
        covers=("Eq. 50", "Theorem D.2"),
        finding=Finding.ERROR,
    ),
    _holds(
        "participation",
        as_evaluated("participation", {}, {"start": "1"}),
        simulated_nodes(_large, "participation"),
        covers=("Eq. 48", "Theorem D.1"),
    ),
    _holds("starts", as_evaluated("starts")),
    _holds("mean-size-from", as_evaluated("mean-size-from"), covers=("Eq. 15",)),
    _holds("mean-size", as_evaluated("mean-size"), simulated_law(_large, "mean-size")),
    erratum(
        "As printed, the mean size weights each starting unit k by its chance of an input alone,"
        " and not by how often it starts an avalanche. That is right if M has equal entries on its"
        " diagonal, as on the ring and the grid.",
        records.MEAN_SIZE,
        on_lattice("mean-size"),
        printed=[({"model": EXAMPLE}, "661/400")],
        finding=Finding.ERROR,
    ),
    _holds(
        "empty",
        as_evaluated("empty"),
        as_evaluated("volume"),
        simulated_nodes(_large, "starts"),
        covers=("Lemma F.1", "Proposition F.2"),
    ),
    _holds(
        "avalanche",
        as_evaluated("avalanche", {"generations": "1/0,2"}, {"generations": "0/1/2"}),
        covers=("Eq. 64", "Theorem F.3"),
    ),
    _holds(
        "assembly",
        as_evaluated("assembly", {"units": "0,1"}, {"units": "0,1,2", "start": "1"}),
        Computed(partial(in_symbols, records.ASSEMBLY)),
        covers=("Eq. 65", "Theorem F.4"),
    ),
    _holds("size", as_evaluated("size"), simulated_law(_sizes, "size")),
    _holds("duration", as_evaluated("duration"), simulated_law(_small, "duration")),
    _holds("second-generation", as_evaluated("second-generation"), finding=Finding.NEW),
    holds(
        "Eqs. 18–20 also give the quantities that have no closed form on two subnetworks, the"
        " ring, the line and the grid.",
        Source(SCHUENEMANN, "Eq. 18–20"),
        *(check for pair in _NAMED for check in pair),
        id="ehe/general/named-networks",
    ),
    _chain_durations(RING_DURATION, EHERing, "ring", range(3, 5)),
    _chain_durations(LINE_DURATION, EHELine, "line", range(2, 4)),
)
