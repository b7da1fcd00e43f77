"""Every claim that applies to a user's network."""

import os
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from numerics.errors import InputError, unknown_name
from numerics.family import Family, families, loaded
from numerics.networks.network import Network
from numerics.networks.parameters import NETWORK
from verify.core.claim import Claim, Profile
from verify.readers.networks.draft import Options
from verify.readers.parameters import with_files
from verify.running.results import Report
from verify.running.runner import run_claims


def check_network(
    network: Network | str | os.PathLike[str] | Any,
    *,
    profile: Profile = "quick",
    seed: int = 0,
    jobs: int | None = None,
    **parameters: Any,
) -> Report:
    """Check the theory of each network model against its dynamics on one network.

    Parameters
    ----------
    network
        A file, a `Network`, a square array, a SciPy sparse matrix or a networkx graph.
    profile
        "quick", or "full" for more cases and larger samples.
    seed
        The seed of every random choice.
    jobs
        The number of cores to use, by default all.
    **parameters
        The models' parameters (`alpha`, `lambda_`, `p`, `U`, `u0`, `start`), and the options
        of `read_network`, such as `rows`.

    Returns
    -------
    Report
        Its `notes` say how the network was read and rescaled.

    Raises
    ------
    InputError
        If the network cannot be read, a parameter is unknown, or no claim applies.

    Examples
    --------
    >>> import verify
    >>> verify.check_network([[0, 0.5], [0.25, 0]]).status
    0
    """
    reading = {f.name: parameters.pop(f.name) for f in fields(Options) if f.name in parameters}
    read = Network.of(with_files({"network": network}, **reading)["network"])
    claims, notes = claims_on(read, parameters)
    return run_claims(claims, profile, seed, jobs, title=title(read), notes=[*read.notes, *notes])


def claims_on(network: Network, parameters: Mapping[str, Any]) -> tuple[list[Claim], list[str]]:
    """The claims of every family, and notes on rescaling and on what does not apply."""
    takes = {family.name: _parameters_of(family) for family in families() if family.network_claims}
    known = dict.fromkeys(name for names in takes.values() for name in names)
    given = {name.rstrip("_"): value for name, value in parameters.items()}
    for name in given:
        if name not in known:
            raise unknown_name("parameter", name, known)
    network.require_numbers()
    claims, notes = [], []
    for family in (family for family in families() if family.name in takes):
        own = {name: value for name, value in given.items() if name in takes[family.name]}
        found, remarks = loaded(family.network_claims)(network, own)
        claims += found
        notes += remarks
    if not claims:
        raise InputError(" ".join([f"no claim applies to {network}.", *notes]))
    return claims, list(dict.fromkeys(notes))


def title(network: Network) -> str:
    return f"Avalanches on {os.path.basename(network.name)}, checked"


def _parameters_of(family: Family) -> list[str]:
    """Those of its models that take a network, but for the network itself."""
    declared = (model.declared() for model in loaded(family.models))
    on_network = [specs for specs in declared if any(s.kind is NETWORK for s in specs.values())]
    return [name for specs in on_network for name in specs if specs[name].kind is not NETWORK]
