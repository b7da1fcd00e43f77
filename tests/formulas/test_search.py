"""Faults that lie far out, in a narrow place, or where the truth is infinite."""

import math
from fractions import Fraction

import pytest

from verify import assert_agrees, check_formula
from verify.core.scope import Scope
from verify.formulas import examination, rungs

BOREL = "exp(-sigma n) (sigma n)^(n-1)/n!"
MEAN = "N/(N-(N-1)alpha)"
SILENT = "((1-sigma/N)(1-phi/N))^(N-1)"


def limit(quantity, formula, **options):
    return check_formula("branching", quantity, formula, N="inf", phi=0, **options)


@pytest.mark.parametrize(
    ("formula", "sigma", "first_wrong"),
    [
        ("Max(b, 10^(-20))", "1/2", 197),
        ("Piecewise((b, b > 10^(-12)), (0, True))", "0.9", 2784),
        ("b + exp(-n/10 - 300)", "1/2", None),
        ("b (1 + floor(log(n)/50))", "1", None),
    ],
)
def test_a_wrong_tail_is_refuted_by_enclosures(formula, sigma, first_wrong):
    result = limit("size", formula, sigma=sigma, where={"b": BOREL})
    assert result.verdict == "refuted"
    assert result.evidence[0].details["enclosed"]
    assert first_wrong in (None, int(result.counterexample.parameters["n"]))


@pytest.mark.parametrize(
    ("fault", "point"),
    [
        ("f(N^2 + N)", {"N": "1234"}),
        ("Piecewise((1, Abs(exp(alpha) - 2) < 1e-7), (0, True))", {}),
        ("Piecewise((1, And(log(N) > 20, sqrt(alpha) < 0.001)), (0, True))", {}),
        ("Sum(KroneckerDelta(k^2, 77^2), (k, 1, N))", {"N": "77"}),
        ("Mod(N, 2)/1000", {"N": "1"}),
    ],
)
def test_both_sides_of_every_switch_are_tried(fault, point):
    where = {"f(m)": "KroneckerDelta(m, 1234*1235)"}
    result = check_formula("ehe-homogeneous", "mean-size", f"{MEAN} + {fault}", where=where)
    assert result.verdict == "refuted"
    assert point.items() <= result.counterexample.parameters.items()


def test_finite_branching_is_searched_beside_its_pins_though_no_sweep_gets_far(monkeypatch):
    monkeypatch.setattr(examination, "stages", lambda *_: [[1]])
    monkeypatch.setitem(examination.SECONDS, "quick", 10)
    connected = {"c(m)": "1-Sum(C(m-1,j-1) c(j) (1-sigma/N)^(j(m-j)),(j,1,m-1))"}
    formula = "C(N-1,n-1) c(n) (1-sigma/N)^(n(N-n))"
    result = check_formula("branching", "size", formula, where=connected, phi=0, states=10)
    assert {"N": "10", "n": "10"}.items() <= result.counterexample.parameters.items()


@pytest.mark.parametrize("last", [50, 10**7])
def test_a_switch_is_judged_where_the_truth_reaches(last):
    formula = f"{SILENT} Piecewise((1, N <= {last}), (2, True))"
    result = check_formula("branching", "duration", formula, assume="t == 1")
    assert result.counterexample.parameters["N"] == str(last + 1)


def test_a_switch_beyond_reach_is_named():
    text = "P(S=2, T=1) = Piecewise((0, N <= 200000), (1, True))"
    result = check_formula("ehe-ring", text, alpha="1/2", assume="N < 6 or N > 150000")
    assert result.verdict == "inconclusive"
    assert "N=200001" in repr(result)


@pytest.mark.parametrize("fault", ["Max(0, N - 10^30)", "floor(N/10^30)"])
def test_a_switch_past_the_largest_network_is_named(fault):
    formula = f"N/(N-(N-1)alpha) + {fault}"
    result = check_formula("ehe-homogeneous", "mean-size", formula, alpha="1/2")
    assert result.verdict == "inconclusive"
    assert "not every such point was reached" in repr(result)


@pytest.mark.parametrize("condition", ["exp(alpha) == 2", "Sum(1/k, (k, 1, N)) > 40"])
def test_a_side_of_a_switch_that_no_case_can_reach_is_named(condition):
    formula = f"{MEAN} + Piecewise((1, {condition}), (0, True))"
    pins = {"N": 2} if "alpha" in condition else {"alpha": "1/2"}
    result = check_formula("ehe-homogeneous", "mean-size", formula, **pins)
    assert result.verdict == "inconclusive"
    assert "not every such point was reached" in repr(result)


def test_a_switch_is_followed_through_a_tie():
    formula = f"{MEAN} + Piecewise((1, alpha > 0.9991), (0, True))"
    result = check_formula("ehe-homogeneous", "mean-size", formula, alpha="1 - 1/N")
    assert result.counterexample.parameters["N"] == "1112"


def test_a_finite_formula_is_wrong_where_the_truth_is_infinite():
    result = limit("mean-size", "1/(1-sigma)")
    assert (result.verdict, result.counterexample.actual) == ("refuted", "inf")
    assert "--assume 'sigma < 1'" in repr(result)
    assert_agrees(limit("mean-size", "Piecewise((1/(1-sigma), sigma < 1), (oo, True))"))
    assert check_formula("levels", "mean-size", "7", N="inf").verdict == "refuted"


def test_a_difference_that_cancels_is_not_refuted():
    died_out = {"q(m)": "Piecewise((0, m == 0), (exp(sigma (q(m-1) - 1)), True))"}
    assert_agrees(limit("duration", "q(t) - q(t-1)", where=died_out, sigma="1e-6"))


def test_parameters_that_change_nothing_make_no_further_case():
    result = limit("size", BOREL, sigma="1/2")
    assert [item.details["cases"] for item in result.evidence if "cases" in item.details] == [1]
    assert int(result.scope["tested"]["n"][1]) > 10**6


def test_the_other_parameters_vary_where_one_is_confined(monkeypatch):
    monkeypatch.setitem(rungs.RANDOM, "quick", 200)
    right_at_the_usual_inputs = "3/2 - phi + sin(20 pi phi)^2"
    assert (
        check_formula("branching", "size-exponent", right_at_the_usual_inputs).verdict == "refuted"
    )


def test_a_pin_is_not_advised_if_the_formula_fails_with_it():
    cut = f"{BOREL} * Piecewise((1, n < 100), (0, True))"
    assert "N=inf phi=0" in repr(check_formula("branching", "size", BOREL))
    assert "It holds with" not in repr(check_formula("branching", "size", cut))


def test_a_range_does_not_pass_over_the_gap_before_infinity():
    parts = [Scope.spanning([{"N": 1}, {"N": 9}]), Scope.spanning([{"N": math.inf}])]
    assert str(Scope.joined(parts)) == "tested for N = 1 to 9 and inf"
    stored = Scope.joined(parts).to_json()
    assert (stored["tested"], stored["also_at_inf"]) == ({"N": ["1", "9"]}, ["N"])


def test_a_scope_reads_well_with_no_number_or_a_long_one():
    assert str(Scope.spanning([{"network": "a ring"}])) == "tested for the given parameters"
    near_one = Scope.spanning([{"alpha": 0}, {"alpha": 1 - Fraction(1, 10**40)}])
    assert str(near_one) == "tested for alpha = 0 to 1 - 1e-40"


@pytest.mark.parametrize(
    ("assume", "first"),
    [("1/n > 1/9", "n=1"), ("log(n) < 2", "n=0"), ("1/n > 1/2 or n < 1", "n=0")],
)
def test_a_domain_leaves_out_the_points_where_it_has_no_value(assume, first):
    result = check_formula("levels", "size", "1/(n + 1)", N=3, phi=0, assume=assume)
    assert result.verdict == "refuted"
    assert f"{first}: claimed" in repr(result)
