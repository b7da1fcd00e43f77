"""Exact ground truth: the chain on 2^N states, and the branching process firing by firing."""

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from math import inf, prod

from flint import arb
from gmpy2 import mpq

from numerics.enumerated import LazyLaw
from numerics.errors import TooLarge
from numerics.excitable.models import RADIUS_ERROR, Excitable
from numerics.linear_algebra import to_fmpq
from numerics.model import Support, Truth
from numerics.networks.state_chain.chain import NUMBERS, Chances, StateChain
from numerics.networks.state_chain.courses import NodeCourses, limit_followed
from numerics.networks.state_chain.limits import limit_nodes
from numerics.rationals import to_fraction

_MOST_WORK = 600_000

Population = tuple[int, ...]
"""The nodes of some firings, sorted, with repeats."""
Masses = dict[Population, mpq]


def chain_of(model: Excitable, exact: bool) -> StateChain:
    """The true dynamics."""
    limit_nodes(model.network.size, exact)
    return StateChain(model.network.size, _chances(model, exact), exact)


def courses_of(model: Excitable, digits: int | None) -> NodeCourses:
    limit_followed(model.network.size)
    try:
        return NodeCourses(_chances(model, exact=True), model.starts)
    except TooLarge:
        if digits is None:
            raise
    # The weights were divided by a spectral radius that is known in floating point only.
    model.require_float_weights()
    rounded = _chances(model, exact=False)
    error = model.network.size * RADIUS_ERROR / (1 - model.largest_uncertain_weight)

    def enclosed(on: tuple[int, ...]) -> list[arb]:
        return [arb(to_fmpq(p)) + arb(0, error * float(min(p, 1 - p))) for p in rounded(on)]

    return NodeCourses(enclosed, model.starts)


def _chances(model: Excitable, exact: bool) -> Chances:
    nodes = model.network.size
    given = model.exact_weights() if exact or model.lambda_ is None else model.weights.todok()
    fails = [[1 - mpq(given.get((i, j), 0)) for j in range(nodes)] for i in range(nodes)]

    def chances(on: tuple[int, ...]) -> list[mpq]:
        return [mpq(0) if j in on else 1 - prod(fails[i][j] for i in on) for j in range(nodes)]

    return chances


class _Tree:
    """Follows every population that the branching process can reach."""

    def __init__(self, model: Excitable) -> None:
        self._work = 0
        self._spend(model.network.edges * 100)
        share = mpq(1, len(model.starts))
        self._starts: Masses = {(node,): share for node in model.starts}
        self._edges: dict[int, list[tuple[int, mpq]]] = defaultdict(list)
        for (source, target), weight in model.exact_weights().items():
            self._edges[source].append((target, mpq(weight)))

    def law(self, quantity: str, last: int) -> list[Fraction]:
        """At 1..last. The size or the duration is reached when no firing waits."""
        advance = self._one_firing if quantity == "tree-size" else self._one_generation
        law, waiting = [], self._starts
        for done in range(1, last + 1):
            following: Masses = defaultdict(mpq)
            for population, mass in waiting.items():
                for state, chance in advance(population, mass, last - done).items():
                    following[state] += chance
            law.append(to_fraction(following.pop((), 0)))
            waiting = following
        return law

    def _one_firing(self, waiting: Population, mass: mpq, left: int) -> Masses:
        return self._fire(waiting[0], {waiting[1:]: mass}, left)

    def _one_generation(self, parents: Population, mass: mpq, left: int) -> Masses:
        children: Masses = {(): mass}
        for node in parents:
            children = self._fire(node, children, inf if left else 0)
        return children

    def _fire(self, node: int, states: Masses, most: float) -> Masses:
        """Add the children of one firing, leaving out populations of more than `most`."""
        states = {state: mass for state, mass in states.items() if len(state) <= most}
        for target, weight in self._edges[node]:
            self._spend(len(states) + 1)
            after: Masses = defaultdict(mpq)
            for state, mass in states.items():
                after[state] += mass * (1 - weight)
                if len(state) < most:
                    after[tuple(sorted((*state, target)))] += mass * weight
            states = after
        return states

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise TooLarge("the branching process has too many populations to enumerate this far")


@lru_cache(maxsize=64)
def enumerated(model: Excitable, quantity: str) -> Truth:
    if quantity in ("tree-size", "tree-duration"):
        return LazyLaw(lambda last: _Tree(model).law(quantity, last), Support(1, None), ahead=False)
    if quantity in ("size", "duration", *NUMBERS):
        return chain_of(model, exact=True).truth(quantity, model.starts)
    raise TooLarge(f"{quantity} of {model.name} cannot be enumerated")
