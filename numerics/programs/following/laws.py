"""The outcomes of one draw, with their chances."""

from collections.abc import Callable
from math import comb, inf
from typing import Any

from flint import arb
from gmpy2 import mpq

from numerics.errors import TooLarge
from numerics.precision import is_zero
from numerics.programs.following.refusals import Stop
from numerics.programs.following.unknowns import Tail
from numerics.programs.following.values import ONE, Value, ball, is_symbolic, over

MOST_OUTCOMES = 100_000
MOST_TABLE_BITS = 2 * 10**9

Table = list[tuple[Any, Value]]


def _check_length(length: float) -> None:
    if length > MOST_OUTCOMES:
        raise Stop(TooLarge, f"one draw has over {MOST_OUTCOMES:,} outcomes. Try a smaller model.")


class Laws:
    """Chances are exact if `digits` is None, and otherwise all of them are balls.

    An unbounded law ends in a `Tail`: at `cut`, or where the rest is below `floor`.
    """

    def __init__(self, digits: int | None) -> None:
        self.is_exact = digits is None
        self.one = ONE if self.is_exact else arb(1)
        self.floor = arb(0) if digits is None else arb(10) ** -(digits + 7)
        self.cut: float = inf
        self.unchecked: set[Value] = set()
        """The chances with a symbol, which were taken not to be negative."""

    def chance(self, value: Value) -> Value:
        if not self.is_exact:
            if not (value := ball(value)).is_finite():
                raise Stop(TooLarge, "a chance here has no finite bounds")
        elif type(value) is arb:
            raise Stop(TooLarge, "a chance here comes from a float or is not rational")
        return value

    def assume_valid(self, *chances: Value) -> None:
        self.unchecked.update(filter(is_symbolic, chances))

    def _pair(self, p: Value) -> tuple[Value, Value]:
        if not is_symbolic(p) and (p < 0 or p > 1):
            raise ValueError("p < 0, p > 1 or p is NaN")
        self.assume_valid(p, q := 1 - p)
        return self.chance(p), self.chance(q)

    def weighted(self, weights: list[tuple[Any, Value]]) -> Table:
        """The weights need not sum to 1."""
        chances = [(x, self.chance(weight)) for x, weight in weights]
        kept = [(x, weight) for x, weight in chances if not is_zero(weight)]
        if len(kept) == 1:
            return [(kept[0][0], self.one)]
        total = sum(weight for _, weight in kept)
        return [(x, self.chance(over(weight, total))) for x, weight in kept]

    def integers(self, low: int, high: int) -> Table:
        _check_length(high - low)
        chance = self.one / (high - low)
        return [(k, chance) for k in range(low, high)]

    def binomial(self, n: int, p: Value) -> Table:
        if not n:
            return [(0, self.one)]
        p, q = self._pair(p)
        if is_zero(p) or is_zero(q):
            return [(0 if is_zero(p) else n, self.one)]
        _check_length(n)
        if type(p) is mpq:
            if n * n * p.denominator.bit_length() > MOST_TABLE_BITS:
                raise Stop(TooLarge, "the exact chances of this draw have too many digits")
            odds, term, table = p / q, q**n, []
            for k in range(n + 1):
                table.append((k, term))
                term = term * (odds * (n - k) / (k + 1))
            return table
        if is_symbolic(p) and n > 1000:
            raise Stop(TooLarge, "with a symbol, a binomial draw may have at most 1,000 trials")
        rising, falling = [self.one], [self.one]
        for k in range(n):
            rising.append(p * rising[-1] * (n - k) / (k + 1))
            falling.append(q * falling[-1])
        return [(k, rising[k] * falling[n - k]) for k in range(n + 1)]

    def successes(self, chances: list[Value]) -> Table:
        """How many of some independent events happen."""
        if all(p is chances[0] or p == chances[0] for p in chances):
            return self.binomial(len(chances), chances[0] if chances else 0)
        terms = [self.one]
        for p, q in map(self._pair, chances):
            terms = [q * a + p * b for a, b in zip([*terms, 0], [0, *terms], strict=True)]
        return [(k, term) for k, term in enumerate(terms) if not is_zero(term)]

    def hypergeometric(self, good: int, bad: int, taken: int) -> Table:
        counts = range(max(0, taken - bad), min(good, taken) + 1)
        _check_length(20 * len(counts))
        return self.weighted([(k, mpq(comb(good, k) * comb(bad, taken - k))) for k in counts])

    def poisson(self, mean: Value) -> Table:
        if type(mean) is mpq and not mean:
            return [(0, self.one)]
        if self.is_exact:
            raise Stop(TooLarge, "the chances of a Poisson draw are not rational")
        mean = self.chance(mean)
        return self._unbounded(0, (-mean).exp(), lambda k: mean / (k + 1), arb(0))

    def geometric(self, p: Value) -> Table:
        return self.negative_binomial(ONE, p, 1)

    def negative_binomial(self, n: Value, p: Value, least: int = 0) -> Table:
        p, q = self._pair(p)
        if is_zero(q):
            return [(least, self.one)]
        is_whole = type(n) is mpq and n.denominator == 1
        first = p ** int(n) if is_whole else self.chance(ball(p) ** ball(n))
        n = self.chance(n)
        return self._unbounded(least, first, lambda k: q * (n + k) / (k + 1), q)

    def _unbounded(
        self, least: int, term: Value, ratio: Callable[[int], Value], limit: Value
    ) -> Table:
        """The ratio of successive chances moves monotonically to its `limit`."""
        table: Table = []
        while (k := len(table)) < self.cut:
            _check_length(k)
            factor = ratio(k)
            if not self.is_exact and term < self.floor and (most := factor.max(limit)) < 1:
                rest = term.union(term / (1 - most))
                if rest < self.floor:
                    break
            table.append((k + least, term))
            term = term * factor
        else:
            rest = self.one - sum(chance for _, chance in table)
        return [(Tail(k + least, inf), rest), *table]
