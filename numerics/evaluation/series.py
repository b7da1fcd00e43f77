"""Summing a series without end, where its terms fall at least geometrically."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from flint import acb, arb

from numerics.budget import Budget, OverBudget
from numerics.deadline import OutOfTime
from numerics.errors import Imprecise, InputError, Intractable

_SETTLED = 30
"""Terms in a row that must be negligible."""
_MOST_LEADING_ZEROS = 1000
_MOST_TERMS = 20_000
_LOOKS_AHEAD = 24
_HARMONIC = 0.49
"""1/(k + c) falls to about a half as k doubles."""
_EARLY, _FAR = 32, 2**14
"""If the terms still grow at the first of these indices, they are looked at from the second on."""


class Diverging(Intractable):
    """A series seems to diverge. That rests on a few terms, so it refutes nothing."""


class Series(NamedTuple):
    term: Callable[[int], acb]
    start: int
    landmarks: Iterable[int]
    """The numbers in the term, near which it may come alive again."""
    vanishes: Callable[[], bool]
    """Whether a factor that all terms share is zero."""
    has_gaps: bool = False
    """Whether a long run of terms may be left out, as by Mod(k, 50)."""


def infinite_sum(series: Series, epsilon: arb, budget: Budget) -> tuple[acb, arb]:
    """The sum, and an estimate of what was left out.

    Slower series are refused: accelerating them can give a wrong sum silently.
    """
    total, largest, previous = acb(0), arb(0), arb(0)
    settled, spent = 0, budget.spent
    awaited, end = series.start, series.start + _MOST_TERMS
    for index in range(series.start, end):
        total += (value := series.term(index))
        size = _size(value)
        largest = size if size > largest else largest
        negligible = epsilon * largest
        # What is left must be negligible, if the terms go on falling in this ratio.
        falls = size == 0 or (size < previous and size * size <= (previous - size) * negligible)
        settled = settled + 1 if falls else 0
        if index == series.start + _EARLY and 0 < previous <= size:
            with budget.at_most(budget.spent - spent + 2000):
                if _keeps_growing(series):
                    raise Diverging("a sum without end seems to diverge, as its terms keep growing")
        previous = previous if size == 0 else size
        if settled < (_MOST_LEADING_ZEROS if series.has_gaps else _SETTLED) or index < awaited:
            continue
        blank = largest == 0 and total == 0
        if blank and series.vanishes():
            return total, arb(0)
        with budget.at_most(budget.spent - spent + 2000):
            revival = _revival(series, index, min(previous, negligible))
        if revival is None and not blank:
            return total, negligible
        if (revival or 0) >= end or (not revival and settled > _MOST_LEADING_ZEROS):
            raise OverBudget(f"the bulk of a sum without end lies beyond its first {index:,} terms")
        awaited = revival or index + _MOST_LEADING_ZEROS
    raise OverBudget(f"a sum without end has not settled after {_MOST_TERMS:,} terms")


def _size(term: acb) -> arb:
    if not term.is_finite():
        raise Imprecise("a term has lost its digits")
    return arb(0) if term.contains(0) else abs(term).mid()


def _sizes(series: Series, places: Iterable[int]) -> Iterator[arb]:
    """Of the terms at these places, as far as they can be found."""
    try:
        yield from (_size(series.term(place)) for place in places)
    except OutOfTime:
        raise
    except (InputError, ZeroDivisionError):
        return


def _keeps_growing(series: Series) -> bool:
    """Whether the terms grow far out at a rate that does not slacken, as it does before a peak."""
    far = 2 * max(_FAR, abs(series.start), *series.landmarks)
    if len(sizes := list(_sizes(series, [far, 2 * far, 4 * far]))) < 3:
        return False
    first, second, third = sizes
    return bool(0 < first <= second and (third / second) ** 100 >= (second / first) ** 199)


def _revival(series: Series, index: int, bound: arb) -> int | None:
    """A later index at which the terms have grown again, among those that are cheap to try."""
    doubled = [(index - series.start) * 2**step + series.start for step in range(1, _LOOKS_AHEAD)]
    marked = (x + step for x in series.landmarks for step in (0, 1))
    later = sorted(x for x in {*doubled, *marked} if x > index)
    far = []
    for place, size in zip(later, _sizes(series, later), strict=False):
        if size > bound:
            return place
        bound = bound if size == 0 else size
        far += [size] if place in doubled else []
    # However small, terms that fall no faster than 1/k add up to infinity.
    if len(far) > 1 and far[-1] > _HARMONIC * far[-2] > 0:
        raise Diverging("a sum without end seems to diverge, as its far terms hardly fall")
    return None
