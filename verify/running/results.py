"""What a run found, and its stored form, report.json."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

from sympy import Basic

from derivations.printing import conditions, to_latex, to_text
from derivations.record import Formula
from numerics.files import versions
from verify.checks.symbolic import scope_of
from verify.core.claim import Claim, Profile
from verify.core.evidence import Evidence, Verdict, combine
from verify.core.scope import Scope
from verify.reports import FORMAT, write_reports
from verify.reports.differences import store_differences
from verify.reports.marks import Outcome, outcome_of
from verify.reports.stored import Record, plain
from verify.running.strength import foundations, with_strength

ERROR_BUDGET = 0.001
"""The chance that a run of true claims fails."""

Coverage = Callable[[Sequence[Record]], Any]
"""From the stored claims of a run, what of the papers they cover."""


_STATUS = {Outcome.UNEXPECTED: 1, Outcome.CRASHED: 2, Outcome.INCONCLUSIVE: 3}


@dataclass(frozen=True)
class Crash:
    message: str
    traceback: str


@dataclass(frozen=True)
class Result:
    claim: Claim
    evidence: tuple[Evidence, ...]
    errors: tuple[Crash, ...]
    seconds: float
    notes: tuple[str, ...] = ()
    described: Record | None = None
    """The claim as report.json holds it, where the claim itself is no longer whole."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Checks and records hold functions, which cannot be sent to another process."""
        bare = replace(self.claim, checks=(), formula=None, source=self.claim.cited)
        described = self.described or claim_json(self.claim)
        return Result, (bare, self.evidence, self.errors, self.seconds, self.notes, described)

    @property
    def verdict(self) -> Verdict:
        unfinished = [Verdict.INCONCLUSIVE] * len(self.errors)
        return combine([*(item.verdict for item in self.evidence), *unfinished])

    @property
    def bearing(self) -> list[Scope]:
        """The scopes of the evidence that bears out the verdict."""
        undecided = self.verdict is Verdict.INCONCLUSIVE
        return [
            x.scope for x in self.evidence if x.scope and (undecided or x.verdict is self.verdict)
        ]

    @property
    def scope(self) -> Scope:
        whole = Scope.joined(self.bearing)
        return whole if self.verdict is Verdict.AGREES else replace(whole, proved=False)

    @property
    def outcome(self) -> Outcome:
        return outcome_of(self.verdict, self.claim.expected, bool(self.errors))

    def lines(self, but: Verdict | None = None) -> Iterator[str]:
        """The evidence as text, leaving out what has the verdict `but`."""
        for item in self.evidence:
            if item.verdict != but:
                yield f"{item.verdict} ({item.kind}): {item.summary}"
                if item.counterexample:
                    yield f"  counterexample: {item.counterexample}"
        for crash in self.errors:
            yield f"crashed in {crash.message}"

    def to_json(self) -> Record:
        described = self.described or claim_json(self.claim)
        scope = {"scope": self.scope.to_json()} if any(x.scope for x in self.evidence) else {}
        return {
            **described,
            "formula": described["formula"] and self._with_certificates(described["formula"]),
            "verdict": self.verdict,
            "outcome": self.outcome,
            **scope,
            "seconds": round(self.seconds, 3),
            "notes": self.notes,
            "errors": [asdict(crash) for crash in self.errors],
            "evidence": [item.to_json() for item in self.evidence],
        }

    def _with_certificates(self, formula: Record) -> Record:
        """They are found during the run, and stored with their steps."""
        steps = [dict(step) for step in formula["steps"]]
        for found in (item.details for item in self.evidence):
            if "certificate" in found and "step" in found:
                steps[found["step"] - 1]["certificate"] = found["certificate"]
        return {**formula, "steps": steps}


@dataclass(frozen=True, repr=False)
class Report:
    """The results of many claims, as `run`, `check_file` and `check_network` return them.

    Attributes
    ----------
    results
        For each claim, its `claim`, `verdict` and `evidence`.
    title, notes
        The report's heading, and how its input was read.
    profile, seed
        How the claims were run.
    statistical_tests
        The number of tests that share the error budget.
    created, seconds
        When the run was made, and how long it took.
    coverage
        For the built-in claims, a function that finds which parts of the papers they cover.

    Examples
    --------
    >>> import verify
    >>> report = verify.run("ehe/homogeneous/critical-scaling")
    >>> report.status, report.to_json()["format"]
    (0, 1)
    """

    results: tuple[Result, ...]
    title: str
    profile: Profile
    seed: int
    statistical_tests: int
    created: datetime
    seconds: float
    notes: Sequence[str] = ()
    coverage: Coverage | None = None

    @property
    def built_in(self) -> bool:
        """Whether the claims are those of the suite, and not a user's."""
        return self.coverage is not None

    @property
    def status(self) -> int:
        """The exit status: 1 for a disagreement, else 2 for a crash, 3 if inconclusive, or 0."""
        return min((_STATUS[r.outcome] for r in self.results if r.outcome in _STATUS), default=0)

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """The `Verdict` of each claim, by its id."""
        return {result.claim.id: result.verdict for result in self.results}

    def __repr__(self) -> str:
        """What did not come out as expected, and the totals."""
        lines = []
        for result in self.results:
            claim = result.claim
            if result.outcome is not Outcome.AS_EXPECTED:
                lines.append(f"{claim.id}: {result.verdict}, expected {claim.expected}")
                told = (claim.statement, *result.lines(but=claim.expected))
                lines += [*(f"  {line}" for line in told), ""]
        outcomes = Counter(result.outcome for result in self.results)
        counts = ", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common())
        run = f"{self.profile} profile, seed {self.seed}, {self.seconds:.0f} s"
        return "\n".join([*lines, f"{counts} ({run})"])

    def _repr_html_(self) -> str:
        from verify.reports.writers import claims_html

        return claims_html(self.to_json())

    def to_json(self) -> dict[str, Any]:
        """The content of report.json."""
        sources = (result.claim.cited for result in self.results)
        papers = [source.paper for source in sources if source and source.paper]
        content: Record = {
            "format": FORMAT,
            "title": self.title,
            "status": self.status,
            "profile": self.profile,
            "seed": self.seed,
            "created": self.created.isoformat(timespec="seconds"),
            "seconds": round(self.seconds, 1),
            "versions": versions(),
            "error_budget": ERROR_BUDGET,
            "statistical_tests": self.statistical_tests,
            "notes": self.notes,
            "papers": {paper.key: asdict(paper) for paper in papers},
            "claims": with_strength([result.to_json() for result in self.results]),
        }
        store_differences(content["claims"])
        if self.coverage:
            content["coverage"] = self.coverage(content["claims"])
        return plain(content)

    def write(self, folder: str | PathLike[str]) -> None:
        """Write report.html, report.md, report.json and junit.xml into `folder`."""
        write_reports(self.to_json(), Path(folder))


def claim_json(claim: Claim) -> Record:
    source = claim.cited
    return {
        "id": claim.id,
        "statement": claim.statement,
        "expected": claim.expected,
        "correction": claim.correction,
        "finding": claim.finding,
        "repeats": claim.repeats,
        **foundations(claim),
        "source": source
        and {
            "paper": source.paper and source.paper.key,
            "where": source.where,
            "text": str(source),
        },
        "formula": claim.formula and _formula_json(claim.formula),
    }


def _formula_json(formula: Formula) -> Record:
    return {
        "id": formula.id,
        "latex": f"{formula.label} = {to_latex(formula.expression)}",
        "text": to_text(formula.expression),
        "definitions": [_equation(*clause) for clause in formula.definitions],
        "domain": [to_latex(condition) for condition in conditions(formula)],
        "steps": [_step_json(formula, number) for number in range(1, len(formula.steps) + 1)],
    }


def _step_json(formula: Formula, number: int) -> Record:
    step = formula.steps[number - 1]
    return {
        "says": step.says,
        "latex": _equation(step.left, step.right),
        "text": f"{to_text(step.left)} = {to_text(step.right)}",
        "definitions": [_equation(*clause) for clause in formula.introduced_by(number)],
        "given": [to_latex(condition) for condition in step.given],
        "basis": step.basis,
        "detail": scope_of(step),
    }


def _equation(left: Basic, right: Basic) -> str:
    return f"{to_latex(left)} = {to_latex(right)}"
