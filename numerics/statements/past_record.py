"""A recursive record whose values come from a model's sources once it is too long to interpret."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from mpmath import MPContext
from numpy.typing import NDArray

from derivations.record import Formula
from numerics.budget import Budget
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.prediction import Exact
from numerics.evaluation.wide import Logs
from numerics.model import Model
from numerics.statements.prediction import Stated


class PastRecord(ClosedForm):
    """`stated` is the same quantity, and serves the points that are not short."""

    def __init__(
        self,
        formula: Formula,
        model: Model,
        stated: Stated,
        is_short: Callable[[Sequence[int]], bool],
    ) -> None:
        super().__init__(formula, model.resolved(), stated.support)
        self._stated, self._is_short = stated, is_short

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        if self._is_short(points):
            return super()._exact(points, budget)
        return self._stated._exact(points, budget)

    def _precise(self, points: Sequence[int], context: MPContext, budget: Budget) -> list[Any]:
        if self._is_short(points):
            return super()._precise(points, context, budget)
        return self._stated._precise(points, context, budget)

    def _confirmed(self, points: Sequence[int], digits: int, work: float) -> list[Any]:
        if self._is_short(points):
            return super()._confirmed(points, digits, work)
        return self._stated.precise(digits, points, work)

    def _rough_logs(self, points: NDArray[np.int64]) -> Logs:
        return self._stated.logs(points)
