"""Variances that are zero because the condition fixes a count, which no precision would show."""

from collections.abc import Callable, Collection, Mapping
from functools import partial

from flint import arb

from numerics.courses.moment import COUNT, Factor, Moment
from numerics.courses.statement import CERTAIN, Polynomial, Recipe

Means = Callable[[Collection[Moment]], Mapping[Moment, arb]]
Count = int | str
"""`size`, `duration` or the number of a generation."""


def without_spread(recipes: Mapping[int, Recipe], means: Means) -> list[int]:
    """The points at which one side of a variance or covariance is the same for every avalanche."""
    sides = [
        (point, {(recipe.condition, count) for count in _counts(side)})
        for point, recipe in recipes.items()
        if recipe.condition
        for side in recipe.centred
    ]
    fixed = _fixed({pair for _, pairs in sides for pair in pairs}, means)
    return [point for point, pairs in sides if pairs <= fixed]


def _fixed(pairs: Collection[tuple[Moment, Count]], means: Means) -> set[tuple[Moment, Count]]:
    """A count is fixed if its mean is whole, and the chances on both sides of that are zero."""
    totals = {pair: total for pair in pairs if (total := _with(*pair, COUNT))}
    needed = {*totals.values(), *(given for given, _ in pairs)} - {CERTAIN}
    found = {**means(needed), CERTAIN: arb(1)}
    beside = {}
    for (given, count), total in totals.items():
        if (whole := (found[total] / found[given]).unique_fmpz()) is not None:
            others = Factor(most=int(whole) - 1), Factor(least=int(whole) + 1)
            beside[given, count] = list(filter(None, map(partial(_with, given, count), others)))
    chances = means({moment for moments in beside.values() for moment in moments})
    return {pair for pair, moments in beside.items() if all(chances[m].is_zero() for m in moments)}


def _counts(polynomial: Polynomial) -> set[Count]:
    factors: list[tuple[Count, Factor]] = []
    for size, duration, generations, _ in polynomial:
        factors += [("size", size), ("duration", duration), *generations]
    return {count for count, factor in factors if not factor.is_flat}


def _with(given: Moment, count: Count, factor: Factor) -> Moment | None:
    if isinstance(count, int):
        return given.times(Moment(generations=((count, factor),)))
    return given.times(Moment(size=factor) if count == "size" else Moment(duration=factor))
