"""At fixed whole parameters, a formula about a user's model can be proved for all real ones."""

import pytest

from numerics import InputError
from verify import check_formula, user_model
from verify.formulas import simulation
from verify.formulas.simulation import _to_simulate


def start(rng, N: int, p: float):
    return 1, N - 1


def step(rng, left, N, p):
    return (1, left - 1) if left and rng.random() < p else (0, left)


def step_on_the_spot(rng, left, N, p):
    return int(rng.random() < p), left


ROW = user_model(start, step, domain="N >= 1, 0 <= p <= 1")
LOOP = user_model(start, step_on_the_spot, domain="N >= 1, 0 <= p <= 1")


@pytest.fixture(autouse=True)
def no_simulation(monkeypatch):
    monkeypatch.setattr(simulation, "_to_simulate", lambda examination: [])


@pytest.mark.parametrize(
    ("statement", "assume"),
    [("E[S] = (1 - p^N)/(1 - p)", ()), ("P(S=n) = (1 - p) p^(n - 1)", "n < N")],
)
def test_a_bounded_model_is_proved_for_every_chance(statement, assume):
    result = check_formula(ROW, statement, N=5, assume=assume)
    assert (result.verdict, result.scope["proved"]) == ("agrees", True)


def test_a_term_too_small_for_any_case_tried_is_not_proved():
    result = check_formula(ROW, "E[S] = 1 + p + exp(-10^6 - p)", N=2)
    assert not result.scope["proved"]


def test_a_cycle_is_not_proved_since_a_chance_may_vanish():
    """As a rational function the chance of ending is 1, but at p=1 it is 0."""
    assert check_formula(LOOP, "P(S<inf) = 1", N=1).counterexample.parameters["p"] == "1"
    result = check_formula(LOOP, "P(S<inf) = 1", N=1, assume="p < 1")
    assert (result.verdict, result.scope["proved"]) == ("agrees", False)


def test_zeros_past_the_last_size_do_not_widen_the_scope():
    result = check_formula(ROW, "P(S>=n) = p^(n - 1)", assume="N <= 4")
    assert result.scope["tested"]["n"] == ["1", "4"]
    assert any("does not hold past them" in note for note in result.notes)


def test_a_range_with_an_upper_end_is_claimed_past_the_models_last_size():
    def start_short(rng, N: int, p: float):
        return 1, min(N, 3) - 1

    short = user_model(start_short, step, domain="N >= 1, 0 <= p <= 1")
    asked = {"N": 5, "assume": "n <= N"}
    found = check_formula(short, "P(S>=n) = p^(n - 1)", **asked).counterexample
    assert (found.parameters["n"], found.actual) == ("4", "0")
    assert check_formula(ROW, "P(S>=n) = p^(n - 1)", **asked).scope["proved"]


@pytest.mark.parametrize(("n", "verdict"), [(2, "agrees"), (5, "refuted")])
def test_a_pinned_letter_may_stand_in_the_formula(n, verdict):
    assert check_formula(ROW, "P(S>=n) = p^(n - 1)", N=3, n=n).verdict == verdict


def test_a_hint_does_not_contradict_a_tiny_difference():
    def start_wrapped(rng, p: float):
        size = rng.geometric(1 - p)
        return size if size < 300 else 1, 0

    wrapped = user_model(start_wrapped, lambda rng, state, p: (0, 0), domain="0 <= p < 1")
    result = check_formula(wrapped, "P(S=n) = (1 - p) p^(n - 1)", p="2/7")
    assert result.counterexample.parameters["n"] == "1"
    assert "only at n=0" not in str(result)


def coin(chance, domain=None):
    def start_once(rng, h: float):
        return 1 + int(rng.binomial(1, chance(h))), 0

    return user_model(start_once, lambda rng, state, h: (0, 0), domain=domain)


def test_a_proof_gives_no_sign_to_a_parameter_without_a_lower_end():
    model = coin(lambda h: (1 + h) / 2)
    assert check_formula(model, "E[S] = (3 + h)/2").scope["proved"]
    assert not check_formula(model, "E[S] = (3 + Abs(h))/2").scope["proved"]
    assert check_formula(model, "E[S] = (3 + Abs(h))/2", assume="h >= 0").scope["proved"]


@pytest.mark.parametrize("assume", ["-1 <= h <= 1", "h < 0"])
def test_an_assumption_takes_the_search_below_zero(assume):
    found = check_formula(coin(lambda h: abs(h) / 2), "E[S] = 1 + h/2", assume=assume)
    assert found.counterexample.parameters["h"].startswith("-")


@pytest.mark.parametrize("domain", ["-70 <= h <= -50", "-70 < h < -50"])
def test_the_search_spans_a_wide_domain(domain):
    saturating = coin(lambda h: min((h + 70) / 15, 1), domain)
    assert check_formula(saturating, "E[S] = 1 + (h + 70)/15").verdict == "refuted"


@pytest.fixture
def simulated(monkeypatch):
    """The values of h at which a simulation would run."""
    values = []

    def trial(search, setting, context):
        values.append(float(setting.values["h"]))
        raise InputError("it is only noted")

    monkeypatch.setattr(simulation, "_to_simulate", _to_simulate)
    monkeypatch.setattr(simulation, "_trial", trial)
    return values


def test_a_value_that_floats_round_onto_an_excluded_edge_is_not_simulated(simulated):
    check_formula(coin(lambda h: h if h < 1 else 0, "0 <= h <= 1"), "E[S] = 1 + h", assume="h < 1")
    assert max(simulated) < 1


def test_a_wide_domain_is_simulated_at_its_top_where_nothing_else_reaches(simulated):
    def start_noisy(rng, h: float):
        return 1 + int(rng.beta(1, 1) < h / 100), 0

    model = user_model(start_noisy, lambda rng, state, h: (0, 0), domain="0 <= h <= 100")
    check_formula(model, "E[S] = 1 + h/100")
    assert max(simulated) == 100
