"""What the formats share: the stored report with its gaps filled, grouped and summed up."""

import shlex
from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any

from verify.reports.coverage import coverage_of
from verify.reports.groups import errata_by_paper, families_of, short_citation
from verify.reports.text import counted, number, slug, unique

Record = dict[str, Any]

SECTIONS = ("summary", "attention", "errata", "coverage", "claims", "run")
KINDS = {
    "symbolic": "an identity reduced to zero, in general or on stated cases",
    "exact": "equal as rationals to an exhaustive enumeration",
    "numeric": "holds to stated digits, or converges at a stated rate",
    "statistical": "a sample agrees, at a stated resolution",
}
_LEAST_P_VALUE = 1e-15
_STEP_COUNTS = {
    "proved": "proved for all parameters",
    "theorem": "taken from a named theorem and checked on cases",
    "cases": "checked on cases only",
}


def claims_of(report: Mapping[str, Any]) -> list[Record]:
    """Copies of the claims, with every optional key present and a unique `anchor`."""
    claims = [_claim(stored) for stored in report.get("claims") or ()]
    anchors = unique((slug(claim["id"]) for claim in claims), SECTIONS)
    by_id = {claim["id"]: claim for claim in claims}
    for claim, anchor in zip(claims, anchors, strict=True):
        claim["anchor"] = anchor
        claim["corrected"] = by_id.get(claim["correction"])
        claim["rerun"] = f"verify run {shlex.quote(claim['id'])}" if _built_in(report) else None
    return claims


def _built_in(report: Mapping[str, Any]) -> bool:
    """Only a run of the built-in claims stores its coverage of the papers."""
    return bool(report.get("coverage"))


def _present(stored: Mapping[str, Any]) -> Record:
    return {key: value for key, value in stored.items() if value is not None}


def _claim(stored: Mapping[str, Any]) -> Record:
    claim: Record = {
        "id": "claim",
        "statement": "",
        "verdict": "inconclusive",
        "expected": "agrees",
        "errors": [],
        "evidence": [],
        "correction": None,
        "source": {},
        "formula": {},
        **_present(stored),
    }
    claim.setdefault("outcome", _outcome(claim))
    claim["standing"] = claim["verdict"] if claim["outcome"] == "as expected" else claim["outcome"]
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


def _basis(step: Mapping[str, Any]) -> str:
    """What a step that holds rests on, in words."""
    basis, detail = step.get("basis") or "", str(step.get("detail") or "")
    cases, found, theorem = detail.partition(", and in general by ")
    if basis == "theorem":
        return f"by {theorem}; checked {cases}" if found else f"by theorem {detail}".strip()
    if basis == "cases":
        return f"checked only {detail or 'on cases'}"
    return f"equation {basis} {detail}".strip()


def _mark_steps(claim: Record) -> None:
    """Give each step its own verdict, and sum up in one finding the steps that hold."""
    verdicts = {item["step"]: item["verdict"] for item in claim["evidence"] if "step" in item}
    stored = enumerate(claim["formula"].get("steps") or (), 1)
    steps = [{**step, "verdict": verdicts.get(n), "rests_on": _basis(step)} for n, step in stored]
    # Steps belong to the claim that checks them, though others may show the same formula.
    claim["formula"] = {**claim["formula"], "steps": steps if verdicts else []}
    bases = Counter(step.get("basis") for step in steps if step["verdict"] == "agrees")
    parts = [f"{bases[basis]} {words}" for basis, words in _STEP_COUNTS.items() if bases[basis]]
    summary = f"Steps of the derivation: {', '.join(parts)}."
    summed = [_evidence({"kind": "symbolic", "verdict": "agrees", "summary": summary})]
    others = [e for e in claim["evidence"] if "step" not in e or e["verdict"] != "agrees"]
    claim["findings"] = summed + others if parts else claim["evidence"]


def _outcome(claim: Record) -> str:
    if claim["errors"]:
        return "crashed"
    if claim["verdict"] == "inconclusive":
        return "inconclusive"
    return "as expected" if claim["verdict"] == claim["expected"] else "unexpected"


def _evidence(stored: Mapping[str, Any]) -> Record:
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
        text = " ".join(str(control[key]) for key in ("parameter", "change") if key in control)
        text += ": refuted" if control.get("refuted") else ": not refuted"
        if "p_value" in control:
            text += f" (p-value {_p_value(control['p_value'])})"
        found.append(("control", text.removeprefix(": ")))
    return found


def _p_value(value: Any) -> str:
    """Far in the tail the digits mean nothing, and in the end they underflow to 0."""
    tiny = isinstance(value, int | float) and value < _LEAST_P_VALUE
    return f"below {_LEAST_P_VALUE:g}" if tiny else number(value)


def counterexample_text(example: Mapping[str, Any]) -> str:
    point = point_text(example)
    values = f"claimed {example.get('claimed')}, actual {example.get('actual')}"
    return f"{point}: {values}" if point else values


def point_text(example: Mapping[str, Any]) -> str:
    parameters = example.get("parameters") or {}
    return ", ".join(f"{name} = {value}" for name, value in parameters.items())


def overview(report: Mapping[str, Any], claims: Sequence[Record]) -> Record:
    """The values that the HTML and Markdown templates are filled with."""
    counts = Counter(claim["standing"] for claim in claims)
    families = families_of(claims, _built_in(report))
    return {
        "title": report.get("title") or "Verification report",
        "report": _present(report),
        "claims": claims,
        "counts": counts,
        "headline": _headline(counts),
        "families": families,
        "main_findings": any(family.holds or family.fails for family in families),
        "attention": sorted(
            (claim for claim in claims if claim["outcome"] != "as expected"),
            key=lambda claim: claim["outcome"] == "inconclusive",
        ),
        "errata": [claim for claim in claims if claim["expected"] == "refuted"],
        "errata_by_paper": errata_by_paper(report, families),
        "coverage": coverage_of(report, claims),
        "kinds": _support(claims),
        "strength": _strength(report, claims),
        "run": _run(report),
        "papers": [_citation(paper) for paper in (report.get("papers") or {}).values()],
    }


def _headline(counts: Counter[str]) -> str:
    total = counts.total()
    if not total:
        return "No claim was checked."
    if counts["agrees"] + counts["refuted"] == total:
        return "The claim came out as expected." if total == 1 else (
            f"All {total:,} claims came out as expected."
        )  # fmt: skip
    endings = {"unexpected": "went against expectation", "crashed": "crashed"}
    endings["inconclusive"] = "could not be decided"
    parts = [f"{counts[key]:,} {words}" for key, words in endings.items() if counts[key]]
    return f"Of {counted(total, 'claim')}, {', '.join(parts)}."


def _agreeing(claims: Sequence[Record], kind: str) -> list[list[Record]]:
    """For each claim that holds, its agreeing evidence of one kind, if it has any."""
    found = (
        [item for item in claim["evidence"] if (item["kind"], item["verdict"]) == (kind, "agrees")]
        for claim in claims
        if claim["standing"] == "agrees"
    )
    return [items for items in found if items]


def _support(claims: Sequence[Record]) -> list[tuple[str, int, str]]:
    return [(kind, len(_agreeing(claims, kind)), meaning) for kind, meaning in KINDS.items()]


def _strength(report: Mapping[str, Any], claims: Sequence[Record]) -> list[str]:
    tests = [item for items in _agreeing(claims, "statistical") for item in items]
    sentences = []
    # An approximation is held to a tolerance on a scale of its own, and has no p-value.
    sized = (test for test in tests if "p_value" in test)
    if gaps := [t["resolution"] for t in sized if isinstance(t.get("resolution"), int | float)]:
        spread = f" at the median and {number(max(gaps))} at worst" if len(gaps) > 1 else ""
        sentences.append(f"Agreeing samples have a resolution of {number(median(gaps))}{spread}.")
    if controls := [test["control"] for test in tests if isinstance(test.get("control"), Mapping)]:
        caught = sum(bool(control.get("refuted")) for control in controls)
        sentences.append(
            f"They refuted {caught:,} of {counted(len(controls), 'control')}"
            " (the law, made slightly wrong on purpose)."
        )
    if report.get("statistical_tests") and report.get("error_budget"):
        sentences.append(
            f"The false-alarm budget is {report['error_budget']:g} for the whole run of"
            f" {counted(report['statistical_tests'], 'statistical test')}."
        )
    return sentences


def _run(report: Mapping[str, Any]) -> list[tuple[str, str]]:
    stored = _present(report)
    found: list[tuple[str, str]]
    found = [(key, str(stored[key])) for key in ("profile", "seed", "created") if key in stored]
    if "seconds" in stored:
        found.append(("time", f"{stored['seconds']:,.1f} s"))
    return found


def _citation(paper: Mapping[str, Any]) -> str:
    work = ", ".join(str(paper[key]) for key in ("title", "version") if paper.get(key))
    parts = (short_citation(paper), work)
    return " ".join(f"{str(part).rstrip('.')}." for part in parts if part)
