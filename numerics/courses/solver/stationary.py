"""The stationary law of the states in which avalanches leave a model with memory."""

import numpy as np

from numerics.budget import Budget
from numerics.courses.solver.arithmetic import Balls
from numerics.courses.solver.graph import Graph, strong_parts
from numerics.courses.solver.matrix import Matrix
from numerics.courses.solver.system import System
from numerics.errors import Undefined
from numerics.linear_algebra import Array

_SETTLING_STEPS = 100


def is_uniform(graph: Graph, budget: Budget) -> bool:
    """Sandpiles and their kin have a uniform law, which is far easier to check than to find."""
    recurrent, inflow = _recurrent(graph), _inflow(graph)
    states = np.flatnonzero(recurrent & graph.resting)
    visits = _visits(inflow, recurrent, states, budget)
    return all(mass == 1 for mass in inflow.times(visits, budget, states))


def stationary(graph: Graph, uniform: bool, budget: Budget) -> tuple[Array, Array]:
    """The recurrent states at rest, and the share of avalanches that start from each."""
    recurrent = _recurrent(graph)
    states = np.flatnonzero(recurrent & graph.resting)
    if uniform:
        return states, np.full(len(states), graph.arithmetic.one / len(states))
    shares = _visits(_inflow(graph), recurrent, _busiest(graph, states), budget)[states]
    return states, shares * shares.sum() ** -1


def _visits(inflow: Matrix, recurrent: Array, sources: Array, budget: Budget) -> Array:
    """To each state, from one unit of mass on each source until it is back on a source."""
    given, unknown = inflow.arithmetic.zeros(inflow.height), recurrent.copy()
    given[sources], unknown[sources] = inflow.arithmetic.one, False
    system = System(inflow, np.arange(inflow.height), unknown)
    return given + system.solve(inflow.times(given, budget), budget)


def _recurrent(graph: Graph) -> Array:
    graph.insist_on_possible_moves()
    sources, targets = graph.matrix.rows, graph.targets[graph.matrix.columns]
    count, parts = strong_parts(sources, targets, graph.size)
    is_closed = np.ones(count, bool)
    is_closed[parts[sources][parts[sources] != parts[targets]]] = False
    closed = np.flatnonzero(is_closed)
    if not np.isin(closed, parts[graph.resting]).all():
        raise Undefined("this model has no stationary law, since an avalanche may never end")
    if len(closed) > 1:
        raise Undefined(
            f"this model has no single stationary law: from its first state it can settle in any"
            f" of {len(closed):,} closed classes of states. Let `rest` give a state in one of them"
        )
    return parts == closed[0]


def _inflow(graph: Graph) -> Matrix:
    """Row s has the moves that lead to state s, and a column for each state."""
    matrix = graph.matrix
    targets = graph.targets[matrix.columns]
    return Matrix.square(graph.size, targets, matrix.rows, matrix.entries, graph.arithmetic)


def _busiest(graph: Graph, states: Array) -> Array:
    """A state that the chain often returns to, which keeps the equations well conditioned."""
    if not isinstance(graph.arithmetic, Balls):
        return states[:1]
    matrix, mass = graph.matrix, np.zeros(graph.size)
    chances, targets = np.array(list(map(float, matrix.entries))), graph.targets[matrix.columns]
    mass[states] = 1
    for _ in range(_SETTLING_STEPS):
        mass = (mass + np.bincount(targets, mass[matrix.rows] * chances, graph.size)) / 2
    return states[[mass[states].argmax()]]
