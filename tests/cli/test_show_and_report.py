import json
from pathlib import Path

import pytest

from verify.claims.catalogue import all_claims
from verify.reports.manuscript import claim_latex
from verify.running.results import claim_json


def test_show_prints_the_derivation_as_text_and_as_latex(cli):
    steps = all_claims()["ehe/homogeneous/size"].formula.steps
    assert f"\n{len(steps)}. " in cli("show ehe/homogeneous/size").out
    latex = cli("show ehe/homogeneous/size --latex").out
    assert latex.count(r"\item") == len(steps) > 0
    assert r"\binom{N}{n}" in latex
    assert "does not hold" in cli("show ehe/ring/volume/printed --latex").out


def test_list_and_show_give_the_finding_and_tie_a_corrected_form_to_its_erratum(cli):
    assert "corrected form" in cli("list ehe/ring/volume").out
    shown = cli("show ehe/ring/volume").out
    assert "Finding:   corrected form" in shown
    assert "Source:    in place of" in shown
    assert "Answers:   ehe/ring/volume/printed" in shown


def test_every_claim_s_latex_is_ascii_and_balanced():
    for claim in all_claims().values():
        latex = claim_latex(claim_json(claim))
        assert latex.isascii(), claim.id
        assert latex.count(r"\begin") == latex.count(r"\end"), claim.id


def test_a_stored_report_is_drawn_again_the_same(cli):
    cli("run ehe/homogeneous/from-rest --out first")
    assert cli("report first --out second").status == 0
    first, second = (
        {path.name: path.read_bytes() for path in Path(folder).rglob("*.*")}
        for folder in ("first", "second")
    )
    assert first == second
    assert len(first) > 4


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("{", "not JSON"),
        ("[" * 100_000, "not JSON"),
        ("1" * 100_000, "not JSON"),
        ("[]", "not a report.json"),
        (json.dumps({"format": 2, "claims": []}), "reads format 1"),
        (json.dumps({"format": 1, "claims": [3]}), "damaged"),
    ],
    ids=range(6),
)
def test_a_bad_stored_report_is_named(cli, content, cause):
    Path("report.json").write_text(content)
    ran = cli("report report.json")
    assert ran.status == 2
    assert cause in ran.err
    assert Path("report.json").read_text() == content
