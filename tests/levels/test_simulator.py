from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import chi2_contingency, chisquare

from numerics.levels.dynamics.inputs import rounded_up
from numerics.levels.dynamics.reference import ReferenceSimulator, cascade
from numerics.levels.models import Levels
from numerics.predictions import law
from numerics.simulation.simulate import simulate

LEVEL = 1e-5


def joint(simulator, avalanches):
    """Sizes and durations together, in cells that double."""
    blocks = simulator.chunk(np.random.default_rng(0), avalanches)
    pairs = (zip(block.size.tolist(), block.duration.tolist(), strict=True) for block in blocks)
    return Counter((s.bit_length(), d.bit_length()) for block in pairs for s, d in block)


def p_value(ours, theirs):
    cells = [cell for cell in ours | theirs if ours[cell] + theirs[cell] >= 200]
    table = [[counts[cell] for cell in cells] for counts in (ours, theirs)]
    return chi2_contingency(table).pvalue


def test_cascade_by_hand():
    assert cascade([7, 6, 6, 4, 1, 2], top=7) == ((1, 2, 1), [5, 6])


@pytest.mark.parametrize("point", ["12 12 0.3 binomial", "12 15 0.3 ceil", "150 151 1 binomial"])
def test_fast_simulator_matches_the_reference(point):
    model = Levels(*point.split())
    reference = joint(ReferenceSimulator(model), 4000)
    assert p_value(joint(model.simulator(), 40_000), reference) > LEVEL
    wrong = model.replace(M=model.M * 4 // 3)
    assert p_value(joint(wrong.simulator(), 40_000), reference) < LEVEL


@pytest.mark.parametrize("units", ["1e12", "inf"])
@pytest.mark.parametrize("rule", ["binomial", "ceil"])
def test_huge_networks_follow_the_limit_and_censor_at_the_cap(units, rule):
    sample = simulate(Levels(units, phi="0.3", input=rule), 100_000, cap=20)
    chances = law(Levels("inf", phi="0.3", input=rule)).pmf(range(20))
    possible = np.flatnonzero(chances)
    assert sorted(sample.size.counts) == possible.tolist()
    observed = [*sample.size.counts.values(), sample.censored]
    expected = np.append(chances[possible], 1 - chances.sum()) * sample.avalanches
    assert chisquare(observed, expected).pvalue > LEVEL


def test_nothing_is_censored_without_a_cap_and_threads_change_nothing():
    one, two = (simulate(Levels(3, phi=1), 20_000, jobs=jobs) for jobs in (1, 2))
    assert one.censored == 0
    assert one.size.counts == two.size.counts


def test_inputs_are_rounded_up_exactly():
    counts = np.array([0, 100, 101, 10**12])
    assert rounded_up(counts, Fraction("0.07")).tolist() == [0, 7, 8, 7 * 10**10]
    above = Fraction("0.07") + Fraction(1, 10**30)
    assert rounded_up(counts, above).tolist() == [0, 8, 8, 7 * 10**10 + 1]
