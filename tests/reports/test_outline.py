"""The main findings, the topics and the errata of a run of built-in claims."""

from fnmatch import filter as matching

import pytest

from verify.claims.catalogue import all_claims
from verify.reports.maths import mathml
from verify.reports.outline import OUTLINES, WEIGHTIEST
from verify.reports.overview import overview
from verify.reports.writers import render

ASSEMBLIES = "The probability of each avalanche and assembly."


def claim(name, verdict="agrees", **more):
    expected = "refuted" if name.endswith("printed") else "agrees"
    return {"id": f"ehe/{name}", "verdict": verdict, "expected": expected, **more} | {
        "source": {"paper": "paper"}
    }


def documents(report, *claims):
    written, _ = render(report | {"claims": list(claims)})
    return written["report.html"], written["report.md"]


@pytest.mark.parametrize("family", OUTLINES)
def test_an_outline_names_claims_that_exist(family):
    outline, prefix = OUTLINES[family], f"{family}/"
    claims = {id.removeprefix(prefix): c for id, c in all_claims().items() if id.startswith(prefix)}
    assert set(" ".join(outline.holds.values()).split()) <= claims.keys()
    assert all(matching(claims, glob) for glob in " ".join(outline.topics.values()).split())


@pytest.mark.parametrize("family", [key for key, outline in OUTLINES.items() if outline.topics])
def test_every_claim_of_an_outlined_family_has_a_heading(family):
    names = {id.partition("/")[2] for id in all_claims() if id.startswith(f"{family}/")}
    globs = " ".join(OUTLINES[family].topics.values()).split()
    assert names == {name for glob in globs for name in matching(names, glob)}


def test_every_family_has_an_outline():
    assert {id.split("/")[0] for id in all_claims()} == OUTLINES.keys()
    assert set(WEIGHTIEST) <= all_claims().keys()


@pytest.mark.parametrize(
    ("verdict", "finding", "shown"),
    [("agrees", "holds", True), ("agrees", "not-reproduced", False), ("refuted", "holds", False)],
)
def test_a_main_result_needs_all_its_claims_to_hold(report, verdict, finding, shown):
    claims = claim("general/avalanche"), claim("general/assembly", verdict, finding=finding)
    assert [ASSEMBLIES in text for text in documents(report, *claims)] == [shown, shown]


def test_a_users_claim_with_our_id_gets_no_finding_and_no_command(report):
    del report["coverage"]
    wrong = claim("general/mean-size/printed", "refuted", evidence=[{"verdict": "refuted"}])
    for text in documents(report, wrong, claim("general/avalanche"), claim("general/assembly")):
        assert ASSEMBLIES not in text
        assert "verify run" not in text


def test_an_erratum_quotes_exact_evidence_and_falls_back_on_its_own_run(report):
    evidence = [
        {"kind": kind, "verdict": "refuted", "counterexample": {"actual": f"{kind} value"}}
        for kind in ("numeric", "exact")
    ]
    wrong = claim("a b/printed", "refuted", evidence=evidence)
    for text in documents(report, wrong):
        errata = text.replace("&#39;", "'").partition("The numbered items")[0]
        assert "verify run 'ehe/a b/printed'" in errata
        assert "exact value" in errata
        assert "numeric value" not in errata


def test_topics_order_the_claims_and_lose_none(report):
    report["claims"] = [claim(name) for name in ("new", "ring/volume", "ring/size", "no-self/size")]
    (family,) = overview(report)["families"]
    assert [[claim["id"] for claim in members] for _, members in family.topics] == [
        ["ehe/no-self/size"],
        ["ehe/ring/size", "ehe/ring/volume"],
        ["ehe/new"],
    ]


def test_a_theorem_comes_before_its_cases_and_no_p_value_is_zero(report):
    step = {"basis": "theorem", "detail": "at N = 2, and in general by Abel"}
    evidence = [{"verdict": "agrees", "step": 1}, {"control": {"refuted": True, "p_value": 0.0}}]
    for text in documents(report, claim("a", formula={"steps": [step]}, evidence=evidence)):
        assert "by Abel; checked at N = 2" in text
        assert "p-value below 1e-15" in text


def test_a_bracketed_sum_has_its_limits_beneath_and_a_space_stays():
    markup = mathml(r"a,\ \left(\sum_{i} x\right)")
    assert "<munder>" in markup
    assert "\N{NO-BREAK SPACE}" in markup
