"""Solving x = gains + moves · x on states that all lead to each other."""

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from typing import Any

import numpy as np
import scipy  # Its parts load on first use.
from flint import arb

from numerics.budget import Budget
from numerics.courses.solver.arithmetic import Balls, Rationals, objects
from numerics.courses.solver.matrix import Matrix
from numerics.errors import TooLarge
from numerics.linear_algebra import Array, solve
from numerics.rational_functions import RationalFunction

_FEW_STATES = 12
_SPARSE_WIDTH = 3
_MOST_FACTORED = 3000


class Diverges(ArithmeticError):
    """The sum over all paths is infinite."""


def around(moves: Matrix, leaving: Array, gains: Array, budget: Budget) -> Array:
    """Each row of `moves` sums to 1 − `leaving`, which may be negative. No gain is."""
    size, arithmetic = moves.height, moves.arithmetic
    is_dense = size > _FEW_STATES and len(moves.entries) > _SPARSE_WIDTH * size
    if isinstance(arithmetic, Rationals) and is_dense and size <= _MOST_FACTORED:
        return _by_lifting(moves, gains, budget)
    is_hard = isinstance(arithmetic, Balls) and (is_dense or size > _MOST_FACTORED)
    if is_hard and (found := _by_refining(moves, gains, budget)):
        return objects(found)
    return _by_elimination(moves, leaving.copy(), gains.copy(), budget)


def _by_elimination(moves: Matrix, leaving: Array, gains: Array, budget: Budget) -> Array:
    """Take out one state after another, those with the fewest links first.

    A pivot is the sum of all ways out of its state (Grassmann, Taksar & Heyman 1985), so that
    nothing cancels however long an avalanche lasts. All are positive if the sum converges.
    """
    arithmetic, size = moves.arithmetic, moves.height
    out: list[dict[int, Any]] = [{} for _ in range(size)]
    into: list[set[int]] = [set() for _ in range(size)]
    entries = zip(moves.rows.tolist(), moves.columns.tolist(), moves.entries, strict=True)
    for source, target, chance in entries:
        if source != target:
            out[source][target] = chance
            into[target].add(source)
    waiting = [(len(out[x]) * len(into[x]), x) for x in range(size)]
    heapify(waiting)
    order = []
    while waiting:
        promised, state = heappop(waiting)
        row, work = out[state], len(out[state]) * len(into[state])
        if work > promised:
            heappush(waiting, (work, state))
            continue
        used = [leaving[state], *row.values(), *(out[source][state] for source in into[state])]
        cost = 2 * max(map(arithmetic.dividing_cost, used))
        budget.expect(cost * work * min(len(row), len(into[state])) / 3)
        budget.spend(cost * (work + 10))
        pivot = sum(row.values(), leaving[state])
        _check_positive(pivot)
        inverse = pivot**-1
        gains[state], leaving[state] = gains[state] * inverse, leaving[state] * inverse
        for target in row:
            row[target] *= inverse
            into[target].discard(state)
        for source in into[state]:
            theirs = out[source]
            share = theirs.pop(state)
            gains[source] += share * gains[state]
            leaving[source] += share * leaving[state]
            for target, chance in row.items():
                if target in theirs:
                    theirs[target] += share * chance
                elif target != source:
                    theirs[target] = share * chance
                    into[target].add(source)
        order.append(state)
    for state in reversed(order):
        gains[state] = sum((p * gains[target] for target, p in out[state].items()), gains[state])
    return gains


def _check_positive(pivot: Any) -> None:
    if isinstance(pivot, RationalFunction) or pivot > 0:
        return
    if pivot <= 0:
        raise Diverges
    raise TooLarge("rounding hides whether the sum over all avalanches converges")


def _by_lifting(moves: Matrix, gains: Array, budget: Budget) -> Array:
    """FLINT's solver. The sum converges just if gains of 1 give a positive solution."""
    size, arithmetic = moves.height, moves.arithmetic
    length = arithmetic.typical_length(moves.entries) - 0.9
    budget.spend(3 * size**2 + size**3 * (0.002 + length**1.4 / 30 + length**2 / 150))
    system = arithmetic.zeros(size, size)
    system[moves.rows, moves.columns] = -moves.entries
    system[np.diag_indices(size)] += 1
    try:
        found = solve(system, np.column_stack([gains, np.full(size, arithmetic.one)]))
    except ZeroDivisionError:
        raise Diverges from None
    if not (found[:, 1] > 0).all():
        raise Diverges
    return found[:, 0]


def _by_refining(moves: Matrix, gains: Array, budget: Budget) -> list[arb] | None:
    """Corrections in float64 and residuals in balls. None if float64 is too coarse.

    With A = 1 − moves, any u > 0 with Au > 0 shows that the inverse of A has no negative entry.
    So a residual of at most c·Au leaves an error of at most c·u.
    """
    size = moves.height
    assert isinstance(moves.arithmetic, Balls)

    def applied(x: Array) -> Array:
        return x - moves.times(x, budget)

    try:
        roughly = _float_solver(moves, budget)
    except RuntimeError:  # singular in float64
        return None
    witness = objects(map(arb, roughly(np.ones(size))))
    margins = applied(witness)
    if not all(x > 0 for x in witness) or not all(x > 0.5 for x in margins):
        return None
    sharpness = arb(10) ** -(moves.arithmetic.digits + 5)

    def refined(sides: Array) -> Array | None:
        found, residual = moves.arithmetic.zeros(size), sides
        worst = first = max(abs(x.mid()) for x in sides)
        while worst > first * sharpness:
            budget.spend(5 * size)
            correction = objects(roughly(np.array([float(x / worst) for x in residual])).tolist())
            found = objects(x.mid() for x in found + correction * worst)
            residual = sides - applied(found)
            before, worst = worst, max(abs(x.mid()) for x in residual)
            if worst <= 10 * max(x.rad() for x in residual):
                break
            if not worst < before / 10:
                return None
        return found + witness * arb(0, 2 * max(x.abs_upper() for x in residual))

    # The radii are solved for on their own, or one uncertain state would blur all the others.
    middle = refined(objects(x.mid() for x in gains))
    radii = refined(objects(x.rad() for x in gains))
    if middle is None or radii is None:
        return None
    return [x + arb(0, radius.abs_upper()) for x, radius in zip(middle, radii, strict=True)]


def _float_solver(moves: Matrix, budget: Budget) -> Callable[[Array], Array]:
    size, chances = moves.height, np.array(list(map(float, moves.entries)))
    system = scipy.sparse.eye_array(size) - scipy.sparse.csr_array(
        (chances, moves.columns, moves.starts), (size, size)
    )
    if size <= _MOST_FACTORED:
        budget.spend(size**3 / 5000)
        return scipy.sparse.linalg.splu(system.tocsc()).solve

    def spend(_: Array) -> None:
        budget.spend(len(chances) / 20 + size)

    return lambda side: scipy.sparse.linalg.gcrotmk(
        system, side, rtol=1e-9, maxiter=200, callback=spend
    )[0]
