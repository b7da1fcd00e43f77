"""The simulator of a user's model."""

import logging
import pickle
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numba import cloudpickle

from numerics.deadline import check_time
from numerics.errors import TooLarge
from numerics.programs.blame import Blame
from numerics.programs.following.refusals import endless
from numerics.programs.program import (
    ModelFault,
    Program,
    checked_result,
    checked_state,
    file_of,
    in_floats,
    running,
)
from numerics.programs.simulating import guards
from numerics.programs.simulating.burn_in import burn_in
from numerics.programs.simulating.compiling import Compiled, unpacked
from numerics.programs.simulating.loop import MOST_GENERATIONS_PAST_CAP
from numerics.programs.simulating.plain import in_python
from numerics.programs.simulating.rewriting import NotCompiled
from numerics.simulation.simulator import Block, blank_generations

_LOG = logging.getLogger("numerics")
_COMPILED_WORK = 1 << 18
_PYTHON_SECONDS = 0.05
_ROWS = 1 << 16
_TRIAL_WORK = 1 << 11
_UNFAITHFUL = (
    "Compiled, it gave other avalanches from the same random numbers. numba differs from NumPy"
    " on sums of truth values, on narrow integers and on slices that overlap"
)


@dataclass
class Build:
    """What all simulators of one model's class share."""

    compiled: Compiled | None = None
    obstacle: str | None = None
    has_fallen_back: bool = False
    tried: set[tuple[Any, ...]] = field(default_factory=set)
    """The parameters at which the compiled code was held against Python."""


class ProgramSimulator:
    def __init__(
        self,
        program: Program,
        values: Mapping[str, Any],
        cap: int,
        generations: int,
        build: Build,
        blame: Blame,
    ) -> None:
        self.program, self.cap, self.generations, self.build = program, cap, generations, build
        self.independent, self._blame = program.rest is None, blame
        self.values = in_floats(values)
        with blame:
            self.first_state = self._first_state()
        if not (build.compiled or build.obstacle):
            try:
                build.compiled = Compiled(program, self.values, self.first_state)
            except NotCompiled as reason:
                build.obstacle = str(reason)
        if build.compiled and (case := tuple(self.values.values())) not in build.tried:
            with blame:
                if not self._is_faithful(build.compiled):
                    build.compiled, build.obstacle = None, _UNFAITHFUL
            build.tried.add(case)

    @property
    def shortest_chunk(self) -> int:
        return max(1000, 16 * self._burn_in)

    @property
    def remark(self) -> str | None:
        obstacle = self.build.obstacle
        return obstacle and f"The model runs as Python, which is slower. {obstacle.rstrip('.')}."

    def __getstate__(self) -> bytes:
        """The functions travel whole, since a worker need not have the model's file."""
        return cloudpickle.dumps(vars(self))

    def __setstate__(self, content: bytes) -> None:
        vars(self).update(pickle.loads(content))

    def prepare(self) -> None:
        _ = self._burn_in  # Found here once, and not by each worker.
        if self.build.compiled:
            self.build.compiled.advance(self.generations > 0)

    def chunk(self, rng: np.random.Generator, avalanches: int) -> Iterator[Block]:
        run = _Run(self, rng, self.generations)
        with self._blame:
            if self._burn_in:
                # Its length is random, so that a periodic chain starts in any phase.
                for block in run.blocks(int(rng.integers(self._burn_in, 2 * self._burn_in))):
                    yield block.part(slice(0))
            yield from run.blocks(avalanches)

    def _first_state(self) -> Any:
        """Without a memory it is only an example of the form."""
        start, _, rest = self.program
        with running(file_of(start)):
            if rest:
                return checked_state(rest(**self.values), rest)
            return checked_result(start(np.random.default_rng(0), **self.values), start)[1]

    def _is_faithful(self, compiled: Compiled) -> bool:
        """Whether it draws the first few avalanches as Python does. numba is not quite NumPy."""
        ours, theirs = np.zeros((2, 2, _TRIAL_WORK), np.int64)
        fast, plain = (_Run(self, np.random.default_rng(0), generations=0) for _ in range(2))
        try:
            done = fast.advance_compiled(compiled, _TRIAL_WORK, (*ours, None))
        except guards.Doubt:
            return True  # Wherever this happens, Python takes over.
        # The last one may have used any amount of work, and Python could be too slow for it.
        done = max(done - 1, 0)
        plain.advance_python(_TRIAL_WORK, (*theirs[:, :done], None))
        return np.array_equal(ours[:, :done], theirs[:, :done])

    @cached_property
    def _burn_in(self) -> int:
        if self.independent:
            return 0
        run = _Run(self, np.random.default_rng(0), generations=0)

        def go_on(avalanches: int) -> tuple[float, Any]:
            return float(Block.joined(list(run.blocks(avalanches))).size.mean()), run.state

        with self._blame:
            return burn_in(go_on, self.first_state)


class _Run:
    """Consecutive avalanches. Compiled code and Python draw the same ones from one stream."""

    def __init__(
        self, simulator: ProgramSimulator, rng: np.random.Generator, generations: int
    ) -> None:
        self._generations = generations
        self._simulator, self._rng, self._compiled = simulator, rng, simulator.build.compiled
        self._python = in_python(simulator.program, simulator.values)
        self._values = tuple(simulator.values.values())
        self.state, self._progress = simulator.first_state, (0, 0, 0)
        self._python_work, self._was_doubted = 1, False

    def blocks(self, avalanches: int) -> Iterator[Block]:
        generations, cap = self._generations, self._simulator.cap
        while avalanches:
            rows = min(avalanches, _ROWS // (1 + generations // 16))
            columns: Any = *np.empty((2, rows), np.int64), blank_generations(rows, generations)
            filled = 0
            while filled < rows:
                sizes, durations = columns[0][filled:], columns[1][filled:]
                course = columns[2][filled:] if generations else None
                done = self._advance(sizes, durations, course)
                self._check_ending()
                check_time()
                filled, ended = filled + done, sizes[:done]
                kept = None if course is None else course[:done]
                yield Block(ended, durations[:done], ended >= cap, kept)
            avalanches -= rows
        build = self._simulator.build
        if self._was_doubted and not build.has_fallen_back:
            build.has_fallen_back = True
            _LOG.warning("Some chunks ran as Python, since a number left what compiled code holds.")

    def _advance(self, *columns: Any) -> int:
        if self._compiled:
            stream = self._rng.bit_generator.state
            with suppress(guards.Doubt):
                return self.advance_compiled(self._compiled, _COMPILED_WORK, columns)
            self._rng.bit_generator.state, self._compiled, self._was_doubted = stream, None, True
        started = time.thread_time()
        done = self.advance_python(self._python_work, columns)
        if time.thread_time() - started < _PYTHON_SECONDS:
            self._python_work = min(2 * self._python_work, _COMPILED_WORK)
        return done

    def advance_python(self, work: int, columns: Any) -> int:
        return self._call(self._python, self.state, work, columns)

    def advance_compiled(self, compiled: Compiled, work: int, columns: Any) -> int:
        advance, course = compiled.advance(self._generations > 0), columns[-1]
        try:
            return self._call(advance, compiled.packed(self.state), work, columns)
        except guards.Endless as place:
            raise ModelFault(f"{place}: {endless(f'{guards.MOST_TURNS:,} turns')}") from None
        except Exception:  # Python will either repeat it or prove it needless.
            if course is not None:
                course[0, self._progress[1] :], course[1:] = 0, 0
            raise guards.Doubt from None

    def _call(self, advance: Any, state: Any, work: int, columns: Any) -> int:
        cap = self._simulator.cap
        done, state, self._progress = advance(
            self._rng, self._values, state, self._progress, cap, work, *columns
        )
        self.state = unpacked(state)
        return done

    def _check_ending(self) -> None:
        if self._progress[2] > MOST_GENERATIONS_PAST_CAP:
            raise TooLarge(
                f"an avalanche has not ended {MOST_GENERATIONS_PAST_CAP:,} generations after the"
                " cap, and a model with memory needs the state that each one leaves"
            )
