"""How often the intervals for a fitted exponent hold the true one; see docs/fit.md."""

from collections.abc import Callable

import click
import numpy as np

from numerics.simulation.chunks import Stream
from verify.fitting.api import fit
from verify.fitting.bootstrap import FEWEST_REPLICATES, Bootstrap
from verify.fitting.selection import select
from verify.readers.samples import read_samples

VALUES, EXPONENT = 1000, 2.5


def counts(rng: np.random.Generator) -> np.ndarray:
    return rng.zipf(EXPONENT, VALUES)


def reals(rng: np.random.Generator) -> np.ndarray:
    return rng.pareto(EXPONENT - 1, VALUES) + 1


def reals_above_a_body(rng: np.random.Generator) -> np.ndarray:
    """The density is flat from 0 to 1, and goes on from there as the power law."""
    in_body = rng.random(VALUES) < (EXPONENT - 1) / EXPONENT
    return np.where(in_body, rng.random(VALUES), reals(rng))


def intervals(values: np.ndarray, replicates: int, stream: Stream) -> list[tuple[float, float]]:
    """The plain interval and the bootstrap's. The p-value, which would double the cost, is left."""
    found = fit(values)
    window, _, _ = select(read_samples(values, whole=False), None, None, False)
    plain = found.exponent - 1.96 * found.stderr, found.exponent + 1.96 * found.stderr
    return [plain, Bootstrap(window, True, replicates).exponent_interval(stream)]


def row(draw: Callable[..., np.ndarray], samples: int, replicates: int, seed: int) -> str:
    name = draw.__name__.replace("_", " ")
    found = [
        intervals(draw(Stream(seed, name).generator(i)), replicates, Stream(seed, f"{name} {i}"))
        for i in range(samples)
    ]
    low, high = np.moveaxis(np.array(found), 2, 0)
    shares = ((low <= EXPONENT) & (high >= EXPONENT)).mean(axis=0)
    cells = [f"{100 * p:.1f} ± {100 * np.sqrt(p * (1 - p) / samples):.1f} %" for p in shares]
    plain, resampled = np.median(high - low, axis=0)
    return f"| {name} | {' | '.join(cells)} | {resampled / plain:.1f} |"


@click.command()
@click.option("--samples", default=300, show_default=True)
@click.option("--replicates", default=FEWEST_REPLICATES, type=click.IntRange(FEWEST_REPLICATES))
@click.option("--seed", default=0)
def main(samples: int, replicates: int, seed: int) -> None:
    """Print the coverage of both intervals, with its standard error."""
    click.echo(
        "| sample | ± 1.96 `stderr` | `interval` | ratio of median widths |\n|---|---|---|---|"
    )
    for draw in (counts, reals, reals_above_a_body):
        click.echo(row(draw, samples, replicates, seed))


if __name__ == "__main__":
    main()
