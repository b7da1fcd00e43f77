"""Cutting a simulation into chunks, and adding up their counts in order."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from numerics.simulation.checkpoints import Checkpoints, Keeper, Progress
from numerics.simulation.chunks import Chunk, Stream, Task
from numerics.simulation.cluster import Cluster, ClusterFailed
from numerics.simulation.simulator import Block, Simulator
from numerics.simulation.sums import Summing, Sums
from numerics.simulation.tally import BATCHES, Tally
from numerics.simulation.workers import Pending, Workers, on_threads

LONGEST_CHUNK = 1 << 19
_RECORDED_PER_CHUNK = 1 << 22  # generations, over all of its avalanches
_WORTH_KEEPING = 0.25  # seconds of a finished simulation
_OTHER_AVALANCHES = "is from a simulator that gave other avalanches than this one"


@dataclass(frozen=True)
class Sample:
    """What `simulate` counted.

    Attributes
    ----------
    size, duration
        A `Tally` of each.
    seconds
        The time that it took, without compiling and loading.
    sums
        For each batch, what `verify.estimate` needs of a statement. Otherwise it is empty.

    Examples
    --------
    >>> from numerics import EHERing, simulate
    >>> sample = simulate(EHERing(N=5, alpha="2/3"), 1000)
    >>> sample.avalanches, sample.censored
    (1000, 0)
    """

    size: Tally
    duration: Tally
    seconds: float
    sums: tuple[Sums, ...] = field(default=(), compare=False, repr=False)

    @property
    def avalanches(self) -> int:
        """The number of avalanches, with the censored ones."""
        return self.size.total

    @property
    def censored(self) -> int:
        """The number of avalanches that were cut off at the cap."""
        return self.size.censored


class Resources(NamedTuple):
    """What a simulation may use. None of it changes the counts."""

    cluster: Cluster | None = None
    """In place of local threads."""
    checkpoints: Checkpoints | None = None


def draw(
    simulator: Simulator,
    avalanches: int,
    stream: Stream,
    jobs: int | None = None,
    *,
    all_batches: bool = False,
    resources: Resources = Resources(),
    summing: Summing | None = None,
    observe: Callable[[Block], object] | None = None,
    advance: Callable[[int], object] = lambda avalanches: None,
) -> Sample:
    """Simulate exactly `avalanches`, showing `observe` each chunk in order.

    A statistical test needs `all_batches`, however much it costs to start that many chains.
    For `summing`, the simulator must record `summing.generations`.
    """
    simulator.prepare()
    length = -(-avalanches // BATCHES)
    if not all_batches:
        length = min(max(length, simulator.shortest_chunk), avalanches)
    key: list[object] = [stream, avalanches, all_batches]
    if summing:
        length = min(length, _RECORDED_PER_CHUNK // max(summing.generations, 1))
        key.append(summing.digest)
    first = Task(stream, 0, min(length, LONGEST_CHUNK), observe is not None, summing=summing)
    cluster, checkpoints = resources
    keeper = checkpoints and Keeper(checkpoints, key)
    place = nullcontext(cluster.workers(simulator)) if cluster else on_threads(simulator, jobs)
    with place as workers:
        progress = keeper.load() if keeper else Progress()
        if keeper and progress.chunks:
            if workers.submit(first._replace(limit=avalanches))().digest != progress.first_digest:
                raise keeper.unusable(_OTHER_AVALANCHES)
            if observe:
                for block in keeper.stored_avalanches():
                    observe(block)
            advance(progress.avalanches)
        started = time.perf_counter() - progress.seconds
        task = first._replace(number=progress.chunks)
        try:
            for chunk in _chunks(workers, task, avalanches - progress.avalanches):
                progress = progress.adding(chunk, time.perf_counter() - started)
                if keeper:
                    keeper.note(progress, chunk.avalanches if observe else None)
                if observe and chunk.avalanches is not None:
                    observe(chunk.avalanches)
                advance(chunk.size.total)
        except ClusterFailed:
            if keeper and progress.chunks:
                keeper.store(progress)
            raise
    if keeper and all_batches and progress.seconds > _WORTH_KEEPING:
        keeper.store(progress)  # One of many in a run, which may yet be broken off.
    size, duration = (
        Tally(tuple(batch for batch in batches if batch.total), simulator.independent)
        for batches in (progress.sizes, progress.durations)
    )
    sums = (x for x, batch in zip(progress.sums, progress.sizes, strict=False) if batch.total)
    return Sample(size, duration, progress.seconds, tuple(sums))


def _chunks(workers: Workers, first: Task, wanted: int) -> Iterator[Chunk]:
    """Chunks in order from `first` on, the last one cut short to make `wanted`."""
    tasks = (
        first._replace(number=number, keep=first.keep or workers.local)
        for number in count(first.number)
    )
    pending: deque[tuple[Task, Pending]] = deque()
    while wanted > 0:
        ahead = 2 * workers.threads()
        while len(pending) < ahead and len(pending) * first.length < wanted:
            task = next(tasks)
            pending.append((task, workers.submit(task)))
        task, wait = pending.popleft()
        chunk = wait()
        if chunk.size.total > wanted:
            task = task._replace(limit=wanted)
            kept = chunk.avalanches
            chunk = workers.submit(task)() if kept is None else Chunk.of(kept, task)
        wanted -= chunk.size.total
        yield chunk
