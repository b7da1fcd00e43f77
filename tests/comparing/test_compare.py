"""Two models are judged alike only if they are."""

import json
import shlex
from contextlib import suppress
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from numerics import InputError
from verify import check_models, user_model
from verify.formulas import simulation

MODELS = Path(__file__).parents[2] / "examples" / "models"
REED_FROST, LATTICE = MODELS / "reed_frost.py", MODELS / "ehe_lattice.py"


@pytest.fixture(autouse=True)
def short_simulations(steady_clock, monkeypatch):
    monkeypatch.setitem(simulation.FIRINGS, "quick", 300_000)


@cache
def contacts(most=99, continuous=False):
    """Reed–Frost, one unit at a time. At most so many active units count."""

    def start(rng, N: int, p: float):
        return 1, (N - 1, 1)

    def step(rng, state, N, p):
        resting, active = state
        fired = 0
        for _ in range(resting):
            draw = rng.beta(1, 1) if continuous else rng.random()
            fired += draw < 1 - (1 - p) ** min(active, most)
        return fired, (resting - fired, fired)

    return user_model(start, step, domain="N >= 1, 0 <= p <= 1", name="contacts")


def chain(going_on, firings=1):
    def start(rng):
        return 1, 0

    def step(rng, state):
        return firings * int(rng.random() < going_on), 0

    return user_model(start, step)


def test_a_plain_simulator_agrees_with_a_quick_one_exactly_and_by_simulation():
    result = check_models(REED_FROST, contacts(), "size", N=5, p="1/3", jobs=1)
    assert result.verdict == "agrees"
    assert [item.kind == "statistical" for item in result.evidence] == [False, True]
    assert not result.scope["proved"]
    assert result.scope["tested"]["N"] == ["5", "5"]


@pytest.mark.parametrize("quantity", ["size", "mean-duration", "E[S|T=t]"])
def test_a_fault_of_large_generations_is_refuted_at_the_first_size_that_has_one(quantity):
    result = check_models(contacts(most=2), REED_FROST, quantity, jobs=1)
    assert result.verdict == "refuted"
    assert result.counterexample.parameters["N"] == "5"


def test_a_lattice_that_forgets_its_self_weights_is_refuted_exactly(cli):
    Path("forgets.py").write_text(LATTICE.read_text().replace("(K if u", "(K + w if u"))
    ran = cli("compare forgets.py ehe-homogeneous", "P(S=n|S>0)", "alpha=N*w/K", "--json")
    found = json.loads(ran.out)
    example = found["counterexample"]
    assert (ran.status, found["evidence"][0]["kind"]) == (1, "exact")
    assert example["parameters"]["N"] == "2"
    printed = cli("", *shlex.split(example["command"])[1:], "--exact").out
    assert printed.split()[-1] == example["actual"] != example["claimed"]


def test_the_lattice_itself_has_the_abelian_law():
    pins = {"N": 3, "K": 10, "w": 2, "alpha": "N*w/K"}
    assert check_models(LATTICE, "ehe-homogeneous", "P(S=n|S>0)", jobs=1, **pins)


def test_values_that_only_one_model_can_take_are_compared():
    example = check_models(
        LATTICE, "ehe-homogeneous", "size", N=2, K=3, w=1, alpha="2/3"
    ).counterexample
    assert (example.parameters["n"], example.actual) == ("0", "0")


@pytest.mark.parametrize("order", [1, -1])
def test_an_infinite_or_undefined_value_differs_from_a_number(order):
    endless, halving, pairs = chain(1), chain(Fraction(1, 2)), chain(Fraction(1, 2), firings=2)
    example = check_models(*[endless, halving][::order], "mean-size").counterexample
    assert [example.claimed, example.actual][::order] == ["inf", "2"]
    example = check_models(*[pairs, halving][::order], "E[T|S=2]").counterexample
    assert [example.claimed, example.actual][::order] == ["undefined", "2"]


@pytest.mark.parametrize(("most", "verdict"), [(99, "agrees"), (2, "refuted")])
def test_continuous_draws_are_judged_by_simulation_alone(most, verdict):
    result = check_models(contacts(most, continuous=True), REED_FROST, "size", N=8, p="1/4", jobs=1)
    assert result.verdict == verdict
    assert {item.kind for item in result.evidence} == {"statistical"}
    assert any("simulation is the only evidence" in note for note in result.notes)


def test_avalanches_of_the_first_model_that_outgrow_every_rung_are_no_agreement():
    def start(rng, m: float):
        return 1, 0

    def step(rng, state, m):
        return 0, 0

    ending = user_model(start, step, domain="m >= 0")
    result = check_models(MODELS / "galton_watson_poisson.py", ending, "P(S<inf)", jobs=1)
    assert result.verdict == "inconclusive"


@pytest.mark.parametrize(("quantity", "letter"), [("E[z^S]", "z"), ("E[(S-m)^2]", "m")])
def test_a_real_letter_is_searched_beyond_one(quantity, letter):
    result = check_models("ehe-homogeneous", "ehe-no-self", quantity, N=3, assume=f"{letter} > 1")
    assert Fraction(result.counterexample.parameters[letter]) > 1


def test_a_trivial_case_alone_is_no_agreement():
    """Only at m=0 is this mean within exact reach, and there the two are equal."""
    watson = MODELS / "galton_watson_poisson.py"
    result = check_models(watson, "branching", "mean-size", m="1.1*sigma", N="inf", jobs=1)
    assert result.verdict == "refuted"


@pytest.mark.parametrize(
    ("quantity", "parameters", "message"),
    [
        ("size", {}, "only reed_frost has p"),
        ("size", {"q": 1}, "unknown .* parameter 'q'"),
        ("size", {"p": 2, "N": 3}, "p must be"),
        ("volume", {"p": 0}, "unknown reed_frost quantity"),
    ],
)
def test_bad_questions_are_refused(quantity, parameters, message):
    with pytest.raises(InputError, match=message):
        check_models(REED_FROST, "branching", quantity, **parameters)


def test_a_cut_off_shows_in_the_long_avalanches_of_a_large_model():
    def row(most):
        def start(rng, N: int):
            return 1, min(N, most) - 1

        def step(rng, left, N):
            return rng.binomial(min(left, 1), 0.5), left - 1

        return user_model(start, step)

    found = check_models(row(100), row(10**9), "duration").counterexample
    assert int(found.parameters["N"]) > 100 <= int(found.parameters["t"])


def test_the_simulated_cases_are_not_those_without_coupling(monkeypatch):
    chosen = []

    def climb(examination):
        chosen.extend(simulation._to_simulate(examination))
        raise InputError("that is all that is needed")

    monkeypatch.setattr("verify.comparing.ladder.climb", climb)
    with suppress(InputError):
        check_models(LATTICE, "ehe-homogeneous", "P(S=n | S>0)", alpha="N*w/K")
    assert [setting.values["w"] > 0 for setting in chosen] == [True, True]


def row(last):
    def start(rng):
        return 1, 1

    def step(rng, k):
        return k < last and rng.random() < 0.5, k + 1

    return user_model(start, step)


@pytest.mark.parametrize("asked", ["size", "P(T>=n)"])
def test_models_that_part_at_their_largest_avalanche_differ(asked):
    assert check_models(row(60), row(59), asked).counterexample.parameters["n"] in ("59", "60")
