"""The size law with input in float64, with a relative error that is small at every size."""

from collections.abc import Sequence
from fractions import Fraction
from math import exp, log
from typing import Any

import numpy as np
from mpmath import MPContext
from scipy.special import betainc, gammaln, logsumexp, xlog1py

from derivations.levels.with_input import SIZES
from numerics.budget import Budget
from numerics.errors import TooLarge
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.enclosure import Rounder
from numerics.evaluation.wide import EPSILON, Floats, Logs
from numerics.levels.dynamics.inputs import Integers, rounded_up
from numerics.levels.models import Levels
from numerics.levels.theory.sizes import kernel as rows
from numerics.levels.theory.sizes.digits import sum_near_peaks

MAX_SIZE = 10**7
MAX_TOTAL = 6 * 10**9
"""Of the sizes asked for at once; the work is in proportion to their sum."""
_LONGEST_LITERAL_SUM = 20


def log_of(share: Fraction) -> float:
    """Also for a fraction below the range of floats."""
    if share > 1e-300:
        return log(share)
    return log(share.numerator) - log(share.denominator) if share else -np.inf


def log_binomial(trials: Integers, drawn: Integers, phi: Fraction) -> Floats:
    ways = gammaln(trials + 1) - gammaln(drawn + 1) - gammaln(trials - drawn + 1)
    return ways + drawn * log_of(phi) + (trials - drawn) * log_of(1 - phi)


def has_random_inputs(model: Levels) -> bool:
    return model.input == "binomial" and 0 < model.phi < 1


class Terms:
    """Logarithms of the factors of the size law, for sizes up to `largest`."""

    def __init__(self, model: Levels, largest: int) -> None:
        if largest > MAX_SIZE:
            raise TooLarge(
                f"with input, sizes up to {MAX_SIZE:,} can be evaluated, not {largest:,}"
            )
        self.model = model
        self.random = has_random_inputs(model)
        self.counts = counts = np.arange(largest + 1)
        self.factorial = gammaln(counts + 1.0)
        # log of N(N−1)…(N−x+1)/M^x, which log-gamma would lose at large N.
        shrink = np.cumsum(np.log1p(-counts[:-1] / model.N), dtype=np.longdouble).astype(float)
        self.falling = np.append(0.0, shrink) + counts * log(model.N / model.levels)
        self.trees = (counts - 1) * np.log1p(counts) - self.factorial
        self.unreached = xlog1py(model.N - counts, -np.minimum((counts + 1) / model.levels, 1))
        self.first_cascade = self.falling + self.trees + self.unreached
        if self.random:
            self.fewest, self.most = np.ones_like(counts), counts
        else:
            self.fewest = self.most = rounded_up(counts, model.phi)

    def error(self, sizes: Integers | int) -> Floats:
        """Rounding in logarithms as large as k·log k, and the terms that were left out."""
        model = self.model
        odds = abs(log_of(model.phi * (1 - model.phi))) if self.random else 0.0
        scale = np.log(sizes + 2) + log(model.levels / model.N) + odds + 2
        return 8 * EPSILON * (sizes + 1) * scale + exp(-rows.DEPTH) * 10 * (sizes + 1)

    def table(self) -> Floats:
        counts, phi = self.counts, self.model.phi
        table = np.zeros((7, len(counts)))
        table[rows.FALLING], table[rows.FACTORIAL] = self.falling, self.factorial
        table[rows.FIRST] = self.falling + self.trees
        with np.errstate(divide="ignore"):
            table[rows.INPUTS] = table[rows.LOG] = np.log(counts)
            table[rows.SLOPE] = np.log1p(-np.minimum((counts + 1) / self.model.levels, 1))
        if self.random:
            table[rows.FIRST] += self.factorial + counts * log_of(1 - phi)
            table[rows.SLOPE] += log_of(phi) - log_of(1 - phi)
            table[rows.INPUTS] -= self.factorial
            table[rows.UNDRAWN] = self.factorial
        return table

    def scratch(self) -> tuple[Integers, Floats]:
        """Room for each row's mode and peak."""
        return np.zeros_like(self.counts), np.zeros(len(self.counts))

    def without_second_cascade(self, size: int) -> float:
        """No input comes, or at size N, more inputs come than there are units left."""
        if size == self.model.N:
            return float(logsumexp(self.first_cascade + self._surplus()))
        if self.random:
            return self.first_cascade[size] + size * log_of(1 - self.model.phi)
        return -np.inf if self.most[size] else self.first_cascade[size]

    def _surplus(self) -> Floats:
        """log P(r > N − o) for each o, with o = N counted as certain."""
        left, first = self.model.N - self.counts, self.counts
        result = np.where((self.most > left) | (left == 0), 0.0, -np.inf)
        if self.random:
            some = (first > left) & (left > 0)
            result[some] = _log_binomial_tail(first[some], left[some] + 1, self.model.phi)
        return result


def _log_binomial_tail(trials: Integers, least: Integers, phi: Fraction) -> Floats:
    tail = betainc(least, trials - least + 1, float(phi))
    result = np.log(np.maximum(tail, 1e-250))
    # So far out the terms fall at least geometrically, and are summed relative to the first.
    far = np.flatnonzero(tail < 1e-250)
    n, r = trials[far], least[far]
    leading = log_binomial(n, r, phi)
    total, term, going = np.ones(len(far)), np.ones(len(far)), np.arange(len(far))
    odds = float(min(phi / (1 - phi), Fraction(10**300)))
    while len(going):
        term = term * odds * (n - r) / (r + 1)
        total[going] += term
        keep = term > EPSILON / 1000
        going, term, n, r = going[keep], term[keep], n[keep], r[keep] + 1
    result[far] = leading + np.log(total)
    return result


class SizeWithInput(ClosedForm):
    """For a finite model with phi > 0."""

    def __init__(self, model: Levels) -> None:
        super().__init__(SIZES[model.input], model.resolved(), model.support("size"))
        self._model = model

    def _precise(self, points: Sequence[int], context: MPContext, budget: Budget) -> list[Any]:
        model = self._model
        long = {size for size in points if _LONGEST_LITERAL_SUM < size < model.N}
        if not (long and has_random_inputs(model)):
            return super()._precise(points, context, budget)
        short = [size for size in points if size not in long]
        values = dict(zip(short, super()._precise(short, context, budget), strict=True))
        terms = Terms(model, max(long))
        table, scratch = terms.table(), terms.scratch()
        record = Rounder(self.formula.scope, self.parameters, context.dps, budget.left).rounded
        for size in long:
            rows.find_peaks(table, terms.fewest, terms.most, size, *scratch)
            values[size] = sum_near_peaks(model, size, *scratch, record, context, budget)
        return [values[size] for size in points]

    def _logs(self, points: Integers) -> Logs:
        terms = Terms(self._model, int(points.max()))
        if points.sum() > MAX_TOTAL:
            raise TooLarge(
                f"with input, the sizes asked for may add up to {MAX_TOTAL:.0e}, as 0 to 100,000"
                " do: ask for fewer"
            )
        arrays = terms.table(), terms.fewest, terms.most
        scratch = terms.scratch()
        logs = np.empty(len(points))
        for place, size in enumerate(points.tolist()):
            logs[place] = terms.without_second_cascade(size)
            highest = rows.find_peaks(*arrays, size, *scratch)
            if highest > -np.inf:
                second = highest + log(rows.sum_rows(*arrays, size, *scratch, highest))
                second += terms.falling[size] + terms.unreached[size]
                logs[place] = np.logaddexp(logs[place], second)
        possible = logs > -np.inf
        return Logs(possible.astype(float), logs, possible * terms.error(points))
