"""Samples of sizes and durations together, against statements."""

from collections import Counter

import numpy as np
import pytest

import verify
from numerics import Branching, EHEHomogeneous, InputError, Levels
from numerics.simulation.simulator import Block
from verify.samples.posed import Posed

LEVELS = Levels(8)
CRITICAL = Branching("inf", sigma=1, phi=0)
JOINT = "P(S=n,T=t)"


def run(model, avalanches=60_000, cap=None):
    rng = np.random.default_rng(0)
    size, duration, _ = Block.joined(list(model.simulator(cap).chunk(rng, avalanches)))
    return {"size": size, "duration": duration}


def checked(statement, columns, model=LEVELS, **options):
    return verify.check_samples(model, statement, columns, independent=True, **options)


@pytest.fixture(scope="module")
def true():
    return run(LEVELS)


@pytest.fixture(scope="module")
def mispaired(true):
    """Sizes 5 and 6 share out their durations, which spoils neither law, and no single pair."""
    size, duration = true["size"], true["duration"].copy()
    rows = np.flatnonzero(((size == 5) | (size == 6)) & (duration <= 5))
    duration[rows] = duration[np.roll(rows, 1)]
    return {"size": size, "duration": duration}


@pytest.fixture
def out_of_reach(monkeypatch):
    monkeypatch.setattr(Posed, "exact", lambda *arguments: None)


@pytest.mark.parametrize(
    "statement", [JOINT, "E[S|T=t]", "P(S>=n)", "P(S=n|S>0)", "Cov[S,T]", "E[T^2]"]
)
def test_a_true_sample_agrees_and_that_of_another_model_does_not(true, statement):
    found = checked(statement, true, tolerance=0.1)
    assert found.verdict == "agrees", found.evidence
    assert "reference_avalanches" not in found.evidence[0].details
    assert checked(statement, true, LEVELS.replace(M=11)).verdict == "refuted"


def test_wrong_pairs_show_in_the_joint_law_alone(mispaired):
    verdicts = [checked(name, mispaired).verdict for name in ("size", "duration", JOINT)]
    assert verdicts == ["agrees", "agrees", "refuted"]
    assert checked("P(T=t|S=n)", mispaired).verdict == "refuted"


@pytest.mark.parametrize("statement", [JOINT, "E[S|T=t]"])
def test_our_simulator_stands_in(true, statement, out_of_reach):
    found = checked(statement, true)
    assert found.verdict == "agrees"
    assert found.evidence[0].details["reference_avalanches"] == 240_000
    assert checked(statement, true, LEVELS.replace(M=11)).verdict == "refuted"


@pytest.mark.parametrize(("size", "duration"), [(2, 3), (3, 1), (4, 0)])
def test_one_impossible_pair_refutes(size, duration):
    model = EHEHomogeneous(6, "1/2") if duration else LEVELS
    columns = {"size": [1, 2, size], "duration": [1, 2, duration]}
    found = checked("E[S|T=t]", columns, model)
    assert found.verdict == "refuted"
    assert f"the size {size} with the duration {duration}" in found.evidence[0].summary


def test_a_histogram_of_pairs_gives_the_same_as_its_rows(true):
    pairs = Counter(zip(*(column.tolist() for column in true.values()), strict=True))
    one, other = (checked("E[S|T=t]", x, t=3).evidence[0].details for x in (true, pairs))
    assert one["mean"] == pytest.approx(other["mean"])
    assert one["stderr"] == pytest.approx(other["stderr"])


def test_what_has_no_value_gets_a_plain_answer(true):
    capped = run(CRITICAL, 3000, cap=50)
    with pytest.raises(InputError, match="no finite value"):
        checked("Var[S]", capped, CRITICAL, cap=50)
    for found, reason in (
        (checked("Var[S]", true, cap=5), "Censored avalanches hide"),
        (checked("E[S|T=t]", true, t=20), "probability zero"),
    ):
        assert (found.verdict, reason in found.evidence[0].summary) == ("inconclusive", True)


@pytest.mark.parametrize(
    ("header", "options", "status", "words"),
    [
        ("Duration,Size", "", 0, "The durations are column 'Duration'"),
        ("T,S", "", 0, "The durations are column 'T'"),
        ("t,size", "", 2, "--duration-column"),
        ("a,b", "", 2, "--size-column"),
        ("a,b", "--size-column 2 --duration-column a", 0, "The sizes are column 'b'"),
        ("a,b", "--size-column 2 --duration-column b", 2, "another of durations"),
        ("a,b", "--column b", 2, "needs two columns"),
    ],
)
def test_columns_are_named_and_never_guessed(cli, tmp_path, true, header, options, status, words):
    rows = np.column_stack([true["duration"], true["size"]])[:20_000]
    np.savetxt(tmp_path / "run.csv", rows, "%d", ",", header=header, comments="")
    ran = cli(f"samples levels E[S|T=t] run.csv N=8 t=2 --tolerance 0.2 {options}")
    assert (ran.status, words in " ".join((ran.out + ran.err).split())) == (status, True)


def test_a_statement_about_generations_says_what_the_file_lacks(true):
    with pytest.raises(InputError, match="firings in each generation"):
        checked("E[Z(2)]", true)


@pytest.mark.parametrize("name", ["run.csv", "run.npz"])
def test_a_saved_run_is_read_with_its_chains(cli, name):
    model = "N=6 alpha=1/2"
    assert cli(f"simulate ehe-homogeneous {model} --avalanches 5e4 --save {name}").status == 0
    ran = cli(f"samples ehe-homogeneous {JOINT} {name} {model}")
    assert (ran.status, "independent chains" in " ".join(ran.out.split())) == (0, True)


def test_durations_can_be_censored_by_a_cap_on_the_size():
    columns = run(CRITICAL, 20_000, cap=200)
    with pytest.raises(InputError, match="give --size-column"):
        checked("P(T>t)", columns, CRITICAL, cap=200)
    assert checked("P(T>t)", columns, CRITICAL, cap=200, size_column="size", t=3)


@pytest.mark.parametrize(
    ("statement", "name", "held"),
    [("P(T>t)", "size", "duration"), ("duration", "Sizes", "duration"), ("size", "dur", "size")],
)
def test_a_column_that_is_named_as_the_other_quantity_is_asked_about(true, statement, name, held):
    with pytest.raises(InputError, match=f"{held}s are needed.*--column"):
        checked(statement, {name: true[held]})
    assert checked(statement, {name: true[held]}, column=name)


def test_a_low_cap_beside_sizes_is_asked_about():
    columns = run(CRITICAL, 20_000, cap=5)
    assert columns["duration"].max() == 5
    with pytest.raises(InputError, match=r"--size-column.*--duration-column"):
        checked("P(T>t)", columns, CRITICAL, cap=5)
    assert checked("P(T>t)", columns, CRITICAL, cap=5, size_column="size", t=1)


def test_a_cap_is_a_duration_if_that_column_is_named(true):
    assert checked("duration", true, cap=3, duration_column="duration")


def test_a_length_may_be_a_size(true):
    assert checked("size", {"length": true["size"]})
