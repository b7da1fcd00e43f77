import dataclasses
import json

import numpy as np
import pytest

from numerics.errors import InputError
from verify.claims.fit.recovery import recovers
from verify.cli import status_of
from verify.core.claim import Context
from verify.fitting.api import fit
from verify.fitting.power_law import PowerLaw


def draws(exponent, xmin, xmax, n):
    values = np.arange(xmin, xmax + 1.0)
    weights = values**-exponent
    return np.random.default_rng(0).choice(values, n, p=weights / weights.sum())


@pytest.mark.parametrize("exponent", [-1, 0.7, 1, 3.5])
def test_exponents_are_not_clamped(exponent):
    result = fit(draws(exponent, 1, 100, 50_000), xmin=1, xmax=100)
    assert abs(result.exponent - exponent) < 4 * result.stderr < 0.07


def test_xmax_enters_the_normalisation_and_the_error():
    sample = draws(1.25, 170, 1700, 55_000)
    result = fit(sample, xmin=170, xmax=1700)
    assert result.exponent == pytest.approx(1.25, abs=0.026)
    assert result.stderr == pytest.approx(0.0064, abs=0.0002)
    assert fit(sample, xmin=170).exponent > 1.9


def test_the_search_finds_where_the_law_begins():
    body = np.random.default_rng(1).integers(1, 20, 5000)
    result = fit(np.append(body, draws(2, 20, 10**5, 20_000)))
    assert 20 <= result.xmin < 60
    assert result.exponent == pytest.approx(2, abs=4 * result.stderr)


def test_the_bootstrap_rejects_another_law():
    sample = np.random.default_rng(0).geometric(0.1, 2000)
    assert fit(sample, xmin=1, bootstrap=49).p_value == 1 / 50


def test_a_table_of_counts_is_its_values():
    table, listed = fit({1: 30, 2: 9, 5: 2, 9: 0}), fit([1] * 30 + [2] * 9 + [5] * 2)
    assert (table.exponent, table.n) == (listed.exponent, 41)


def test_censored_values_truncate_the_law():
    sizes = np.random.default_rng(0).zipf(1.3, 20_000)
    table = {"size": np.minimum(sizes, 500), "censored": sizes >= 500}
    result = fit(table, xmin=1)
    assert (result.xmax, result.n) == (499, 20_000)
    assert result.exponent == pytest.approx(1.3, abs=4 * result.stderr)
    assert f"{(sizes >= 500).sum():,} censored values" in " ".join(result.notes)
    with pytest.raises(InputError, match="ends at 499 or below"):
        fit(table, xmax=500)


@pytest.mark.parametrize(
    ("values", "settings", "message"),
    [
        ([7, 7, 7], {}, "is 7 .* two distinct values"),
        ([0, 0], {}, "no positive value"),
        ([1, 2, -3], {}, "negative"),
        ([1, 2, 1e200], {}, r"1e\+200"),
        ([1, 2, 3], {"xmin": 9}, "no positive value in the window"),
        ([1, 2, 3], {"xmin": 0}, "xmin must be positive"),
        ([1, 2, 3], {"xmin": 3, "xmax": 2}, "below xmax"),
        ([1, 2, 3], {"bootstrap": -1}, "bootstrap must be"),
    ],
)
def test_refusals_name_the_cause(values, settings, message):
    with pytest.raises(InputError, match=message):
        fit(values, **settings)


@pytest.mark.parametrize(
    "values",
    [[1, 2], [0.1, 0.2, 0.7], [1000] * 50 + [1001], [1e-9, 1, 1e9, 1e30], [1, 2, 3, 10**15]],
)
def test_odd_samples_give_finite_results(values):
    result = fit(values, bootstrap=39)
    assert json.loads(json.dumps(result.to_json(), allow_nan=False))["n"] == len(values)


def test_the_result_is_frozen_and_shows_in_a_notebook():
    result = dataclasses.replace(fit(draws(1.5, 1, 1000, 500)), notes=("column <b>",))
    page = result._repr_html_()
    assert "<svg" in page and "log-normal" in page and "<b>" not in page
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.exponent = 1


def test_the_command_counts_zeros_aloud_and_writes_a_plot(tmp_path, capsys):
    file = tmp_path / "sizes.txt"
    np.savetxt(file, np.append(draws(1.5, 1, 1000, 2000), [0] * 12), fmt="%d")
    assert status_of(["fit", str(file), "--xmin", "1", "--json", "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr()
    result = json.loads(printed.out)
    assert "12 zeros" in printed.err
    assert [result[key] for key in ("xmin", "xmax", "n_tail", "p_value")] == [1, None, 2000, None]
    assert json.loads((tmp_path / "fit.json").read_text()) == result
    assert "<svg" in (tmp_path / "fit.svg").read_text()


def test_the_command_refuses_one_repeated_value(tmp_path, capsys):
    (file := tmp_path / "same.txt").write_text("7,7,7\n")
    assert status_of(["fit", str(file)]) == 2
    assert "two distinct values" in capsys.readouterr().err


def test_the_claim_refutes_the_error_of_the_untruncated_law(monkeypatch):
    monkeypatch.setattr(PowerLaw, "stderr", lambda law, n: (law.exponent - 1) / n**0.5)
    check = recovers(PowerLaw(1.25, 170, 1700), 55_000)
    _, scatter = check.run(Context("fit", "quick", 0, 1, 1e-5))
    assert scatter.verdict == "refuted"


def test_the_interval_widens_with_the_search_for_xmin():
    sample = np.random.default_rng(0).pareto(1.5, 2000) + 1
    given = fit(sample, xmin=1, bootstrap=399)
    plain = given.exponent + 1.96 * given.stderr * np.array([-1, 1])
    assert given.interval == pytest.approx(plain, abs=0.5 * given.stderr)
    searched = fit(sample, bootstrap=79)
    low, high = searched.interval
    assert low < 2.5 < high
    assert high - low > 1.2 * np.ptp(given.interval)
    assert searched.to_json()["interval"] == [low, high]
    assert f"{high:.3f}, with the search for xmin" in str(searched)


def test_too_few_replicates_give_no_interval_and_say_so():
    sample, steps = draws(2, 1, 100, 200), []
    few = fit(sample, xmin=1, bootstrap=38)
    assert few.interval is None
    assert "needs 39 replicates" in " ".join(few.notes)
    assert fit(sample, xmin=1, bootstrap=39, progress=steps.append).interval
    assert sum(steps) == 39


@pytest.mark.parametrize("overshoot", [1, 30])
def test_a_run_that_was_cut_off_without_marks_gets_a_note(overshoot):
    rng = np.random.default_rng(0)
    sizes = rng.zipf(1.5, 5000)
    cut = np.where(sizes < 100, sizes, 100 + rng.integers(overshoot, size=5000))
    assert "--xmax 99" in fit(cut).notes[-1]
    assert fit(cut, xmin=1, xmax=99).notes[1:] == fit(sizes, xmin=1).notes == ()
    assert fit(100 * rng.geometric(0.9, 2000), xmin=1).notes == ()
    assert fit(rng.poisson(20, 5000), xmin=1).notes == ()
