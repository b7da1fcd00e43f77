"""Random networks. Weights are uniform on (0, 1]; there are no self-loops or repeated edges."""

import numpy as np
from scipy.sparse import coo_array, csr_array

from numerics.errors import InputError, Undefined
from numerics.networks.edges import limit_size
from numerics.networks.network import Network

_REWIRING_ROUNDS = 400
_CLOSE_ENOUGH = 1e-3


def configuration_model(
    rng: np.random.Generator, nodes: int, exponent: float = 3.5, least_degree: int = 3
) -> Network:
    """Directed, with independent in- and out-degrees of probability ∝ degree^−exponent.

    The few self-loops and repeats that the matching makes are erased.
    """
    if not 1 <= least_degree < nodes:
        raise InputError(f"the least degree must be from 1 to {nodes - 1}, not {least_degree}")
    limit_size(nodes)
    degrees = np.arange(least_degree, nodes)
    chances = (degrees / least_degree) ** -float(exponent)
    outgoing = rng.choice(degrees, nodes, p=chances / chances.sum())
    limit_size(nodes, int(outgoing.sum()))
    sources = np.repeat(np.arange(nodes), outgoing)
    targets = rng.permutation(np.repeat(np.arange(nodes), rng.permutation(outgoing)))
    keys = np.unique((sources * nodes + targets)[sources != targets])
    return _network(nodes, *np.divmod(keys, nodes), 1 - rng.random(len(keys)))


def erdos_renyi(
    rng: np.random.Generator, nodes: int, mean_degree: float, directed: bool = True
) -> Network:
    """Each edge is there independently. An undirected one has the same weight both ways."""
    if nodes < 2 or not 0 <= mean_degree <= nodes - 1:
        raise InputError(f"{nodes} nodes cannot have a mean degree of {mean_degree}")
    limit_size(nodes, int(nodes * mean_degree))
    pairs = nodes * (nodes - 1)
    keys = rng.choice(pairs, rng.binomial(pairs, mean_degree / (nodes - 1)), replace=False)
    sources, targets = np.divmod(keys, nodes - 1)
    targets += targets >= sources
    weights = 1 - rng.random(len(keys))
    if directed:
        return _network(nodes, sources, targets, weights)
    ends = np.array([sources, targets])[:, sources < targets]
    return _network(nodes, ends.ravel(), ends[::-1].ravel(), np.tile(weights[sources < targets], 2))


def assortativity(weights: csr_array) -> float:
    """How the weight into an edge's source goes with the weight out of its target; 1 if not."""
    edges = weights.tocoo()
    return _assortativity(*_strengths(weights.shape[0], edges.row, edges.col, edges.data))


def rewired(rng: np.random.Generator, network: Network, wanted: float) -> Network:
    """Swap the targets of pairs of edges until the assortativity is within 0.001 of `wanted`.

    Every node keeps its numbers of edges in and out, and the weights of those that leave it.
    """
    edges, nodes = network.weights.tocoo(), network.size
    sources, targets = edges.row.astype(np.int64), edges.col.astype(np.int64)
    for _ in range(_REWIRING_ROUNDS):
        before, after = _strengths(nodes, sources, targets, edges.data)
        reached = _assortativity(before, after)
        if abs(gap := wanted - reached) <= _CLOSE_ENOUGH:
            labels = np.array(network.labels, dtype=object)
            rows = zip(labels[sources], labels[targets], edges.data.tolist(), strict=True)
            return Network.from_edges(rows, network.labels)
        one, other = _free_swaps(rng, nodes, sources, targets)
        change = (before[one] - before[other]) * (after[other] - after[one])
        change /= len(sources) * before.mean() * after.mean()
        helps = np.flatnonzero((change * gap > 0) & (np.abs(change) < 2 * abs(gap)))
        helps = helps[: 1 + np.searchsorted(np.cumsum(np.abs(change[helps])), abs(gap))]
        one, other = one[helps], other[helps]
        targets[one], targets[other] = targets[other], targets[one]
    raise InputError(f"rewiring reaches an assortativity of {reached:.3f}, not {wanted}")


def _free_swaps(
    rng: np.random.Generator, nodes: int, sources: np.ndarray, targets: np.ndarray
) -> np.ndarray:
    """Random pairs of edges, none of whose swaps makes a self-loop or a repeat."""
    pairs = rng.permutation(len(sources))[: len(sources) // 2 * 2].reshape(2, -1)
    starts, ends = sources[pairs], targets[pairs[::-1]]
    keys = np.concatenate([(starts * nodes + ends).ravel(), sources * nodes + targets])
    _, place, count = np.unique(keys, return_inverse=True, return_counts=True)
    alone = count[place[: pairs.size]].reshape(2, -1) == 1
    return pairs[:, (alone & (starts != ends)).all(axis=0)]


def _strengths(
    nodes: int, sources: np.ndarray, targets: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each edge, the weight into its source and the weight out of its target."""
    incoming, outgoing = (np.bincount(end, weights, nodes) for end in (targets, sources))
    return incoming[sources], outgoing[targets]


def _assortativity(before: np.ndarray, after: np.ndarray) -> float:
    if not (before.any() and after.any()):
        raise Undefined("the assortativity is 0/0: no edge follows another")
    return float((before * after).mean() / (before.mean() * after.mean()))


def _network(nodes: int, sources: np.ndarray, targets: np.ndarray, weights: np.ndarray) -> Network:
    return Network.of(coo_array((weights, (sources, targets)), shape=(nodes, nodes)))
