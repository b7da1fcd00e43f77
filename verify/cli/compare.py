"""`verify compare`."""

from pathlib import Path
from typing import Any

import click

from verify.cli import options
from verify.cli.reading import network_options, read_files
from verify.cli.run import prepare_folder, present


@click.command("compare", short_help="Judge two models against each other.")
@click.argument("first", metavar="MODEL")
@click.argument("second", metavar="MODEL")
@click.argument("quantity", metavar="QUANTITY")
@options.assignments_argument
@options.assume_option
@options.profile_option
@options.result_options
@network_options
def compare_command(
    first: str,
    second: str,
    quantity: str,
    assignments: dict[str, str],
    assume: tuple[str, ...],
    out: Path | None,
    as_json: bool,
    **run: Any,
) -> int:
    """Judge whether two models have the same QUANTITY, which is a name or a statement.

    \b
      verify compare fast.py plain.py 'P(S=n, T=t)'
      verify compare reed_frost.py branching size p=sigma/N states=N+1

    Each NAME=VALUE goes to every model that has the name, and may be an expression in other
    parameters. Those that are left are searched.
    """
    parameters = read_files(assignments)
    prepare_folder(out)

    from verify.comparing.api import judge_models
    from verify.comparing.question import pose

    question = pose(first, second, quantity, parameters, assume)
    return present(judge_models(question, **run), out, as_json)
