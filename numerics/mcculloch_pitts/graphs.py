"""The networks of Ju, Kim & Bassett's figures, as dense `weights[source, target]`."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Matrix = NDArray[np.float64]

_COMMUNITIES = 4
_WITHIN = 0.8
_REWIRED = 0.1


def normalised(weights: NDArray[np.generic]) -> Matrix:
    """Every incoming sum becomes 1, except at a node with no input."""
    matrix = np.array(weights, dtype=float)
    np.fill_diagonal(matrix, 0)
    sums = matrix.sum(axis=0)
    return matrix / np.where(sums > 0, sums, 1)


def weighted_random(nodes: int, density: float, rng: Generator) -> Matrix:
    """Each ordered pair has weight w with chance density^w·(1 − density)."""
    return normalised(rng.geometric(1 - density, (nodes, nodes)) - 1)


def bimodal(nodes: int, density: float, rng: Generator) -> Matrix:
    """A tenth of the weights near 0.9 and the rest near 0.1; a negative draw changes its sign."""
    shape = nodes, nodes
    weights = np.abs(rng.normal(np.where(rng.random(shape) < 0.1, 0.9, 0.1), 0.1))
    return normalised(weights * (rng.random(shape) < density))


def geometric(nodes: int, density: float, rng: Generator) -> Matrix:
    """The nearest pairs of points in the unit cube, weighted by 1/distance."""
    points = rng.random((nodes, 3))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    reach = np.quantile(distances[np.triu_indices(nodes, 1)], density)
    np.fill_diagonal(distances, np.inf)
    return normalised((distances <= reach) / distances)


def modular(nodes: int, density: float, rng: Generator) -> Matrix:
    """Four communities of density 0.8, or if that exceeds `density`, with 80% of the edges."""
    community = np.arange(nodes) * _COMMUNITIES // nodes
    same = community[:, None] == community
    share = (same.sum() - nodes) / (nodes * (nodes - 1))
    within = _WITHIN if _WITHIN * share <= density else _WITHIN * density / share
    between = (density - within * share) / (1 - share)
    edges = rng.random(same.shape) < np.where(same, within, between)
    return normalised(edges * rng.geometric(np.where(same, density, 1 - density)))


def watts_strogatz(nodes: int, density: float, rng: Generator) -> Matrix:
    """An undirected ring of the nearest even degree, with a tenth of its edges rewired."""
    import networkx

    degree = 2 * max(1, round(density * (nodes - 1) / 2))
    graph = networkx.watts_strogatz_graph(nodes, degree, _REWIRED, seed=int(rng.integers(2**32)))
    return normalised(networkx.to_numpy_array(graph))


FAMILIES: dict[str, Callable[[int, float, Generator], Matrix]] = {
    "weighted random": weighted_random,
    "random geometric": geometric,
    "modular": modular,
    "Watts–Strogatz": watts_strogatz,
}


def rewired_acyclic(nodes: int, chance: float, rng: Generator) -> Matrix:
    """The fullest acyclic graph with weights 1/nodes, each edge moved by `chance` to a new target.

    No edge becomes a self-loop or a repeat, so one whose source has no free target stays.
    """
    edges = np.triu(np.ones((nodes, nodes), bool))
    for source, target in np.argwhere(np.triu(rng.random(edges.shape) < chance, 1)):
        if len(free := np.flatnonzero(~edges[source])):
            edges[source, [target, free[rng.integers(len(free))]]] = False, True
    np.fill_diagonal(edges, False)
    return edges / nodes


def stray_sources(nodes: int, rng: Generator) -> NDArray[np.int64]:
    """For each node of a cycle, any source but the node before it."""
    return (np.arange(nodes) + rng.integers(nodes - 1, size=nodes)) % nodes


def redistributed_cycle(strays: NDArray[np.int64], moved: float) -> Matrix:
    """A cycle in which each node gets `moved` of its input from its stray source instead."""
    weights = (1 - moved) * np.roll(np.eye(len(strays)), 1, axis=1)
    weights[strays, np.arange(len(strays))] = moved
    return weights
