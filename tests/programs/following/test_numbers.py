"""A law is exact where the mathematics is, enclosed where it is not, and never guessed."""

from fractions import Fraction

import pytest
from flint import arb
from gmpy2 import mpq

from numerics.errors import TooLarge
from numerics.precision import working
from numerics.programs.following.chain import ProgramChain
from numerics.programs.program import ModelFault, OnlySimulation, Program
from numerics.rational_functions import RationalFunction

TOP = """
import operator
from collections import namedtuple
from dataclasses import dataclass
from fractions import Fraction
from math import exp, sqrt
from scipy.special import comb, expit
THIRD = 1 / 3
LEAK, GAIN = 0.1, 2 * THIRD
WEIGHTS = np.array([[0, 0.2], [THIRD, 0]])
TABLE = {"a": [0.25, 0.1]}
DECAY = math.exp(-1)
NEARLY_ONE = 1 - math.exp(-50)
CHANGED = 0.5
CHANGED /= 3
Pair = namedtuple("Pair", "x y")
def share(k, of=0.7): return k / (k + of)
@functools.lru_cache(maxsize=None)
def escape(p, k): return (1 - p) ** k
def scaled(factor): return lambda x: factor * x
halved = scaled(1 / 3)
@dataclass
class Settings:
    units: int = 7
    @property
    def each(self): return 1 / self.units
    def of(self, k): return k / self.units
SETTINGS = Settings()
"""
P = RationalFunction.symbols(["p"])["p"]


def chance_of_one(step):
    return sum(move.chance for move in step.moves if move.firings == 1)


def bernoulli(chance):
    return f"return rng.binomial(1, {chance}), 0"


@pytest.mark.parametrize(
    ("chance", "value"),
    [
        ("1 - (1 - p) ** state", "657/1000"),
        ("1 / state", "1/3"),
        ("1 / 3", "1/3"),
        ("0.1 + 0.2", "3/10"),
        ("state ** -2", "1/9"),
        ("pow(state, -1)", "1/3"),
        ("math.pow(p, 2)", "9/100"),
        ("float(state) / 7", "3/7"),
        ("np.float64(state) / np.int64(7)", "3/7"),
        ("len([0]) / len([0, 0, 0])", "1/3"),
        ("operator.truediv(1, state)", "1/3"),
        ("sqrt(p * p)", "3/10"),
        ("exp(0) / 3", "1/3"),
        ("min(1, 4 * p) / 2", "1/2"),
        ("max(0.0, 0.1 + 0.2 - p) + 0.5", "1/2"),
        ("np.clip(state * p, 0, 0.8)", "4/5"),
        ("np.minimum(np.arange(5) * p, 1).mean()", "14/25"),
        ("np.mean([1, 0, 0])", "1/3"),
        ("np.array([1, 0, 0]).mean()", "1/3"),
        ("np.array([1, 2]).astype(float)[0] / 3", "1/3"),
        ("1 - np.prod(1 - p * np.ones(2))", "51/100"),
        ("np.where(np.arange(4) > 0, 1 / np.arange(4), 0)[3]", "1/3"),
        ("np.linspace(0, 1, 4)[1]", "1/3"),
        ("abs(p - 1)", "7/10"),
        ("min(p, math.inf)", "3/10"),
        ("float('0.25')", "1/4"),
        ("2 % p", "1/5"),
        ("1 / (2 // p)", "1/6"),
        ("{p: 0.5}[0.3]", "1/2"),
        ("(7 * p) % 1", "1/10"),
        ("(7 * p) // 1 / 3", "2/3"),
        ("round(p / 7, 2)", "1/25"),
        ("round(2.5) / 3", "2/3"),
        ("np.round(2.5) / np.ceil(2.5)", "2/3"),
        ("int(-7 * p) / -3", "2/3"),
        ("int(math.sqrt(10)) / 7", "3/7"),
        ("p if isinstance(p, float) and np.isscalar(p) else 1", "3/10"),
        ("p if p == 0.3 else 1", "3/10"),
        ("Fraction(1, 3) * p", "1/10"),
        ("LEAK + GAIN", "23/30"),
        ("(WEIGHTS @ np.array([1, 1])).sum()", "8/15"),
        ("TABLE['a'][1]", "1/10"),
        ("Pair(p, 1).x", "3/10"),
        ("share(state)", "30/37"),
        ("escape(p, 2)", "49/100"),
        ("SETTINGS.each + SETTINGS.of(2)", "3/7"),
    ],
)
def test_exact_mathematics_stays_exact(followed, chance, value):
    found = chance_of_one(followed(bernoulli(chance), TOP))
    assert type(found) is mpq and found == mpq(value)


@pytest.mark.parametrize(
    ("chance", "value", "error"),
    [
        ("exp(-p)", lambda: (-arb(3) / 10).exp(), 1e-35),
        ("1 - np.exp(-np.array([1e-20]))[0]", lambda: -(-arb("1e-20")).expm1(), 1e-35),
        ("p ** 0.5", lambda: (arb(3) / 10).sqrt(), 1e-35),
        ("math.tanh(1) / math.pi", lambda: arb(1).tanh() / arb.pi(), 1e-35),
        ("math.log(2, 10)", lambda: arb(2).log() / arb(10).log(), 1e-35),
        ("DECAY", lambda: arb(-1).exp(), 1e-35),
        ("NEARLY_ONE", lambda: 1 - arb(-50).exp(), 1e-35),
        ("CHANGED", lambda: arb(1) / 6, 1e-14),
        ("halved(1)", lambda: arb(1) / 3, 1e-14),
        ("0.3333333333333333", lambda: arb(1) / 3, 1e-14),
        ("np.std([0, 1])", lambda: arb(1) / 2, 1e-14),
        ("1 / comb(3, 1)", lambda: arb(1) / 3, 1e-14),
        ("np.float32(1) / 3", lambda: arb(1) / 3, 1e-5),
    ],
)
def test_floats_and_exp_give_balls_and_never_an_exact_law(followed, chance, value, error):
    with pytest.raises(TooLarge, match="float or is not rational") as refusal:
        followed(bernoulli(chance), TOP)
    assert not isinstance(refusal.value, OnlySimulation)
    with working(60):
        found = chance_of_one(followed(bernoulli(chance), TOP, digits=30))
        assert found.contains(value()) and found.rad() < error


@pytest.mark.parametrize(
    "body",
    [
        "return int(0.29 * 100), 0",
        "return int(0.1 + 0.2 == p), 0",
        "return int(sum([0.1] * 7) + 0.1 + 0.1 + 0.1 - 0.9 >= 0.1), 0",
        "return p // 0.1, 0",
        "return math.ceil(0.07 * 100), 0",
        "return 1, round(2.675, 2)",
    ],
)
def test_a_result_that_rounding_decides_is_refused(followed, body):
    with pytest.raises(TooLarge, match=r"line 3 .*rounding decides"):
        followed(body, digits=20)


def test_overlapping_balls_are_not_compared(followed):
    with pytest.raises(TooLarge, match="too close"):
        followed("return int(math.exp(math.log(2)) < 2), 0", digits=20)


@pytest.mark.parametrize(
    "body",
    [
        bernoulli("expit(p)"),
        bernoulli("math.hypot(p, p)"),
        bernoulli("p if type(p) is float else 1"),
        "try:\n    q = math.hypot(p, p)\nexcept:\n    q = 0\nreturn rng.binomial(1, q), 0",
        "try:\n    k = p.hex()\nexcept Exception:\n    return 0, 0\nreturn 1, 0",
        "try:\n    rng.normal()\nfinally:\n    return 1, 0",
        "x = np.ones(2, dtype=int)\nreturn (x[0] > 0) + (x[1] > 0), 0",
        "return int(SETTINGS == 1), 0",
        "return Settings().units, 0",
        "return escape(p, [1]), 0",
        "return rng.zipf(2), 0",
        "class Cell:\n    pass\nreturn 0, 0",
        "return int(bool(~(np.array([p])[0] < 1))), 0",
    ],
)
def test_what_exact_numbers_cannot_do_never_picks_another_branch(followed, body):
    with pytest.raises(OnlySimulation):
        followed(body, TOP, digits=20)


def test_a_failed_lookup_may_be_caught(followed):
    body = "try:\n    return [1][rng.integers(3)], 0\nexcept IndexError:\n    return 0, 0"
    assert chance_of_one(followed(body)) == mpq(1, 3)


@pytest.mark.parametrize(
    "store",
    ["x[0] = on; x[1] = on", "x[0], x[1] = on, on", "x[:] = [on, on]", "x.fill(on)", "x += on"],
)
def test_truth_values_in_an_array_of_floats_add_up(followed, store):
    step = followed(f"x = np.zeros(2); on = rng.integers(2) > 0; {store}; return x.sum(), 0")
    assert {move.firings for move in step.moves} == {0, 2}


def test_a_mask_and_an_index_are_different_states(written):
    body = "if state == 3:\n    return 1, (True, False) if rng.integers(2) else (1, 0)\n"
    program = written(body + "return len(np.ones(2)[np.array(state)]), 0")
    chain = ProgramChain(program, {"p": 0}, None)
    later = [chain.step(move.state, None) for move in chain.step(3, None).moves]
    assert sorted(step.moves[0].firings for step in later) == [1, 2]


def test_a_real_state_stays_exact_and_remembers_that_it_was_rounded(written):
    program = written("v = state + 0.1\nreturn int(v <= 3.4), v")
    chain = ProgramChain(program, {"p": 0}, None)
    state = 3
    for _ in range(3):
        [(firings, state, _)] = chain.step(state, None).moves
        assert firings == 1
    assert state.value == mpq(33, 10)
    with pytest.raises(TooLarge, match="rounding decides"):
        chain.step(state, None)


@pytest.mark.parametrize(
    ("body", "value"),
    [
        (bernoulli("1 - (1 - p) ** state"), 1 - (1 - P) ** 3),
        (bernoulli("1 / (1 + p)"), (1 + P) ** -1),
        (bernoulli("min(p, 1.0) / state"), P / 3),
        ("return int(rng.random() < 1 - (1 - p) ** state), 0", 1 - (1 - P) ** 3),
        ("u = rng.random()\nreturn (u < p) + (u < p * p), 0", P - P * P),
        ("return rng.choice(3, p=[p / 2, p / 2, 1 - p]), 0", P / 2),
        ("return rng.multinomial(2, [p / 2, p / 2, 1 - p])[1], 0", P * (1 - P / 2)),
        ("return min(2, rng.geometric(p)), 0", P),
        ("return int(p < 2), 0", P**0),
    ],
)
def test_a_symbol_gives_a_rational_function(followed, body, value):
    assert value == chance_of_one(followed(body, p=P, ranges={"p": (0, 1)}))


@pytest.mark.parametrize(
    "body",
    [
        "return int(rng.random() < 2 * p), 0",
        "return int(p > 0), 0",
        "return int(p == 1), 0",
        "return int(p * (1 - p) < 0.25), 0",
        "return int(3 * p), 0",
        bernoulli("min(1, 2 * p)"),
        bernoulli("math.exp(-p)"),
        bernoulli("0.5 ** p"),
        "return rng.choice(2, p=[p, 0.5]), 0",
    ],
)
def test_what_depends_on_a_symbol_is_refused(followed, body):
    with pytest.raises(TooLarge, match="symbol"):
        followed(body, p=P, ranges={"p": (0, 1)})


def test_a_function_without_source_is_exact_only_without_floats():
    def step_of(chance):
        names = {}
        exec(f"def step(rng, state, p):\n    {bernoulli(chance)}", names)
        return Program(names["step"], names["step"])

    values = {"p": Fraction(1, 2)}
    exact = ProgramChain(step_of("1 - (1 - p) ** state"), values, None).step(3, None)
    assert chance_of_one(exact) == mpq(7, 8)
    with pytest.raises(TooLarge, match="float"):
        ProgramChain(step_of("1 / state"), values, None).step(3, None)


def test_a_loop_without_source_is_followed_and_stopped(followed, monkeypatch):
    monkeypatch.setattr("numerics.programs.following.paths.MOST_ROUNDS", 10_000)
    top = r"exec('def down(k):\n while k: k -= 1\n return 1')"
    assert chance_of_one(followed("return down(3), 0", top)) == 1
    with pytest.raises(ModelFault, match="a loop has not ended"):
        followed("return down(-1), 0", top)


def test_a_file_that_changed_after_loading_is_not_believed(written):
    program = written(bernoulli("p / 2"))
    with open(program.step.__code__.co_filename, "r+") as file:
        text = file.read()
        file.seek(0)
        file.write(text.replace("p / 2", "p / 4"))
    step = ProgramChain(program, {"p": Fraction(1)}, None).step(3, None)
    assert chance_of_one(step) == mpq(1, 2)


def test_helpers_in_other_modules_and_compiled_ones_are_followed(followed, tmp_path, monkeypatch):
    (tmp_path / "rates_of_mine.py").write_text(
        "import numba\nLEAK = 0.1\n@numba.njit\ndef rate(k):\n    return LEAK / k\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    body = "import rates_of_mine as rates\n" + bernoulli("rate(state) + rates.LEAK")
    assert chance_of_one(followed(body, "from rates_of_mine import rate")) == mpq(2, 15)
