"""Running claims."""

import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import closing
from datetime import UTC, datetime
from typing import Any

from numerics.errors import BrokenModel
from numerics.parameters import JOBS, SEED, Choice
from numerics.simulation.driver import Resources
from numerics.simulation.workers import available_cores
from verify.core.claim import Claim, Context, Profile
from verify.core.evidence import Evidence, Kind, Verdict
from verify.running.processes import can_fork, in_processes
from verify.running.results import ERROR_BUDGET, Coverage, Crash, Report, Result

TITLE = "Formulas about neuronal avalanches, checked"

_CLAIMS_PER_PROCESS = 3
_MOST_PROCESSES = 8
_UNFOUNDED = (
    "Nothing bears it out: it was compared with no enumeration, simulation or other truth,"
    " and no unbroken chain of steps leads to it."
)


def run_claims(
    claims: Sequence[Claim],
    profile: Profile = "quick",
    seed: int = 0,
    jobs: int | None = None,
    *,
    title: str = TITLE,
    notes: Sequence[str] = (),
    coverage: Coverage | None = None,
    resources: Resources = Resources(),
    finished: Callable[[Claim], object] = lambda claim: None,
) -> Report:
    profile = "full" if Choice(("quick", "full")).read(profile, "profile") == "full" else "quick"
    seed = int(SEED.read(seed, "seed"))
    jobs = None if jobs is None else int(JOBS.read(jobs, "jobs"))
    created, started = datetime.now(UTC), time.perf_counter()
    tests = sum(check.statistical_tests(profile) for claim in claims for check in claim.checks)
    # Half of the budget is for false refutations, half for controls that escape.
    level = ERROR_BUDGET / 2 / max(tests, 1)

    def check(number: int) -> dict[str, Any]:
        """The result without its claim, whose functions no process can send."""
        claim = claims[number]
        result = check_claim(claim, Context(claim.id, profile, seed, jobs, level, resources))
        if resources.cluster:
            resources.cluster.require_working()  # Its loss is no crash of one claim.
        return {name: value for name, value in vars(result).items() if name != "claim"}

    def died(how: str) -> dict[str, Any]:
        return {"evidence": (), "errors": (Crash(f"the claim: {how}", ""),), "seconds": 0.0}

    processes = min(jobs or available_cores(), len(claims) // _CLAIMS_PER_PROCESS, _MOST_PROCESSES)
    if processes > 1 and can_fork() and resources.cluster is None:
        numbered = in_processes(check, len(claims), processes, died)
    else:
        numbered = ((number, check(number)) for number in range(len(claims)))
    found = {}
    with closing(numbered):
        for number, found[number] in numbered:
            finished(claims[number])
    results = tuple(Result(claim, **found[number]) for number, claim in enumerate(claims))
    seconds = time.perf_counter() - started
    return Report(results, title, profile, seed, tests, created, seconds, notes, coverage)


def check_claim(claim: Claim, context: Context) -> Result:
    """Run every check. One that crashes is recorded, and the others go on."""
    started = time.perf_counter()
    found: list[Evidence | str] = []
    crashes = []
    for check in claim.checks:
        try:
            found.extend(check.run(context))
        except BrokenModel:
            raise
        except Exception as error:
            message = f"{type(check).__name__.lstrip('_')}: {type(error).__name__}: {error}"
            crashes.append(Crash(message, traceback.format_exc()))
    evidence = tuple(item for item in found if isinstance(item, Evidence))
    if not (crashes or _is_founded(claim, evidence, context.profile)):
        evidence += (Evidence(Kind.NUMERIC, Verdict.INCONCLUSIVE, _UNFOUNDED),)
    notes = tuple(item for item in found if isinstance(item, str))
    return Result(claim, evidence, tuple(crashes), time.perf_counter() - started, notes)


def _is_founded(claim: Claim, evidence: Sequence[Evidence], profile: Profile) -> bool:
    """False where all agrees, though a wrong formula would have done as well."""
    decided = any(x.verdict is not Verdict.AGREES or "proves" in x.details for x in evidence)
    return decided or any(check.compares(profile) for check in claim.checks)
