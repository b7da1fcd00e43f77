"""Summing a series without end, where its terms fall at least geometrically."""

from collections.abc import Callable
from typing import Any

from mpmath import MPContext

from numerics.evaluation.budget import OverBudget

_SETTLED = 30
"""Terms in a row that must be negligible. Leading zeros do not count."""
_MOST_LEADING_ZEROS = 1000
_MOST_TERMS = 20_000


def infinite_sum(term: Callable[[int], Any], start: int, context: MPContext) -> Any:
    """Slower series are refused: accelerating them can give a wrong sum silently."""
    total, previous, settled = context.zero, context.zero, 0
    for index in range(start, start + _MOST_TERMS):
        value = term(index)
        total += value
        size = abs(value)
        # What is left, if the terms go on falling in this ratio.
        rest = size * size / (previous - size) if size < previous else size and context.inf
        settled = settled + 1 if rest <= context.eps * abs(total) else 0
        if settled >= (_SETTLED if total else _MOST_LEADING_ZEROS):
            return total
        previous = size or previous
    raise OverBudget(f"a sum without end has not settled after {_MOST_TERMS:,} terms")
