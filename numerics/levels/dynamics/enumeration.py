"""Exact probabilities from running every configuration, with every choice of stimulated units."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, combinations_with_replacement
from math import comb, factorial, prod
from typing import NamedTuple

from numerics.enumerated import mean, normalised
from numerics.errors import TooLarge
from numerics.levels.dynamics.inputs import input_law
from numerics.levels.dynamics.reference import cascade, stimulated
from numerics.levels.models import Levels
from numerics.model import Truth

MAX_UNITS = 9
MAX_CONFIGURATIONS = 100_000
"""Up to the order of the units."""

Law = dict[int, Fraction]
_COUNTS: dict[str, Callable[..., int]] = {"size": sum, "duration": len}


class Outcome(NamedTuple):
    first: int
    """The size of the first cascade."""
    inputs: int
    course: tuple[int, ...]


def configurations(units: int, top: int) -> Iterator[tuple[tuple[int, ...], int]]:
    """Each sorted configuration, with the number of its orderings."""
    if units > MAX_UNITS or comb(top + units - 1, units) > MAX_CONFIGURATIONS:
        raise TooLarge(
            f"enumeration takes up to {MAX_UNITS} units and {MAX_CONFIGURATIONS:,} sorted"
            " configurations: take a smaller N or M, or use `verify simulate`"
        )
    for levels in combinations_with_replacement(range(1, top + 1), units):
        yield levels, factorial(units) // prod(map(factorial, Counter(levels).values()))


@lru_cache(maxsize=64)
def _census(units: int, top: int) -> dict[Outcome, Fraction]:
    """The probability of each outcome, if its first cascade is answered by its number of inputs."""
    counts: Counter[Outcome] = Counter()
    for levels, copies in configurations(units, top):
        first = cascade(levels, top)
        for inputs in range(min(first.size, len(first.resting)) + 1):
            for chosen in combinations(range(len(first.resting)), inputs):
                second = stimulated(first.resting, chosen, top)
                counts[Outcome(first.size, inputs, first.course + second.course)] += copies
    return {
        outcome: Fraction(count, top**units * comb(units - outcome.first, outcome.inputs))
        for outcome, count in counts.items()
    }


def course_law(model: Levels) -> dict[tuple[int, ...], Fraction]:
    census = _census(model.N, model.levels)
    inputs = [input_law(model, first) for first in range(model.N + 1)]
    law: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    for outcome, chance in census.items():
        law[outcome.course] += chance * inputs[outcome.first].get(outcome.inputs, 0)
    return law


def _size_given(model: Levels, first: int, inputs: int) -> Law:
    given = first, min(inputs, model.N - first)
    census = _census(model.N, model.levels)
    return normalised(
        (sum(outcome.course), chance) for outcome, chance in census.items() if outcome[:2] == given
    )


def _forced_size(model: Levels, forced: int) -> Law:
    top = model.levels
    return normalised(
        (cascade((top,) * forced + levels, top).size - forced, copies)
        for levels, copies in configurations(model.N - forced, top)
    )


def enumerated(model: Levels, quantity: str, **extras: int) -> Truth:
    if model.infinite:
        raise TooLarge("N=inf cannot be enumerated")
    if count := _COUNTS.get(quantity.removeprefix("mean-")):
        law = normalised((count(course), chance) for course, chance in course_law(model).items())
        return mean(law) if quantity.startswith("mean-") else law
    if quantity == "size-given":
        return _size_given(model, extras["o"], extras["r"])
    if quantity == "forced-size":
        return _forced_size(model, extras["lambda"])
    raise TooLarge(f"{quantity} of {model.name} cannot be enumerated")


def arrangements(units: int) -> Counter[int]:
    """In how many ways all of `units` can fire, by the number that start at the top."""
    counts: Counter[int] = Counter()
    for levels, copies in configurations(units, units + 1):
        if cascade(levels, units + 1).size == units:
            counts[levels.count(units + 1)] += copies
    return counts


def shifted_law(units: int, top: int, shift: int, none_at_top: bool = False) -> Law:
    """Sizes after every unit is lifted by `shift`; jointly with no unit starting at the top."""
    chances: Law = defaultdict(Fraction)
    for levels, copies in configurations(units, top):
        if not (none_at_top and top in levels):
            size = cascade([min(level + shift, top) for level in levels], top).size
            chances[size] += Fraction(copies, top**units)
    return chances
