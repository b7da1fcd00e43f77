"""Cutting a simulation into pure chunks, and running them on threads."""

import hashlib
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from numerics.simulation.simulator import Block, Simulator
from numerics.simulation.tally import BATCHES, Batch, Tally

LONGEST_CHUNK = 1 << 19


class Stream(NamedTuple):
    """Names a random stream. Each chunk's generator depends on this and its index alone."""

    seed: int
    name: str = ""

    def generator(self, index: int = 0) -> np.random.Generator:
        key = int.from_bytes(hashlib.sha256(self.name.encode()).digest()[:16])
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(key, index)))


class Chunk(NamedTuple):
    avalanches: Block
    size: Batch
    duration: Batch

    @classmethod
    def of(cls, block: Block) -> "Chunk":
        size, duration, censored = block
        return cls(block, Batch.of(size, censored), Batch.of(duration, censored))


@dataclass(frozen=True)
class Sample:
    """What a simulation counted. `seconds` leaves out compiling and loading."""

    size: Tally
    duration: Tally
    seconds: float

    @property
    def avalanches(self) -> int:
        return self.size.total

    @property
    def censored(self) -> int:
        return self.size.censored


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def draw(
    simulator: Simulator,
    avalanches: int,
    stream: Stream,
    jobs: int | None = None,
    *,
    all_batches: bool = False,
    observe: Callable[[Block], None] = lambda block: None,
) -> Sample:
    """Simulate exactly `avalanches`, showing `observe` each chunk in order.

    A statistical test needs `all_batches`, however much it costs to start that many chains.
    """
    simulator.prepare()
    length = -(-avalanches // BATCHES)
    if not all_batches:
        length = min(max(length, simulator.shortest_chunk), avalanches)
    length = min(length, LONGEST_CHUNK)
    sizes: list[Batch] = []
    durations: list[Batch] = []
    started = time.perf_counter()
    with closing(_chunks(simulator, avalanches, length, stream, jobs)) as chunks:
        for index, chunk in enumerate(chunks):
            _fold(sizes, index, chunk.size)
            _fold(durations, index, chunk.duration)
            observe(chunk.avalanches)
    size, duration = (
        Tally(tuple(batch for batch in batches if batch.total), simulator.independent)
        for batches in (sizes, durations)
    )
    return Sample(size, duration, time.perf_counter() - started)


def _fold(batches: list[Batch], index: int, batch: Batch) -> None:
    if index < BATCHES:
        batches.append(batch)
    else:
        batches[index % BATCHES] = Batch.merged([batches[index % BATCHES], batch])


def _chunks(
    simulator: Simulator, wanted: int, length: int, stream: Stream, jobs: int | None
) -> Generator[Chunk, None, None]:
    """Chunks in the order of their indices, the last one cut short to make `wanted`."""
    jobs = jobs or available_cores()
    stop = threading.Event()
    pending: deque[Future[Chunk]] = deque()
    indices = count()
    with ThreadPoolExecutor(jobs) as pool:
        try:
            while wanted > 0:
                while len(pending) < 2 * jobs and len(pending) * length < wanted:
                    rng = stream.generator(next(indices))
                    pending.append(pool.submit(_run, simulator, rng, length, stop))
                chunk = pending.popleft().result()
                if chunk.size.total > wanted:
                    chunk = Chunk.of(Block._make(column[:wanted] for column in chunk.avalanches))
                wanted -= chunk.size.total
                yield chunk
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def _run(
    simulator: Simulator, rng: np.random.Generator, length: int, stop: threading.Event
) -> Chunk:
    nothing = np.zeros(0, dtype=np.int64)
    blocks = [Block(nothing, nothing, nothing.astype(bool))]
    for block in simulator.chunk(rng, length):
        if stop.is_set():
            break
        blocks.append(block)
    return Chunk.of(Block(*map(np.concatenate, zip(*blocks, strict=True))))
