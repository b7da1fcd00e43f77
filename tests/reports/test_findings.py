"""What the pages make of each claim's finding and strength."""

import re

import pytest

from verify.reports.overview import overview
from verify.reports.screen import screen_lines
from verify.reports.writers import render


def claim(name, finding, where="Eq. 1", **more):
    verdict = "refuted" if finding in ("error", "slip") else "agrees"
    source = {"paper": "paper", "where": where, "text": f"Author (2022), {where}"}
    stored = {"id": f"levels/{name}", "statement": f"About {name}.", "source": source}
    return stored | {"finding": finding, "verdict": verdict, "expected": verdict} | more


def values_of(report, *claims):
    return overview(report | {"claims": list(claims)})


def pages(report, *claims):
    documents, _ = render(report | {"claims": list(claims)})
    return documents["report.html"], documents["report.md"]


def summary_of(html, anchor):
    return re.search(f'<details class="claim" id="{anchor}".*?</summary>', html, re.DOTALL)[0]


@pytest.mark.parametrize("finding", ["not-reproduced", "caveat"])
@pytest.mark.parametrize("verdict", ["agrees", "refuted"])
def test_the_badge_is_the_finding_whatever_the_verdict(report, finding, verdict):
    html, markdown = pages(report, claim("a", finding, verdict=verdict, expected=verdict))
    assert re.findall('class="badge ([^"]+)', summary_of(html, "levels-a")) == [finding]
    assert f"**{finding.replace('-', ' ').capitalize()}**. About a." in markdown


@pytest.mark.parametrize(
    ("finding", "verdict", "mark"),
    [
        ("holds", "refuted", "unexpected"),
        ("error", "agrees", "unexpected"),
        ("new", "inconclusive", "inconclusive"),
    ],
)
def test_a_finding_that_the_run_does_not_bear_out_is_not_reported(report, finding, verdict, mark):
    values = values_of(report, claim("a", finding, verdict=verdict))
    assert [tile["mark"] for tile in values["tiles"]] == [mark]
    assert values["sections"] == []


def test_a_corrected_form_is_marked_and_leads_to_its_erratum(report):
    wrong = claim("a/printed", "error", "Eq. 76", correction="levels/a")
    html, markdown = pages(report, claim("a", "corrected", "Eq. 76"), wrong)
    card = summary_of(html, "levels-a")
    assert re.findall('class="badge ([^"]+)', card) == ["corrected"]
    assert "in place of Author (2022), Eq. 76" in card
    assert 'href="#erratum_levels-a-printed"' in card
    assert "It answers [Eq. 76](#erratum_levels-a-printed) (error)" in markdown


def test_errors_come_by_weight_and_a_fault_that_recurs_is_one_entry(report):
    values = values_of(
        report,
        claim("aside", "error", "below Eq. 2"),
        claim("numbered", "error"),
        claim("first", "slip"),
        claim("again", "slip", repeats="levels/first"),
        claim("and-again", "error", repeats="levels/again"),
        claim("second-cascade/size/printed", "error", "Theorem B1"),
        claim("orphan", "slip", repeats="levels/not-run"),
    )
    errors, slips = (section["papers"][0][1] for section in values["sections"])
    names = [fault.claim["id"].removeprefix("levels/") for fault in errors + slips]
    assert names == ["second-cascade/size/printed", "first", "numbered", "aside", "orphan"]
    assert len(errors[1].recurrences) == 2
    assert values["headline"] == "In 7 claims we found 4 errors and 1 slip."


def test_the_front_page_tells_every_error_caveat_and_failed_replication(suite, suite_written):
    front = (suite_written / "report.md").read_text("utf-8")
    weighty = [c for c in suite["claims"] if c["finding"] in ("error", "not-reproduced", "caveat")]
    first = [c["id"].replace("/", "-") for c in weighty if not c["repeats"]]
    assert first
    assert [name for name in first if f"#erratum_{name}). " not in front] == []
    assert front.count("We worked from transcriptions") == 1
    items = (item for text in suite["coverage"] for item in text["items"])
    unchecked = " ".join(re.findall(r"^\*\*Not checked.*", front, re.MULTILINE))
    assert all(item["name"] in unchecked for item in items if item["status"] == "not checked")
    assert re.search(r"wrong and matters.\*\*\s+- \[Theorem B1\]", front)


def test_the_terminal_s_summary_fits_a_screen(suite):
    lines = "\n".join(screen_lines(suite)).splitlines()
    assert len(lines) <= 32
    assert max(map(len, lines)) <= 80
    assert any("errors: Theorem B1" in line for line in lines)


def test_a_report_without_findings_is_given_none(report):
    html, markdown = pages(report, claim("a", None), claim("b", "error") | {"finding": None})
    assert "stored without findings" in html
    assert not re.search('class="(badge|tile) (holds|error)', html)
    assert "Nothing among" not in markdown


def test_the_worst_resolution_of_every_kind_and_the_controls_sizes_are_given(report):
    def sample(summary, resolution, change, **more):
        found = {"kind": "statistical", "verdict": "agrees", "summary": summary}
        return found | {"resolution": resolution, "control": {"change": change}, **more}

    evidence = [
        sample("the distribution functions differ", 0.01, "-1%"),
        sample("the distribution functions differ", 0.07, "+50%"),
        sample("the mean", 0.02, "+1%", mean=3),
    ]
    coarse = claim("b", "caveat", evidence=[sample("The cutoff: it errs", 0.371, "")])
    strength = values_of(report, claim("a", "holds", evidence=evidence), coarse)["strength"]
    assert [row["worst"] for row in strength["resolutions"]] == [0.07, 0.02, 0.371]
    assert "The cutoff" in strength["resolutions"][2]["scale"]
    assert re.search("2 with .* 1 %, 1 with .* 50 %, 1 with another", strength["sentences"][0])


def test_a_card_says_what_is_proved_assumed_and_cited_and_folds_a_certificate(report):
    step = {"basis": "novel", "certificate": {"says": "It telescopes.", "latex": ["G = n"]}}
    given = claim("a", "holds", strength="proved-given", theorems=["Abel"])
    given |= {"rests_on": ["levels/between", "levels/c"], "formula": {"steps": [step]}}
    given["evidence"] = [{"verdict": "agrees", "step": 1}]
    others = claim("b", "holds", strength="tested"), claim("c", "new", strength="proved")
    between = claim("between", "holds", strength="proved-given", rests_on=["levels/b"])
    html, markdown = pages(report, given, between, *others)
    assert "as proved: [levels/c](#levels-c). Assumes, as only tested: [levels/b]" in markdown
    assert "(#levels-b) (Eq. 1). Cites Abel. That a cited theorem applies is argued" in markdown
    for text in html, markdown:
        assert re.search(r"<summary>Certificate</summary>\s+(<p>)?It telescopes", text)
    assert not any(
        "Proved, given" in text for text in pages(report, given | {"verdict": "refuted"})
    )


def test_a_refutation_beneath_a_correction_says_which_form_it_refutes(report):
    refutation = {"kind": "exact", "verdict": "refuted", "summary": "Differs from a count."}
    printed = claim("a/printed", "error", correction="levels/a", evidence=[refutation])
    for text in pages(report, printed, claim("a", "corrected")):
        assert re.search(r"Against what is printed\S*\s+(<p>)?Differs from a count", text)


def test_a_papers_counts_name_only_the_strengths_that_occur(report):
    strengths = {"a": "tested", "b": "proved-given", "c": "tested"}
    claims = [claim(name, "holds", strength=strength) for name, strength in strengths.items()]
    (paper,) = values_of(report, *claims, claim("d", "slip", strength="tested"))["papers"]
    assert paper.true_counts.endswith("proves: 1 proved from tested claims, 2 only tested.")
