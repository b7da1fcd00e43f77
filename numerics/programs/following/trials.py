"""A few avalanches in plain Python, which show most faults before anything is compiled."""

import random
import time
from collections.abc import Mapping
from contextlib import redirect_stdout
from io import StringIO
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from numerics.programs.following.guard import Attributes, Guard, instructions, line_of, tracing
from numerics.programs.following.paths import MOST_SECONDS
from numerics.programs.following.refusals import Stop, changed, endless, explaining
from numerics.programs.program import (
    ModelFault,
    Program,
    checked_result,
    checked_state,
    in_floats,
    name_of,
)

MOST_LINES = 20_000_000
"""For one generation."""

_AVALANCHES = 12
_GENERATIONS = 20
_ENOUGH_LINES = 100_000
_ENOUGH_FIRINGS = 10_000


class _Watch(Guard):
    """It also reads the branches that no trial takes, and notes the objects that could change."""

    def __init__(self, home: Any) -> None:
        super().__init__(home)
        self._watched: list[tuple[str, Any, Any]] = []

    def _other(self, value: Any, label: str) -> Any:
        if isinstance(value, dict | SimpleNamespace) or self.is_users(value):
            self._watched.append((label, value, _contents(value)))
        return value

    def _function(self, function: FunctionType) -> Any:
        copy = super()._function(function)
        self._watched.append((f"an attribute of {function.__name__}", copy, _contents(copy)))
        value = None
        for step in instructions(function.__code__):
            try:
                if step.opname == "LOAD_GLOBAL":
                    value = copy.__globals__[step.argval]
                elif step.opname in ("LOAD_ATTR", "LOAD_METHOD") and type(value) is Attributes:
                    # A spare generator, for callers that bring none, is harmless until it is made.
                    value = None if step.argval == "default_rng" else getattr(value, step.argval)
                else:
                    value = None
            except (KeyError, AttributeError):
                value = None
            except Stop as stop:
                raise stop.at(*line_of(step, function.__code__)) from None
        return copy

    def check_unchanged(self) -> None:
        for label, value, before in self._watched:
            if _contents(value) != before:
                raise ModelFault(str(changed(label)))


def _contents(value: Any) -> str:
    held = value if isinstance(value, dict) else getattr(value, "__dict__", {})
    return repr({name: x for name, x in held.items() if not str(name).startswith("_")})


class _Trial:
    def __init__(self, program: Program, values: Mapping[str, Any], guard: Guard) -> None:
        self._program, self._values, self._guard = program, values, guard
        self._lines = self._limit = 0
        self.results: list[tuple[Any, Any]] = []

    def _trace(self, frame: Any, event: str, _: Any) -> Any:
        if event == "call" and frame.f_code.co_filename not in self._guard.files:
            return None
        self._lines += 1
        if self._lines > self._limit or (not self._lines & 4095 and time.thread_time() > self._end):
            raise endless(f"{MOST_LINES:,} lines or {MOST_SECONDS} seconds")
        return self._trace

    def _call(self, function: Any, check: Any, *arguments: Any) -> Any:
        self._limit, self._end = self._lines + MOST_LINES, time.thread_time() + MOST_SECONDS
        with explaining(function, self._guard.files):
            copy = self._guard.admit(function, function.__name__)
            with tracing(self._trace):
                result = copy(*arguments, **self._values)
        self.results.append((function, check(result, function)))
        return self.results[-1][1]

    def run(self) -> None:
        start, step, rest = self._program
        rng = np.random.default_rng(0)
        left = [self._call(rest, checked_state)] if rest else []
        for _ in range(_AVALANCHES):
            firings, state = self._call(start, checked_result, rng, *left)
            for _ in range(_GENERATIONS):
                if 0 < firings < _ENOUGH_FIRINGS and self._lines < _ENOUGH_LINES:
                    firings, state = self._call(step, checked_result, rng, state)
            if self._lines >= _ENOUGH_LINES:
                return
            if left and not firings:
                left = [state]


def _shared_streams() -> dict[str, Any]:
    state: Any = np.random.get_state()
    return {"random": random.getstate(), "np.random": (state[1].tobytes(), *state[2:])}


def check_program(program: Program, values: Mapping[str, Any]) -> None:
    """Raise `ModelFault` if the code breaks a rule. Real values are passed as floats."""
    guard, before = _Watch(program.step), _shared_streams()
    trials = [_Trial(program, in_floats(values), guard) for _ in range(2)]
    with redirect_stdout(StringIO()):
        for trial in trials:
            trial.run()
    guard.check_unchanged()
    for name, state in _shared_streams().items():
        if state != before[name]:
            raise ModelFault(
                f"{name_of(program.step)} or its start draws from {name}, through a library. "
                "Draw from rng alone."
            )
    for (function, first), (_, second) in zip(*(x.results for x in trials), strict=False):
        if first != second:
            raise ModelFault(
                f"{name_of(function)} gave two results for the same state and the same draws. "
                "It depends on something that changes, or on chance from elsewhere."
            )
