"""The size law of a network of homogeneous blocks, at any number of blocks."""

from collections.abc import Sequence
from math import prod
from typing import Any

from derivations.ehe.structure.ensembles import BLOCK_SIZE
from numerics.budget import Budget
from numerics.ehe.general import EHE
from numerics.errors import TooLarge
from numerics.evaluation.explicit import evaluate
from numerics.evaluation.prediction import Exact, Prediction
from numerics.linear_algebra import rationals
from numerics.model import Support
from numerics.rationals import to_fraction

MAX_BLOCKS = 12
_WORK_PER_DETERMINANT = 400


def _blocks(model: EHE) -> list[list[int]]:
    own = list(zip(model.thresholds, model.chances, strict=True))

    def alike(a: int, b: int) -> bool:
        swap = {a: b, b: a}
        return own[a] == own[b] and all(
            model.weight(a, x) == model.weight(b, swap.get(x, x))
            and model.weight(x, a) == model.weight(swap.get(x, x), b)
            for x in range(model.units)
        )

    blocks: list[list[int]] = []
    for unit in range(model.units):
        if home := next((block for block in blocks if alike(block[0], unit)), None):
            home.append(unit)
        elif len(blocks) < MAX_BLOCKS:
            blocks.append([unit])
        else:
            raise TooLarge(
                f"this network has more than {MAX_BLOCKS} blocks of alike units: ask for `size`"
            )
    return blocks


class BlockSize(Prediction):
    """Block b has `m[b]` units, and `W[a, b]` runs from a unit of block b to one of block a."""

    method = str(BLOCK_SIZE.source)

    def __init__(self, m: Sequence[int], W: Any, U: Any, p: Any) -> None:
        self._sizes = m
        self._values = {"m": rationals(m), "W": rationals(W), "U": rationals(U), "p": rationals(p)}
        self.support = Support(1, sum(m))
        self._known: dict[int, Exact] = {}

    @classmethod
    def of(cls, model: EHE) -> "BlockSize":
        """Find the blocks: sets of units that any permutation among them leaves the same."""
        blocks = _blocks(model)
        first = [block[0] for block in blocks]
        W = [[model.weight(b[-1], a[0]) for b in blocks] for a in blocks]
        # A self-weight acts as a lower threshold (Proposition G.2), and can be traded for it.
        U = [model.thresholds[i] - model.weight(i, i) + W[b][b] for b, i in enumerate(first)]
        return cls([len(block) for block in blocks], W, U, [model.chances[i] for i in first])

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        wanted = set(points) - self._known.keys()
        patterns = sum(prod(min(size, n) + 1 for size in self._sizes[:-1]) for n in wanted)
        budget.spend(patterns * len(self._sizes) * _WORK_PER_DETERMINANT)
        for n in wanted:
            self._known[n] = to_fraction(evaluate(BLOCK_SIZE, self._values | {"n": n}))
        return [self._known[n] for n in points]
