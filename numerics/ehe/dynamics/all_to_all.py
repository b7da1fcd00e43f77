"""What the all-to-all networks share: their units are points on a circle.

All units of a group receive the same from a spike, so a spike moves one offset and no unit.
A unit's *gap* is the most that it can receive without firing. It fires when the offset passes
its gap, which then grows by the circumference: the threshold, plus the weight that a unit
without a self-weight must not receive from its own spike.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from numerics.ehe.dynamics.inputs import uniform_inputs
from numerics.ehe.dynamics.network import WORK_PER_CALL, Floats, Inputs, Integers, Relaxation
from numerics.jit import kernel

_WORK_PER_GENERATION = 25


@dataclass(frozen=True)
class AllToAll:
    """One or two groups of `members` units. Weights and `step`, the input, are in integers."""

    groups: int
    members: int
    within: int
    between: int
    threshold: int
    circumference: int
    step: int

    def __post_init__(self) -> None:
        # Rounding must not break Eq. 5.
        object.__setattr__(self, "step", min(self.step, self._margin))

    @property
    def units(self) -> int:
        return self.groups * self.members

    @property
    def _margin(self) -> int:
        return self.circumference - self.members * (self.within + self.between)

    @property
    def input_share(self) -> float:
        return self.step / self.threshold

    @property
    def start_work(self) -> float:
        # Generations shrink by the coupling, from N firings down to the fluctuation √N.
        generations = (1 + math.log(self.units) / 2) * self.threshold / max(self._margin, 1)
        return 10 * self.units + _WORK_PER_GENERATION * self.groups * generations

    def draw_inputs(self, rng: np.random.Generator, count: int) -> Inputs:
        return uniform_inputs(rng, self.units, count)

    def hastened(self) -> Self:
        return replace(self, step=int(self._margin / math.sqrt(2)))

    def relax(self, z: Floats) -> Relaxation:
        """Each generation is one binary search in the sorted gaps, however many units fire."""
        yield
        gaps = self._unrelaxed_gaps(z)
        yield
        firing = np.count_nonzero(gaps < 0, axis=1).astype(np.int64)
        gaps[gaps < 0] += self.circumference
        yield
        ordered = np.sort(gaps, axis=1)
        offset, passed = np.zeros((2, self.groups), np.int64)
        while firing.any():
            yield
            _relax(ordered, offset, passed, firing, self.within, self.between, self.circumference)
        yield
        return self.potentials(gaps - offset[:, None])

    def _unrelaxed_gaps(self, z: Floats) -> Integers:
        lack = 1 - z.reshape(self.groups, self.members)
        total = lack.sum(axis=1, keepdims=True)
        received = self.within * total + self.between * total[::-1]
        return np.floor(self.circumference * lack - received).astype(np.int64) - 1

    def gaps(self, potentials: Integers) -> Integers:
        return self.threshold - 1 - potentials.astype(np.int64)

    def potentials(self, gaps: Integers) -> Integers:
        """The inverse of `gaps`, for gaps known up to whole turns of the circle."""
        return self.threshold - 1 - gaps.ravel() % self.circumference


@kernel
def _relax(
    ordered: Integers,
    offset: Integers,
    passed: Integers,
    firing: Integers,
    within: int,
    between: int,
    circumference: int,
) -> None:
    groups, members = ordered.shape
    for _ in range(WORK_PER_CALL // _WORK_PER_GENERATION):
        total = firing[0] + firing[-1] * (groups - 1)
        if total == 0:
            return
        for g in range(groups):
            offset[g] += within * firing[g] + between * (total - firing[g])
            firing[g] = -passed[g]
            if offset[g] >= circumference:
                offset[g] -= circumference
                firing[g] += members
            low, high = 0, members  # np.searchsorted would triple the time to compile
            while low < high:
                middle = (low + high) >> 1
                if ordered[g, middle] < offset[g]:
                    low = middle + 1
                else:
                    high = middle
            passed[g] = low
            firing[g] += low
