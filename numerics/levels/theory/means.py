"""The mean size with input in float64, without going through the size law."""

import math

import numpy as np

from derivations.levels.with_input import MEAN_SIZES
from numerics.errors import TooLarge
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.wide import Floats, Logs
from numerics.levels.models import Levels
from numerics.levels.theory.sizes.kernel import Integers
from numerics.levels.theory.sizes.law import Terms, log_binomial, log_of

MAX_UNITS = 10**6
_ROWS = 2048
_WIDTHS = 8
"""Standard deviations of the number of inputs that are summed, on either side of its mean."""


class MeanSizeWithInput(ClosedForm):
    """For a finite model with phi > 0."""

    def __init__(self, model: Levels) -> None:
        super().__init__(MEAN_SIZES[model.input], model.resolved())
        self._model = model

    def _logs(self, points: Integers) -> Logs:
        units = self._model.N
        if units > MAX_UNITS:
            raise TooLarge(f"the mean size with input is found up to N = {MAX_UNITS:,}")
        terms = Terms(self._model, units)
        chances = np.exp(terms.first_cascade)
        firsts = np.flatnonzero(chances)
        blocks = np.array_split(firsts, -(-len(firsts) // _ROWS))
        mean = sum(chances[block] @ _mean_given(terms, block) for block in blocks)
        return Logs(np.ones(1), np.array([math.log(mean)]), np.atleast_1d(terms.error(units)))


def _mean_given(terms: Terms, first: Integers) -> Floats:
    """The mean size after first cascades of these sizes."""
    model = terms.model
    inputs, steps = _most_inputs(terms, first)
    levels = np.maximum(model.levels - first - 1.0, 1)
    resting = (model.N - first - inputs).astype(float)
    toppled = _toppled_by_one(np.maximum(resting, 0), levels)
    drawn, undrawn = inputs.astype(float), first - inputs + 1.0
    log_chance, total, log_odds = np.zeros(len(first)), np.zeros(len(first)), 0.0
    if terms.random:
        log_chance = log_binomial(first, inputs, model.phi)
        log_odds = log_of(model.phi) - log_of(1 - model.phi)
    with np.errstate(divide="ignore"):
        for _ in range(steps):
            size = np.where(resting > 0, model.N - resting + drawn * toppled, model.N)
            total += np.exp(log_chance) * size
            # With one input fewer, the record's inner sum obeys T(n) = n(1 + T(n − 1))/levels.
            log_chance += np.log(drawn / undrawn) - log_odds
            resting += drawn > 0
            toppled = np.clip(resting, 0, levels) * (1 + toppled) / levels * (drawn > 1)
            drawn, undrawn = np.maximum(drawn - 1, 0), undrawn + 1
    return total


def _most_inputs(terms: Terms, first: Integers) -> tuple[Integers, int]:
    """Where the sum over inputs starts for each cascade, and how far down it goes."""
    if not terms.random:
        return terms.most[first], 1
    phi = float(terms.model.phi)
    reach = min(int(_WIDTHS * math.sqrt(first[-1] * phi * (1 - phi))) + 25, first[-1])
    return np.minimum((first * phi).astype(np.int64) + reach, first), 2 * reach + 1


def _toppled_by_one(units: Floats, levels: Floats) -> Floats:
    total, term, taken = np.zeros(len(units)), units / levels, 0
    while (term > 1e-19 * total).any():
        total += term
        taken += 1
        term = term * np.maximum(units - taken, 0) / levels
    return total
