"""The public way to simulate a model."""

from collections.abc import Callable
from contextlib import nullcontext
from os import PathLike
from pathlib import Path

from numerics.model import Model
from numerics.parameters import JOBS, SEED, Whole, as_text
from numerics.simulation.driver import Sample, Stream, draw
from numerics.simulation.saving import saving
from numerics.simulation.simulator import Block


def simulate(
    model: Model,
    avalanches: int | float | str,
    *,
    seed: int = 0,
    jobs: int | None = None,
    cap: int | None = None,
    save: str | PathLike[str] | None = None,
    progress: Callable[[int], object] | None = None,
) -> Sample:
    """Simulate a model, and count its avalanches by size and by duration.

    Parameters
    ----------
    seed
        The result depends on it, and not on `jobs`, the number of threads.
    cap
        An avalanche that reaches this size is counted as censored.
    save
        A ``.csv`` or ``.npz`` file for every avalanche, in order.
    progress
        Called with the number of avalanches that each chunk adds.

    Examples
    --------
    >>> from numerics import EHERing
    >>> sample = simulate(EHERing(N=5, alpha="2/3"), 1000)
    >>> sample.avalanches, sorted(sample.size.counts)
    (1000, [1, 2, 3, 4, 5])
    """
    count = int(Whole(1).read(avalanches, "the number of avalanches"))
    seed = int(SEED.read(seed, "seed"))
    jobs = None if jobs is None else int(JOBS.read(jobs, "jobs"))
    cap = None if cap is None else int(Whole(1).read(cap, "cap"))
    simulator = model.simulator(cap)
    metadata = {
        "model": model.name,
        "parameters": {name: as_text(value) for name, value in model.resolved().items()},
        "avalanches": count,
        "seed": seed,
        "cap": cap,
        "independent": simulator.independent,
    }
    with nullcontext() if save is None else saving(Path(save), count, metadata) as store:

        def observe(block: Block) -> None:
            if store:
                store(block)
            if progress:
                progress(len(block.size))

        return draw(simulator, count, Stream(seed), jobs, observe=observe)
