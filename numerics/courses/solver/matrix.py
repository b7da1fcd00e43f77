"""A sparse matrix of chances in any arithmetic, of which a few rows at a time are used."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np
from flint import arb_mat

from numerics.budget import Budget
from numerics.courses.solver.arithmetic import Arithmetic, Balls, along, objects
from numerics.linear_algebra import Array

_CALL_COST = 60
_DENSE_GAIN = 8  # Arb's own products are so much faster than NumPy's on objects.
_PRODUCTS_AT_ONCE = 50_000

Vector = Array | Callable[[Array], Array]
"""A function is asked for the entries that are used."""


def spans(starts: Array, rows: Array) -> tuple[Array, Array]:
    """The places from starts[r] to starts[r + 1] for each r, and which of `rows` each is in."""
    widths = starts[rows + 1] - starts[rows]
    owners = np.repeat(np.arange(len(rows)), widths)
    return np.arange(len(owners)) + (starts[rows] - np.cumsum(widths) + widths)[owners], owners


def merged(keys: Array, values: Array) -> tuple[Array, Array]:
    """The distinct keys in order, each with the sum of its values."""
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return keys[order[firsts]], np.add.reduceat(values[order], firsts)


class Matrix:
    """Row r has the entries from starts[r] to starts[r + 1].

    Rationals are multiplied as whole numbers over a common denominator, which leaves one gcd
    for each sum in place of two for each term.
    """

    def __init__(
        self, starts: Array, columns: Array, entries: Array, arithmetic: Arithmetic
    ) -> None:
        self.starts, self.columns, self.entries = starts, columns, entries
        self.arithmetic = arithmetic
        self.height, self._width = len(starts) - 1, int(columns.max(initial=0)) + 1

    @classmethod
    def square(
        cls, size: int, rows: Array, columns: Array, entries: Array, arithmetic: Arithmetic
    ) -> "Matrix":
        """Entries at the same place add up."""
        keys, sums = merged(rows * size + columns, entries)
        return cls(np.searchsorted(keys, np.arange(size + 1) * size), keys % size, sums, arithmetic)

    @cached_property
    def rows(self) -> Array:
        """The row of each entry."""
        return np.repeat(np.arange(self.height), np.diff(self.starts))

    def times(self, vector: Vector, budget: Budget, rows: Array | None = None) -> Array:
        """matrix · vector, or these rows of it."""
        rows = np.arange(self.height) if rows is None else rows
        entries = vector if callable(vector) else vector.__getitem__
        places, owners = spans(self.starts, rows)
        if self._is_worth_dense(len(places)):
            budget.spend(self._dense_cost)
            product = self._dense * arb_mat(self._width, 1, list(entries(np.arange(self._width))))
            return objects(product.entries())[rows]
        used, which = np.unique(self.columns[places], return_inverse=True)
        values, common = self.arithmetic.cleared(entries(used))
        filled, sums = self._sums(places, values, which, owners, budget)
        result = self.arithmetic.zeros(len(rows))
        result[filled] = (
            sums if common is None else sums / (self._cleared[1][rows[filled]] * common)
        )
        return result

    def spread(self, rows: Array, masses: Array, budget: Budget) -> tuple[Array, Array]:
        """The columns that these rows lead to, and the masses that arrive there."""
        places, owners = spans(self.starts, rows)
        if self._is_worth_dense(len(places)):
            return self._spread_densely(rows, masses, np.unique(self.columns[places]), budget)
        if (denominators := self._cleared[1]) is not None:
            masses = masses / along(denominators[rows], masses)
        masses, common = self.arithmetic.cleared(masses)
        reached, sums = self._sums(places, masses, owners, self.columns[places], budget)
        return reached, sums if common is None else sums / common

    def _sums(
        self, places: Array, values: Array, which: Array, keys: Array, budget: Budget
    ) -> tuple[Array, Array]:
        """By key, the sums of entries[places] · values[which]."""
        arithmetic, entries = self.arithmetic, self._cleared[0][places]
        ours, theirs = map(arithmetic.typical_length, (entries, values))
        each = int(np.prod(values.shape[1:]))
        budget.spend(_CALL_COST + each * len(places) * arithmetic.product_cost(ours, theirs))
        order, step = np.argsort(keys, kind="stable"), 1 + _PRODUCTS_AT_ONCE // each
        parts = [
            merged(keys[part], values[which[part]] * along(entries[part], values))
            for part in np.split(order, range(step, len(order), step))
        ]
        found, sums = parts[0] if len(parts) == 1 else merged(*map(np.concatenate, zip(*parts)))  # noqa: B905
        budget.spend(2 * sums.size * arithmetic.reducing_cost(ours + theirs))
        return found, sums

    @cached_property
    def _cleared(self) -> tuple[Array, Array]:
        """The entries as whole numbers, with each row's denominator; or as they are, with None."""
        clear = self.arithmetic.cleared
        if clear(self.entries[:1])[1] is None:
            return self.entries, None  # type: ignore[return-value]
        if len(set(self.entries[:: 1 + len(self.entries) // 1000])) < 10 < self.height // 1000:
            whole, common = clear(self.entries)  # Many rows with the same few chances.
            return whole, np.full(self.height, common)
        rows = [clear(self.entries[a:b]) for a, b in pairwise(self.starts.tolist())]
        return np.concatenate([whole for whole, _ in rows]), objects(x for _, x in rows)

    def _is_worth_dense(self, entries: int) -> bool:
        is_dense = 1000 < self.height * self._width < _DENSE_GAIN * entries
        return is_dense and isinstance(self.arithmetic, Balls)

    @cached_property
    def _dense(self) -> arb_mat:
        full = self.arithmetic.zeros(self.height, self._width)
        full[self.rows, self.columns] = self.entries
        return arb_mat(self.height, self._width, full.ravel().tolist())

    @property
    def _dense_cost(self) -> float:
        products = len(self.entries) / _DENSE_GAIN + self.height + self._width
        return _CALL_COST + products * self.arithmetic.product_cost(1, 1)

    def _spread_densely(
        self, rows: Array, masses: Array, reached: Array, budget: Budget
    ) -> tuple[Array, Array]:
        full = self.arithmetic.zeros(masses[0].size, self.height)
        full[:, rows] = masses.reshape(len(rows), -1).T
        budget.spend(len(full) * self._dense_cost)
        product = arb_mat(len(full), self.height, full.ravel().tolist()) * self._dense
        sums = objects(product.entries()).reshape(len(full), -1)[:, reached]
        return reached, sums.T.reshape(-1, *masses.shape[1:])
