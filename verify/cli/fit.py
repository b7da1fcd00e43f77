"""`verify fit`."""

import json
from pathlib import Path
from typing import Any

import click

from numerics.parameters import Whole
from verify.cli import options
from verify.cli.reading import sample_options
from verify.cli.run import prepare_folder
from verify.cli.terminal import Bar, notice, print_json, print_table, say


@click.command("fit", short_help="Fit a power law to a sample, and compare other laws.")
@click.argument("file", metavar="FILE")
@click.option("--xmin", metavar="A", help="Smallest value fitted.  [default: search for it]")
@click.option("--xmax", metavar="B", help="Largest value fitted; the law is truncated there.")
@click.option("--continuous", is_flag=True, help="Fit a density, even to whole numbers.")
@click.option(
    "--bootstrap",
    default="0",
    metavar="COUNT",
    callback=options.reading(Whole(0, 10**6)),
    help="Replicates for the exponent's interval and the p-value; 1000 give p to ±0.016.",
)
@sample_options
@options.result_options
def fit_command(file: str, out: Path | None, as_json: bool, **settings: Any) -> None:
    """Fit a power law to the values in FILE (- for standard input) by maximum likelihood.

    With --out, also write the plot fit.svg and the result fit.json.

    \b
      verify fit sizes.csv --bootstrap 1000
      verify fit sizes.csv --xmin 170 --xmax 1700 --out fit
    """
    from numerics.files import write_together
    from verify.fitting.api import fit
    from verify.fitting.result import COLUMNS, READING, comparison_rows, plot

    prepare_folder(out)
    with Bar("replicates", settings["bootstrap"]) as bar:
        result = fit(file, progress=bar.advance, **settings)
    for note in result.notes:
        notice(note)
    if as_json:
        print_json(result.to_json())
    else:
        say(f"{result}\n")
        print_table(COLUMNS, comparison_rows(result))
        say(f"\n{READING}")
    if out:
        texts = {
            out / "fit.svg": plot(result),
            out / "fit.json": json.dumps(result.to_json(), indent=1),
        }
        write_together(texts)
        notice(f"Saved: {', '.join(map(str, texts))}")
