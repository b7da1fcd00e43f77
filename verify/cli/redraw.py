"""`verify report`."""

import json
from pathlib import Path
from typing import Any

import click

from numerics.errors import InputError, TooLarge, excerpt
from verify.cli import options
from verify.cli.terminal import notice
from verify.reports import FORMAT, write_reports

MAX_BYTES = 500 << 20


@click.command("report", short_help="Draw the reports again from a stored report.json.")
@click.argument("file", type=click.Path(path_type=Path), default="reports/latest/report.json")
@options.out_option(None, "Folder for the files written.  [default: that of FILE]")
@click.option(
    "--latex", is_flag=True, help="Also write a short appendix in LaTeX, one for each paper."
)
def report_command(file: Path, out: Path | None, latex: bool) -> None:
    """Draw report.html, report.md and junit.xml again from FILE, with no check or simulation.

    FILE is a report.json, or a folder that holds one.
    """
    file = file / "report.json" if file.is_dir() else file
    report, out = _stored(file), out or file.parent
    try:
        written = write_reports(report, out, latex)
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{file} is damaged, and nothing was written ({error!r})") from None
    notice(f"Report: {out / 'report.html'}")
    for path in written:
        if path.suffix == ".tex":
            notice(f"Appendix: {path}")


def _stored(file: Path) -> dict[str, Any]:
    try:
        if file.stat().st_size > MAX_BYTES:
            raise TooLarge(f"{file} is larger than a report's limit of {MAX_BYTES >> 20} MiB")
        content = file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    try:
        report = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file} is not JSON: {error}") from None
    if not isinstance(report, dict) or not {"format", "claims"} <= report.keys():
        raise InputError(f"{file} is not a report.json: it needs the keys format and claims")
    if report["format"] != FORMAT:
        found = excerpt(report["format"])
        raise InputError(f"{file} has format {found}; this release reads format {FORMAT}")
    return report
