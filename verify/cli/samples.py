"""`verify samples`."""

from pathlib import Path
from typing import Any

import click

from verify.cli import options
from verify.cli.reading import network_options_beside_sample, read_files, sample_options
from verify.cli.run import prepare_folder, present


@click.command("samples", short_help="Judge avalanches from your own simulator.")
@click.argument("model_name", metavar="MODEL")
@click.argument("quantity", metavar="QUANTITY")
@click.argument("file", metavar="FILE")
@options.assignments_argument
@click.option(
    "--tolerance",
    default="0.05",
    show_default=True,
    metavar="GAP",
    help="The coarsest resolution that still counts as agreement.",
)
@click.option("--independent", is_flag=True, help="The values are known to be independent.")
@click.option(
    "--set-zeros-aside", is_flag=True, help="Leave out zeros: inputs that started no avalanche."
)
@click.option(
    "--cap", metavar="SIZE", help="The run was cut off here: values at or above it are censored."
)
@sample_options
@click.option("--size-column", metavar="NAME", help="With durations: a name, or a number from 1.")
@click.option("--duration-column", metavar="NAME", help="With sizes: a name, or a number from 1.")
@options.result_options
@network_options_beside_sample
def samples_command(
    model_name: str,
    quantity: str,
    file: str,
    assignments: dict[str, str],
    out: Path | None,
    as_json: bool,
    **settings: Any,
) -> int:
    """Judge the sizes or durations in FILE (- for standard input) against a law or a statement.

    \b
      verify samples ehe-homogeneous size sizes.txt N=100 alpha=0.9
      verify samples ehe-torus mean-size histogram.csv L=50 l=3 alpha=0.985
      verify samples ehe-homogeneous 'E[S|T=t]' run.csv N=100 alpha=0.9

    Where the exact values are out of reach, our own simulator stands in, with --seed and --jobs.
    """
    from verify.samples.api import check_samples
    from verify.samples.posed import Posed

    posed = Posed.of(model_name, quantity, read_files(assignments))
    prepare_folder(out)
    judgement = check_samples(posed.model, quantity, file, **settings, **posed.pins)
    return present(judgement, out, as_json)
