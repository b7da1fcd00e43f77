"""Sums over stretches of counts. None subtracts, so a far tail keeps its digits."""

from bisect import bisect_left, bisect_right
from functools import cached_property
from itertools import accumulate
from typing import Any


class Stretches:
    """Each of the rising `counts` has one of the `terms`."""

    def __init__(self, counts: list[int], terms: list[Any], zero: Any) -> None:
        self._counts, self._terms, self._zero = counts, terms, zero

    def between(self, least: int, most: int | None) -> Any:
        start = bisect_left(self._counts, least)
        stop = len(self._counts) if most is None else bisect_right(self._counts, most)
        if stop <= start + 1:
            return self._terms[start] if start < stop else self._zero
        if start == 0:
            return self._rising[stop - 1]
        if stop == len(self._counts):
            return self._falling[stop - 1 - start]
        return sum(self._terms[start + 1 : stop], self._terms[start])

    @cached_property
    def _rising(self) -> list[Any]:
        return list(accumulate(self._terms))

    @cached_property
    def _falling(self) -> list[Any]:
        return list(accumulate(reversed(self._terms)))
