"""The public way to simulate a model."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import nullcontext
from os import PathLike
from pathlib import Path

from numerics.errors import InputError
from numerics.files import discard_drafts
from numerics.model import Model
from numerics.networks.network import Network
from numerics.parameters import JOBS, SEED, Whole, as_text
from numerics.simulation.chunks import Stream
from numerics.simulation.driver import Sample, draw
from numerics.simulation.resources import provided
from numerics.simulation.saving import saving
from numerics.simulation.sums import Summing

_LOG = logging.getLogger("numerics")


def simulate(
    model: Model,
    avalanches: int | float | str,
    *,
    seed: int = 0,
    jobs: int | None = None,
    cap: int | None = None,
    save: str | PathLike[str] | None = None,
    scheduler: str | None = None,
    checkpoints: str | PathLike[str] | None = None,
    resume: bool = False,
    progress: Callable[[int], object] = lambda avalanches: None,
    notice: Callable[[str], object] = _LOG.warning,
    _summing: Summing | None = None,
) -> Sample:
    """Simulate a model, and count its avalanches by size and by duration.

    Parameters
    ----------
    model
        A model at fixed parameters.
    avalanches
        How many to simulate.
    seed, jobs
        The result depends on `seed`, and not on `jobs`, the number of threads.
    cap
        An avalanche that reaches this size is counted as censored.
    save
        A ``.csv`` or ``.npz`` file for every avalanche, in order.
    scheduler
        The address of a Dask scheduler, to simulate on its workers.
    checkpoints, resume
        A folder in which a long run keeps its finished chunks, and whether to go on from them.
    progress, notice
        Called with the number of avalanches that each chunk adds, and with any notices.
        By default those are logged as warnings.
    _summing
        Not for public use: the sums that `verify.estimate` needs of a statement.

    Returns
    -------
    Sample
        The counts. Single avalanches are kept only in the file that `save` names.

    Raises
    ------
    InputError
        If an argument is out of range, if the model is too large to simulate, or if the
        checkpoints belong to another run.

    Examples
    --------
    >>> from numerics import EHERing, simulate
    >>> sample = simulate(EHERing(N=5, alpha="2/3"), 1000)
    >>> sample.avalanches, sorted(sample.size.counts)
    (1000, [1, 2, 3, 4, 5])
    """
    count = int(Whole(1).read(avalanches, "the number of avalanches"))
    seed = int(SEED.read(seed, "seed"))
    jobs = None if jobs is None else int(JOBS.read(jobs, "jobs"))
    cap = model.default_cap if cap is None else int(Whole(1).read(cap, "cap"))
    simulator = model.simulator(cap, generations=_summing.generations if _summing else 0)
    if remark := getattr(simulator, "remark", None):
        notice(remark)
    metadata = {
        "model": model.name,
        "parameters": {name: as_text(value) for name, value in model.resolved().items()},
        "avalanches": count,
        "seed": seed,
        "cap": cap,
        "independent": simulator.independent,
    }
    job = {"command": "simulate", **metadata, "content": _content(model), "saved": save is not None}
    if _summing:
        job["statement"] = _summing.digest
    if resume and checkpoints is None:
        raise InputError("resuming needs the folder that holds the checkpoints")
    if resume and save is not None:
        discard_drafts(Path(save))
    with (
        provided(scheduler, checkpoints, job, resume, notice) as resources,
        nullcontext() if save is None else saving(Path(save), count, metadata) as store,
    ):
        return draw(
            simulator,
            count,
            Stream(seed),
            jobs,
            all_batches=_summing is not None and not simulator.independent,
            resources=resources,
            summing=_summing,
            observe=store,
            advance=progress,
        )


def _content(model: Model) -> dict[str, str]:
    """A digest of each network or model, whose file may have changed under its name."""
    digests = model.digests()
    for name, value in model.parameters.items():
        if isinstance(value, Network):
            weights = value.weights
            parts = (weights.indptr.astype("<i8"), weights.indices.astype("<i8"), weights.data)
            digest = hashlib.sha256(
                repr(value.labels).encode() + b"".join(part.tobytes() for part in parts)
            )
            digests[name] = digest.hexdigest()[:16]
    return digests
