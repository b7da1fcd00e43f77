"""The mean size with input in float64, without going through the size law."""

import math

import numpy as np
from numpy.typing import NDArray

from derivations.levels.with_input import MEAN_SIZES
from numerics.errors import TooLarge
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.wide import Floats, Logs
from numerics.levels.models import Levels
from numerics.levels.theory.sizes import Terms, log_of

MAX_UNITS = 10**6
_ROWS = 512
_WIDTHS = 9
"""Standard deviations of the number of inputs that are summed, on either side of its mean."""


class MeanSizeWithInput(ClosedForm):
    def __init__(self, model: Levels) -> None:
        super().__init__(MEAN_SIZES[model.input], model.resolved())
        self._model = model

    def _logs(self, points: NDArray[np.int64]) -> Logs:
        units = self._model.N
        if units > MAX_UNITS:
            raise TooLarge(f"the mean size with input is found up to N = {MAX_UNITS:,}")
        terms = Terms(self._model, units)
        chances = np.exp(terms.first_cascade)
        firsts = np.flatnonzero(chances)
        blocks = np.array_split(firsts, -(-len(firsts) // _ROWS))
        mean = sum(chances[block] @ _mean_given(terms, block) for block in blocks)
        return Logs(np.ones(1), np.array([math.log(mean)]), np.atleast_1d(terms.error(units)))


def _mean_given(terms: Terms, first: NDArray[np.int64]) -> Floats:
    """The mean size after first cascades of these sizes."""
    inputs, chances = _inputs(terms, first)
    units = terms.model.N
    resting = np.clip(units - first - inputs, 0, None)
    levels = np.maximum(terms.model.levels - first - 1, 1)
    # The inner sum of the record obeys T(n) = n(1 + T(n − 1))/levels, and r falls row by row.
    toppled, total = _toppled_by_one(resting[0], levels), np.zeros(len(first))
    for before, left, chance in zip([resting[0], *resting], resting, chances, strict=False):
        toppled = np.where(left > before, left * (1 + toppled) / levels, toppled)
        total += chance * (units - left + (units - first - left) * toppled)
    return total


def _inputs(terms: Terms, first: NDArray[np.int64]) -> tuple[NDArray[np.int64], Floats]:
    """Consecutive numbers of inputs, from the largest down, with a column for each cascade."""
    if not terms.random:
        return terms.most[first][None, :], np.ones((1, len(first)))
    phi, factorial = terms.model.phi, terms.factorial
    reach = min(int(_WIDTHS * math.sqrt(first[-1] * phi * (1 - phi))) + 25, first[-1])
    highest = np.minimum((first * float(phi)).astype(np.int64) + reach, first)
    inputs = highest - np.arange(2 * reach + 1)[:, None]
    drawn = np.maximum(inputs, 0)
    logs = factorial[first] - factorial[drawn] - factorial[first - drawn]
    logs += drawn * log_of(phi) + (first - drawn) * log_of(1 - phi)
    return drawn, np.exp(logs) * (inputs >= 0)


def _toppled_by_one(units: NDArray[np.int64], levels: NDArray[np.int64]) -> Floats:
    total, term, taken = np.zeros(len(units)), units / levels, 0
    while (term > 1e-19 * total).any():
        total += term
        taken += 1
        term = term * np.maximum(units - taken, 0) / levels
    return total
