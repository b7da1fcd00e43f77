"""Where chunks run: on this machine's threads, or on a Dask cluster."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

from numerics.errors import InputError, excerpt
from numerics.files import versions
from numerics.simulation.chunks import Chunk, Task, run_chunk
from numerics.simulation.simulator import Simulator

_CONNECT_SECONDS = 10
_SAME_ON_WORKERS = ("avalanche-verify", "numpy", "numba")


class Pending(Protocol):
    def result(self) -> Chunk: ...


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
    try:
        yield Workers(
            lambda task: pool.submit(run_chunk, simulator, task, stop.is_set), lambda: threads, True
        )
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


@contextmanager
def connected(
    address: str | None, notice: Callable[[str], object] = lambda text: None
) -> Iterator[Any]:
    """A client of the Dask scheduler at `address`, or None for no address."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: install avalanche-verify with its [cluster] extra"
        ) from None
    if not address.strip():
        raise InputError("the scheduler's address is empty; it looks like tcp://HOST:8786")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {excerpt(address)}: {error}") from None
    with client:
        if not client.nthreads():
            notice("The scheduler has no workers yet; waiting for them.")
        yield client


@contextmanager
def on_cluster(simulator: Simulator, client: Any) -> Iterator[Workers]:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    # Sent as a task, not scattered, so that the scheduler can remake it when a worker dies.
    shared = client.submit(_received, simulator, pure=False)
    expected = versions()
    try:
        yield Workers(
            lambda task: client.submit(_run_remotely, shared, _Sealed(task), expected, pure=False),
            lambda: max(sum(client.nthreads().values()), 1),
            False,
        )
    except (KilledWorker, CancelledError, OSError) as error:
        raise InputError(f"the cluster failed: {error}") from error


class _Sealed:
    """Keeps Dask from taking a task, which is a tuple, apart."""

    def __init__(self, task: Task) -> None:
        self.task = task


def _received(simulator: Simulator) -> Simulator:
    return simulator


def _run_remotely(simulator: Simulator, sealed: _Sealed, expected: dict[str, str]) -> Chunk:
    found = versions()
    for package in _SAME_ON_WORKERS:
        if found[package] != expected[package]:
            raise InputError(
                f"a worker has {package} {found[package]} and this machine {expected[package]};"
                " equal counts need the same versions"
            )
    return run_chunk(simulator, sealed.task)
