"""A proof about a symbol holds between the values that are tried."""

import pytest

import numerics
import verify
from verify.formulas import proof

pytestmark = pytest.mark.usefixtures("short_ladder", "uncompiled")

MODEL = """
DOMAIN = "{domain}"
def start(rng, p: float):
    return 1, 0
def step(rng, k, p):
    q = {peak} - (p - 0.4137)**2
    if k: return 0, 0
    {body}
"""
DRAW = "return 1, 1 + rng.binomial(1, q)"
CATCHING = "try: {}\n    except {}: return 0, 1"


@pytest.fixture
def model(write, monkeypatch):
    monkeypatch.setitem(proof.SECONDS, "quick", 60)

    def make(body, peak="1.000001", domain="0 <= p <= 1"):
        return verify.user_model(write(MODEL.format(body=body, peak=peak, domain=domain)))

    return make


def is_proved(model):
    judgement = verify.check_formula(model, "E[S] = 2", jobs=1)
    assert judgement.verdict == "agrees"
    return "Verdict: agrees, proved" in str(judgement)


def test_a_chance_that_touches_one_is_proved(model):
    assert is_proved(model(CATCHING.format(DRAW, "(IndexError, KeyError)"), peak="1"))


def test_a_chance_above_one_between_the_values_tried_is_a_fault(model):
    with pytest.raises(numerics.BrokenModel, match=r"line 7 .*p > 1.*at p=0\.4137\."):
        is_proved(model(DRAW))


def test_code_that_catches_an_invalid_draw_is_not_proved(model):
    """Its mean size is 1 within 0.001 of p = 0.4137."""
    assert not is_proved(model(CATCHING.format(DRAW, "ValueError")))


@pytest.mark.parametrize("caught", ["", "Exception", "(KeyError, ZeroDivisionError)"])
def test_no_symbol_goes_where_its_values_might_be_caught(model, caught):
    made = model(CATCHING.format("return rng.binomial(1, p * q / q), 1", caught))
    with pytest.raises(numerics.TooLarge, match=r"line 7 .*may depend on a symbol"):
        numerics.value(made(), "E[S]").exact()
    assert numerics.value(made(p=1), "E[S]").exact() == 2


@pytest.mark.parametrize(
    "draw", ["rng.choice(2, p=[q, 1 - q])", "rng.multinomial(1, [q, 1 - q])[0]"]
)
@pytest.mark.parametrize(
    ("domain", "is_broken"),
    [("0 <= p <= 0.4", False), ("p >= 0, p^2 <= 0.16", False), ("p >= 0, p^2 <= 0.171", True)],
)
def test_only_values_in_the_domain_count(model, draw, domain, is_broken):
    made = model(f"return {draw}, 1", domain=domain)()
    if is_broken:
        with pytest.raises(numerics.BrokenModel, match=r"at p=0\.4127"):
            made.try_out_symbols()
    else:
        assert made.try_out_symbols() is None


@pytest.mark.parametrize("chance", ["p - p", "p**0", "p / 10**400"])
def test_a_chance_may_be_constant_or_have_a_root_beyond_floats(model, chance):
    assert model(f"return rng.binomial(1, {chance}), 1")().try_out_symbols() is None


def test_a_symbol_named_after_a_keyword_has_its_range():
    def start(rng, lambda_: float):
        return 1 + (rng.random() < lambda_), 0

    made = verify.user_model(start, lambda rng, _, lambda_: (0, 0), domain="0 <= lambda <= 1")
    assert str(numerics.value(made(), "E[S]").exact()) == "lambda + 1"
