"""`verify network`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from numerics.errors import InputError
from verify.cli import options
from verify.cli.reading import network_options, read_files
from verify.cli.run import print_summary, run_and_write
from verify.cli.terminal import notice, print_json, say

if TYPE_CHECKING:
    from numerics.networks.network import Network


@click.command("network", short_help="Check the theory on your own network.")
@click.argument("file", metavar="FILE")
@options.assignments_argument
@click.option("--describe", is_flag=True, help="Say what the file holds, and check nothing.")
@network_options
@options.profile_option
@options.out_option()
@options.seed_option
@options.jobs_option
@options.json_option
def network_command(
    file: str, assignments: dict[str, str], describe: bool, out: Path, as_json: bool, **run: Any
) -> int:
    """Run every claim that applies to the network in FILE, and write the report.

    FILE is an edge list or a matrix (text, xlsx, Parquet, NumPy, MATLAB, Octave or HDF5),
    GraphML, GML, GEXF, Pajek, Matrix Market, or a zip of The Virtual Brain.
    NAME is a parameter of a network model: alpha, lambda, p, U, u0 or start.

    \b
      verify network connectome.csv --describe
      verify network cortex.mat alpha=0.95 --matrix W --rows target
    """
    if describe and assignments:
        raise InputError("--describe gives the network as read, and takes no parameters")
    network = read_files({"network": file.removeprefix("network=")})["network"]
    facts = _facts(network)
    if describe:
        if as_json:
            print_json(facts | {"labels": network.labels, "notes": network.notes})
        else:
            _print_facts(facts)
        return 0
    from verify.networks.api import claims_on, title

    claims, notes = claims_on(network, assignments)
    for note in notes:
        notice(note)
    notes = [*network.notes, *notes]
    report, content = run_and_write(claims, out, title=title(network), notes=notes, **run)
    if as_json:
        print_json(facts | content)
    else:
        _print_facts(facts)
        say()
        print_summary(report)
    return report.status


def _facts(network: Network) -> dict[str, Any]:
    from scipy.sparse.csgraph import connected_components

    facts = {"nodes": network.size, "edges": network.edges, "repeated_edges": network.repeats}
    if network.symbols:
        return facts | {"symbols": network.symbols, "spectral_radius": None}
    weights = network.weights
    return facts | {
        "self_loops": int((weights.diagonal() > 0).sum()),
        "symmetric": not (weights != weights.T).nnz,
        "strong_components": int(connected_components(weights, connection="strong")[0]),
        "total_weight": float(weights.sum()),
        "largest_incoming_sum": float(network.incoming.max()),
        "largest_outgoing_sum": float(weights.sum(axis=1).max()),
        "spectral_radius": float(f"{network.spectral_radius:.13g}"),
    }


def _print_facts(facts: dict[str, Any]) -> None:
    for name, value in facts.items():
        if isinstance(value, bool):
            value = "yes" if value else "no"
        elif isinstance(value, float):
            value = f"{value:.11g}"
        elif isinstance(value, tuple):
            value = ", ".join(value)
        if value is not None:
            say(f"{name.replace('_', ' '):22}{value}")
