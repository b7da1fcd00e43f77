"""Eq. 20 as an identity in all weights and thresholds, against volumes found with no determinant.

Both an avalanche and the inhabited region of Eq. 17 fall into boxes, one for each sequence of
generations: a unit of a later generation lies in an interval as long as its input from the one
before. For the region, peel off again and again the units that lie above their input from all
that are left. A state is inhabited if none remains.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import product
from math import prod
from typing import Any

from derivations.notation.sets import Units, nonempty_subsets
from derivations.record import Formula
from numerics.evaluation.explicit import Explicit
from numerics.rational_functions import RationalFunction
from verify.checks.computed import fact
from verify.core.claim import Context
from verify.core.evidence import Counterexample, Evidence, Kind

MOST_NODES = 6


class _Boxes:
    def __init__(self, nodes: int) -> None:
        units = range(nodes)
        names = [f"w{i}{j}" for i, j in product(units, units)] + [f"U{i}" for i in units]
        symbols = RationalFunction.symbols(names)
        self.W = [[symbols[f"w{i}{j}"] for j in units] for i in units]
        self.U = [symbols[f"U{i}"] for i in units]
        self._everyone = frozenset(units)
        self._spread = cache(self._spreading)

    def assembly(self, fired: Units, start: Units) -> tuple[Any, Any]:
        """Of the states with `start` at its threshold: the volume that fires these, and all."""
        silent = {i: self.U[i] - self._input(i, fired) for i in self._everyone - fired}
        others = {i: self.U[i] for i in self._everyone - start}
        return self._spread(start, fired - start) * self._inhabited(silent), self._inhabited(others)

    def _input(self, unit: int, senders: Units) -> Any:
        return sum(self.W[unit][sender] for sender in senders)

    def _spreading(self, last: Units, waiting: Units) -> Any:
        """The volume in which all waiting units follow the generation `last`, in any order."""
        if not waiting:
            return 1
        return sum(
            prod(self._input(i, last) for i in group) * self._spread(group, waiting - group)
            for group in nonempty_subsets(waiting)
        )

    def _inhabited(self, tops: Mapping[int, Any]) -> Any:
        if not (units := frozenset(tops)):
            return 1
        return sum(
            prod(tops[i] - self._input(i, units) for i in group)
            * self._spread(group, units - group)
            for group in nonempty_subsets(units)
        )


def _differences(formula: Formula) -> Iterator[Counterexample]:
    """All entries are symbols, so one assembly of each size stands for the others."""
    for nodes in range(1, MOST_NODES + 1):
        boxes = _Boxes(nodes)
        record = Explicit(formula, {"W": boxes.W, "U": boxes.U})
        for size in range(1, nodes + 1):
            fired = frozenset(range(size))
            part, whole = boxes.assembly(fired, frozenset([0]))
            if record(k=0, I=fired) * whole != part:
                at = {"N": str(nodes), "I": str(sorted(fired)), "k": "0"}
                yield Counterexample(at, "the record", "another function of the weights")


def in_symbols(formula: Formula, context: Context) -> Iterator[Evidence]:
    statement = (
        "Equal to the volume of the states that fire the assembly, added up box by box with no"
        " determinant. This is an identity in all weights and thresholds, on each number of"
        f" nodes up to {MOST_NODES}."
    )
    wrong = next(_differences(formula), None)
    yield replace(fact(wrong is None, statement, wrong), kind=Kind.SYMBOLIC)
