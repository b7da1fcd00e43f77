"""Inputs that started no avalanche, and runs that were cut off."""

import re

import numpy as np
import pytest

from numerics import Branching, EHERing, InputError, Levels, law
from verify import check_samples

MODEL = EHERing(30, "0.9")
SIZES = law(MODEL).to_scipy().rvs(20_000, random_state=np.random.default_rng(0))
ZEROS = np.insert(SIZES, np.arange(0, 20_000, 20), 0)


@pytest.mark.parametrize(
    ("values", "options", "last"),
    [
        (ZEROS, "--set-zeros-aside", SIZES.max()),
        (np.minimum(SIZES, 9), "--cap 9", 8),
        (np.minimum(ZEROS, 9), "--set-zeros-aside --cap 9", 8),
    ],
)
def test_following_the_hint_removes_the_refutation(cli, values, options, last):
    np.savetxt("sizes.txt", values, "%d")
    line = "samples ehe-ring size sizes.txt N=30 alpha=0.9"
    refuted, followed = cli(line), cli(f"{line} {options}")
    assert (refuted.status, followed.status) == (1, 0)
    assert f"with {options} the sample is not refuted" in refuted.out
    assert followed.out.strip().endswith(f"n = 1 to {last}")
    assert ("Set aside 1,000 zeros" in followed.out) == ("zeros" in options)


@pytest.mark.parametrize("quantity", ["size", "mean-size"])
@pytest.mark.parametrize("values", [ZEROS, np.minimum(SIZES, 9), SIZES])
def test_no_hint_is_offered_that_would_not_help(quantity, values):
    result = check_samples(MODEL, quantity, values, alpha="0.95")
    assert (result.verdict, result.notes) == ("refuted", ())


def test_a_cap_hides_a_mean():
    clipped = np.minimum(SIZES, 9)
    assert "--cap 9" in check_samples(MODEL, "mean-size", clipped).notes[0]
    assert check_samples(MODEL, "mean-size", clipped, cap=9).verdict == "inconclusive"


def test_values_above_the_cap_are_censored_in_a_histogram_too():
    counts = dict(zip(*(x.tolist() for x in np.unique(ZEROS, return_counts=True)), strict=True))
    result = check_samples(MODEL, "size", counts, cap=5, set_zeros_aside=True)
    assert result
    assert result.evidence[0].details["censored"] == (SIZES >= 5).sum()


def test_a_cap_does_not_excuse_an_impossible_value():
    result = check_samples(MODEL, "size", [*SIZES, 40], cap=40)
    assert result.counterexample.parameters["size"] == "40"


@pytest.mark.parametrize(
    ("model", "values", "options", "message"),
    [
        (MODEL, [1, 2], {"cap": 1}, "censors every avalanche"),
        (MODEL, [1, 2], {"cap": "2.5"}, "cap"),
        (MODEL, [1, 2], {"seed": -1}, "seed"),
        (MODEL, [0, 0], {"set_zeros_aside": True}, "no avalanche"),
        (Levels(10), [0, 1], {"set_zeros_aside": True}, "has avalanches of size 0"),
    ],
)
def test_bad_options_are_refused(model, values, options, message):
    with pytest.raises(InputError, match=message):
        check_samples(model, "size", values, **options)


BOREL = Branching(N="inf", sigma="0.9", phi=0)
BOREL_SIZES = 1 + np.random.default_rng(0).choice(
    5000, 50_000, p=law(BOREL).pmf(np.arange(1, 5001))
)


@pytest.mark.parametrize("independent", [True, False])
def test_a_run_that_is_clipped_within_the_last_bin_is_refuted(independent):
    cap = np.sort(BOREL_SIZES)[-25]
    found = check_samples(BOREL, "size", np.minimum(BOREL_SIZES, cap), independent=independent)
    assert found.counterexample.parameters["size"] == str(cap)
    assert f"with --cap {cap} the sample is not refuted" in found.notes[0]


def test_one_overflow_far_past_the_tabulated_law_is_refuted():
    found = check_samples(BOREL, "size", np.append(BOREL_SIZES, 2**31 - 1))
    assert found.counterexample.parameters["size"] == str(2**31 - 1)


CRITICAL = Branching(N="inf", sigma=1, phi=0)


def generations(sigma=1, most_size=np.inf, most_duration=np.inf):
    """As people write it: a run stops after the whole generation that reaches its limit."""
    rng = np.random.default_rng(0)
    active, size, duration = np.ones((3, 20_000), int)
    while active.any():
        active = rng.poisson(sigma * active) * (size < most_size) * (duration < most_duration)
        size, duration = size + active, duration + (active > 0)
    return {"size": size, "duration": duration}


@pytest.mark.parametrize(
    ("quantity", "limit", "options"),
    [
        ("size", {"most_size": 30}, "--cap 30"),
        ("P(S>=n)", {"most_size": 30}, "--cap 30"),
        ("duration", {"most_size": 30}, "--cap 30 --size-column size"),
        ("duration", {"most_duration": 9}, "--cap 9 --duration-column duration"),
    ],
)
def test_the_hint_finds_which_count_was_capped_and_where(cli, quantity, limit, options):
    rows = np.column_stack([*generations(**limit).values()])
    np.savetxt("run.txt", rows, "%d", header="S T")
    line = f"samples branching {quantity} run.txt N=inf sigma=1 phi=0"
    assert f"with {options} the sample is not refuted" in cli(line).out
    assert cli(f"{line} {options}").status in (0, 3)


def test_durations_that_a_cap_on_the_size_hides_lead_to_the_rest():
    run = generations(most_size=30)
    found = check_samples(CRITICAL, "duration", run, column="2", cap=30, size_column="size")
    cap = re.search(r"--cap (\d+) --duration-column", found.notes[-1])[1]
    assert int(cap) == run["duration"][run["size"] >= 30].min()
    assert check_samples(CRITICAL, "duration", run, cap=cap, duration_column="duration")


@pytest.mark.parametrize(("sigma", "hinted"), [(1, True), (0.8, False)])
def test_durations_alone_get_a_hint_if_only_their_tail_is_wrong(sigma, hinted):
    found = check_samples(CRITICAL, "duration", iter(generations(sigma, 30)["duration"]))
    assert found.verdict == "refuted"
    assert ("--size-column" in "".join(found.notes)) == hinted


def test_a_statement_gets_the_hint_on_zeros():
    assert "with --set-zeros-aside" in check_samples(MODEL, "P(S>=n)", ZEROS, n=2).notes[0]
