"""A user's functions run as Python, which is the authority on what they mean."""

import ctypes
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from numerics.programs.following.guard import Guard
from numerics.programs.following.refusals import endless, explaining
from numerics.programs.program import Program, checked_result
from numerics.programs.simulating.loop import Advance, Generation, loop_over

SECONDS_A_GENERATION = 10.0


class _Stuck(BaseException):
    """No `except Exception` in the user's code catches it."""


def in_python(program: Program, values: Mapping[str, Any]) -> Advance:
    """For one thread. It raises `ModelFault` where the code fails or breaks a rule."""
    guard, calls, remembers = Guard(program.step), [0], program.rest is not None

    def generation(function: Any, takes_state: bool) -> Generation:
        copy = guard.admit(function, function.__name__)

        def call(rng: Any, state: Any, _: Any) -> tuple[int, Any, int]:
            calls[0] += 1
            result = copy(rng, state, **values) if takes_state else copy(rng, **values)
            return *checked_result(result, function), 1

        return call

    def advance(*arguments: Any) -> Any:
        with explaining(program.step, guard.files):
            start, step = generation(program.start, remembers), generation(program.step, True)
            # NumPy's integers wrap round, as compiled ones would.
            with _watched(lambda: calls[0]), np.errstate(over="call", call=_overflowed):
                return loop_over(start, step, remembers)(*arguments)

    return advance


def _overflowed(*_: Any) -> None:
    raise OverflowError("a number of NumPy's overflows; int(...) makes one of Python's")


@contextmanager
def _watched(progress: Callable[[], int]) -> Iterator[None]:
    """Break into this thread once it has used too much time with no progress."""
    thread, finished = threading.get_ident(), threading.Event()
    clock: Callable[[], float] = time.process_time
    if hasattr(time, "pthread_getcpuclockid"):
        clock = partial(time.clock_gettime, time.pthread_getcpuclockid(thread))

    def watch() -> None:
        seen, since = progress(), clock()
        while not finished.wait(SECONDS_A_GENERATION / 20):
            if seen != progress():
                seen, since = progress(), clock()
            elif clock() - since > SECONDS_A_GENERATION:
                raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
                raise_in(ctypes.c_ulong(thread), ctypes.py_object(_Stuck))
                since = clock()  # A second one could strike while the first is being reported.

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    except _Stuck as error:
        raise endless(f"{SECONDS_A_GENERATION:g} s").with_traceback(error.__traceback__) from None
    finally:
        finished.set()
        watcher.join()
