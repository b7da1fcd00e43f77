"""Options that say how to read a file of samples or a network."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import click

from verify.cli.options import Decorator, together
from verify.cli.terminal import notice


def network_reading() -> dict[str, Any]:
    """The network options that this command line gives, such as `rows`."""
    return click.get_current_context().meta.setdefault("network reading", {})


def read_files(values: Mapping[str, Any]) -> dict[str, Any]:
    """`with_files` under the network options. It says on standard error how a network was read."""
    from verify.readers.parameters import network_notes, with_files

    values = with_files(values, **network_reading())
    for note in network_notes(values):
        notice(note)
    return values


def _keep(context: click.Context, option: click.Parameter, value: object) -> None:
    if value is not None:
        network_reading()[str(option.name)] = value


def _one_of(*words: str) -> click.Choice:
    return click.Choice(words, case_sensitive=False)


def _file_options(option: Callable[..., Decorator]) -> Decorator:
    return together(
        option(
            "--sheet",
            metavar="NAME",
            help="The sheet of a workbook: its name, or its number from 1.",
        ),
        option(
            "--delimiter",
            type=_one_of("comma", "semicolon", "tab", "bar", "space"),
            help="What parts the cells, where two marks would fit.",
        ),
    )


sample_options = together(
    click.option(
        "--column",
        metavar="NAME",
        help="The column or array with the values: its name, or its number from 1.",
    ),
    click.option(
        "--histogram/--no-histogram",
        default=None,
        help="Whether rows are values with their counts.  [default: as the header says]",
    ),
    click.option(
        "--decimal",
        type=_one_of("point", "comma"),
        help="The decimal mark, where a number like 1,234 leaves it open.",
    ),
    click.option(
        "--header/--no-header",
        default=None,
        help="Whether the sample's first row is a header, where it could be data.",
    ),
    _file_options(click.option),
)
"""The command passes these on to `read_samples`."""

_option = partial(click.option, default=None, expose_value=False, callback=_keep)

network_options_beside_sample = together(
    _option(
        "--rows",
        type=_one_of("source", "target"),
        help="Which end of an edge a matrix has in its rows.  [default: source]",
    ),
    _option(
        "--layout",
        type=_one_of("matrix", "edges", "adjacency"),
        help="What a table is, where it could be either.",
    ),
    _option(
        "--matrix",
        metavar="NAME",
        help="The array to read, of several. NAME:2 is the second of a stack.",
    ),
    _option("--source", metavar="NAME", help="The column of sources: a name, or a number from 1."),
    _option("--target", metavar="NAME", help="The column of targets: a name, or a number from 1."),
    _option(
        "--weight",
        metavar="NAME",
        help="The column or attribute with the weights: a name, a number from 1, or none.",
    ),
    _option("--undirected", is_flag=True, help="Each edge stands for both directions."),
    _option("--header-row/--no-header-row", help="Whether a network's first row is a header."),
    _option(
        "--negative", type=_one_of("zero", "abs"), help="Drop negative weights, or their sign."
    ),
    _option("--missing", type=_one_of("zero"), help="Read an empty or NaN weight as no edge."),
    _option(
        "--weight-decimal",
        type=_one_of("point", "comma"),
        help="The decimal mark of the weights, where 1,234 leaves it open.",
    ),
    _option("--symbolic", is_flag=True, help="Weights may be names, such as a or w_12/2."),
)
"""`--sheet` and `--delimiter` are then the sample's; the network's go with its path."""

network_options = together(network_options_beside_sample, _file_options(_option))
"""They reach `read_files`, and are no arguments of the command."""
