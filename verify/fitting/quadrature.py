"""Nodes and weights for the normalising sum or integral of any smooth law."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from verify.fitting.sums import end_weights
from verify.fitting.window import Floats, Window, log_ratio

_POINTS, _WEIGHTS = leggauss(12)
_PLAIN, _CORRECTIONS = 24, 8
_LISTED = 256  # whole values on each side of the median, summed one by one
_FARTHEST = 1e5  # in units of the largest ln(x/xmin) of the sample


class Rule(NamedTuple):
    """Nodes are values of ln(x/xmin): x itself would overflow in a heavy tail."""

    logs: Floats
    log_weights: Floats
    signs: Floats
    """Some end corrections of a sum are negative."""

    def log_total(self, log_terms: Floats) -> float:
        terms = log_terms + self.log_weights
        peak = terms.max()
        total = (self.signs * np.exp(np.maximum(terms - peak, -700))).sum()
        return float(peak + math.log(total)) if total > 0 else math.inf


def rule_for(window: Window) -> Rule:
    edges, xmin, xmax = _edges(window), window.xmin, window.xmax
    if not window.discrete:
        return _integral(xmin, xmax, xmin, edges)
    median = window.values[np.searchsorted(-window.at_least, -window.n / 2, side="right") - 1]
    first, last = max(xmin, median - _LISTED), min(xmax, median + _LISTED)
    if last > 2**52:  # neighbouring whole numbers are no longer told apart
        return _joined(_sum(xmin, xmax, xmin, edges))
    listed = _terms(np.arange(first, last + 1), xmin)
    return _joined(
        [*_sum(xmin, first - 1, xmin, edges), listed, *_sum(last + 1, xmax, xmin, edges)]
    )


def _edges(window: Window) -> Floats:
    """Panels are narrow where the sample lies and where a law fitted to it can fall steeply."""
    logs, top = window.logs, window.logs[-1]
    quantiles = np.searchsorted(-window.at_least, -window.n * np.linspace(0, 1, 17))
    closing = 2.0 ** -np.arange(16)
    parts = [
        logs[np.minimum(quantiles, len(logs) - 1)],
        window.mean(logs) + window.spread(logs) * np.arange(-12, 13),
        np.arange(0, top + 10, 0.5),
        top * closing,
        top * (1 + closing),
        top * (1 - closing),
        top * np.geomspace(2, _FARTHEST, 80),
    ]
    return np.unique(np.concatenate(parts))


def _integral(start: float, end: float, xmin: float, edges: Floats) -> Rule:
    low, high = float(log_ratio(start, xmin)), min(float(log_ratio(end, xmin)), edges[-1])
    if high <= low:
        return Rule(*np.zeros((3, 0)))
    edges = np.concatenate([[low], edges[(edges > low) & (edges < high)], [high]])
    half = np.diff(edges)[:, None] / 2
    logs = (edges[:-1, None] + half * (1 + _POINTS)).ravel()
    return Rule(logs, np.log(half * _WEIGHTS).ravel() + logs + math.log(xmin), np.ones(len(logs)))


def _terms(x: Floats, xmin: float, weights: Floats | float = 1.0) -> Rule:
    each = weights * np.ones(len(x))
    return Rule(log_ratio(x, xmin), np.log(np.abs(each)), np.sign(each))


def _sum(first: float, last: float, xmin: float, edges: Floats) -> list[Rule]:
    weights = end_weights(_PLAIN, _CORRECTIONS)
    if last - first < 2 * len(weights):
        return [_terms(np.arange(first, last + 1), xmin)]
    steps = np.arange(len(weights), dtype=float)
    ends = [first + steps, last - steps] if last < math.inf else [first + steps]
    between = _integral(first + _PLAIN, last - _PLAIN, xmin, edges)
    return [between, *(_terms(end, xmin, weights) for end in ends)]


def _joined(rules: list[Rule]) -> Rule:
    return Rule(*map(np.concatenate, zip(*rules, strict=True)))
