"""The stored coverage table, counted and tied to the claims on the page."""

from collections import Counter
from collections.abc import Mapping, Sequence

from verify.reports.stored import (
    Record,
)

COLUMNS = {
    "holds": "Hold",
    "erratum": "With an erratum",
    "not reproduced": "Not reproduced",
    "caveat": "With a caveat",
    "needs attention": "Need attention",
    "not run": "Not run",
    "not checked": "Not checked",
    "no result": "No result of their own",
}
_ONLY_IF_ANY = ("not reproduced", "caveat", "needs attention", "not run")
_TONES = {"holds": "agrees", "erratum": "refuted", "needs attention": "unexpected"}
_TONES |= {"not checked": "inconclusive", "not reproduced": "not-reproduced", "caveat": "caveat"}


def coverage_of(report: Record, claims: Sequence[Record]) -> Record:
    by_id = {claim["id"]: claim for claim in claims}
    texts = [_text(stored, by_id) for stored in report["coverage"]]
    found = {column for text in texts for column in text["counts"]}
    return {
        "texts": texts,
        "columns": {k: v for k, v in COLUMNS.items() if k in found or k not in _ONLY_IF_ANY},
        "partial": any(text["partial"] for text in texts),
    }


def _text(stored: Record, by_id: Mapping[str, Record]) -> Record:
    paper, rows = stored["paper"], [_row(item, by_id) for item in stored["items"]]
    statuses = (row["status"] for row in rows)
    were_run = [claim["id"] in by_id for row in rows for claim in row["claims"]]
    return {
        "title": f"{paper['authors']} ({paper['year']})",
        "rows": rows,
        "counts": Counter(status if status in COLUMNS else "no result" for status in statuses),
        "in_run": any(were_run),
        "partial": not all(were_run),
    }


def _row(item: Record, by_id: Mapping[str, Record]) -> Record:
    """A claim that was not run has no anchor."""
    claims = [by_id.get(claim["id"], {"id": claim["id"]}) for claim in item.get("claims") or ()]
    return {**item, "claims": claims, "tone": _TONES.get(item["status"], "")}
