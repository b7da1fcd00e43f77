import math

import numpy as np
import pytest
from scipy import optimize, signal, special, stats

from verify.fitting import excursions, significance
from verify.fitting.api import fit
from verify.fitting.power_law import PowerLaw

X = np.arange(5.0, 3001)
T = np.log(X) - 4
SHAPES = {
    "exponential": (lambda p: -p[0] * X / 100, [1]),
    "log-normal": (lambda p: p[0] * T - p[1] ** 2 * T**2, [-1, 0.3]),
    "stretched-exponential": (lambda p: p[0] * (X / 50) ** abs(p[1]), [-1, 0.5]),
    "log-polynomial": (lambda p: p[0] * T + p[1] * T**2 + p[2] * T**3, [-1, -0.1, 0.01]),
    "power-law-with-cutoff": (lambda p: p[0] * T - p[1] ** 2 * X / 1000, [-1, 1]),
}


@pytest.fixture(scope="module")
def curved():
    weights = X**-1.1 * np.exp(-((X / 300) ** 0.7))
    counts = np.random.default_rng(0).multinomial(5000, weights / weights.sum())
    return counts, fit(np.repeat(X, counts), xmin=5, xmax=3000)


@pytest.mark.parametrize("name", SHAPES)
def test_each_maximum_is_the_one_a_plain_optimiser_finds(curved, name):
    (counts, result), (shape, start) = curved, SHAPES[name]
    best = optimize.minimize(
        lambda p: -counts @ special.log_softmax(shape(p)),
        start,
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-7},
    )
    found, extra = result.alternatives[name], len(start) - 1
    assert found.log_likelihood == pytest.approx(-best.fun, abs=1e-4)
    assert found.delta_aic == pytest.approx(2 * len(start) + 2 * best.fun - result.aic, abs=1e-3)
    assert found.delta_bic - found.delta_aic == pytest.approx(extra * (math.log(5000) - 2))
    assert found.nested == (name != "exponential")


def test_endless_windows_give_the_textbook_estimates():
    rng = np.random.default_rng(0)
    draws = rng.lognormal(3, 0.4, 2000)
    found = fit(draws, xmin=1e-3).alternatives["log-normal"]
    logs = np.log(draws)
    assert found.parameters == pytest.approx({"mu": logs.mean(), "sigma": logs.std()})
    assert found.favours == "alternative"
    draws = rng.geometric(0.002, 2000)
    rate = fit(draws, xmin=1).alternatives["exponential"].parameters["rate"]
    assert rate == pytest.approx(-math.log1p(-1 / draws.mean()))


def test_vuongs_test_of_an_exponential():
    draws = np.random.default_rng(0).pareto(3, 150) + 1
    result = fit(draws, xmin=1)
    own = stats.pareto(result.exponent - 1).logpdf(draws)
    differences = own - stats.expon(1, draws.mean() - 1).logpdf(draws)
    found = result.alternatives["exponential"]
    assert found.log_likelihood_ratio == pytest.approx(differences.sum())
    z = differences.sum() / differences.std() / math.sqrt(150)
    assert found.p_value == pytest.approx(2 * stats.norm.sf(abs(z)))


def test_a_law_that_curves_the_other_way_reduces_to_the_power_law():
    rng = np.random.default_rng(0)
    draws = np.append(rng.pareto(3, 1000), rng.pareto(0.8, 1000)) + 1
    found = fit(draws, xmin=1).alternatives["log-normal"]
    assert (found.parameters, found.p_value, found.delta_aic) == ({}, 1, 2)


def test_the_null_law_of_a_cutoff_lies_between_two_chi_squares():
    near_half, near_zero = (significance.for_cutoff(PowerLaw(a, 1), 1000) for a in (1.4999, 1.001))
    assert near_half(2) == pytest.approx(stats.chi2(1).sf(4), rel=1e-3)
    assert near_zero(2) == pytest.approx(stats.chi2(2).sf(4), rel=0.02)


def test_the_law_of_excursions_matches_a_simulated_process():
    step, threshold = 0.25, 2.0
    keep = math.exp(-step / 80)
    noise = np.random.default_rng(0).normal(0, 0.625 * math.sqrt(40 * (1 - keep**2)), 8_000_000)
    height = signal.lfilter([1], [1, -keep], noise) - threshold
    starts = np.flatnonzero(np.diff(height > 0))
    areas = np.add.reduceat(height, starts + 1) * step
    edges = np.geomspace(30, 2000, 8)
    observed = np.histogram(areas, edges)[0]
    logs = np.log(2000 / 30) * (np.arange(700) + 0.5) / 700

    def p_value(threshold):
        shares = np.exp(excursions.log_area_density(threshold, 30)(logs) + logs)
        shares = shares.reshape(7, -1).sum(axis=1)
        return stats.chisquare(observed, shares / shares.sum() * observed.sum()).pvalue

    assert p_value(threshold) > 1e-3
    assert p_value(0) < 1e-9
