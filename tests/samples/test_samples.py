from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from numerics import EHEHomogeneous, EHERing, InputError, law, simulate
from verify import assert_agrees, check_samples

MODEL = EHEHomogeneous(30, "0.9")


def chain(model, avalanches, seed=0):
    blocks = model.simulator().chunk(np.random.default_rng(seed), avalanches)
    return np.concatenate([block.size for block in blocks])


@pytest.mark.parametrize("quantity", ["size", "mean-size"])
def test_right_wrong_and_short_samples(quantity):
    sizes = chain(MODEL, 100_000)
    assert_agrees(check_samples(MODEL, quantity, sizes))
    assert check_samples(MODEL, quantity, sizes, alpha="0.87").verdict == "refuted"
    assert check_samples(MODEL, quantity, sizes, tolerance="1e-4").verdict == "inconclusive"
    for length in (1, 7, 300):
        assert check_samples(MODEL, quantity, sizes[:length]).verdict == "inconclusive"


@pytest.mark.parametrize("u0", ["0.0028", "0.0002"])
def test_one_strongly_correlated_chain_raises_no_false_alarm(u0):
    model = EHEHomogeneous(100, "0.9", u0=u0)
    verdicts = {check_samples(model, "size", chain(model, 20_000, s)).verdict for s in range(15)}
    assert "refuted" not in verdicts


LONG_RING = EHERing(20_000, "0.99")


@pytest.fixture(scope="module")
def stray_run():
    mean = (1 - 0.99**2) ** 0.5 / (1 - 0.99)  # of an endless ring
    runs = (chain(LONG_RING, 30_000, seed) for seed in range(12))
    return max(runs, key=lambda run: abs(run.mean() - mean))


@pytest.mark.parametrize("quantity", ["size", "P(S>=n)"])
def test_a_run_that_never_leaves_its_first_potentials_raises_no_false_alarm(stray_run, quantity):
    result = check_samples(LONG_RING, quantity, stray_run)
    assert result.verdict != "refuted"
    assert "such runs of our simulator differ" in repr(result)


def test_a_sample_without_order_says_that_it_assumes_independence():
    draws = law(MODEL).to_scipy().rvs(20_000, random_state=np.random.default_rng(0))
    for sample in (Counter(draws.tolist()), np.sort(draws)):
        result = check_samples(MODEL, "size", sample)
        assert result
        assert "assumes independence" in result.evidence[0].summary


def test_a_drifting_sample_is_not_judged():
    sizes = np.concatenate([chain(MODEL.replace(alpha=a), 20_000) for a in ("0.5", "0.7", "0.9")])
    assert check_samples(MODEL, "size", sizes).verdict == "inconclusive"


@pytest.mark.parametrize("stray", [0, 31, 10**15])
def test_one_impossible_value_refutes(stray):
    result = check_samples(MODEL, "mean-size", [*chain(MODEL, 1000), stray])
    assert result.counterexample.parameters["size"] == str(stray)


@pytest.mark.parametrize("name", ["run.csv", "run.npz"])
def test_our_own_saved_runs_agree_with_their_censored_values(cli, name):
    simulate(EHERing(30, "0.9"), 50_000, cap=8, save=name)
    ran = cli(f"samples ehe-ring size {name} N=30 alpha=0.9 --json --out report")
    assert (ran.status, ran.json["verdict"]) == (0, "agrees")
    assert ran.json["evidence"][0]["censored"] > 0
    assert Path("report/junit.xml").exists()
    assert cli(f"samples ehe-ring mean-size {name} N=30 alpha=0.9").status == 3
    assert "counterexample" in cli(f"samples ehe-line size {name} N=30 alpha=0.8 --json").json


def test_a_quantity_that_no_sample_shows_is_refused():
    with pytest.raises(InputError, match="sizes or durations"):
        check_samples(MODEL, "volume", [1, 2])
