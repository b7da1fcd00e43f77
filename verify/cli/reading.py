"""Options that say how to read a file of samples."""

from collections.abc import Callable
from typing import Any

import click

_OPTIONS = (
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
        type=click.Choice(["point", "comma"], case_sensitive=False),
        help="The decimal mark, where a number like 1,234 leaves it open.",
    ),
)


def sample_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add `column`, `histogram` and `decimal`, to be passed on to `read_samples`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
