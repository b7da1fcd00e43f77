"""Part of a model's network as the dense matrices that the structural records take."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from derivations.ehe.structure.trees import RESISTANCE
from numerics.ehe.general import EHE
from numerics.errors import TooLarge
from numerics.evaluation.explicit import evaluate
from numerics.evaluation.wide import EPSILON
from numerics.linear_algebra import Array, rationals

MAX_UNITS = 5000
WORST_ERROR = 1e-3


def reached_from(model: EHE, root: int, among: Sequence[int] | None = None) -> list[int]:
    """The root, then the units that it reaches through those `among`, the nearest first."""
    from scipy.sparse.csgraph import breadth_first_order

    if among is None:
        return breadth_first_order(model.coupled.weights, root)[0].tolist()
    inside = model.coupled.weights[list(among)][:, list(among)]
    return [among[place] for place in breadth_first_order(inside, among.index(root))[0]]


def rounding_error(matrix: Array) -> float:
    """An estimate of the relative error in an M-matrix's determinant, from Skeel's condition."""
    if not len(matrix):
        return EPSILON
    try:
        condition = np.linalg.solve(matrix, np.abs(matrix).sum(axis=1))
    except np.linalg.LinAlgError:
        return np.inf
    return 4 * len(matrix) * EPSILON * float(condition.max()) if condition.min() > 0 else np.inf


@dataclass(frozen=True)
class Subnetwork:
    """The units `members`, numbered in that order. The first is the root of its trees."""

    model: EHE
    members: Sequence[int]

    def __post_init__(self) -> None:
        if self.size > MAX_UNITS:
            raise TooLarge(
                f"this needs a dense matrix of {self.size:,} units; the limit is {MAX_UNITS:,}"
            )

    @property
    def size(self) -> int:
        return len(self.members)

    def edge(self, target: int, source: int) -> tuple[str, str]:
        """The labels of its source and its target."""
        labels = self.model.network.labels
        return labels[self.members[source]], labels[self.members[target]]

    @cached_property
    def floats(self) -> dict[str, Any]:
        members = list(self.members)
        W = self.model.coupled.weights[members][:, members].toarray().T
        return self._values(W, self.model.float_thresholds[members])

    @cached_property
    def exact(self) -> dict[str, Any]:
        W = [[self.model.weight(j, i) for j in self.members] for i in self.members]
        U = [self.model.thresholds[i] for i in self.members]
        return self._values(rationals(W), rationals(U))

    def _values(self, W: Array, U: Array) -> dict[str, Any]:
        return {"W": W, "U": U, "I": frozenset(range(self.size)), "k": 0}

    @cached_property
    def tree_error(self) -> float:
        W = self.floats["W"]
        return rounding_error((np.diag(W.sum(axis=1)) - W)[1:, 1:])

    @cached_property
    def resistances(self) -> Array:
        """Ω[target, source] in floats. What rounding cannot tell from zero is zero."""
        places = np.arange(self.size)
        found = evaluate(RESISTANCE, self.floats | {"i": places[:, None], "j": places})
        found[found <= self.tree_error * found[:, :1]] = 0
        return found

    def edges(self) -> tuple[Array, Array]:
        """Targets and sources of the edges between different units."""
        targets, sources = np.nonzero(self.floats["W"])
        return targets[targets != sources], sources[targets != sources]

    def best_additions(self, count: int) -> tuple[Array, Array]:
        """Targets and sources of the missing edges with the largest positive resistances."""
        gains = np.where(self.floats["W"] == 0, self.resistances, 0).ravel()
        count = min(count, int(np.count_nonzero(gains)))
        best = np.argpartition(-gains, count - 1)[:count]
        return np.divmod(best[np.lexsort((best, -gains[best]))], self.size)
