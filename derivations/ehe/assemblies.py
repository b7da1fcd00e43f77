"""The general theory on a small symbolic matrix, from which the closed forms must follow.

Schünemann et al. (2022), with unit thresholds and uniform input. `weights[i, j]` runs from j to i.
The starting unit k is weighted by the volume without it, which is how often it starts one.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

from sympy import Add, Expr, Matrix, Mul, S
from sympy.polys.matrices import DomainMatrix

Units = Sequence[int]


def volume(weights: Matrix, units: Units, tops: Sequence[Expr] | None = None) -> Expr:
    """Eq. 18: the inhabited volume of `units` below the bounds `tops`, by default 1."""
    if not units:
        return S.One
    bounds = Matrix.diag(*(S.One if tops is None else tops[i] for i in units))
    matrix = DomainMatrix.from_Matrix(bounds - weights.extract(list(units), list(units)))
    return matrix.domain.to_sympy(matrix.det())


def assembly_probability(weights: Matrix, assembly: Units) -> Expr:
    """Eq. 20 summed over the starting unit, up to the factor `starts(weights)`."""
    received = _received(weights, assembly)
    trees = Add(*(volume(weights, _without(assembly, [k]), received) for k in assembly))
    return trees * _silence(weights, assembly) if trees != 0 else trees


def starts(weights: Matrix) -> Expr:
    everyone = range(weights.rows)
    return Add(*(volume(weights, _without(everyone, [k])) for k in everyone))


def size_law(weights: Matrix) -> dict[int, Expr]:
    everyone, total = range(weights.rows), starts(weights)
    return {
        size: Add(*(assembly_probability(weights, I) for I in combinations(everyone, size))) / total
        for size in range(1, weights.rows + 1)
    }


def duration_law(weights: Matrix) -> dict[int, Expr]:
    law = dict.fromkeys(range(1, weights.rows + 1), S.Zero)
    for generations, probability in detailed_avalanches(weights):
        law[len(generations)] += probability
    return law


def second_generation_mean(weights: Matrix) -> Expr:
    avalanches = detailed_avalanches(weights)
    return Add(*(len(a[1]) * probability for a, probability in avalanches if len(a) > 1))


def detailed_avalanches(weights: Matrix) -> Iterator[tuple[list[Units], Expr]]:
    """Eq. 19: every sequence of generations, with its probability."""
    total = starts(weights)
    silence: dict[frozenset[int], Expr] = {}
    pending: list[tuple[list[Units], Expr]] = [([[k]], S.One) for k in range(weights.rows)]
    while pending:
        generations, spread = pending.pop()
        fired = frozenset().union(*generations)
        if fired not in silence:
            silence[fired] = _silence(weights, sorted(fired))
        yield generations, spread * silence[fired] / total
        received = _received(weights, generations[-1])
        reached = [i for i in range(weights.rows) if i not in fired and received[i] != 0]
        for count in range(1, len(reached) + 1):
            for group in combinations(reached, count):
                pending.append(([*generations, group], Mul(spread, *(received[i] for i in group))))


def _received(weights: Matrix, senders: Units) -> list[Expr]:
    return [Add(*(weights[i, j] for j in senders)) for i in range(weights.rows)]


def _silence(weights: Matrix, assembly: Units) -> Expr:
    """The volume in which no other unit is pushed over its threshold."""
    tops = [1 - amount for amount in _received(weights, assembly)]
    return volume(weights, _without(range(weights.rows), assembly), tops)


def _without(units: Units, removed: Units) -> list[int]:
    return [unit for unit in units if unit not in removed]
