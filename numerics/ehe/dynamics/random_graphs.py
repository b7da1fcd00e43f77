"""Undirected Erdős–Rényi graphs: all the small ones, and a fresh large one for each chain."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from numerics.ehe.dynamics.chain import ChainSimulator
from numerics.ehe.dynamics.sparse import Sparse
from numerics.simulation.simulator import Block


def all_graphs(units: int) -> Iterator[NDArray[np.int64]]:
    """Every adjacency matrix."""
    for present in product((0, 1), repeat=len(list(combinations(range(units), 2)))):
        upper = np.zeros((units, units), np.int64)
        upper[np.triu_indices(units, 1)] = present
        yield upper + upper.T


@dataclass(frozen=True)
class RandomGraphSimulator:
    """Each chain draws its own graph, with the weight alpha/N on each edge; alpha is at most 1."""

    N: int
    alpha: float
    p: float

    independent = False
    shortest_chunk = 1

    def prepare(self) -> None:
        """The first chain loads the kernels."""

    def chunk(self, rng: np.random.Generator, avalanches: int) -> Iterator[Block]:
        upper = np.triu(rng.random((self.N, self.N)) < self.p, 1)
        edges = csr_array(upper | upper.T)
        u0 = (1 - self.alpha * (self.N - 1) / self.N) / np.sqrt(2)
        network = Sparse.from_csr(edges.indptr, edges.indices, self.alpha / self.N, u0)
        return ChainSimulator(network).chunk(rng, avalanches)
