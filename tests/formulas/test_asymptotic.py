import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numerics.errors import InputError
from verify import check_formula
from verify.formulas import asymptotic
from verify.formulas.limits.trend import CONTEXT, Heading, Sample, trend_of

TAIL = "sqrt(phi) gamma(1/4)/(2^(7/4) pi) * n^(-5/4)"
BOREL = "exp(-alpha n) (alpha n)^(n-1)/n!"
CRITICAL = {"N": "inf", "phi": 0, "sigma": 1}


@pytest.fixture(autouse=True)
def few_paths(monkeypatch):
    """Their number ends the search, and the clock does not."""
    monkeypatch.setitem(asymptotic.PATHS, "quick", 2)
    monkeypatch.setitem(asymptotic.SECONDS, "quick", 30)


def judged(quantity, formula, model="ehe-homogeneous", **options):
    return check_formula(model, quantity, formula, asymptotic=True, jobs=1, **options)


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("1/(1-alpha)", "agrees"),
        ("1.000001/(1-alpha)", "refuted"),
        ("N", "refuted"),
        ("Integral(exp(-x), (x, 0, oo))/(1-alpha)", "agrees"),
        ("N/(N-(N-1)alpha)", "agrees"),
        ("(1 - alpha/((1-alpha) N))/(1-alpha)", "agrees"),
        ("(1 - 1.0001 alpha/((1-alpha) N))/(1-alpha)", "refuted"),
        ("1/(1-alpha) + 7/N", "refuted"),
        ("1/(1 - alpha + 7/N)", "refuted"),
        ("exp(-alpha/((1-alpha) N))/(1-alpha)", "agrees"),
        ("(1 + 1/log(N))/(1-alpha)", "refuted"),
        ("1/(1-alpha) + 2^(-N)", "refuted"),
        ("N/(N-(N-1)alpha) + 2^(-N)", "refuted"),
        ("Sum((-alpha/((1-alpha) N))^j, (j, 0, 2))/(1-alpha)", "agrees"),
        ("Sum((-alpha/((1-alpha) N))^j/j!, (j, 0, 2))/(1-alpha)", "refuted"),
        ("N/((N-1)(1-alpha))", "agrees"),
        ("1/(1-alpha) + 7/N + O(1/N)", "agrees"),
        ("1/(1-alpha) + O(1/N^2)", "refuted"),
        ("(1 + log(N)/N)/(1-alpha) + O(1/N)", "refuted"),
        ("exp(1/log(N))/(1-alpha)", "inconclusive"),
        ("Piecewise((5, N < 1000), (1/(1-alpha), True))", "agrees"),
        ("Piecewise((1, N < 10^6), (2, True))/(1-alpha)", "refuted"),
        ("Piecewise((1, log(N) < 100), (2, True))/(1-alpha)", "inconclusive"),
        ("Piecewise((2, 0.61 < alpha < 0.6101), (1, True))/(1-alpha)", "refuted"),
        ("(1 + floor(Mod(N, 19)/18))/(1-alpha)", "inconclusive"),
        ("2 floor(N/2)/(N (1-alpha))", "agrees"),
        ("(exp(N^(-20)) - 1) N^20/(1-alpha)", "agrees"),
        ("1/(1-alpha) + log(5-N)", "inconclusive"),
        ("exp(-N/10^60)/(1-alpha)", "inconclusive"),
        ("1/(1-alpha) + alpha N/10^90", "inconclusive"),
    ],
)
def test_every_term_of_the_mean_size_is_claimed(formula, verdict):
    result = judged("mean-size", formula)
    assert result.verdict == verdict, result


@pytest.mark.parametrize(
    ("quantity", "formula", "options", "verdict"),
    [
        ("size", BOREL, {"assume": "n >= 10"}, "agrees"),
        ("size", "(n alpha)^(n-1) exp(-n)/n!", {}, "refuted"),
        ("size", f"{BOREL} * Piecewise((1, n <= 5), (2, True))", {}, "refuted"),
        ("size", f"{BOREL} * Piecewise((1, n <= 10^9), (2, True))", {}, "inconclusive"),
        ("size", f"{BOREL} * Piecewise((1, log(n) < 50), (2, True))", {}, "inconclusive"),
        ("size", "alpha^(N-1)/(N (1-alpha))", {"assume": "n == N"}, "agrees"),
        ("size", "alpha^N/(N (1-alpha))", {"n": "N"}, "refuted"),
        ("size", BOREL, {"n": "N/2"}, "refuted"),
        ("size", BOREL, {"assume": "n > N/2"}, "inconclusive"),
        ("critical-alpha", "1-1/sqrt(N)", {}, "agrees"),
        ("critical-alpha", "1+1/sqrt(N)", {}, "refuted"),
        ("critical-alpha", "1-c(N)", {"where": {"c(m)": "2/sqrt(m)"}}, "refuted"),
        ("critical-alpha", "c(N)", {"where": {"c(m)": "Max(1, log(m)/99)"}}, "inconclusive"),
        ("mean-size", "N", {"limit": "alpha=1"}, "agrees"),
        ("mean-size", "N", {"limit": ["alpha=1", "N"]}, "agrees"),
        ("mean-size", "2N", {"limit": ["alpha=1", "N"]}, "refuted"),
        ("mean-size", "sqrt(N)", {"alpha": "1-1/sqrt(N)"}, "agrees"),
        ("mean-size", "N/2", {"assume": "N (1-alpha) == 1"}, "agrees"),
        ("mean-size", "N", {"assume": "alpha == 1-1/N"}, "refuted"),
        ("size", "exp(-n) n^(n-1)/n!", {"model": "branching", "phi": 0}, "refuted"),
        ("size", TAIL, {"model": "levels", "N": "inf", "phi": 1}, "agrees"),
        ("size", f"1.0001 {TAIL}", {"model": "levels", "N": "inf", "phi": 1}, "refuted"),
    ],
)
def test_limits_with_sizes_ties_and_slow_trends(quantity, formula, options, verdict):
    result = judged(quantity, formula, **options)
    assert result.verdict == verdict, result


def test_a_failure_on_an_edge_names_the_condition_that_mends_it():
    formula = "Piecewise((2, alpha = 0), (1, True))/(1-alpha)"
    assert "--assume 'alpha > 0'" in judged("mean-size", formula).evidence[0].summary
    assert judged("mean-size", formula, assume="alpha > 0")


@pytest.mark.parametrize(("order", "verdict"), [("log(t)/t^3", "agrees"), ("1/t^3", "refuted")])
def test_a_remainder_is_told_from_its_logarithm(order, verdict):
    formula = f"2/t^2 + O({order})"
    result = judged("duration", formula, "branching", states=2, p_conn=1, **CRITICAL)
    assert result.verdict == verdict, result


def test_an_agreement_states_its_order_and_scope():
    result = judged("critical-alpha", "1 - 1/sqrt(N)")
    (evidence,) = result.to_json()["evidence"]
    assert evidence["order"] == "the term -1/sqrt(N)"
    assert evidence["rate"] == pytest.approx(-1, abs=0.01)
    assert evidence["resolution"] < evidence["term_resolution"] < 1e-9
    assert not result.scope["proved"]
    assert float(result.scope["tested"]["N"][1]) > 1e13


def test_a_proportionality_gives_its_constant():
    result = check_formula("branching", "size", "P(s) ∝ s^(-3/2)", **CRITICAL)
    (evidence,) = result.to_json()["evidence"]
    error = abs(float(evidence["constant"]) - 1 / math.sqrt(2 * math.pi))
    assert result and error <= float(evidence["constant_error"]) < 1e-9


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("n^(-1.5001)", "refuted"),
        ("n^(-3/2) (1 - 1/(12 n))", "agrees"),
        ("n^(-3/2) (1 + 1/(12 n))", "refuted"),
        ("n^(-3/2) log(n)^(1/100)", "inconclusive"),
    ],
)
def test_a_proportionality_frees_nothing_but_the_constant(formula, verdict):
    result = check_formula("branching", "size", f"P(n) ∝ {formula}", **CRITICAL)
    assert result.verdict == verdict, result


def test_a_constant_may_not_depend_on_the_size():
    assert judged("size", "P(n) ∝ n^(-3/2)", limit="N", alpha="1/2").verdict == "refuted"


def test_a_tied_size_has_no_limit_of_its_own():
    with pytest.raises(InputError, match="n is tied"):
        judged("size", BOREL, n="N/2", limit="n")


@settings(max_examples=60, deadline=None)
@given(
    limit=st.sampled_from([0, 1e-9, 1e-5, 0.01, 3]),
    first=st.floats(0.1, 10),
    second=st.floats(-10, 10),
    power=st.floats(0.25, 2),
)
def test_a_limit_is_never_missed_by_more_than_the_resolution(limit, first, second, power):
    scales = [4**step for step in range(1, 21)]
    falls = [CONTEXT.mpf(scale) ** -power for scale in scales]
    values = [limit + first * x + second * x**2 for x in falls]
    trend = trend_of([Sample(scale, x, 1e-50) for scale, x in zip(scales, values, strict=True)])
    assert trend.heading is Heading.VANISHES or limit
    if trend.heading is Heading.VANISHES:
        assert limit <= trend.resolution
    if trend.heading is Heading.SETTLES:
        assert abs(trend.limit - limit) <= trend.doubt
