"""`verify simulate`."""

from __future__ import annotations

from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from numerics.errors import InputError
from numerics.parameters import Whole, as_text
from verify.cli import options
from verify.cli.plotting import plot_option, sample_panel, save_plot
from verify.cli.reading import network_options, read_files
from verify.cli.terminal import Bar, notice, print_json, print_table, say

if TYPE_CHECKING:
    from numerics.simulation.driver import Sample
    from verify.core.figures import Panel
    from verify.samples.estimation import Estimated

_SINGLE_ROWS = 8


@click.command("simulate", short_help="Simulate a model and count its avalanches.")
@click.argument("model_name", metavar="MODEL")
@options.assignments_argument
@click.option(
    "--avalanches",
    default="1e5",
    show_default=True,
    metavar="COUNT",
    callback=options.reading(Whole(1)),
    help="How many to simulate.",
)
@click.option(
    "--cap",
    metavar="SIZE",
    callback=options.reading(Whole(1)),
    help="Count an avalanche that reaches this size as censored.",
)
@click.option(
    "--save",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write every avalanche, in order, to a .csv or .npz file.",
)
@click.option(
    "--estimate",
    metavar="STATEMENT",
    help="Estimate a statement such as 'E[S|T=t]', with its standard error.",
)
@click.option("--at", metavar="POINTS", help="The values of its free letter.  [default: up to 20]")
@plot_option
@options.seed_option
@options.jobs_option
@options.scheduler_option
@options.resume_option
@options.out_option(help="Folder for the checkpoint of a long run.")
@options.json_option
@network_options
def simulate_command(
    model_name: str,
    assignments: dict[str, str],
    avalanches: int,
    cap: int | None,
    estimate: str | None,
    at: str | None,
    plot: Path | None,
    out: Path,
    as_json: bool,
    **settings: Any,
) -> None:
    """Simulate a MODEL; `verify list --models` names them.

    \b
      verify simulate ehe-torus L=50 l=1 alpha=0.987 --avalanches 1e6 --save torus.npz
      verify simulate ehe-homogeneous N=100 alpha=0.9 --estimate 'E[Z(i)|T=t]' t=8 --at 1:8
    """
    from numerics.simulation.simulate import simulate
    from verify.models.naming import model_for

    given, posed, name, letter = read_files(assignments), None, "", ""
    if estimate is not None:
        from verify.samples.estimation import estimated
        from verify.samples.posed import Posed

        posed = Posed.of(model_name, estimate, given)
        name, letter = str(posed.statement), "".join(posed.free)
        name += "".join(f" at {x}={as_text(value)}" for x, value in posed.pins.items())
        if plot and not letter:
            raise InputError(f"{name} is one number, so there is nothing to plot")
    elif at is not None:
        raise InputError("--at goes with --estimate")
    model = posed.model if posed else model_for(model_name).from_parameters(given)
    cap = cap or model.default_cap
    with Bar("avalanches", avalanches) as bar:
        settings.update(cap=cap, checkpoints=out, progress=bar.advance, notice=notice)
        if posed:
            points = None if at is None else options.read_points(at)
            sample, found = estimated(posed, points, avalanches, **settings)
        else:
            sample, found = simulate(model, avalanches, **settings), []
    if save := settings["save"]:
        notice(f"Saved: {save}")
    if as_json:
        print_json(
            {
                "model": model.name,
                "parameters": {name: as_text(value) for name, value in model.resolved().items()},
                "seed": settings["seed"],
                "cap": cap,
                "avalanches": sample.avalanches,
                "censored": sample.censored,
                "size": sample.size.counts,
                "duration": sample.duration.counts,
                "seconds": sample.seconds,
            }
            | ({"statement": name, "estimates": list(map(asdict, found))} if found else {})
        )
    else:
        say(f"{model}, seed {settings['seed']}" + (f", cap {cap:,}" if cap else ""))
        counts = f"{sample.avalanches:,} avalanches, {sample.censored:,} censored"
        say(f"{counts}, {sample.seconds:.2f} s\n")
        if found:
            _print_estimates(found, letter, name)
        else:
            _print_counts(sample)
    if plot:
        save_plot(_estimates_panel(found, letter, name) if found else sample_panel(sample), plot)


def _print_estimates(found: list[Estimated], letter: str, name: str) -> None:
    rows = [
        (
            "" if x.at is None else x.at,
            f"{x.avalanches:,}",
            f"none, since {x.reason}" if x.reason else f"{x.value:.6g} ± {x.error:.2g}",
        )
        for x in found
    ]
    print_table((letter, "avalanches", f"{name} ± standard error"), rows)


def _estimates_panel(found: list[Estimated], letter: str, name: str) -> Panel:
    import numpy as np

    from verify.core.figures import Panel, Series, numbers

    rows = [(x.at, x.value, x.error) for x in found if not x.reason]
    if not rows:
        raise InputError("there is nothing to plot: no point has an estimate")
    at, value, error = np.array(rows).T
    x, y, low, high = map(numbers, (at, value, value - error, value + error))
    return Panel(letter, name, (Series("simulated", "points", x, y, low, high),))


def _print_counts(sample: Sample) -> None:
    """The first few values one by one, and the rest in doubling ranges."""
    import numpy as np

    histograms = [sample.size.whole.ended, sample.duration.whole.ended]
    if sample.censored == sample.avalanches:
        return
    first, last = min(int(h.values[0]) for h in histograms), int(histograms[0].values[-1])
    edges = [*range(first, _SINGLE_ROWS), *(2**power for power in range(3, 63))]
    edges = [*(edge for edge in edges if edge <= last), last + 1]
    labels = [str(a) if b == a + 1 else f"{a}..{b - 1}" for a, b in pairwise(edges)]
    columns = [[f"{count:,}" for count in np.diff(h.below(np.array(edges)))] for h in histograms]
    means = [f"{np.average(h.values, weights=h.counts):.5g}" for h in histograms]
    mean = "mean, uncensored" if sample.censored else "mean"
    print_table(("", "size", "duration"), [*zip(labels, *columns, strict=True), (mean, *means)])
