"""Counts over every configuration of a few units: Eq. A1, and Theorems A1 and 6.2."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

from sympy import Integer

from derivations.levels import cascades
from derivations.levels.occupancy import CONFIGURATIONS, SIZE_FROM_LEVELS, Y
from derivations.record import Formula
from derivations.sources import DAS_LEVINA_PREPRINT, Source
from numerics.evaluation.closed_form import ClosedForm
from numerics.levels.dynamics.enumeration import arrangements, configurations, shifted_law
from numerics.levels.dynamics.reference import cascade
from verify.checks.claims import holds, with_erratum
from verify.checks.equality import Equals
from verify.checks.rows import Row
from verify.core.claim import Context, Finding

_THEOREM_6_1 = (Source(DAS_LEVINA_PREPRINT, "Theorem 6.1"),)


def _enumerated(formula: Formula, counts: Callable[[int], Iterator[Row]]) -> Equals:
    """At each point within the record's domain. `counts` takes the largest number of units."""

    def rows(context: Context) -> Iterator[Row]:
        every = counts(context.by_profile(4, 7))
        return (row for row in every if ClosedForm(formula, row.at).violated() is None)

    return Equals("exhaustive enumeration", rows)


def _arrangements(largest: int) -> Iterator[Row]:
    for size in range(1, largest + 2):
        for at_top, count in sorted(arrangements(size).items()):
            yield Row({"k": size, "a": at_top}, count)


def _shifted(largest: int, none_at_top: bool) -> Iterator[Row]:
    for units, spare, shift in product(range(1, largest + 1), (1, 4), (0, 1, 2)):
        law = shifted_law(units, units + spare, shift, none_at_top)
        for size in range(units + 1):
            yield Row({"N": units, "M": units + spare, "lambda": shift, "k": size}, law[size])


def _configurations(largest: int) -> Iterator[Row]:
    for units, spare in product(range(1, largest + 1), (1, 3)):
        top = units + spare
        found: Counter[tuple[int, int]] = Counter()
        for levels, orderings in configurations(units, top):
            found[cascade(levels, top).size, levels.count(top)] += orderings
        for size, first in product(range(1, units + 1), repeat=2):
            yield Row({"N": units, "M": top, "k": size, "a": first}, found[size, first])


def _cascades(context: Context) -> Iterator[Row]:
    for units in range(1, context.by_profile(3, 5) + 1):
        top = units + 2
        size = SIZE_FROM_LEVELS.at(N=units, M=top)
        for levels, _ in configurations(units, top):
            counts = {Y(j): Integer(levels.count(j)) for j in range(1, top + 1)}
            at = {"N": units, "M": top, "levels": ",".join(map(str, levels))}
            yield Row(at, cascade(levels, top).size, size.xreplace(counts))


CLAIMS = (
    holds(
        "The number of ways to place k given units so that all of them fire, with a of them at the"
        " top. It counts neither the choice of those units nor the levels of the others.",
        cascades.ARRANGEMENTS,
        _enumerated(cascades.ARRANGEMENTS, _arrangements),
        covers=_THEOREM_6_1,
    ),
    holds(
        "The law of sizes when every unit is first lifted by λ levels.",
        cascades.SHIFTED,
        _enumerated(cascades.SHIFTED, partial(_shifted, none_at_top=False)),
    ),
    holds(
        "The chance of size k after a lift by λ levels, jointly with no unit starting at the top.",
        cascades.SHIFTED_FROM_REST,
        _enumerated(cascades.SHIFTED_FROM_REST, partial(_shifted, none_at_top=True)),
    ),
    *with_erratum(
        "The number of configurations of all N units with k firings, a of them from the top level.",
        CONFIGURATIONS,
        _enumerated(CONFIGURATIONS, _configurations),
        fault="The set of Theorem A1 holds configurations of all N units, but its count is that of"
        " the k firing units alone. The preprint uses the count rightly in the proof of Theorem"
        " 6.2.",
        printed=[
            ({"N": 6, "M": 7, "k": 5, "a": a}, count) for a, count in ((2, "500"), (1, "625"))
        ],
        covers=_THEOREM_6_1,
        finding=Finding.SLIP,
    ),
    holds(
        "The size is the least i for which the top i + 1 levels hold at most i units. Y(j) counts"
        " the units at level j, and a condition in square brackets is 1 if it holds, else 0.",
        SIZE_FROM_LEVELS,
        Equals("the cascade in every configuration", _cascades),
    ),
)
