"""Any moment of the size and the duration at N=inf, and the mean shape.

With x marking firings, g_(t+1) = x·exp(sigma (g_t − 1)) counts the lineages of at most t
generations, and B_(t+1) = B_t·exp(phi (g_t − 1)) the inputs that leave step t + 1 silent. Splitting
at the first silent step gives Σ E[x^S; T = t] w^t = Σ g_t B_t w^t / Σ B_t w^t.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate, islice, product
from math import comb, factorial, log
from operator import mul
from typing import Any

import numpy as np
from flint import arb, arb_poly, arb_series, ctx, fmpq_series

from derivations.branching.laws import BOREL
from numerics.branching.dynamics.enumeration import Brief
from numerics.branching.models import Branching
from numerics.courses.moment import ONE, Factor, Fate, Source
from numerics.errors import Infinite, TooLarge
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.derived import MeanOf
from numerics.evaluation.quantity import from_record
from numerics.linear_algebra import to_fmpq
from numerics.model import Support
from numerics.precision import has_digits, series_of, to_ball
from numerics.statements.from_law import FromLaw
from numerics.statements.generating import Generating, Rows, Spend, lineage, marked, step_cost
from numerics.statements.trees import Trees

_COST_OF_A_TERM = 4  # in a product of long series


def sources_of(model: Branching) -> list[Source]:
    if not model.infinite:
        return [Brief(model)]
    if model.phi:
        return [Lineages(model)]
    if model.sigma:
        return [Trees(from_record(BOREL)(model)), Lineages(model)]
    alone = ClosedForm(BOREL, model.resolved(), Support(1, 1))
    return [Trees(alone), FromLaw("size", alone, partial(MeanOf, alone))]


class Lineages(Generating):
    first = 1
    reach = (
        "at N=inf, generating functions reach durations of about 500,000 (less where they are"
        " exponentially rare), and with input a whole shape of 2,500, the joint law for sizes of"
        " 200, and means for sigma up to 0.9998: ask for less, or use `verify simulate`"
    )

    def __init__(self, model: Branching) -> None:
        self._sigma, self._phi = model.sigma, model.phi
        self._all_end = model.sigma < 1 or (model.sigma == 1 and 2 * model.phi <= 1)

    def _steps(self, mark: Any) -> Iterator[tuple[Any, Any]]:
        """g_t and B_t, from t = 0."""
        sigma, phi = to_ball(self._sigma), to_ball(self._phi)
        died_out, silent = mark * 0, mark * 0 + 1
        while True:
            yield died_out, silent
            alive = died_out - 1
            died_out = mark * (alive * sigma).exp()
            if self._phi:
                silent = silent * (alive * phi).exp()

    def by_duration(self, mark: arb_series, longest: int, spend: Spend) -> Rows:
        shorter, longer = sorted((ctx.cap, longest + 1))
        dividing = _COST_OF_A_TERM * longer * (shorter + 3) ** 2 / 2
        spend(longest * step_cost() * 2 + dividing if self._phi else longest * step_cost())
        steps = list(islice(self._steps(mark), longest + 1))
        if not self._phi:
            return [mark * 0] + [steps[t + 1][0] - steps[t][0] for t in range(longest)]
        above, below = [g * silent for g, silent in steps], [silent for _, silent in steps]
        if ctx.cap > longest:
            return _quotient(above, below)
        orders = range(ctx.cap)
        with series_of(longest + 1):
            turned = ([arb_series([x[k] for x in rows]) for k in orders] for rows in (above, below))
            columns = _quotient(*turned)
        return [[column[t] for column in columns] for t in range(longest + 1)]

    def shape(self, duration: int, places: list[int], rough: bool, spend: Spend) -> list[arb]:
        """Join the past of generation i to its future, in each of which silence is split off.

        The chance that k firings are first followed by silence m steps later is a sum over
        g_r^k B_r. So the past's generating function is needed at the g_r only, which it maps to
        later ones: `slope` is the derivative of g_t by g_1, and `gained` the sum of these.
        """
        if not self._sigma:
            raise TooLarge("with sigma=0 the generations are independent, and need no recursion")
        spend(30 * duration + len(places) * (4 * duration if self._phi else 30))
        steps = islice(self._steps(arb(1)), duration + 1)
        g, silent = np.array(list(steps), dtype=object).T
        sigma, phi = to_ball(self._sigma), to_ball(self._phi)
        slope = np.array([arb(0), *accumulate(g[2:] * sigma, mul, initial=arb(1))], dtype=object)
        if not self._phi:
            before = np.array([arb(0), *(g[1:] / slope[1:])])
            return [
                slope[duration] * before[duration + 1 - i] - slope[-2] * before[duration - i]
                for i in places
            ]
        gained = np.array([arb(0), *np.cumsum(slope[:-1])]) * phi
        with series_of(duration + 1):
            inverse = 1 / arb_series(list(silent))
            law = _items(arb_series(list(g * silent)) * inverse, duration + 1)
        renewal, before = _items(inverse, duration + 1)[::-1], g[1:] / slope[1:]
        # Each loses the courses that fell silent before generation i, as i rises.
        plain, weighted = g * silent, silent * (slope + g * gained)
        kernels, means, done = (silent, silent * gained), [], 1
        for i in places:
            for values, kernel in zip((plain, weighted), kernels, strict=True):
                values[i:] -= _convolved(law[done:i], kernel[: duration + 1 - done], i - done)
            ahead, done = duration + 1 - i, i
            past = weighted[i:] - plain[i:] * gained[1 : ahead + 1]
            means.append((renewal[-ahead:] * before[:ahead]) @ past)
        return means

    def generation(self, place: int, spend: Spend) -> arb:
        with series_of(1):
            law = self.by_duration(marked(Fraction(1)), place, spend)
        sigma, phi, mean, alive = to_ball(self._sigma), to_ball(self._phi), arb(1), arb(1)
        for t in range(1, place):
            mean, alive = sigma * mean + phi * alive, alive - law[t][0]
        return mean

    def rational(self, size: Factor, duration: Factor, fate: Fate) -> Fraction | None:
        if fate is Fate.ENDLESS and self._all_end:
            return Fraction(0)
        if size == duration == ONE and (fate is Fate.ANY or self._all_end):
            return Fraction(1)
        if self._phi or self._sigma >= 1 or duration != ONE or size.base != 1:
            return None
        with series_of(size.power + 1):
            log_h: Any = fmpq_series([0, 1])
            moments = (log_h - (log_h.exp() - 1) * to_fmpq(self._sigma)).reversion().exp()
        found = moments[size.power] * factorial(size.power)
        return Fraction(int(found.p), int(found.q))

    def whole(self, size: Factor, duration: Factor, fate: Fate, spend: Spend) -> arb:
        if (known := self.rational(size, duration, fate)) is not None:
            return to_ball(known)
        bases = size.base, duration.base
        if min(bases) >= 1 and (size, duration) != (ONE, ONE):
            self._require_finite(size, duration, fate)
        if max(bases) > 1 and (self._phi or duration.base != 1):
            raise TooLarge("with a base above 1, it is not known here whether this converges")
        if fate is Fate.ENDLESS:
            return arb(0) if min(bases) < 1 else 1 - self.whole(ONE, ONE, Fate.ENDS, spend)
        if self._sigma == 1 and bases == (1, 1):
            return 1 - self._endless_at_one(spend)
        # S^a T^b is a sum of powers of jS + kT.
        a, b = size.power, duration.power
        pairs = product(range(a + 1), range(b + 1)) if a and b else [(min(a, 1), min(b, 1))]
        total = arb(0)
        with series_of(a + b + 1):
            for j, k in pairs:
                share = (-1) ** (a + b - j - k) * comb(a, j) * comb(b, k)
                value = self._summed(size.base, j, duration.base, k, spend)[a + b]
                total += value * (share if a and b else factorial(a + b))
        return total

    def _require_finite(self, size: Factor, duration: Factor, fate: Fate) -> None:
        if fate is not Fate.ENDS and not self._all_end:
            raise Infinite("some avalanches never end")
        if self._sigma == 1:
            # P(T = t) falls as t^(−2 phi) above phi = 1/2, and the size grows as t².
            degree = 2 * size.power + duration.power
            if max(size.base, duration.base) > 1 or degree + 1 >= 2 * self._phi:
                raise Infinite("at sigma=1 the law's tail is too heavy")
            raise TooLarge("at sigma=1 this series converges too slowly; bound the duration")
        if to_ball(size.base * self._sigma) > to_ball(self._sigma - 1).exp():
            raise Infinite("the base lies beyond the radius of convergence")

    def _summed(self, z: Fraction, j: int, w: Fraction, k: int, spend: Spend) -> arb_series:
        """E[x^S y^T] for x = z·e^(jε) and y = w·e^(kε), summed by parts about h, the limit of g."""
        x, y, phi = marked(z, j), marked(w, k), to_ball(self._phi)
        h = x * 0 + 1 if self._sigma == z == 1 else lineage(self._sigma, x)
        if not self._phi and (w, k) == (1, 0):
            return h
        unknown = arb_series([arb("nan")] * ctx.cap)  # until the precision is higher
        if not has_digits(h[0], 10):
            return unknown
        rho = y * ((h - 1) * phi).exp()
        rate = float(rho[0] * h[0] * to_ball(self._sigma))
        if rate >= 1:
            raise TooLarge("this is too near the critical point for its series to be summed")
        nats = ctx.dps * log(10) + ctx.cap * log(ctx.dps / (1 - rate))
        terms = ctx.cap + 2 + (int(nats / -log(rate)) if rate else 0)
        spend(2 * terms * step_cost())
        above, below, power = x * 0, x * 0, x * 0 + 1
        for died_out, silent in islice(self._steps(x), terms):
            gap, weight = h - died_out, silent * power
            term, loss = gap * weight, ((gap * -phi).exp() - 1) * weight
            above, below, power = above + term, below + loss, power * y
        # The terms fall geometrically by now.
        left = arb(0, 4 / (1 - rate))
        above, below = (1 - rho) * (above + term * left), 1 + rho * (below + loss * left)
        return h - above / below if below[0] > 0 else unknown

    def _endless_at_one(self, spend: Spend) -> arb:
        """Σ d_t B_t / Σ B_t with d = 1 − g, where both sums converge as powers only."""
        terms, order = 40 * ctx.dps + int(20 * self._phi), ctx.dps // 2
        spend(10 * terms + order**3)
        *head, (died_out, silent) = islice(self._steps(arb(1)), terms)
        above, below = sum((1 - g) * b for g, b in head), sum(b for _, b in head)
        tails = [silent * self._tail(power, 1 - died_out, order) for power in (1, 0)]
        return (above + tails[0]) / (below + tails[1])

    def _tail(self, power: int, gap: arb, order: int) -> arb:
        """U(d) = d^power + exp(−phi·d) U(1 − exp(−d)), as an asymptotic series from 1/d on."""
        with series_of(order + 3):
            ratio = arb_series([arb((-1) ** k) / factorial(k + 1) for k in range(order + 3)])
            image = arb_series([0, -to_ball(self._phi)]).exp() / ratio
            left, total = arb_series([0] * power + [1]), arb(0)
            for k in range(order):  # The term in d^(k − 1) removes d^k from what is left.
                removed = arb_series([0] * k + [-image[n] for n in range(1, order + 3 - k)])
                coefficient = left[k] / removed[k]
                term = coefficient * gap ** (k - 1)
                left, total, image = left - removed * coefficient, total + term, image * ratio
        return total + arb(0, (abs(term) + abs(left[order]) * gap ** (order - 2)).abs_upper())


def _quotient(above: list[arb_series], below: list[arb_series]) -> list[arb_series]:
    """Of two series whose coefficients are series."""
    inverse = 1 / below[0]
    found: list[arb_series] = []
    for k, row in enumerate(above):
        for j in range(k):
            row = row - found[j] * below[k - j]
        found.append(row * inverse)
    return found


def _items(series: Any, length: int, start: int = 0) -> Any:
    return np.array([series[k] for k in range(start, length)], dtype=object)


def _convolved(short: Any, long: Any, start: int) -> Any:
    """The coefficients of their product, from `start` to the length of `long`."""
    if len(short) == 1:
        return long[start:] * short[0]
    return _items(arb_poly(list(short)) * arb_poly(list(long)), len(long), start)
