"""A statement on the left side is what is judged."""

from fractions import Fraction

import pytest

from numerics import TooLarge
from verify import check_formula
from verify.formulas import asymptotic, ladder
from verify.formulas.bounds import beyond_reach
from verify.formulas.examination import Examination
from verify.formulas.question import pose
from verify.formulas.search import Search
from verify.formulas.setting import Place

CYCLE = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
BOREL = "N=inf phi=0"
MEAN = r"\frac{N}{N-(N-1)\alpha}"


@pytest.mark.parametrize(
    ("start", "text", "pins", "status"),
    [
        ("ehe-homogeneous mean-size", rf"\mathrm{{Var}}(S) = {MEAN}", "", 1),
        ("ehe-homogeneous size", rf"E[S] = {MEAN}", "N=7", 0),
        ("branching size", r"P(S \geq n) = (\sigma n)^{n-1} e^{-\sigma n}/n!", BOREL, 1),
        ("branching", "P(T>t) ~ 2/t", f"{BOREL} sigma=1", 0),
        ("branching", "P(T>t) ~ 1/t", f"{BOREL} sigma=1", 1),
        ("branching", "Var[S] = sigma/(1-sigma)^3", f"{BOREL} sigma=1/2", 0),
        ("branching", "Var[S] = sigma/(1-sigma)^3", f"{BOREL} sigma=3/2", 1),
    ],
)
def test_verdicts(cli, start, text, pins, status):
    assert cli(f"formula {start}", text, *pins.split()).status == status


@pytest.mark.parametrize(
    ("model", "text", "options", "place"),
    [
        ("ehe-ring", "P(S=n, T=t) = 0", {"assume": "t >= 6"}, {"N": "6", "t": "6", "n": "6"}),
        ("ehe-ring", "P(S=n, T=t) = t^4-10t^3+35t^2-50t+24", {"assume": "n < t"}, {"t": "5"}),
        ("ehe-ring", "P(Z(t-i+1) >= 1 | T=t) = 1 + floor(i/4)", {}, {"i": "4"}),
        ("ehe-homogeneous", "P(S=n-5) = 0", {"N": 4}, {"n": "6"}),
        ("ehe-homogeneous", "P(S<n/10) = 0", {"N": 6}, {"n": "11"}),
        ("ehe-homogeneous", "P(S>=4321) = 0", {}, {"N": "4321"}),
    ],
)
def test_a_letter_is_searched_as_far_as_its_count_goes(model, text, options, place):
    assert place.items() <= check_formula(model, text, **options).counterexample.parameters.items()


def test_the_edge_of_a_switch_does_not_stand_for_its_far_side():
    text = "P(S=n, T=t) = KroneckerDelta(n, t) lambda^(Min(n, 70) - 1) (1 - lambda)"
    found = check_formula("excitable", text, network=CYCLE, lambda_="1/2")
    assert found.counterexample.parameters["n"] == "71"


def test_a_letter_takes_no_value_that_its_count_cannot():
    found = check_formula("ehe-homogeneous", "P(S<=n | S<=m) = n", N=1, alpha="1/2")
    assert found.verdict == "agrees"
    assert found.scope["tested"]["m"] == found.scope["tested"]["n"] == ["1", "1"]


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("E[(S-m)^2] = (1-m)^2", "agrees"),
        ("E[(S-m)^2] = (1-Min(m,1))^2", "refuted"),
        ("E[z^S] = Min(z,1)", "refuted"),
        ("E[z^S] = z, z > 1", "agrees"),
    ],
)
def test_a_real_letter_is_searched_beyond_one(text, verdict):
    assert check_formula("ehe-homogeneous", text, N=1, alpha="1/2").verdict == verdict


def test_a_generating_function_is_claimed_below_one_unless_it_says_otherwise():
    found = check_formula("ehe-homogeneous", "E[z^S] = z", N=1, alpha="1/2")
    assert Fraction(found.scope["tested"]["z"][1]) < 1


def test_a_bound_that_no_small_network_feels_is_not_passed(monkeypatch):
    monkeypatch.setattr(ladder, "simulation", lambda *_: ())
    found = check_formula("ehe-ring", "E[Z(400)] = 0", alpha="1/2", assume="N < 6 or N > 1000")
    assert found.verdict == "inconclusive"
    assert "matters only beyond reach" in repr(found)
    never = check_formula("ehe-ring", "P(S>=N+1) = 0", alpha="1/2", assume="N < 6")
    assert never.verdict == "agrees"


@pytest.mark.parametrize(
    ("text", "options"),
    [("E[S^2] ~ 1/(1-sigma)^3", {"limit": "sigma=1"}), ("E[S | S>n] ~ n", {"sigma": 1})],
)
def test_a_finite_limit_is_wrong_where_a_statement_is_infinite(monkeypatch, text, options):
    monkeypatch.setitem(asymptotic.SECONDS, "quick", 0.1)
    found = check_formula("branching", text, N="inf", phi=0, **options)
    assert found.counterexample.actual == "inf"


def test_a_note_says_that_the_quantity_given_was_not_judged(cli):
    ran = cli("formula ehe-homogeneous mean-size", f"Var[S] = {MEAN}")
    assert "judged the left side Var[S], and not the quantity mean-size" in ran.out + ran.err


def test_points_where_the_condition_cannot_hold_are_named(cli):
    ran = cli("formula ehe-ring", "P(S>=n | S>n) = 1", "N=4", "alpha=1/2")
    assert ran.status == 0
    assert "its condition has probability zero, as at" in " ".join(ran.out.split())


def test_a_claim_file_takes_a_statement(cli, tmp_path):
    (tmp_path / "claims.toml").write_text(
        'format = 1\n[[claim]]\nid = "tail"\nmodel = "ehe-ring"\nquantity = "P(S>=1)"\n'
        'formula = "1"\nparameters = { N = 4, alpha = "1/2" }\n'
    )
    assert cli("formula claims.toml").status == 0


def test_a_switch_that_was_followed_only_at_a_coupling_of_0_or_1_is_not_passed(monkeypatch):
    compare = Examination.compare

    def short_sighted(self, setting, comparer, points, share):
        within = setting.values["sigma"] in (0, 1) or max(points) < 100
        return within and compare(self, setting, comparer, points, share)

    arguments = ("branching", "E[Z(i)] = sigma^(Min(i, 300) - 1)")
    pins = {"N": "inf", "phi": 0, "states": 2, "p_conn": 1}
    assert check_formula(*arguments, **pins).verdict == "refuted"
    monkeypatch.setattr(Examination, "compare", short_sighted)
    monkeypatch.setattr(ladder, "simulation", lambda *_: ())
    assert check_formula(*arguments, **pins).verdict == "inconclusive"


@pytest.mark.parametrize(("formula", "status"), [("sigma^(i-1)", 0), ("sigma^(i-1)*(9+i)/10", 1)])
def test_a_statement_out_of_exact_reach_is_judged_by_simulation(cli, monkeypatch, formula, status):
    monkeypatch.setattr("numerics.statements.prediction.Stated._means", refuse)
    pins = f"{BOREL} sigma=1/2 states=2 p_conn=1"
    ran = cli("formula branching", f"E[Z(i)] = {formula}", *pins.split())
    assert (ran.status, "(statistical)" in ran.out, "(numeric)" in ran.out) == (status, True, False)


def refuse(*arguments):
    raise TooLarge("out of reach")


CRITICAL = {"N": "inf", "phi": 0, "sigma": 1, "states": 2, "p_conn": 1}


def test_a_chance_that_is_one_in_every_digit_is_still_no_certainty():
    result = check_formula("branching", None, "P(T<=300) = 1", **CRITICAL | {"sigma": "1/2"})
    assert result.verdict == "refuted" and "1 - 3.217e-91" in str(result)


def test_a_constant_may_not_depend_on_the_generation(monkeypatch):
    monkeypatch.setitem(asymptotic.PATHS, "quick", 1)
    result = check_formula("branching", "E[Z(i)|T=t] ∝ i^5 (1 + O(1/t)), i <= 2", **CRITICAL)
    assert result.verdict == "refuted" and "i=2" in str(result)


def test_a_formula_that_never_moves_is_not_proportional_to_what_grows_with_the_duration():
    result = check_formula("ehe-homogeneous", None, "E[S|T=t] ∝ 1", alpha="1/2")
    assert result.verdict == "inconclusive" and "stays as it is" in str(result)


def test_a_limit_followed_at_one_value_of_a_letter_does_not_agree(monkeypatch):
    follow = asymptotic._Follower.follow

    def only_at_zero(self, path, seconds):
        unreached = asymptotic.Finding(path, [], asymptotic.Outcome.UNREACHED, "it is slow")
        return unreached if path.base["z"] else follow(self, path, seconds)

    monkeypatch.setattr(asymptotic._Follower, "follow", only_at_zero)
    result = check_formula("ehe-homogeneous", None, "E[z^S] ~ z", alpha="1/2")
    assert result.verdict == "inconclusive" and "z=0 only" in str(result)


@pytest.mark.parametrize(("formula", "verdict"), [("t/4", "agrees"), ("t/2", "refuted")])
def test_a_generation_may_be_tied_to_the_duration(formula, verdict):
    result = check_formula("branching", None, f"E[Z(i)|T=t] ~ {formula}", i="t/2", **CRITICAL)
    assert result.verdict == verdict, result


@pytest.mark.parametrize(("longest", "is_felt"), [(3, True), (35, False)])
def test_an_upper_bound_is_felt_only_where_some_avalanches_pass_it(longest, is_felt):
    question = pose("ehe-homogeneous", None, f"E[S|T<={longest}] = 2", {"alpha": "1/2"})
    search = Search(question)
    compared, _ = (search.setting({"N": units}) for units in (40, 10**6))
    assert (beyond_reach(search, [Place(compared, 0)]) is None) == is_felt
