"""The checks of limits, bounds and tolerances must be able to fail."""

from fractions import Fraction

import gmpy2
import mpmath
import pytest

from verify.checks.equality import Equals, compare
from verify.checks.limits import Bounds, Converges, OfOrder, extrapolate
from verify.checks.rows import Row
from verify.core.evidence import Kind, Verdict


def verdict(check, actual, *settings):
    rows = [Row({"x": x}, actual(x), 1.0, small=x) for x in (1e-1, 1e-2, 1e-3, 1e-4)]
    (evidence,) = check("a test", lambda context: rows, *settings).run(None)
    assert (evidence.counterexample is not None) == (evidence.verdict is Verdict.REFUTED)
    return evidence.verdict


def test_extrapolation_is_exact_for_a_polynomial():
    small = [0.4, 0.3, 0.2, 0.1]
    assert extrapolate(small, [3 + x - 5 * x**2 for x in small]) == pytest.approx((3, 0))


def test_convergence_needs_the_limit_and_the_rate():
    assert verdict(Converges, lambda x: 1 / (1 + x), "x", 1e-6) is Verdict.AGREES
    assert verdict(Converges, lambda x: 1.001 / (1 + x), "x", 1e-6) is Verdict.REFUTED
    assert verdict(Converges, lambda x: 1 + x**0.5, "x", 1e-6) is not Verdict.AGREES


def test_bounds_and_tolerances():
    assert verdict(Bounds, lambda x: 1 - x) is Verdict.AGREES
    assert verdict(Bounds, lambda x: 1 - x, False) is Verdict.REFUTED
    assert verdict(Equals, lambda x: 1 + x, 0.2) is Verdict.AGREES
    assert verdict(Equals, lambda x: 1 + x, 0.05) is Verdict.REFUTED


def test_orders():
    assert verdict(OfOrder, lambda x: 7 + x) is Verdict.AGREES
    assert verdict(OfOrder, lambda x: x**-0.1) is Verdict.INCONCLUSIVE
    assert verdict(OfOrder, lambda x: 1 / x) is Verdict.REFUTED


@pytest.mark.parametrize(
    ("check", "settings"), [(Converges, ("x", 1)), (Equals, (1,)), (Bounds, ()), (OfOrder, ())]
)
def test_nan_never_agrees(check, settings):
    values = lambda x: float("nan") if x == 1e-2 else 1.0  # noqa: E731
    assert verdict(check, values, *settings) is not Verdict.AGREES


@pytest.mark.parametrize("claimed", [float("inf"), mpmath.mpf("1e999")])
def test_a_value_that_overflows_never_agrees(claimed, context):
    rows = [Row({"n": n}, 1 / n, claimed, small=1 / n) for n in (10, 100, 1000)]
    (evidence,) = Converges("a test", lambda context: rows, "1/n", 0.01).run(context)
    assert evidence.verdict != "agrees"


@pytest.mark.parametrize(("excess", "expected"), [(0, "agrees"), (Fraction(1, 10**80), "refuted")])
def test_a_bound_on_rationals_is_exact(excess, expected):
    rows = [Row({}, Fraction(1, 3) + excess, Fraction(1, 3))]
    (evidence,) = Bounds("a test", lambda context: rows).run(None)
    assert (evidence.kind, evidence.verdict) == (Kind.EXACT, expected)


def test_a_zero_that_is_met_within_the_floor_has_no_relative_error():
    evidence = compare("zero", [Row({}, 0.0, 1e-13, floor=1e-10)], 1e-10)
    assert evidence.summary == "Agrees with zero, with no difference above 1e-10: 1 value."


@pytest.mark.parametrize("kind", [complex, gmpy2.mpc, mpmath.mpc])
def test_a_complex_value_of_any_arithmetic_is_compared(kind):
    assert compare("a half", [Row({}, 0.5, kind(0.5, 0))], 1e-10).verdict is Verdict.AGREES
    assert compare("a half", [Row({}, 0.5, kind(0.5, 1))], 1e-10).counterexample


@pytest.mark.parametrize("actual", [1.0, 1e9])
@pytest.mark.parametrize(("check", "settings"), [(Converges, ("x", 1e-6)), (OfOrder, ())])
def test_one_point_decides_no_limit(check, settings, actual):
    rows = [Row({"x": 0.1}, actual, 1.0, small=0.1)]
    (evidence,) = check("a test", lambda context: rows, *settings).run(None)
    assert evidence.verdict is Verdict.INCONCLUSIVE
