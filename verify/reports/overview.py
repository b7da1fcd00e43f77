"""The values that every format is filled with."""

from collections import Counter
from collections.abc import Mapping, Sequence

from verify.core.wording import counted
from verify.reports.coverage import coverage_of
from verify.reports.groups import families_of
from verify.reports.marks import FAULTS, MARKS, MEANINGS, TRUE
from verify.reports.papers import Paper, papers_of
from verify.reports.stored import (
    Record,
    is_built_in,
    reference,
)
from verify.reports.strength import strength_of
from verify.reports.text import tally
from verify.reports.view import claims_of

SECTIONS = {
    "error": ("Errors", "Faults that change a result, the weightiest of each paper first."),
    "refuted": ("Errata", "Statements that were expected to fail, and did."),
    "not-reproduced": (
        "Not reproduced",
        "Published results that our run does not give. The cause may lie in a detail that the"
        " text leaves open.",
    ),
    "slip": ("Slips", "Faults that change no result."),
    "caveat": ("Caveats", "Stated approximations, and remarks. None of them is a fault."),
}
"""The heading and the opening words for each kind of fault."""

TRANSCRIPTIONS = (
    "We worked from transcriptions of the papers. “As printed” means as it stands there, so a"
    " fault may not be the authors’."
)
_NO_FINDINGS = (
    "This report was stored without findings. It does not tell errors from slips and caveats, and"
    " “agrees” is the verdict on a claim’s own statement, which may say less than the paper does."
)
_AFTER_A_COUNT = {
    "holds": ("holds as printed", "hold as printed"),
    "corrected": ("corrected form", "corrected forms"),
    "agrees": ("agrees", "agree"),
    "error": ("error", "errors"),
    "refuted": ("refuted, as expected",) * 2,
    "slip": ("slip", "slips"),
    "caveat": ("caveat", "caveats"),
    "unexpected": ("against expectation",) * 2,
}
_TROUBLES = {
    "unexpected": "went against expectation",
    "crashed": "crashed",
    "inconclusive": "could not be decided",
}


def overview(report: Record) -> Record:
    claims = claims_of(report)
    built_in, graded = is_built_in(report), any(claim["finding"] for claim in claims)
    families = families_of(claims, built_in)
    papers = papers_of(report, families)
    marks = Counter(claim["mark"] for claim in claims)
    # A fault that recurs counts once.
    counts = {
        **marks,
        **{mark: sum(len(paper.faults[mark]) for paper in papers) for mark in FAULTS},
    }
    cautions = [TRANSCRIPTIONS] if built_in else []
    if built_in and not graded:
        cautions.append(_NO_FINDINGS)
    return {
        "title": report.get("title") or "Verification report",
        "report": report,
        "built_in": built_in,
        "graded": graded,
        "claims": claims,
        "marks": [mark for mark in MARKS if marks[mark]],
        "meanings": {mark: meaning for mark, meaning in MEANINGS.items() if marks[mark]},
        "tiles": [_tile(mark, counts[mark]) for mark in MARKS if counts.get(mark)],
        "headline": _headline(claims, counts if graded else None),
        "cautions": cautions,
        "families": families,
        "papers": papers,
        "sections": [_section(mark, papers) for mark in FAULTS if counts[mark]],
        "attention": sorted(
            (claim for claim in claims if claim["outcome"] != "as expected"),
            key=lambda claim: claim["outcome"] == "inconclusive",
        ),
        "coverage": coverage_of(report, claims) if built_in else None,
        "strength": strength_of(report, claims),
        "run": _run(report),
        "citations": [reference(text) for text in (report.get("papers") or {}).values()],
    }


def tile_words(mark: str, count: int) -> str:
    """What follows a count of claims with this mark."""
    one, many = _AFTER_A_COUNT.get(mark, (MARKS[mark],) * 2)
    return one if count == 1 else many


def _tile(mark: str, count: int) -> Record:
    target = mark if mark in FAULTS else "claims" if mark in TRUE else "attention"
    return {"mark": mark, "count": count, "words": tile_words(mark, count), "target": target}


def _section(mark: str, papers: Sequence[Paper]) -> Record:
    heading, opening = SECTIONS[mark]
    found = [(paper.name, paper.faults[mark]) for paper in papers if paper.faults[mark]]
    return {"mark": mark, "heading": heading, "opening": opening, "papers": found}


def _headline(claims: Sequence[Record], findings: Mapping[str, int] | None) -> str:
    if not claims:
        return "No claim was checked."
    total = counted(len(claims), "claim")
    if troubles := tally((claim["outcome"] for claim in claims), _TROUBLES):
        return f"Of {total}, {troubles}."
    if findings is None:
        return f"{'The claim' if len(claims) == 1 else f'All {total}'} came out as expected."
    errors, slips = (
        counted(findings[mark], mark) if findings[mark] else f"no {mark}"
        for mark in ("error", "slip")
    )
    sentence = f"In {total} we found {errors} and {slips}"
    if missed := findings["not-reproduced"]:
        return f"{sentence}, and could not reproduce {counted(missed, 'published result')}."
    return f"{sentence}."


def _run(report: Record) -> list[tuple[str, str]]:
    keys = (key for key in ("profile", "seed", "created") if report.get(key) is not None)
    found = [(key, str(report[key])) for key in keys]
    if report.get("seconds") is not None:
        found.append(("time", f"{report['seconds']:,.1f} s"))
    return found
