"""`verify run`, and the summary that every command which runs claims prints."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from verify.cli import options
from verify.cli.terminal import Bar, notice, print_json, print_table, say

if TYPE_CHECKING:
    from verify.core.claim import Claim
    from verify.running.judgement import Judgement
    from verify.running.results import Report, Result

_FEW_CLAIMS = 4
_CLAIMS_ON_A_SCREEN = 16


@click.command("run", short_help="Check the claims and write the report (the default).")
@click.argument("patterns", nargs=-1, metavar="[PATTERN]...")
@options.profile_option
@options.out_option()
@options.seed_option
@options.jobs_option
@options.scheduler_option
@options.resume_option
@click.option("--verbose", is_flag=True, help="List every claim, however many were run.")
@options.json_option
def run_command(
    patterns: tuple[str, ...],
    out: Path,
    scheduler: str | None,
    resume: bool,
    verbose: bool,
    as_json: bool,
    **run: Any,
) -> int:
    """Check the built-in claims, and write report.html, report.md, report.json and junit.xml.

    A PATTERN is part of a claim's id, such as ehe/ring or size, and may hold * and ?.
    """
    from numerics.simulation.resources import provided
    from verify.claims.catalogue import select
    from verify.claims.coverage import coverage_json

    claims = select(patterns)
    job = {"command": "run", "profile": run["profile"], "seed": run["seed"]}
    with provided(scheduler, out, job, resume, notice) as resources:
        report, content = run_and_write(
            claims, out, coverage=coverage_json, resources=resources, **run
        )
    if as_json:
        print_json(content)
    elif verbose or len(claims) <= _CLAIMS_ON_A_SCREEN:
        print_summary(report)
    else:
        from verify.reports.screen import screen_lines

        say(*screen_lines(content), "--verbose lists every claim.", f"\n{report!r}")
    return report.status


def run_and_write(claims: Sequence[Claim], out: Path, **run: Any) -> tuple[Report, dict[str, Any]]:
    """`run_claims`, and the content of report.json, which is slow to build."""
    from verify.reports import write_reports
    from verify.running.runner import run_claims

    prepare_folder(out)
    with Bar("claims", len(claims)) as bar:
        report = run_claims(claims, finished=lambda claim: bar.advance(1, claim.id), **run)
        bar.advance(0, "writing the report")
        content = report.to_json()
        write_reports(content, out)
    notice(f"Report: {out / 'report.html'}")
    return report, content


def print_summary(report: Report) -> None:
    """With few claims, the counterexamples that were expected are shown too."""
    from verify.core.evidence import Verdict

    remarks = "finding" if any(result.claim.finding for result in report.results) else ""
    print_table(("claim", "verdict", remarks, "evidence"), map(_row, report.results))
    for result in report.results if len(report.results) <= _FEW_CLAIMS else ():
        if result.outcome == "as expected" and result.verdict == "refuted":
            say("\n  ".join([f"\n{result.claim.id}", *result.lines(but=Verdict.AGREES)]))
    say(f"\n{report!r}")


def _row(result: Result) -> tuple[str, ...]:
    from verify.reports.marks import mark_of, words_of

    mark, remark = mark_of(result.outcome, result.verdict, result.claim.finding), ""
    if mark == result.claim.finding:
        remark = words_of(mark)
    elif mark == "refuted":
        remark = "as expected"
    elif mark in ("unexpected", "crashed"):
        remark = mark.upper()
    kinds = dict.fromkeys(item.kind for item in result.evidence if item.verdict == result.verdict)
    return result.claim.id, result.verdict, remark, " ".join(kinds)


def prepare_folder(out: Path | None) -> None:
    if out:
        from numerics.files import require_writable

        require_writable(out)


def present(judgement: Judgement, out: Path | None, as_json: bool) -> int:
    """Print the verdict on one formula or sample, and return the exit status."""
    if as_json:
        print_json(judgement.to_json())
    else:
        say(judgement)
    if out:
        judgement.write(out)
        notice(f"Report: {out / 'report.html'}")
    return judgement.status
