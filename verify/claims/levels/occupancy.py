"""Eq. A1 against the cascade itself, in every configuration of a few units."""

from collections.abc import Iterator

from sympy import Integer

from derivations.levels.occupancy import SIZE_FROM_LEVELS, Y
from numerics.levels.dynamics.enumeration import configurations
from numerics.levels.dynamics.reference import cascade
from verify.claim import Check, Claim, Context
from verify.evidence import Counterexample, Evidence, Kind, Verdict


class _EveryConfiguration(Check):
    def run(self, context: Context) -> Iterator[Evidence]:
        largest, compared = context.by_profile(3, 5), 0
        for units in range(1, largest + 1):
            top = units + 2
            size = SIZE_FROM_LEVELS.at(N=units, M=top)
            for levels, _ in configurations(units, top):
                counts = {Y(j): Integer(levels.count(j)) for j in range(1, top + 1)}
                claimed, actual = size.xreplace(counts), cascade(levels, top).size
                if claimed != actual:
                    where = {"M": str(top), "levels": ",".join(map(str, levels))}
                    found = Counterexample(where, str(claimed), str(actual))
                    yield Evidence(Kind.EXACT, Verdict.REFUTED, "Differs from the cascade.", found)
                    return
                compared += 1
        summary = f"Equal to the cascade in {compared} configurations of 1 to {largest} units."
        yield Evidence(Kind.EXACT, Verdict.AGREES, summary)


CLAIMS = (
    Claim(
        SIZE_FROM_LEVELS.id,
        "The size is the least i for which the top i + 1 levels hold at most i units. Y(j) counts"
        " the units at level j, and θ is 1 for a positive argument and else 0.",
        (_EveryConfiguration(),),
        SIZE_FROM_LEVELS,
    ),
)
