"""The unit of simulation: a chunk, whose avalanches depend on its stream and index alone."""

import hashlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from numerics.errors import BrokenModel
from numerics.simulation.simulator import Block, Simulator
from numerics.simulation.sums import Summing, Sums
from numerics.simulation.tally import Batch


class Stream(NamedTuple):
    """Names a random stream."""

    seed: int
    name: str = ""

    def generator(self, index: int = 0) -> np.random.Generator:
        key = int.from_bytes(hashlib.sha256(self.name.encode()).digest()[:16])
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(key, index)))


class Task(NamedTuple):
    stream: Stream
    number: int
    length: int
    keep: bool
    """Whether the avalanches themselves are wanted, or only their counts."""
    limit: int | None = None
    """Cuts the last chunk short."""
    summing: Summing | None = None


class Chunk(NamedTuple):
    size: Batch
    duration: Batch
    avalanches: Block | None
    sums: Sums | None = None

    @classmethod
    def of(cls, block: Block, task: Task) -> "Chunk":
        size, duration, censored = block = block.part(slice(task.limit))
        counts = Batch.of(size, censored), Batch.of(duration, censored)
        sums = task.summing(block) if task.summing else None
        return cls(*counts, block if task.keep else None, sums)

    @property
    def digest(self) -> str:
        histograms = (*self.size, *self.duration)
        counts = np.concatenate([column for histogram in histograms for column in histogram])
        return hashlib.sha256(counts.astype("<i8").tobytes()).hexdigest()


def run_chunk(
    simulator: Simulator, task: Task, stopped: Callable[[], bool] = lambda: False
) -> Chunk:
    """Once `stopped`, the result is of no use."""
    blocks = []
    for block in simulator.chunk(task.stream.generator(task.number), task.length):
        if stopped():
            break
        if fault := _fault_in(block):
            raise BrokenModel(f"{type(simulator).__name__}.chunk {fault}")
        blocks.append(block)
    if simulator.independent and not (stopped() or any(len(block.size) for block in blocks)):
        raise BrokenModel(f"{type(simulator).__name__}.chunk gave no avalanches")
    return Chunk.of(Block.joined(blocks), task)


def _fault_in(block: object) -> str | None:
    if not isinstance(block, Block):
        return "must yield objects of the type Block"
    size, duration, censored = map(np.asarray, block)
    if size.ndim != 1 or not size.shape == duration.shape == censored.shape:
        return "must give arrays of one length for size, duration and censored"
    if not size.size:
        return None
    if censored.dtype != bool:
        return f"must give booleans for censored, not {censored.dtype}"
    if not all(np.can_cast(x.dtype, np.int64) and x.min() >= 0 for x in (size, duration)):
        return "must give sizes and durations as int64, and none below 0"
    return None
