"""A law or a number of the chain, in rationals or in float64."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numerics.budget import Budget
from numerics.evaluation.fallback import ByArithmetic, from_logarithms
from numerics.evaluation.prediction import Exact, Prediction
from numerics.evaluation.wide import Logs
from numerics.model import Support
from numerics.networks.state_chain.chain import StateChain


def from_chain(
    method: str,
    chain_of: Callable[[bool], StateChain],
    quantity: str,
    starts: range,
    support: Support | None,
    error: Callable[[NDArray[np.int64]], Any],
) -> Prediction:
    """`chain_of` makes the exact chain or that in float64, whose relative `error` is by point."""

    def exacts(points: Sequence[int], budget: Budget) -> list[Exact]:
        chain = chain_of(True)
        budget.spend(chain.work(max(points) if support else None))
        if support is None:
            return [chain.number(quantity, starts)]
        law = chain.law(quantity, starts, max(points))
        return [law[point - support.first] for point in points]

    def floats(points: NDArray[np.int64]) -> Logs:
        chain = chain_of(False)
        if support is None:
            with np.errstate(divide="ignore"):
                logs = np.log(chain.number(quantity, starts))
        else:
            logs = chain.logs(quantity, starts, int(points.max()))[points - support.first]
        return from_logarithms(logs, error(points))

    return ByArithmetic(method, floats, exacts, support=support)
