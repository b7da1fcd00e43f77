"""Spanning trees, listed one by one. `W[i, j]` is the weight of the edge from j to i."""

from collections.abc import Collection, Iterator
from itertools import product
from math import prod
from typing import Any

from numpy.typing import NDArray

Tree = dict[int, int]
"""The parent of each unit but the root."""


def spanning_trees(W: NDArray[Any], units: Collection[int], root: int) -> Iterator[Tree]:
    """Try every choice of parents, and keep those in which all units descend from the root."""
    children = [unit for unit in units if unit != root]
    for parents in product(*([j for j in units if j != i and W[i, j]] for i in children)):
        tree = dict(zip(children, parents, strict=True))
        ancestors = set(children)
        for _ in children:
            ancestors = {tree[unit] for unit in ancestors} - {root}
        if not ancestors:
            yield tree


def tree_weight(
    W: NDArray[Any], units: Collection[int], root: int, edge: tuple[int, int] | None = None
) -> Any:
    """The total weight of the trees, or of those that hold `edge`, given as (target, source)."""
    return sum(
        prod(W[child, parent] for child, parent in tree.items())
        for tree in spanning_trees(W, units, root)
        if edge is None or edge in tree.items()
    )
