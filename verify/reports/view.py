"""The stored claims with their gaps filled, marked, and linked to each other."""

import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from verify.reports.differences import difference
from verify.reports.marks import MARKS, mark_of, outcome_of, words_of
from verify.reports.stored import (
    Record,
    citation,
    is_built_in,
)
from verify.reports.support import basis_words, steps_summary, support_of
from verify.reports.text import number, slug, unique

SECTIONS = ("summary", "attention", "strength", "coverage", "claims", "run", *MARKS)
_LEAST_P_VALUE = 1e-15


def claims_of(report: Record) -> list[Record]:
    """Copies of the claims, with every optional key present and a unique `anchor`."""
    claims = [_claim(stored) for stored in report.get("claims") or ()]
    anchors = unique((slug(claim["id"]) for claim in claims), SECTIONS)
    by_id = {claim["id"]: claim for claim in claims}
    for claim, anchor in zip(claims, anchors, strict=True):
        claim["anchor"] = anchor
        claim["rerun"] = f"verify run {shlex.quote(claim['id'])}" if is_built_in(report) else None
        claim["corrected"] = by_id.get(claim["correction"])
        claim["first"] = by_id.get(claim["repeats"])
        if claim["corrected"]:
            claim["corrected"]["replaces"].append(claim)
    for claim in claims:
        # A report without findings still tells which claims stand in for an erratum.
        if is_built_in(report) and claim["mark"] == "agrees" and claim["replaces"]:
            claim["mark"] = "corrected"
        claim["badge"] = words_of(claim["mark"])
        claim["cited"] = citation(claim["source"], claim["finding"] or claim["mark"])
        claim["support"] = support_of(claim, by_id)
        claim["versions"] = _versions(claim)
    return claims


def _versions(claim: Record) -> Record:
    """The formula as printed and as corrected, with what differs in colour."""
    printed, corrected = claim["formula"], (claim["corrected"] or {}).get("formula") or {}
    found = claim.get("difference") or difference(printed, corrected) or {}
    return {
        "printed": printed | found.get("printed", {}),
        "corrected": corrected | found.get("corrected", {}),
    }


def _present(stored: Record) -> Record:
    return {key: value for key, value in stored.items() if value is not None}


def _claim(stored: Record) -> Record:
    claim: Record = {
        "id": "claim",
        "statement": "",
        "verdict": "inconclusive",
        "expected": "agrees",
        "errors": [],
        "evidence": [],
        "correction": None,
        "finding": None,
        "repeats": None,
        "source": {},
        "formula": {},
        **_present(stored),
    }
    claim.setdefault(
        "outcome", outcome_of(claim["verdict"], claim["expected"], bool(claim["errors"]))
    )
    claim["standing"] = claim["verdict"] if claim["outcome"] == "as expected" else claim["outcome"]
    claim["mark"] = mark_of(claim["outcome"], claim["verdict"], claim["finding"])
    claim["replaces"] = []
    claim["family"] = claim["id"].split("/")[0]
    claim["evidence"] = [_evidence(item) for item in claim["evidence"]]
    claim["kinds"] = list(dict.fromkeys(item["kind"] for item in claim["evidence"]))
    claim["decisive"] = _decisive(claim["evidence"])
    _mark_steps(claim)
    return claim


def _decisive(evidence: Sequence[Record]) -> Record | None:
    """The refutation to quote. Exact evidence comes first: it rests on no other formula."""
    return min(
        (item for item in evidence if item["verdict"] == "refuted"),
        key=lambda item: (not item.get("counterexample"), item["kind"] != "exact"),
        default=None,
    )


def _mark_steps(claim: Record) -> None:
    """Give each step its own verdict, and sum up in one piece of evidence the steps that hold."""
    verdicts = {item["step"]: item["verdict"] for item in claim["evidence"] if "step" in item}
    stored = enumerate(claim["formula"].get("steps") or (), 1)
    steps = [{**step, "verdict": verdicts.get(n), "how": basis_words(step)} for n, step in stored]
    # Steps belong to the claim that checks them, though others may show the same formula.
    claim["formula"] = {**claim["formula"], "steps": steps if verdicts else []}
    claim["shown_evidence"] = claim["evidence"]
    if summary := steps_summary(steps):
        summed = _evidence({"kind": "symbolic", "verdict": "agrees", "summary": summary})
        others = [e for e in claim["evidence"] if "step" not in e or e["verdict"] != "agrees"]
        claim["shown_evidence"] = [summed, *others]


def _evidence(stored: Record) -> Record:
    item = {"kind": "other", "verdict": "inconclusive", "summary": "", **_present(stored)}
    return item | {"measures": _measures(item), "images": []}


def _measures(item: Record) -> list[tuple[str, str]]:
    """How strong a statistical test was, as names and values."""
    names = {"avalanches": "avalanches", "chains": "chains", "p_value": "p-value"}
    names |= {"level": "test level", "resolution": "resolution"}
    found = [
        (name, _p_value(item[key]) if key == "p_value" else number(item[key]))
        for key, name in names.items()
        if key in item
    ]
    if isinstance(item.get("control"), Mapping):
        control = _present(item["control"])
        text = " ".join(str(control[key]) for key in ("parameter", "change") if control.get(key))
        text += ": refuted" if control.get("refuted") else ": not refuted"
        if "p_value" in control:
            text += f" (p-value {_p_value(control['p_value'])})"
        found.append(("control", text.removeprefix(": ")))
    return found


def _p_value(value: Any) -> str:
    """Far in the tail the digits mean nothing, and in the end they underflow to 0."""
    tiny = isinstance(value, int | float) and value < _LEAST_P_VALUE
    return f"below {_LEAST_P_VALUE:g}" if tiny else number(value)
