import json
from pathlib import Path

import pytest

from verify import check_formula

EXAMPLES = Path(__file__).parents[2] / "examples"
CLAIM = '[[claim]]\nmodel = "ehe-homogeneous"\nquantity = "volume"\nformula = "1-alpha"\n'


def test_printed_eq_76_is_refuted(cli):
    ran = cli("formula ehe-no-self critical-alpha --json", r"\frac{N^2-N\sqrt{N-1}-N}{N^2-5N+5}")
    assert (ran.status, ran.json["verdict"]) == (1, "refuted")
    assert ran.json["counterexample"]["parameters"] == {"N": "3"}
    assert "as printed" in ran.json["evidence"][0]["summary"]


def test_a_formula_may_start_with_a_minus_sign(cli):
    ran = cli("formula ehe-homogeneous volume -alpha+1 N=3 --out mine")
    assert ran.status == 0
    assert ran.out.splitlines()[-1].startswith("Verdict: agrees, tested for N = 3, alpha = 0 to ")
    assert Path("mine/report.html").exists()


def test_a_left_side_that_means_something_else_is_refused(cli):
    ran = cli("formula ehe-homogeneous mean-size", "std(S) = N/(N-(N-1)alpha)")
    assert ran.status == 2
    assert "std(S) does not just name mean-size" in ran.err


def test_a_written_limit_is_judged_as_one_by_every_way_in(cli):
    text = r"\langle S \rangle = \frac{1}{1-\alpha} \quad \text{as } N \to \infty, \alpha = 1/2"
    assert cli("formula ehe-homogeneous mean-size", text).status == 0
    assert check_formula("ehe-homogeneous", "mean-size", text, jobs=1).verdict == "agrees"
    Path("mine.toml").write_text(
        CLAIM.replace("volume", "mean-size").replace('"1-alpha"', f"'{text}'")
    )
    assert cli("formula mine.toml").status == 0


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.name)
def test_the_examples_come_out_as_expected(cli, example):
    assert cli("formula", example).status == 0
    claims = json.loads(Path("reports/latest/report.json").read_text())["claims"]
    assert len(claims) == example.read_text().count("[[claim]]")


def test_a_claim_file_keeps_decimals_exact_and_text_as_text(cli):
    text = CLAIM.replace("1-alpha", "7/10") + 'id = "<b>x"\nparameters = { N = 1, alpha = 0.3 }\n'
    Path("mine.toml").write_text(text, encoding="utf-8-sig")
    assert cli("formula mine.toml --json").json["verdict"] == "agrees"
    assert "<b>x" not in Path("reports/latest/report.html").read_text()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no claims"),
        ("format = 2\n" + CLAIM, "this release reads 1"),
        (CLAIM + 'expectd = "refuted"', "Did you mean 'expected'"),
        (CLAIM.replace("1-alpha", r"\frac12"), "single quotes"),
        (CLAIM.replace("1-alpha", r"\alpha"), "single quotes"),
        (CLAIM.replace("1-alpha", r"N \times 2"), "single quotes"),
        (CLAIM + CLAIM.replace("1-alpha", "1-alpah"), "claim 2"),
        (2 * (CLAIM + 'id = "a"\n'), "same id"),
        (CLAIM + "parameters = 3", "must be a table"),
        ("a = " + "[" * 5000, "nested"),
        ("titel = 'mine'\n" + CLAIM, "Did you mean 'title'"),
        ("[[claim]]\nid = 'a'", "needs model and formula"),
        (501 * CLAIM, "the limit is 500"),
        ("#" * 2**20 + CLAIM, "larger than"),
    ],
    ids=range(14),
)
def test_faults_in_a_claim_file_are_named(cli, text, cause):
    Path("mine.toml").write_text(text)
    ran = cli("formula mine.toml")
    assert ran.status == 2
    assert cause in ran.err
