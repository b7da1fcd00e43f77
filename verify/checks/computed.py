"""Checks that are one function, and the facts that such a function finds."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from derivations.record import Formula
from verify.core.claim import Check, Context, Profile
from verify.core.evidence import Counterexample, Evidence, Kind, Verdict
from verify.core.figures import Figure


@dataclass(frozen=True)
class Computed(Check):
    """`find` yields notes, and evidence that `judge`, `compare` or `fact` has made."""

    find: Callable[[Context], Iterable[Evidence | str]]
    tests: int | tuple[int, int] | Callable[[Profile], int] = 0
    """Its statistical tests: a number, one for each profile, or a function of that."""

    def statistical_tests(self, profile: Profile) -> int:
        if callable(self.tests):
            return self.tests(profile)
        return self.tests if isinstance(self.tests, int) else self.tests[profile == "full"]

    def run(self, context: Context) -> Iterable[Evidence | str]:
        return self.find(context)


@dataclass(frozen=True)
class Illustrated(Check):
    """A check whose first piece of evidence carries a figure."""

    check: Check
    draw: Callable[[Context], Figure]

    def about(self, formula: Formula) -> Self:
        return replace(self, check=self.check.about(formula))

    def statistical_tests(self, profile: Profile) -> int:
        return self.check.statistical_tests(profile)

    def compares(self, profile: Profile) -> bool:
        return self.check.compares(profile)

    def run(self, context: Context) -> Iterator[Evidence | str]:
        drawn = False
        for found in self.check.run(context):
            if isinstance(found, Evidence) and not drawn:
                found, drawn = replace(found, figure=self.draw(context)), True
            yield found


def fact(
    holds: bool,
    statement: str,
    counterexample: Counterexample | None = None,
    *,
    exact: bool = False,
    otherwise: str = "",
    **shown: Any,
) -> Evidence:
    """A statement that is no comparison of values, such as that a curve has two peaks.

    `otherwise` follows a refutation. `shown` may give a `figure`, a `table` and `details`.
    """
    kind = Kind.EXACT if exact else Kind.NUMERIC
    if holds:
        return Evidence(kind, Verdict.AGREES, statement, **shown)
    summary = f"False: {statement} {otherwise}".strip()
    return Evidence(kind, Verdict.REFUTED, summary, counterexample, **shown)
