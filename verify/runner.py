"""Running claims."""

import time
import traceback
from collections.abc import Callable, Sequence
from datetime import UTC, datetime

from numerics.parameters import JOBS, SEED, Choice
from verify.claim import Claim, Context, Profile
from verify.evidence import Evidence
from verify.results import ERROR_BUDGET, Crash, Report, Result

TITLE = "Formulas about neuronal avalanches, checked"


def run(
    *patterns: str, profile: Profile = "quick", seed: int = 0, jobs: int | None = None
) -> Report:
    """Check the built-in claims that match any of `patterns`, or all of them.

    Examples
    --------
    >>> report = run("ehe/homogeneous/critical-scaling")
    >>> report.status, [str(verdict) for verdict in report.verdicts.values()]
    (0, ['agrees', 'refuted'])
    """
    from verify.claims import select

    return run_claims(select(patterns), profile, seed, jobs)


def run_claims(
    claims: Sequence[Claim],
    profile: Profile = "quick",
    seed: int = 0,
    jobs: int | None = None,
    *,
    title: str = TITLE,
    notes: Sequence[str] = (),
    starting: Callable[[Claim], object] = lambda claim: None,
) -> Report:
    profile = "full" if Choice(("quick", "full")).read(profile, "profile") == "full" else "quick"
    seed = int(SEED.read(seed, "seed"))
    jobs = None if jobs is None else int(JOBS.read(jobs, "jobs"))
    created, started = datetime.now(UTC), time.perf_counter()
    tests = sum(check.statistical_tests(profile) for claim in claims for check in claim.checks)
    # Half of the budget is for false refutations, half for controls that escape.
    level = ERROR_BUDGET / 2 / max(tests, 1)
    results = []
    for claim in claims:
        starting(claim)
        results.append(check_claim(claim, Context(claim.id, profile, seed, jobs, level)))
    seconds = time.perf_counter() - started
    return Report(tuple(results), title, profile, seed, tests, created, seconds, notes)


def check_claim(claim: Claim, context: Context) -> Result:
    """Run every check. One that crashes is recorded, and the others go on."""
    started = time.perf_counter()
    found: list[Evidence | str] = []
    crashes = []
    for check in claim.checks:
        try:
            found.extend(check.run(context))
        except Exception as error:
            message = f"{type(check).__name__.lstrip('_')}: {type(error).__name__}: {error}"
            crashes.append(Crash(message, traceback.format_exc()))
    evidence = tuple(item for item in found if isinstance(item, Evidence))
    notes = tuple(item for item in found if isinstance(item, str))
    return Result(claim, evidence, tuple(crashes), time.perf_counter() - started, notes)
