"""A claim: a statement, the checks that judge it, and the verdict that it should get."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Literal, Self, TypeVar

from derivations.record import Formula
from derivations.sources import Source
from numerics.simulation.chunks import Stream
from numerics.simulation.driver import Resources, Sample, draw
from numerics.simulation.simulator import Simulator
from numerics.simulation.sums import Summing
from verify.core.evidence import Evidence, Verdict

Profile = Literal["quick", "full"]
Choice = TypeVar("Choice")


@dataclass(frozen=True)
class Context:
    """What a check is told about the run."""

    claim: str
    profile: Profile
    seed: int
    jobs: int | None
    level: float
    """The share of the run's error budget that one statistical test may spend."""
    resources: Resources = Resources()

    def by_profile(self, quick: Choice, full: Choice) -> Choice:
        return quick if self.profile == "quick" else full

    def stream(self, name: str) -> Stream:
        return Stream(self.seed, f"{self.claim} {name}")

    def sample(
        self, simulator: Simulator, avalanches: int, name: str, summing: Summing | None = None
    ) -> Sample:
        """Simulate on a stream that no other claim, and no other `name`, shares."""
        return draw(
            simulator,
            avalanches,
            self.stream(name),
            self.jobs,
            all_batches=True,
            resources=self.resources,
            summing=summing,
        )


class Check:
    """One way to test a claim."""

    def run(self, context: Context) -> Iterable[Evidence | str]:
        """Yield evidence, and as plain sentences any notes that decide nothing."""
        raise NotImplementedError

    def about(self, formula: Formula) -> Self:
        """The same check of another record, such as the printed form of its own."""
        own: Any = self
        return replace(own, formula=formula) if getattr(self, "formula", None) else self

    def statistical_tests(self, profile: Profile) -> int:
        """How many times it can refute a true claim by chance, each at `Context.level`."""
        return 0

    def compares(self, profile: Profile) -> bool:
        """Whether it holds the claim against something other than the claim itself."""
        return True


class Finding(StrEnum):
    """What a claim that comes out as expected says of its source."""

    HOLDS = "holds"
    """It holds as the source has it."""
    CORRECTED = "corrected"
    """It holds in place of an erratum."""
    NEW = "new"
    """It is not in the sources."""
    ERROR = "error"
    """A fault that changes a result."""
    SLIP = "slip"
    """A fault that changes no result."""
    CAVEAT = "caveat"
    """A stated approximation, or a remark that is no fault."""
    NOT_REPRODUCED = "not-reproduced"
    """A published number that our run does not give."""


@dataclass(frozen=True, eq=False)
class Claim:
    id: str
    statement: str
    checks: tuple[Check, ...]
    formula: Formula | None = None
    expected: Verdict = Verdict.AGREES
    correction: str | None = None
    """For a printed form that is wrong, the id of the claim that holds instead."""
    source: Source | None = None
    """By default, the formula's."""
    covers: tuple[Source, ...] = ()
    """Further numbered equations and theorems that the checks test, one to an entry."""
    finding: Finding | None = None
    """A user's claim has no source to find anything about."""
    repeats: str | None = None
    """For a fault that recurs, the id of the erratum where it first occurs."""

    @property
    def cited(self) -> Source | None:
        return self.source or (self.formula.source if self.formula else None)
