"""The kernels of `sparse`.

Indices are unsigned throughout, which spares numba's test for negative ones. A queue has one
spare slot: every target is written to it, and kept only if it fires.
"""

import numpy as np
from numpy.typing import NDArray

from numerics.ehe.dynamics.network import WORK_PER_CALL, Floats, Inputs, Integers
from numerics.jit import kernel

Indices = NDArray[np.uint32]
Shares = NDArray[np.uint64]
Tally = tuple[Integers, Integers, int]
"""Each unit's spikes and starts, and the unit in whose avalanches alone spikes count, or −1."""

# An avalanche's queue holds generation · _GENERATION + unit.
_GENERATION = 1 << 32


@kernel
def seed(
    rows: Indices, targets: Indices, weights: Shares, z: Floats, u: Shares, firing: Indices
) -> int:
    """Add W(1 − z) to the potentials, and list the units that then fire."""
    count = 0
    for source in range(len(z)):
        for edge in range(rows[source], rows[source + 1]):
            target = targets[edge]
            received = np.uint64(weights[edge] * (1 - z[source]))
            u[target] += received
            firing[count] = target
            count += u[target] < received
    return count


@kernel
def relax(
    rows: Indices,
    targets: Indices,
    weights: Shares,
    u: Shares,
    firing: Indices,
    following: Indices,
    count: int,
) -> int:
    """Run generations until it is time to pause. Returns the number of units still firing."""
    work = 0
    while count and work < WORK_PER_CALL:
        found = 0
        for position in range(count):
            source = firing[position]
            first, end = np.uint64(rows[source]), np.uint64(rows[source + 1])
            for edge in range(first, end):
                target, weight = targets[edge], weights[edge]
                potential = u[target] + weight
                u[target] = potential
                following[np.uint64(found)] = target
                found += potential < weight
            work += 1 + np.int64(end - first)  # type: ignore[assignment]
        count = found
        for position in range(count):
            firing[position] = following[position]
    return count


@kernel
def drive(
    rows: Indices,
    targets: Indices,
    weights: Shares,
    common_row: tuple[np.uint64, ...] | None,
    steps: Shares,
    u: Shares,
    queue: Integers,
    tally: Tally | None,
    inputs: Inputs,
    size: Integers,
    duration: Integers,
    course: Integers | None,
) -> tuple[int, int, int]:
    """`State.drive`. A `common_row` makes the degree a constant to the compiler, which unrolls."""
    count = work = 0
    for index in range(len(inputs)):
        unit = inputs[index]
        step = steps[unit]
        potential = u[unit] + step
        u[unit] = potential
        if potential >= step:
            continue

        queue[0] = _GENERATION + unit
        fired, delivered = 1, 0
        while delivered < fired:
            entry = queue[np.uint64(delivered)]
            delivered += 1
            source = entry & (_GENERATION - 1)
            following = entry - source + _GENERATION
            if course is not None and entry // _GENERATION <= course.shape[1]:
                course[count, entry // _GENERATION - 1] += 1
            if common_row is None:
                first = np.int64(rows[np.uint64(source)])
                degree = int(rows[np.uint64(source + 1)] - first)
            else:
                degree = len(common_row)
                first = source * degree
            for k in range(degree):
                edge = np.uint64(first + k)
                target = targets[edge]
                weight = weights[edge] if common_row is None else common_row[0]
                potential = u[target] + weight
                u[target] = potential
                queue[np.uint64(fired)] = following + target
                fired += potential < weight
            work += 1 + degree
        size[count], duration[count] = fired, entry // _GENERATION
        count += 1
        if tally is not None:
            spikes, starts, only = tally
            starts[unit] += 1
            if only < 0 or only == unit:
                for place in range(fired):
                    spikes[queue[place] & (_GENERATION - 1)] += 1
        if work >= WORK_PER_CALL:
            return index + 1, count, index + 1 + work
    return len(inputs), count, len(inputs) + work
