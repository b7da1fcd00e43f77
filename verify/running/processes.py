"""Running claims in forked processes, since SymPy and numba's compiler use one core each."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from numerics.errors import BrokenModel

Found = TypeVar("Found")


def can_fork() -> bool:
    """Forking is safe on Linux, and only while no other thread may hold a lock.

    A daemon, such as a worker of a `multiprocessing.Pool`, may have no children.
    """
    is_daemon = multiprocessing.current_process().daemon
    return sys.platform == "linux" and threading.active_count() == 1 and not is_daemon


def in_processes(
    work: Callable[[int], Found], count: int, processes: int, died: Callable[[str], Found]
) -> Generator[tuple[int, Found], None, None]:
    """Yield each number below `count` with its `work`, as they finish.

    Each process has a stretch of its own, so that neighbouring claims share what they compile.
    A `BrokenModel` there is raised here.
    """
    stretches = [
        deque(range(count * i // processes, count * (i + 1) // processes)) for i in range(processes)
    ]
    busy: dict[Any, tuple[Connection, Any, deque[int], int]] = {}

    def assign(pipe: Connection, process: Any, stretch: deque[int]) -> None:
        longest = max(stretches, key=len)
        if longest:
            number = stretch.popleft() if stretch else longest.pop()
            busy[pipe] = pipe, process, stretch, number
            pipe.send(number)

    started = [_start(work) for _ in stretches]
    try:
        for (pipe, process), stretch in zip(started, stretches, strict=True):
            assign(pipe, process, stretch)
        while busy:
            for ready in wait(list(busy)):
                pipe, process, stretch, number = busy.pop(ready)
                try:
                    found = pipe.recv()
                except (EOFError, OSError):
                    process.join()
                    found = died(f"its process ended with status {process.exitcode}")
                    started.append(_start(work))
                    pipe, process = started[-1]
                if isinstance(found, BrokenModel):
                    raise found
                assign(pipe, process, stretch)
                yield number, found
    finally:
        for pipe, process in started:
            process.kill()
            process.join()
            pipe.close()


def _start(work: Callable[[int], object]) -> tuple[Connection, Any]:
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(
        target=_serve, args=(work, theirs, os.getpid())
    )
    process.start()
    theirs.close()
    return ours, process


def _serve(work: Callable[[int], object], pipe: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears it, and ends this process.
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    while True:
        try:
            pipe.send(work(pipe.recv()))
        except BrokenModel as fault:
            pipe.send(fault)


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
