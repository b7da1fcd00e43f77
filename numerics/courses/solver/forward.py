"""One pass that carries all avalanches forward, in layers of equal duration and size so far."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache, cached_property
from heapq import heappop, heappush
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np

from numerics.budget import Budget
from numerics.courses.moment import ONE, Factor, Fate, Moment
from numerics.courses.solver.arithmetic import along
from numerics.courses.solver.bounds import unfollowed
from numerics.courses.solver.graph import Graph
from numerics.courses.solver.matrix import merged
from numerics.courses.solver.plan import Plan, Reach
from numerics.courses.solver.remainder import Remainder
from numerics.courses.stretches import Stretches
from numerics.linear_algebra import Array
from numerics.precision import is_zero

Generations = tuple[tuple[int, Factor], ...]
Layer = tuple[int, int]
"""A duration and a size. One more than an axis's `last` stands for all larger counts."""

_LAYER_COST = 100


class Forward:
    """A mass is an array over channels, powers of the size and powers of the duration.

    A channel weighs avalanches by some factors of their generations. It branches off the channel
    without the last of these factors when the pass reaches that generation.
    """

    def __init__(self, graph: Graph, plan: Plan, budget: Budget) -> None:
        self._graph, self._plan, self._budget = graph, plan, budget
        self._arithmetic = graph.arithmetic
        self._channels: dict[Generations, int] = {(): 0}
        self._branching: dict[int, list[Generations]] = defaultdict(list)
        self._arrived: dict[int, tuple[Array, Array]] | None = None
        self._ended: dict[int, dict[int, Array]] = defaultdict(dict)
        self._lost: dict[int, dict[int, Array]] = defaultdict(dict)
        self._corner = plan.duration.last + 1, plan.size.last + 1
        self._waiting: dict[Layer, list[tuple[Array, Array]]] = {}
        self._order: list[Layer] = []
        self._remainder = Remainder(graph, plan, budget)
        self._by_size, self._by_duration = cache(self._over_sizes), cache(self._over_durations)
        self._lost_by_size = cache(lambda t: self._running(self._lost[t]))
        self._lost_by_duration = cache(self._lost_over_durations)
        self._past_corner = cache(self._still_running)

    def record_arrivals(self) -> dict[int, tuple[Array, Array]]:
        """It will hold each generation's arrivals and their chances. Sizes must be lumped."""
        self._arrived = {}
        return self._arrived

    def values(self, moments: list[Moment]) -> list[Any]:
        """Runs the pass, once."""
        wanted = {m.generations[: n + 1] for m in moments for n in range(len(m.generations))}
        for channel in sorted(wanted, key=lambda channel: channel[-1][0]):
            self._channels[channel] = len(self._channels)
            self._branching[channel[-1][0]].append(channel)
        self._beyond = self._arithmetic.zeros(len(self._channels))
        self._run()
        return list(map(self._value, moments))

    def doubt(self, moment: Moment) -> Any:
        """What the mass that was lost on the way could add."""
        lost = self._lost_by_duration(moment.size.most).between(0, moment.duration.most)
        if isinstance(lost, np.ndarray) and not is_zero(lost[0, 0]):
            return unfollowed(moment, lost, self._graph)
        return self._arithmetic.zero

    def _run(self) -> None:
        plan, budget = self._plan, self._budget
        states, chances = self._graph.start
        masses = self._arithmetic.zeros(
            len(states), 1, plan.size.power + 1, plan.duration.power + 1
        )
        masses[:, 0, 0, 0] = chances
        self._put((0, 0), states, masses)
        met: dict[int, tuple[int, float]] = {}
        axis = 0 if plan.duration.last >= 0 else 1
        ends = [x.last for x in (plan.duration, plan.size)[axis:] if x.is_bounded]
        last = min([self._corner[axis] - 1, *ends])
        while self._order and self._order[0] != self._corner:
            layer = heappop(self._order)
            states, masses = self._take(layer)
            # Once the same states come round again, the cost of the rest can be foreseen.
            key, count = hash(states.tobytes()), layer[axis]
            then, spent = met.get(key, (count, 0))
            if then < count and self._graph.has_cycles:
                budget.expect((budget.spent - spent) / (count - then) * max(last - count, 0))
            met[key] = count, budget.spent
            self._note_gaps(layer, states, masses)
            self._step(layer, states, masses)

    def _put(self, layer: Layer, states: Array, masses: Array) -> None:
        if layer not in self._waiting:
            heappush(self._order, layer)
        self._waiting.setdefault(layer, []).append((states, masses))

    def _take(self, layer: Layer) -> tuple[Array, Array]:
        states, masses = zip(*self._waiting.pop(layer), strict=True)
        self._budget.spend(_LAYER_COST + 2 * len(states))
        return merged(np.concatenate(states), np.concatenate(masses))

    def _note_gaps(self, layer: Layer, states: Array, masses: Array) -> None:
        """Moves with too many firings to be listed go to the corner, if that is where they lead."""
        graph, (duration, size) = self._graph, layer
        gaps = [(graph.is_leaky[states], graph.lost)]
        if (cut := graph.is_cut[states]).any():
            if self._plan.reach is not Reach.SIZE and duration < self._plan.duration.last:
                gaps.append((cut, graph.beyond))
            elif not (self._plan.size.is_bounded or self._plan.duration.is_bounded):
                self._beyond += graph.beyond[states[cut]] @ masses[cut, :, 0, 0]
        lost = [masses[x, 0] * gap[states[x], None, None] for x, gap in gaps if x.any()]
        if lost:
            self._lost[duration][size] = np.concatenate(lost).sum(axis=0)

    def _step(self, layer: Layer, states: Array, masses: Array) -> None:
        graph, plan, (duration, size) = self._graph, self._plan, layer
        arrivals, masses = graph.matrix.spread(states, masses, self._budget)
        firings = graph.firings[arrivals]
        if not (going := firings > 0).all():
            self._ended[duration][size] = masses[~going].sum(axis=0)
        if plan.size.is_bounded:
            going &= firings <= plan.size.last - size
        if not going.any() or (plan.duration.is_bounded and duration == plan.duration.last):
            return
        if self._arrived is not None and duration <= plan.duration.last:
            self._arrived[duration + 1] = arrivals[going], masses[going, 0, 0, 0]
        firings, targets = firings[going], graph.targets[arrivals[going]]
        masses = plan.grown(masses[going], firings, self._arithmetic)
        if duration <= plan.duration.last:
            duration += 1
            masses = self._branched(masses, firings, duration)
        self._budget.spend(masses.size * (plan.size.power + plan.duration.power + 1) / 4)
        sizes = np.minimum(firings + size, min(self._corner[1], size + int(firings.max())))
        order = np.argsort(sizes, kind="stable")
        sizes, targets, masses = sizes[order], targets[order], masses[order]
        edges = [0, *(np.flatnonzero(np.diff(sizes)) + 1).tolist(), len(sizes)]
        for a, b in pairwise(edges):
            self._put((duration, int(sizes[a])), targets[a:b], masses[a:b])

    def _branched(self, masses: Array, firings: Array, place: int) -> Array:
        branches = [
            masses[:, [self._channels[channel[:-1]]]]
            * along(self._arithmetic.weights(channel[-1][1], firings), masses)
            for channel in self._branching.get(place, ())
        ]
        return np.concatenate([masses, *branches], axis=1) if branches else masses

    def _value(self, moment: Moment) -> Any:
        size, duration, generations, fate = moment
        self._budget.spend(10)
        total = self._arithmetic.zero
        if fate is not Fate.ENDLESS:
            sums = self._by_duration(size, duration.unbounded, generations)
            total += sums.between(duration.least, duration.most)
        if size.most is None and duration.most is None:
            whole = Moment(size.unbounded, duration.unbounded, generations, fate)
            total += self._past_corner(whole)
        return total + self.doubt(moment) if self._lost else total

    def _over_sizes(self, duration: int, cell: tuple[int, int, int], weight: Factor) -> Stretches:
        return self._running(self._ended[duration], lambda mass: mass[cell], weight)

    def _over_durations(
        self, size: Factor, duration: Factor, generations: Generations
    ) -> Stretches:
        plan, found = self._plan, {}
        powers = plan.size.carried(size), plan.duration.carried(duration)
        self._budget.spend(5 * len(self._ended))
        for ended in self._ended:
            passed = tuple(each for each in generations if each[0] <= ended)
            if prod(factor.of(0) for _, factor in generations[len(passed) :]):  # 0 or 1
                sums = self._by_size(ended, (self._channels[passed], *powers), plan.size.left(size))
                found[ended] = sums.between(size.least, size.most)
        return self._running(found, weight=plan.duration.left(duration))

    def _lost_over_durations(self, size: int | None) -> Stretches:
        self._budget.spend(5 * len(self._lost))
        return self._running({t: self._lost_by_size(t).between(0, size) for t in self._lost})

    def _running(
        self, cells: dict[int, Any], pick: Callable[[Any], Any] = lambda x: x, weight: Factor = ONE
    ) -> Stretches:
        counts = sorted(cells)
        terms = [pick(cells[count]) for count in counts]
        if weight != ONE:
            pairs = zip(counts, terms, strict=True)
            terms = [term * self._arithmetic.weight(weight, count) for count, term in pairs]
        return Stretches(counts, terms, self._arithmetic.zero)

    @cached_property
    def _in_corner(self) -> tuple[Array, Array] | None:
        return self._take(self._corner) if self._order else None

    def _still_running(self, moment: Moment) -> Any:
        channel = self._channels[moment.generations]
        if self._in_corner is None:
            return self._beyond[channel]
        states, masses = self._in_corner
        return self._beyond[channel] + self._remainder.total(moment, states, masses[:, channel])
