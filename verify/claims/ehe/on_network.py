"""The EHE claims that apply to a user's network."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from numerics.ehe.dynamics.enumeration import MAX_COVARIANCE_STATES, lattice_of
from numerics.ehe.general import EHE
from numerics.ehe.theory.general.floats import float_theory
from numerics.errors import TooLarge
from numerics.networks.network import Network
from numerics.parameters import as_text
from verify.checks.claims import holds
from verify.claims.ehe.general.exact import on_lattice
from verify.claims.ehe.general.laws import RECORDS, STATEMENTS
from verify.claims.ehe.general.sampled import (
    Run,
    best_start,
    reach_of,
    simulated_law,
    simulated_nodes,
)
from verify.claims.ehe.structure.on_network import structure_claims
from verify.core.claim import Check, Claim

DEFAULT_ALPHA = Fraction(9, 10)
MAX_UNITS = 200_000

_AVALANCHES = 3_000_000
_MOST_ENUMERATED_UNITS = 5
_MOST_ENUMERATED_STATES = 300_000
_LEAST_SPREAD = 1e-3  # further spikes for each avalanche, below which too few would be seen
_STRONGEST_KEPT = 0.999


def claims_for_network(
    network: Network, parameters: Mapping[str, Any]
) -> tuple[list[Claim], list[str]]:
    """The claims, and notes on how the weights were rescaled and on what was left out."""
    if network.symbols:
        return [], ["EHE: symbolic weights cannot be simulated; `verify eval ehe` gives formulas."]
    model, rescaling = _model(network, dict(parameters))
    notes = [rescaling, *model.caveats()]
    checks: dict[str, list[Check]] = {name: [] for name in RECORDS}
    for name, check in _enumerated(model).items():
        checks[name].append(check)
    for name, make in _simulated(model).items():
        try:
            checks[name].append(make())
        except TooLarge as reason:
            notes.append(f"{RECORDS[name].id} is not simulated: {reason}.")
    if not checks["covariances"]:
        notes.append(
            "The covariances are a limit that no short simulation reaches, and are not checked"
            " here; `verify eval ehe variances` and `covariances` give them."
        )
    claims = [
        holds(STATEMENTS[name], RECORDS[name], *found, derived=False)
        for name, found in checks.items()
        if found
    ]
    return [*claims, *structure_claims(model)], [f"EHE: {note}" for note in notes]


def _model(network: Network, given: dict[str, Any]) -> tuple[EHE, str]:
    """Weights stay as they are if they leave room for an input, and no alpha is given."""
    chosen = "as asked"
    if "alpha" not in given:
        thresholds = {name: given[name] for name in given if name == "U"}
        probe = EHE.from_parameters({"network": network, "alpha": 0, **thresholds})
        largest = float((network.incoming / probe.float_thresholds).max())
        if largest <= _STRONGEST_KEPT:
            return EHE.from_parameters({"network": network, **given}), (
                f"The weights are used as read: the largest incoming sum is {largest:.6g} of its"
                " threshold. alpha=VALUE rescales them."
            )
        given, chosen = given | {"alpha": DEFAULT_ALPHA}, "the default; alpha=VALUE sets another"
    model = EHE.from_parameters({"network": network, **given})
    return model, (
        f"The weights are multiplied by {float(model.scale):.6g}, so that the largest incoming sum"
        f" is alpha={as_text(model.alpha)} of its threshold ({chosen})."
    )


def _enumerated(model: EHE) -> dict[str, Check]:
    if model.units <= _MOST_ENUMERATED_UNITS:
        with suppress(TooLarge):
            model = model.replace(u0=model.u0 or model.room / 2)
            lattice = lattice_of(model, model.u0)
            if lattice.U.prod() <= _MOST_ENUMERATED_STATES:
                few = lattice.census.states <= MAX_COVARIANCE_STATES
                names = [name for name in RECORDS if few or name != "covariances"]
                return {name: on_lattice(name, [model]) for name in names}
    return {}


def _simulated(model: EHE) -> dict[str, Callable[[], Check]]:
    """Each maker raises `TooLarge`, with the reason, if its check cannot be made."""

    def runs(profile: str) -> list[Run]:
        return [Run(model, _AVALANCHES * (1 if profile == "quick" else 5))]

    def feasible(diagonal: bool = False) -> None:
        if model.units > MAX_UNITS:
            raise TooLarge(f"results for each node are kept for up to {MAX_UNITS:,} nodes")
        model.sparse()
        theory = float_theory(model)
        theory.starts() if diagonal else theory.rates()

    def nodes(quantity: str) -> Check:
        feasible(diagonal=quantity == "starts")
        if quantity == "participation":
            spread = float_theory(model).participation(best_start(model)).sum() - 1
            if spread < _LEAST_SPREAD:
                raise TooLarge("avalanches hardly ever spread beyond the node that starts them")
        return simulated_nodes(runs, quantity)

    def law(quantity: str) -> Check:
        feasible(diagonal=quantity == "mean-size")
        if model.units == 1:
            raise TooLarge("a single node has only avalanches of size 1")
        if quantity != "mean-size" and reach_of(model, quantity) < 1 + (quantity == "duration"):
            raise TooLarge(f"too many avalanches have to be summed, even for a small {quantity}")
        return simulated_law(runs, quantity)

    return {
        "rates": lambda: nodes("rates"),
        "empty": lambda: nodes("starts"),
        "participation": lambda: nodes("participation"),
        "mean-size": lambda: law("mean-size"),
        "size": lambda: law("size"),
        "duration": lambda: law("duration"),
    }
