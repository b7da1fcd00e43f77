"""Options and arguments that mean the same in every command."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from numerics.errors import InputError, TooLarge, excerpt
from numerics.parameters import JOBS, MAX_POINTS, SEED, Kind, Whole

Decorator = Callable[[Any], Any]

LATEST = "reports/latest"


def together(*options: Decorator) -> Decorator:
    """Several options as one decorator, in the order in which the help lists them."""

    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def reading(kind: Kind) -> Callable[[click.Context, click.Parameter, Any], Any]:
    """A callback that reads an option exactly, so that `1e6` works."""
    return lambda context, option, value: (
        None if value is None else kind.read(value, option.opts[0])
    )


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
seed_option = click.option(
    "--seed", default="0", metavar="SEED", callback=reading(SEED), help="Random seed.  [default: 0]"
)
jobs_option = click.option(
    "--jobs", metavar="COUNT", callback=reading(JOBS), help="Threads.  [default: every core]"
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Simulate on the Dask cluster at tcp://HOST:PORT."
)
resume_option = click.option(
    "--resume", is_flag=True, help="Go on from the checkpoint that a broken run left under --out."
)
assume_option = click.option(
    "--assume", multiple=True, metavar="'CONDITION'", help="Claim it only where this holds."
)
profile_option = click.option(
    "--profile",
    type=click.Choice(["quick", "full"]),
    default="quick",
    show_default=True,
    help="How many cases and avalanches to test.",
)
assignments_argument = click.argument(
    "assignments",
    nargs=-1,
    metavar="[NAME=VALUE]...",
    callback=lambda context, argument, words: read_assignments(words),
)


def out_option(
    default: str | None = LATEST, help: str = "Folder for the files written."
) -> Decorator:
    return click.option(
        "--out",
        type=click.Path(path_type=Path),
        default=default,
        show_default=True,
        metavar="DIR",
        help=help,
    )


result_options = together(out_option(None), seed_option, jobs_option, json_option)
"""For a command that writes files only if it is given --out."""


def read_assignments(words: Sequence[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for word in words:
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals and value):
            raise InputError(f"write a parameter as name=value with no spaces, not {excerpt(word)}")
        if name in values:
            raise InputError(f"{excerpt(name)} is given twice")
        values[name] = value
    return values


def read_points(text: str) -> list[int]:
    """`1:10,500` is 1 to 10, both included, and 500."""
    spans = []
    for part in text.split(","):
        ends = [int(Whole(0).read(end, "a point in --at")) for end in part.split(":")]
        if len(ends) > 2 or ends[0] > ends[-1]:
            raise InputError(f"a range in --at is FIRST:LAST in that order, not {excerpt(part)}")
        spans.append(range(ends[0], ends[-1] + 1))
    if sum(map(len, spans)) > MAX_POINTS:
        raise TooLarge(f"--at takes up to {MAX_POINTS:,} points")
    return list(dict.fromkeys(point for span in spans for point in span))
