"""Running chunks on a Dask cluster, which may lose its workers or its scheduler on the way."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from numerics.errors import InputError, excerpt
from numerics.files import versions
from numerics.simulation.chunks import Chunk, Task, run_chunk
from numerics.simulation.simulator import Simulator
from numerics.simulation.workers import Pending, Workers

_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_LOOKS = 1.0
_SAME_ON_WORKERS = ("avalanche-verify", "numpy", "numba")


class ClusterFailed(InputError):
    """The cluster can run no more chunks."""


class Cluster:
    """A connection to a scheduler. Once it has failed, every use raises `ClusterFailed`."""

    def __init__(self, client: Any, address: str, notice: Callable[[str], object]) -> None:
        self._client, self._address, self._notice = client, address, notice
        self._failure: str | None = None
        self._waiting = self._had_workers = False

    def require_working(self) -> None:
        if self._failure:
            raise ClusterFailed(self._failure) from None

    def workers(self, simulator: Simulator) -> Workers:
        # Sent as a task, not scattered, so that the scheduler can remake it when a worker dies.
        shared, expected = self._submit(_received, simulator), versions()

        def submit(task: Task) -> Pending:
            future = self._submit(_run_remotely, shared, _Sealed(task), expected)
            return partial(self._result, future)

        return Workers(submit, lambda: max(self.threads(), 1), local=False)

    def threads(self) -> int:
        """Count the workers' threads, and say so when none is left or some come."""
        with self._watched():
            threads = sum(self._client.nthreads().values())
        if self._waiting and threads:
            self._notice("A worker has joined; going on.")
        elif not (self._waiting or threads):
            state = "has lost its last worker" if self._had_workers else "has no workers yet"
            self._notice(f"The scheduler {state}; waiting for one. Ctrl-C stops the run.")
        self._waiting, self._had_workers = not threads, self._had_workers or threads > 0
        return threads

    def _result(self, future: Any) -> Chunk:
        seconds = _SECONDS_BETWEEN_LOOKS
        while True:
            with self._watched(), suppress(TimeoutError):
                return future.result(timeout=seconds)
            self.threads()
            # The time allowed includes the download, which a slow link must be able to finish.
            seconds = 2 * seconds if future.done() else _SECONDS_BETWEEN_LOOKS

    def _submit(self, function: Callable[..., object], *arguments: object) -> Any:
        with self._watched():
            return self._client.submit(function, *arguments, pure=False)

    @contextmanager
    def _watched(self) -> Iterator[None]:
        from distributed import KilledWorker

        self.require_working()
        try:
            yield
        except KilledWorker as error:
            self._failure = f"the cluster failed: {error}"
        except Exception as error:
            # What a client raises once it is cut off differs between Dask's versions.
            if self._client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            cause = f" ({error})" if isinstance(error, OSError) else ""
            self._failure = f"lost the Dask scheduler at {excerpt(self._address)}{cause}"
        self.require_working()


@contextmanager
def connected(address: str | None, notice: Callable[[str], object]) -> Iterator[Cluster | None]:
    """The cluster of the Dask scheduler at `address`, or None for no address."""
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
    with _without_logged_errors(), client:
        cluster = Cluster(client, address, notice)
        cluster.threads()
        yield cluster


@contextmanager
def _without_logged_errors() -> Iterator[None]:
    """The client logs its own when it is cut off, which `ClusterFailed` says in a line."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info and record.levelno < logging.ERROR

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_plain)
    try:
        yield
    finally:
        logger.removeFilter(is_plain)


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
