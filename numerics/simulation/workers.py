"""Where chunks run: what any workers offer, and this machine's threads."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from numerics.simulation.chunks import Chunk, Task, run_chunk
from numerics.simulation.simulator import Simulator

Pending = Callable[[], Chunk]
"""Waits for a chunk."""


class Workers(NamedTuple):
    submit: Callable[[Task], Pending]
    threads: Callable[[], int]
    local: bool


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def on_threads(simulator: Simulator, jobs: int | None) -> Iterator[Workers]:
    threads, stop = jobs or available_cores(), threading.Event()
    pool = ThreadPoolExecutor(threads)

    def submit(task: Task) -> Pending:
        return pool.submit(run_chunk, simulator, task, stop.is_set).result

    try:
        yield Workers(submit, lambda: threads, local=True)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
