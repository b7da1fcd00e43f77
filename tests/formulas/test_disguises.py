"""A few cases of `benchmarks.verdicts`, and faults of the kinds that it looks for."""

import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from sympy import Sum

from numerics.catalogue import model_named
from numerics.deadline import time_left
from numerics.errors import TooLarge
from verify import assert_agrees, check_formula
from verify.formulas import asymptotic, examination, ladder, proof, rungs, truth
from verify.formulas.comparer import FormulaComparer
from verify.formulas.question import pose
from verify.formulas.search import Search

MEAN = "N/(N-(N-1)alpha)"
ABELIAN = "(C(N,n) (n alpha/N)^(n-1) (1-n alpha/N)^(N-n-1) (1-alpha)/(N-(N-1)alpha))"
PAIR = [[0, Fraction(1, 2)], [Fraction(1, 2), 0]]


def test_seeded_cases_of_the_benchmark_get_the_right_verdict():
    command = [sys.executable, "-m", "benchmarks.verdicts", "--count", "4", "--seed", "1"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    (row,) = (line.split() for line in done.stdout.splitlines() if line.startswith("false "))
    assert row[1:7] == ["4", "0", "0", "0", "0", "0"]


@pytest.mark.parametrize("fault", ["exp(-200 N)", "pi/150!"])
def test_a_term_below_the_usual_digits_is_seen(fault):
    assert check_formula("ehe-homogeneous", "mean-size", f"{MEAN} + {fault}").verdict == "refuted"


def test_a_peak_at_the_zero_of_a_polynomial_is_seen():
    peak = "1/(1 + 10^60 (1000 lambda - 833)^2)"
    found = check_formula(
        "excitable", "decay-rate", f"lambda (1 + {peak})", network=PAIR, assume="lambda < 1"
    )
    assert found.counterexample.parameters["lambda"] == "0.833"


@pytest.mark.parametrize(
    ("condition", "verdict"),
    [("(N - 1500)^2 + (n - 700)^2 < 4", "refuted"), ("n N == 10403 and n > 1", "inconclusive")],
)
def test_a_case_that_no_single_line_meets_does_not_pass(condition, verdict):
    formula = f"{ABELIAN} Piecewise((1 + 1e-9, {condition}), (1, True))"
    assert check_formula("ehe-homogeneous", "size", formula, alpha="1/2").verdict == verdict


@pytest.mark.parametrize(
    ("quantity", "formula"),
    [("decay-rate", "lambda"), ("tree-ends", "1"), ("tree-mean-size", "1/(1-lambda)")],
)
def test_a_lambda_that_rounds_to_1_refutes_nothing(quantity, formula):
    assert_agrees(check_formula("excitable", quantity, formula, network=PAIR, assume="lambda < 1"))


def test_a_switch_where_the_truth_is_refused_is_named():
    formula = "Piecewise((7, 1 - 1e-15 < lambda < 1), (lambda, True))"
    found = check_formula("excitable", "decay-rate", formula, network=PAIR, assume="lambda < 1")
    assert found.verdict == "inconclusive"


def test_a_zero_that_float64_has_cancelled_refutes_nothing(monkeypatch):
    def out_of_time(*_):
        raise TooLarge("only float64 is quick enough")

    monkeypatch.setattr(truth.Truth, "fine", out_of_time)
    assert_agrees(check_formula("mcculloch-pitts", "mutual-information", "2^(-t)", network=PAIR))


def test_a_floored_tail_is_not_said_to_be_wrong_at_one_size():
    found = check_formula("excitable", "size", "Max(2^(-n), 1e-40)", network=PAIR)
    assert found.counterexample.parameters["n"] == str(math.ceil(40 * math.log2(10)))
    assert "only at" not in repr(found)


def test_a_finite_formula_is_wrong_in_a_limit_where_the_truth_is_infinite(monkeypatch):
    monkeypatch.setitem(asymptotic.PATHS, "quick", 2)
    pins = {"N": "inf", "phi": 0, "limit": "sigma=1"}
    found = check_formula("branching", "mean-size", "1/(1-sigma)", **pins)
    assert (found.verdict, found.counterexample.actual) == ("refuted", "inf")
    assert "It holds with --assume 'sigma < 1'" in repr(found)
    both_sides = "Piecewise((1/(1-sigma), sigma < 1), (oo, True))"
    assert_agrees(check_formula("branching", "mean-size", both_sides, **pins))


@pytest.mark.parametrize(
    ("written", "shown"),
    [("<S> ~ 2", "~ 2"), ("<S> ∝ 2", "∝ 2"), ("2 + O(1/N)", "2 + O(1/N)"), ("3", "3")],
)
def test_the_formula_is_shown_with_its_relation(written, shown):
    found = check_formula("ehe-homogeneous", "mean-size", written, alpha="1/2")
    assert f"\nFormula: {shown}\n" in repr(found)


@pytest.mark.parametrize(("condition", "simulated"), [("n >= 1", True), ("n >= 2", False)])
def test_only_a_condition_that_leaves_out_a_size_stops_the_simulation(condition, simulated):
    found = check_formula("ehe-homogeneous", "size", f"{ABELIAN}, {condition}", N=6, alpha="1/2")
    assert_agrees(found)
    assert any(item.summary.startswith("Fits") for item in found.evidence) == simulated


def test_an_assumed_equation_is_solved_for_a_parameter():
    found = check_formula("ehe-homogeneous", "mean-size", "2N/(N+1)", assume="2 alpha == 1")
    assert_agrees(found)
    assert found.scope["tested"]["alpha"] == ["0.5", "0.5"]


def test_a_kept_series_is_still_known_to_be_an_estimate():
    for alpha in ("1/3", "1/5"):
        formula = f"{MEAN} + Sum(1/k!, (k, 0, oo))"
        found = check_formula("ehe-homogeneous", "mean-size", formula, N=2, alpha=alpha)
        assert (found.verdict, found.evidence[0].details["enclosed"]) == ("refuted", False)


@pytest.mark.parametrize(("formula", "verdict"), [("1", "agrees"), ("11/10", "refuted")])
def test_a_limit_may_name_a_coupling_that_the_formula_leaves_out(formula, verdict):
    found = check_formula("excitable", "mean-size", formula, network=PAIR, limit="lambda=0")
    assert found.verdict == verdict


def test_a_law_that_is_rounded_far_down_is_refuted():
    rounded = "floor(10^48 exp(-n) n^(n-1)/n!)/10^48"
    assert check_formula("branching", "size", rounded, N="inf", phi=0, sigma=1).verdict == "refuted"


def test_a_switch_at_the_greatest_coupling_that_a_network_allows_is_followed():
    mean = "Piecewise((1/(1-lambda), lambda < 1), (oo, True))"
    assert_agrees(check_formula("excitable", "mean-size", mean, network=PAIR))


@pytest.mark.parametrize(
    ("fault", "size"),
    [("Sum(cos(2 pi j (N+8)/79), (j, 0, 78))", "71"), ("1/((N^2-4899)! (4901-N^2)!)", "70")],
)
def test_a_fault_at_a_size_that_no_constant_names_is_found(fault, size, monkeypatch):
    monkeypatch.setattr(rungs, "_EVERY_SIZE", 20)
    monkeypatch.setattr(ladder, "simulation", lambda *_: ())
    monkeypatch.setitem(proof.SECONDS, "quick", 0.2)
    found = check_formula("ehe-homogeneous", "mean-size", f"{MEAN} + {fault}", alpha="1/2")
    assert found.counterexample.parameters["N"] == size


def test_a_series_may_diverge_only_where_the_truth_does():
    formula = f"{MEAN} * (1 - 2 alpha) Sum((2 alpha)^k, (k, 0, oo))"
    found = check_formula("ehe-homogeneous", "mean-size", formula, N=2, assume="2 alpha != 1")
    assert found.verdict == "inconclusive"
    assert "seems to diverge" in repr(found)
    pins = {"N": "inf", "phi": 0, "states": 2, "p_conn": 1}
    assert_agrees(check_formula("branching", "mean-size", "Sum(sigma^k, (k, 0, oo))", **pins))


def test_a_constant_that_cancels_is_not_refuted_by_the_simulation():
    one = "(sqrt(10^84 + 1) - 10^42) (sqrt(10^84 + 1) + 10^42)"
    found = check_formula("ehe-homogeneous", "size", f"{ABELIAN} {one}", N=6, alpha="1/2")
    assert_agrees(found)
    assert any(item.summary.startswith("Fits") for item in found.evidence)


def test_a_sum_of_numbers_is_not_worked_out_in_order_to_print_it(monkeypatch):
    monkeypatch.setattr(Sum, "evalf", lambda *_, **__: pytest.fail("SymPy evaluated the sum"))
    one = "Sum((-1)^k C(379, k) pi^k (1 + pi)^(379 - k), (k, 0, 379))"
    found = check_formula("ehe-homogeneous", "mean-size", f"{MEAN} * (1 + {one}/10^8)", N=2)
    assert found.verdict == "refuted"


@pytest.mark.parametrize(
    ("factor", "verdict", "says"),
    [
        ("((1 + sqrt(-3))^(1/3) + (1 - sqrt(-3))^(1/3))/(2^(4/3) cos(pi/9))", "agrees", ""),
        ("1e-25 - exp(log(-2))/2", "refuted", ""),
        ("1 + sqrt(-1e-80)", "refuted", "no value there (a value that is not real)"),
        ("1 + floor(sqrt(-2))", "refuted", "not real"),
    ],
)
def test_a_real_value_may_have_complex_parts(factor, verdict, says):
    found = check_formula("ehe-homogeneous", "mean-size", f"{MEAN}*({factor})", N=2, alpha="1/2")
    assert found.verdict == verdict
    assert says in found.evidence[0].summary


def test_a_limit_that_is_out_of_reach_refutes_nothing():
    one = "Integral(x^(alpha - 1), (x, 0, 1))/beta(alpha, 1)"
    found = check_formula("ehe-homogeneous", "mean-size", f"{MEAN} * {one}", N=2, alpha=0)
    assert found.verdict == "inconclusive"


def test_a_small_term_behind_a_far_peak_is_seen():
    fault = "2e-17 Integral(exp(-(x - 104)^2), (x, -oo, oo))"
    found = check_formula("ehe-homogeneous", "mean-size", f"{MEAN} + {fault}", N=2, alpha="1/2")
    assert found.verdict == "refuted"


def test_a_formula_that_has_only_the_digits_of_float64_does_not_agree(monkeypatch):
    def too_slow(*_):
        raise TooLarge("the time ran out")

    monkeypatch.setattr(FormulaComparer, "_at", too_slow)
    found = check_formula("ehe-homogeneous", "mean-size", f"{MEAN} + exp(-40)", N=2, alpha="1/2")
    assert found.verdict == "inconclusive"
    assert "too slow to work out further" in repr(found)


def test_a_sweep_heeds_what_a_kept_value_once_cost(monkeypatch):
    monkeypatch.setattr(truth, "_KEPT", {})
    question = pose(model_named("ehe-homogeneous"), "size", ABELIAN, {"N": 9, "alpha": "1/2"})
    search = Search(question)
    assert examination.Examination(search, "quick").sweep(search.first, 100)
    (kept,) = truth._KEPT.values()
    kept.seconds[2] = 1000
    later = examination.Examination(search, "quick")
    assert not later.sweep(search.first, 100)
    assert later.results()[0].points == [1, 2]


def test_a_tiny_absolute_error_is_found_where_the_true_digits_are_slow(monkeypatch):
    fine, seconds = truth.Truth.fine, 2.0
    monkeypatch.setitem(examination.SECONDS, "quick", seconds)

    def slow(self, points, digits):
        if max(points) > 100 and time_left() < seconds / 2:
            raise TooLarge("it would take longer")
        return [value._replace(estimated=True) for value in fine(self, points, digits)]

    monkeypatch.setattr(truth.Truth, "fine", slow)
    monkeypatch.setattr(truth, "_KEPT", {})
    formula = "exp(-n) n^(n-1)/n! + 10^(-45)"
    result = check_formula("branching", "size", formula, N="inf", phi=0, sigma=1, jobs=1)
    assert result.verdict == "refuted"
