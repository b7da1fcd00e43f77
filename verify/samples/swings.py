"""Swings that are slower than a user's run, which only several runs of our simulator can show.

On a large lattice a run meets little but the potentials that it started from. Its stretches then
agree with each other, while whole runs differ.
"""

from dataclasses import replace

import numpy as np

from numerics.simulation.chunks import Task, run_chunk
from numerics.simulation.tally import Tally
from verify.core.claim import Context
from verify.readers.record import Samples
from verify.samples.batching import tally_of
from verify.samples.question import Question
from verify.samples.reference import affordable
from verify.statistics.law import cumulative, has_errors
from verify.statistics.mean import MeanEstimate
from verify.statistics.stretches import FEWEST_DRAWS, Stretches

RUNS = 12
_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9, 0.97, 0.99)
_MARGIN = 2  # for a variance that is taken from so few runs


def widened(question: Question, context: Context) -> tuple[Tally, str] | None:
    """`question.batched` with wider errors, if such swings call for them."""
    tally, assumption = question.batched
    if not isinstance(tally, Stretches) or (factor := _hidden_variance(question, context)) == 1:
        return None
    return replace(tally, inflation=tally.inflation * factor), (
        f"{assumption} That is widened {factor:.1f} times more, as {RUNS} such runs of our"
        " simulator differ by more than one run shows."
    )


def _hidden_variance(question: Question, context: Context) -> float:
    """By what factor the errors of one run understate the variance between such runs, if at all."""
    if question.no_simulator or (simulator := question.model.simulator()).independent:
        return 1.0
    length, most = question.tally.total, affordable(simulator, context) / 3 / RUNS
    while length > most:
        length //= 2
    if length < FEWEST_DRAWS or simulator.shortest_chunk > most:
        return 1.0
    tasks = (Task(context.stream("runs"), number, length, keep=True) for number in range(RUNS))
    runs = [getattr(run_chunk(simulator, task).avalanches, question.variable) for task in tasks]
    tallies = [tally_of(Samples(run), False)[0] for run in runs if len(run)]
    if not (measurable := [tally for tally in tallies if has_errors(tally)]):
        return 1.0
    edges = np.unique(np.quantile(np.concatenate(runs), _QUANTILES, method="lower")) + 1
    found = [[*np.mean(run[:, None] < edges, axis=0), run.mean()] for run in runs if len(run)]
    stated = []
    for tally in measurable:
        below = cumulative(tally, edges)
        mean = MeanEstimate.of(tally, None)
        stated.append([*(below.share * (1 - below.share) / below.effective), mean.error**2])
    ratio = float(np.max(np.var(found, axis=0) / np.maximum(np.mean(stated, axis=0), 1e-300)))
    return _MARGIN * ratio if ratio > 1 else 1.0
