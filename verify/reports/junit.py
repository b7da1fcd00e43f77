"""JUnit XML: a suite for each model family and a case for each claim."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from verify.reports.stored import Record, counterexample_text, grouped
from verify.reports.text import one_line, unique, visible

_TAGS = {"unexpected": "failure", "crashed": "error", "inconclusive": "skipped"}
_TOTALS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def junit(report: Record, claims: Sequence[Record]) -> str:
    root = Element("testsuites", name=one_line(report.get("title") or "verify"))
    # Readers drop a case whose name they have seen.
    cases = map(_case, claims, unique(one_line(claim["id"]) for claim in claims))
    for family, own in grouped(cases, lambda case: case.attrib["classname"]).items():
        SubElement(root, "testsuite", name=family).extend(own)
    for group in (root, *root):
        for total, tag in _TOTALS.items():
            group.set(total, str(len(list(group.iter(tag)))))
        seconds = sum(float(case.attrib["time"]) for case in group.iter("testcase"))
        group.set("time", f"{seconds:.3f}")
    del root.attrib["skipped"]  # The schema allows it on a suite only.
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _case(claim: Record, name: str) -> Element:
    time = f"{claim.get('seconds', 0):.3f}"
    case = Element("testcase", classname=one_line(claim["family"]), name=name, time=time)
    details = visible("\n".join(_details(claim)))
    if claim["outcome"] == "as expected":
        SubElement(case, "system-out").text = details
        return case
    message = f"expected: {claim['expected']}; verdict: {claim['verdict']}"
    if claim["errors"]:
        message = claim["errors"][0].get("message") or message
    tag = _TAGS.get(claim["outcome"], "error")
    SubElement(case, tag, message=one_line(message)).text = details
    return case


def _details(claim: Record) -> list[str]:
    lines = [claim["statement"]]
    if claim["mark"] == claim["finding"]:
        lines.append(f"Finding: {claim['badge']}")
    for item in claim["evidence"]:
        lines.append(f"{item['kind']}, {item['verdict']}: {item['summary']}")
        if example := item.get("counterexample"):
            lines.append(f"  {counterexample_text(example)}")
            if example.get("command"):
                lines.append(f"  {example['command']}")
    return lines + [e.get("traceback") or e.get("message") or "" for e in claim["errors"]]
