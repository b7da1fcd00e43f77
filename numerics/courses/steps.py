"""What the chains of the built-in families are made of."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from fractions import Fraction
from math import ceil, log, sqrt
from typing import Any

from flint import arb
from gmpy2 import mpq

from numerics.courses.chain import Chance, Move, Step
from numerics.errors import TooLarge
from numerics.precision import to_ball

MAX_MOVES = 600_000
"""Of a whole chain, which takes a few seconds to list."""
MAX_BITS = 300_000
MAX_POISSON_MEAN = 500

Course = tuple[int, ...]
Following = Callable[[int], Hashable]
"""The state that a number of firings leads to."""


class Listed:
    """A chain whose state is the course so far, from the weights of whole courses."""

    rest = None

    def __init__(self, weights: Mapping[Course, Fraction | int]) -> None:
        self._onward: dict[Course, dict[int, mpq]] = defaultdict(lambda: defaultdict(mpq))
        for course, weight in weights.items():
            for done, firings in enumerate((*course, 0) if weight else ()):
                self._onward[course[:done]][firings] += mpq(weight)

    def start(self, rest: Hashable, most: int | None) -> Step:
        return self.step((), most)

    def step(self, state: Any, most: int | None) -> Step:
        onward = self._onward[state]
        whole = sum(onward.values())
        return Step([Move(k, (*state, k), weight / whole) for k, weight in onward.items()])


def as_chance(value: Any, digits: int | None) -> Chance:
    """A rational, in the arithmetic of a chain that was made for these digits."""
    return mpq(value) if digits is None else to_ball(value)


def power(base: Chance, exponent: int) -> Chance:
    """Refuses an exact value that would be too long."""
    if not isinstance(base, arb) and exponent * (base.denominator.bit_length() - 1) > MAX_BITS:
        raise TooLarge("the exact chances are too long at this size; ask for digits")
    return base**exponent if exponent else type(base)(1)


def binomial_step(
    trials: int, hit: Chance, miss: Chance, most: int | None, following: Following
) -> Step:
    """`hit` and `miss` add up to 1, and are exactly 0 if they are 0."""
    if hit == 0 or miss == 0:
        firings = 0 if hit == 0 else trials
        return Step([Move(firings, following(firings), hit + miss)])
    last = trials if most is None else min(most, trials)
    chance, odds, moves = power(miss, trials), hit / miss, []
    for firings in range(last + 1):
        moves.append(Move(firings, following(firings), chance))
        chance = chance * odds * (trials - firings) / (firings + 1)
    return Step(moves, 1 - sum(move.chance for move in moves) if last < trials else 0)


def poisson_step(
    mean: Fraction, digits: int | None, most: int | None, following: Following
) -> Step:
    if not mean:
        return Step([Move(0, following(0), mpq(1))])
    if digits is None:
        raise TooLarge("at N=inf this is a sum of exponentials with no exact value; ask for digits")
    if mean > MAX_POISSON_MEAN:
        raise TooLarge(
            f"at N=inf, generations are followed one by one up to {MAX_POISSON_MEAN} firings:"
            " bound the size or the duration by a small number, or use `verify simulate`"
        )
    rate, small = to_ball(mean), arb(10) ** -digits
    is_bounded = most is not None and most <= 2 * MAX_POISSON_MEAN
    nats = digits * log(10)
    last = most if is_bounded else ceil(mean + sqrt(2 * nats * mean) + nats)  # Bernstein's bound
    chance, moves = (-rate).exp(), []
    for firings in range((last or 0) + 1):
        moves.append(Move(firings, following(firings), chance))
        chance = chance * rate / (firings + 1)
        if not is_bounded and firings > mean and chance * (firings + 2) < small:
            break
    left = rate.gamma_lower(len(moves), regularized=1)
    return Step(moves, beyond=left) if is_bounded else Step(moves, lost=left)
