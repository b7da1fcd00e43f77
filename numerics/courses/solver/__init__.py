"""The moments of an avalanche, by following its chain. docs/exact-laws.md gives the method."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from threading import RLock
from typing import Any

from flint import arb

from numerics.budget import Budget, OverBudget
from numerics.courses.chain import Chain
from numerics.courses.moment import Moment
from numerics.courses.solver.atlas import Atlas, Leaky, TooManyStates
from numerics.courses.solver.graph import Graph
from numerics.courses.solver.plan import Plan, Reach, plans
from numerics.courses.solver.shapes import shaped
from numerics.courses.solver.stationary import is_uniform, stationary
from numerics.deadline import OutOfTime
from numerics.errors import TooLarge
from numerics.precision import working

ENUMERATION = "exhaustive enumeration"

_GUARD_DIGITS = 16
_ROUNDING_DIGITS = 10
_KEPT = 3
_FEASIBLE = {
    Reach.SIZE: "smaller sizes may be within reach, and so is a simulation",
    Reach.DURATION: "shorter durations may be within reach, and so is a simulation",
    Reach.END: "the size and duration laws may be within reach, and so is a simulation",
}


class Solver:
    """A `Source` of every moment. `chain` makes the chain for so many digits, or None for exact.

    A chain that rests on a formula, and so does not count as enumeration, names its `method`.
    """

    def __init__(self, chain: Callable[[int | None], Chain], method: str = ENUMERATION) -> None:
        self.method = method
        self._atlas = lru_cache(_KEPT)(lambda digits: Atlas(chain(digits)))
        self._wholes: dict[int | None, Graph] = {}
        self._is_uniform: bool | None = None
        self._lock = RLock()

    def serves(self, moment: Moment) -> bool:
        return True

    def exact(self, moments: Sequence[Moment], budget: Budget) -> list[Any]:
        with self._lock:
            return self._values(moments, None, budget)

    def enclosed(self, moments: Sequence[Moment], digits: int, budget: Budget) -> list[arb]:
        with working(digits + _GUARD_DIGITS + _ROUNDING_DIGITS), self._lock:
            return self._values(moments, digits + _GUARD_DIGITS, budget)

    def _values(self, moments: Sequence[Moment], digits: int | None, budget: Budget) -> list[Any]:
        found: dict[Moment, Any] = {}
        for plan in plans(moments):
            try:
                values = shaped(self._graph(plan, digits, budget), plan, budget)
            except OverBudget as refusal:
                easier = "" if digits else "; digits cost less than an exact value"
                raise OverBudget(f"{refusal}{easier}; {self._feasible(plan, digits)}") from None
            except (TooManyStates, Leaky) as refusal:
                message = f"{refusal}; {self._feasible(plan, digits)}"
                self._atlas.cache_clear()
                raise TooLarge(message) from None
            found |= zip(plan.moments, values, strict=True)
        return [found[moment] for moment in moments]

    def _feasible(self, plan: Plan, digits: int | None) -> str:
        if self._atlas(digits).has_memory and not self._wholes:
            return "a stationary law needs every state, but a simulation does not"
        return _FEASIBLE.get(plan.reach, _FEASIBLE[Reach.END])

    def _graph(self, plan: Plan, digits: int | None, budget: Budget) -> Graph:
        atlas = self._atlas(digits)
        may_prune = digits is not None and not plan.grows_exponentially
        needs_all = plan.reach is Reach.EVERYWHERE or (plan.reach is Reach.END and not may_prune)
        if needs_all or atlas.has_memory or digits in self._wholes:
            return self._whole(digits, budget)
        last = plan.duration.last if plan.reach is Reach.DURATION else None
        if plan.reach is Reach.SIZE:
            followed = atlas.to_size(plan.size.last, budget)
        elif digits is None or not may_prune:
            followed = atlas.to_duration(plan.duration.last, budget)
        else:
            bases = min(float(plan.size.base), 1), min(float(plan.duration.base), 1)
            followed = atlas.likely(last, 10.0**-digits, bases, budget)
        return Graph(atlas, followed, digits)

    def _whole(self, digits: int | None, budget: Budget) -> Graph:
        """With every state, and nothing lost."""
        if digits not in self._wholes:
            atlas = self._atlas(digits)
            graph = (self._stationary if atlas.has_memory else self._lossless)(digits, budget)
            self._wholes = dict([*self._wholes.items()][1 - _KEPT :]) | {digits: graph}
        return self._wholes[digits]

    def _lossless(self, digits: int | None, budget: Budget) -> Graph:
        """A chain in balls may drop outcomes that the exact one has."""
        atlas = self._atlas(digits)
        try:
            return Graph(atlas, atlas.everything(budget), digits)
        except Leaky:
            if not (exact := self._exact_atlas(budget)):
                raise
        return Graph(exact, exact.rows, digits)

    def _stationary(self, digits: int | None, budget: Budget) -> Graph:
        """Exact steps come first, since they serve any digits and can show a uniform law."""
        exact = self._exact_atlas(budget) if digits else None
        graph = Graph(exact, exact.rows, digits) if exact else self._lossless(digits, budget)
        if self._is_uniform is None and (exact or not digits):
            self._is_uniform = is_uniform(
                Graph(exact, exact.rows, None) if exact else graph, budget
            )
        graph.start = stationary(graph, bool(self._is_uniform), budget)
        return graph

    def _exact_atlas(self, budget: Budget) -> Atlas | None:
        """Complete. None if the chances are not rational, or a step has no last outcome."""
        try:
            (atlas := self._atlas(None)).everything(budget)
        except (OverBudget, OutOfTime, TooManyStates):
            raise
        except TooLarge:
            return None
        return atlas
