import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from numerics.simulation.chunks import Stream
from verify.fitting import bootstrap
from verify.fitting.bootstrap import Bootstrap
from verify.fitting.power_law import PowerLaw, best_exponents
from verify.fitting.search import best_xmin, candidate_count
from verify.fitting.sums import moments
from verify.fitting.window import Window, tally


def window_of(draws, xmax=math.inf, discrete=True):
    values, counts = tally(np.asarray(draws[draws <= xmax], dtype=float))
    return Window(values, counts, values[0], xmax, discrete)


@settings(deadline=None, derandomize=True, max_examples=150)
@given(st.floats(-8, 8), st.integers(1, 5000), st.integers(1, 20000) | st.integers(1, 80))
def test_sums_and_the_exponent_match_term_by_term(exponent, xmin, width):
    logs = np.log1p(np.arange(width + 1) / xmin)
    terms = np.exp(-exponent * logs)
    mean = np.average(logs, weights=terms)
    ends = np.array([float(xmin)]), float(xmin + width), True
    found = moments(np.array([exponent]), *ends)
    assert found.log_total[0] == pytest.approx(math.log(terms.sum()), abs=1e-9)
    assert found.variance[0] == pytest.approx(np.average((logs - mean) ** 2, weights=terms))
    assert best_exponents(np.array([mean]), *ends)[0] == pytest.approx(exponent, abs=1e-6)


@pytest.mark.parametrize(("exponent", "xmin"), [(1.01, 1), (1.5, 7), (2.5, 10**6), (12, 3)])
def test_endless_sums_are_the_hurwitz_zeta_function(exponent, xmin):
    with mpmath.workdps(30):
        zeta, first, second = (mpmath.zeta(exponent, xmin, order) for order in range(3))
        information = float(second / zeta - (first / zeta) ** 2)
    law = PowerLaw(exponent, xmin)
    expected = -exponent * math.log(xmin) - math.log(zeta)
    assert law.log_density(np.array([float(xmin)]))[0] == pytest.approx(expected, abs=1e-9)
    assert law.stderr(1) == pytest.approx(information**-0.5)


@pytest.mark.parametrize("exponent", [-2, 0.7, 1, 1.001, 3.5])
def test_continuous_moments_match_quadrature(exponent):
    total, first, second = (
        float(mpmath.quad(lambda x, k=k: (x / 2) ** -exponent * mpmath.log(x / 2) ** k, [2, 9, 50]))
        for k in range(3)
    )
    found = moments(np.array([float(exponent)]), np.array([2.0]), 50, False)
    expected = math.log(total), first / total, second / total - (first / total) ** 2
    assert np.ravel(found) == pytest.approx(expected)


@pytest.mark.parametrize(("exponent", "xmax"), [(1.2, 10**5), (-1.5, 10**4), (1, 9000), (3, 40)])
def test_draws_follow_the_law(exponent, xmax):
    sample = PowerLaw(exponent, 3, xmax).sample(200_000, np.random.default_rng(0))
    values, edges = np.arange(3.0, xmax + 1), np.linspace(3, xmax, 12)
    expected = np.histogram(values, edges, weights=values**-exponent)[0]
    observed = np.histogram(sample.values, edges, weights=sample.counts)[0]
    assert stats.chisquare(observed, expected / expected.sum() * 200_000).pvalue > 1e-4


def test_the_distance_is_kolmogorovs():
    draws = np.random.default_rng(0).pareto(1.5, 300) + 1
    expected = stats.kstest(draws, stats.pareto(1.4).cdf).statistic
    law = PowerLaw(2.4, 1, discrete=False)
    assert law.distance(window_of(draws, discrete=False)) == pytest.approx(expected)


@pytest.mark.parametrize("discrete", [True, False])
@pytest.mark.parametrize("xmax", [math.inf, 300])
@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_what_trying_every_candidate_finds(discrete, xmax, seed):
    draws = 8 * np.random.default_rng(seed).pareto(1.2, 250)
    window = window_of(np.ceil(draws) if discrete else draws, xmax, discrete)
    tails = [window.starting_at(x) for x in window.values[: candidate_count(window)]]
    assert best_xmin(window) == min(tails, key=lambda t: PowerLaw.fitted(t).distance(t)).xmin


def test_p_values_of_true_laws_are_uniform():
    rng = np.random.default_rng(0)
    tails = [window_of(rng.zipf(2, 300), xmax=50) for _ in range(100)]
    found = [Bootstrap(tail, False, 9).p_value(Stream(i)) for i, tail in enumerate(tails)]
    assert stats.chisquare(np.bincount(np.rint(np.array(found) * 10).astype(int))[1:]).pvalue > 1e-3


def test_the_p_value_is_the_same_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(bootstrap, "_WORTH_THREADS", 0)
    window = window_of(np.random.default_rng(0).zipf(2, 500))
    assert len({Bootstrap(window, True, 25, jobs).p_value(Stream(4)) for jobs in (1, 3)}) == 1
