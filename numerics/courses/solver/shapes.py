"""Many moments of single generations, from one pass forward and one backward.

The weight of generation i is the chance of arriving there times the chance of going on from there
to a duration in the range that is asked. A pass with a channel for each i would cost t times more.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from numerics.budget import Budget
from numerics.courses.moment import ONE, Fate, Moment
from numerics.courses.solver.forward import Forward
from numerics.courses.solver.graph import Graph
from numerics.courses.solver.plan import Plan, Reach
from numerics.linear_algebra import Array


def shaped(graph: Graph, plan: Plan, budget: Budget) -> list[Any]:
    """The values of the plan's moments, of which those that form a shape take the short way."""
    groups = defaultdict(list)
    for moment in plan.moments:
        is_simple = moment.size == ONE and moment.duration.is_flat and moment.fate is Fate.ANY
        if is_simple and len(moment.generations) == 1:
            groups[moment.duration].append(moment)
    shapes = [group for group in groups.values() if len(group) > 2]
    if plan.reach is not Reach.DURATION or plan.size.last >= 0 or not shapes:
        return Forward(graph, plan, budget).values(plan.moments)
    in_shapes = {moment for shape in shapes for moment in shape}
    before = {moment: _ended_before(moment) for moment in in_shapes}
    others = [moment for moment in plan.moments if moment not in in_shapes]
    others += filter(None, before.values())
    forward = Forward(graph, plan, budget)
    arrived = forward.record_arrivals()
    found = dict(zip(others, forward.values(others), strict=True))
    for shape in shapes:
        for moment, value in _within(graph, shape, arrived, budget).items():
            earlier = before[moment]
            found[moment] = value + (found[earlier] if earlier else 0) + forward.doubt(moment)
    return [found[moment] for moment in plan.moments]


def _ended_before(moment: Moment) -> Moment | None:
    """The share of the avalanches that are over before the generation."""
    [(place, factor)] = moment.generations
    earlier = Moment(duration=ONE._replace(most=place - 1))
    return earlier.times(Moment(duration=moment.duration)) if factor.of(0) else None


def _within(
    graph: Graph, shape: list[Moment], arrived: dict[int, tuple[Array, Array]], budget: Budget
) -> dict[Moment, Any]:
    arithmetic, duration = graph.arithmetic, shape[0].duration
    by_place = defaultdict(list)
    for moment in shape:
        by_place[moment.generations[0][0]].append(moment)
    found = dict.fromkeys(shape, arithmetic.zero)
    is_tail = duration.most is None
    last = max(duration.least, *by_place) if duration.most is None else duration.most
    # For each state after generation `place`, the chance of a duration in the range.
    onward = np.full(graph.size, arithmetic.one if is_tail else arithmetic.zero)
    for place in range(min(last, max(arrived, default=0)), min(by_place) - 1, -1):
        arrivals, masses = arrived[place]
        if not (is_tail and place >= duration.least):
            ending = arithmetic.one if duration.admits(place) else arithmetic.zero
            later = np.where(graph.firings > 0, onward[graph.targets], ending)
            states = np.unique(graph.targets[arrivals])
            onward = arithmetic.zeros(graph.size)
            onward[states] = graph.matrix.times(later, budget, states)
            if is_tail and place + 1 == duration.least:  # The moves that go on may not be listed.
                onward[states] += graph.beyond[states]
        masses = masses * onward[graph.targets[arrivals]]
        budget.spend(len(masses) * len(by_place[place]))
        for moment in by_place[place]:
            weights = arithmetic.weights(moment.generations[0][1], graph.firings[arrivals])
            found[moment] = sum(masses * weights, arithmetic.zero)
    return found
