"""The four report formats, each drawn from the content of report.json alone."""

from pathlib import Path
from typing import Any

__all__ = ["FORMAT", "write_reports"]

FORMAT = 1
"""The version of report.json."""


def write_reports(report: dict[str, Any], folder: Path) -> None:
    """Write report.json, report.html, report.md with its figures, and junit.xml.

    A failure to write raises `InputError` and leaves an earlier report in `folder` whole.
    """
    from verify.reports.storage import store
    from verify.reports.writers import render

    store(*render(report), Path(folder))
