"""Samples whose exact law or mean is out of reach, and what an undecided sample is told."""

import re
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest

import numerics.family
from numerics import Branching, EHETorus, InputError, Levels, simulate
from numerics.errors import TooLarge
from numerics.family import Family
from numerics.model import Model, Role, parameter
from numerics.parameters import Real
from numerics.simulation.simulator import Block
from verify import assert_agrees, check_samples

TORUS = EHETorus(100, 1, "0.8")
LEVELS = Levels(2000, phi="0.2")


def run(model, avalanches, seed=1):
    blocks = model.simulator().chunk(np.random.default_rng(seed), avalanches)
    return Block._make(map(np.concatenate, zip(*blocks, strict=True)))


@dataclass(frozen=True)
class Coin(Model):
    """An outside model with geometric sizes, whose law is known for three of them."""

    name = "coin"
    p: Fraction = parameter(Real(0, 1, "()"), "chance to go on", role=Role.COUPLING)


class Head(dict):
    def get(self, size, default=None):
        if size > 3:
            raise TooLarge("three sizes at most")
        return self[size]


def truth(model, quantity):
    if quantity != "size":
        raise TooLarge("sizes only")
    return Head({n: (1 - model.p) * model.p ** (n - 1) for n in (1, 2, 3)})


@dataclass
class Tosses:
    model: Coin
    cap: int | None
    independent = True
    shortest_chunk = 1

    def prepare(self):
        pass

    def chunk(self, rng, avalanches):
        sizes = rng.geometric(1 - float(self.model.p), avalanches)
        yield Block(sizes, sizes, sizes >= (self.cap or np.inf))


@pytest.fixture
def coin(monkeypatch):
    def register(**parts):
        monkeypatch.setitem(numerics.family._registered, "coin", Family("coin", [Coin], **parts))
        return Coin("0.8")

    return register


def tosses(count, seed=0):
    return np.random.default_rng(seed).geometric(0.2, count)


def test_the_head_is_exact_and_the_rest_simulated(coin):
    model, sizes = coin(truth=truth, simulator=Tosses), tosses(20_000)
    result = check_samples(model, "size", sizes)
    assert_agrees(result)
    head, rest = result.evidence
    assert head.scope.tested["n"] == (1, 3)
    assert "our own simulator" in rest.summary
    assert repr(result).endswith(f"agrees, tested for p = 0.8, n = 1 to {sizes.max()}")
    clipped = check_samples(model, "size", np.minimum(sizes, 4))
    assert [item.verdict for item in clipped.evidence] == ["agrees", "refuted"]


def test_without_a_simulator_mass_past_the_head_is_not_agreed_to(coin):
    model, sizes = coin(truth=truth), np.minimum(tosses(20_000), 4)
    result = check_samples(model, "size", sizes)
    assert result.verdict == "inconclusive"
    assert "from 4 on were not tested" in repr(result)
    assert "no simulator" in repr(result)
    assert_agrees(check_samples(model, "size", sizes, cap=4))
    with pytest.raises(InputError, match="cannot be simulated"):
        check_samples(model, "mean-size", sizes)


@pytest.mark.parametrize(("quantity", "tolerance"), [("size", 0.05), ("mean-duration", 0.2)])
def test_a_large_torus_takes_samples(quantity, tolerance):
    values = getattr(run(TORUS, 20_000), quantity.removeprefix("mean-"))
    assert_agrees(check_samples(TORUS, quantity, values, tolerance=tolerance))
    clipped = check_samples(TORUS, quantity, np.minimum(values, 4))
    assert clipped.verdict == "refuted"
    assert "--cap 4" in clipped.notes[0]


def test_a_law_without_a_formula_is_simulated_and_an_infinite_mean_refused():
    model = Levels("inf", phi="0.2", input="ceil")
    result = check_samples(model, "duration", {1: 500, 2: 1})
    assert result.verdict == "refuted"
    assert "our own simulator" in result.evidence[0].summary
    with pytest.raises(InputError, match="infinite"):
        check_samples(model, "mean-duration", [1, 2])


def test_the_seed_matters_and_the_threads_do_not(cli):
    simulate(LEVELS, 10_000, save="run.csv")
    line = "samples levels duration run.csv N=2000 phi=0.2 --json"
    one, two, other = (
        cli(f"{line} {x}").json for x in ("--jobs 1", "--jobs 2", "--seed 1 --out r")
    )
    assert one["verdict"] == other["verdict"] == "agrees"
    assert one["evidence"] == two["evidence"] != other["evidence"]
    assert one["scope"]["tested"]["N"] == ["2000", "2000"]


def test_durations_of_a_run_that_was_cut_off_by_size_are_all_tested(tmp_path):
    model = Branching("inf", sigma="0.9")
    simulate(model, 20_000, cap=20, save=tmp_path / "run.npz")
    saved = dict(np.load(tmp_path / "run.npz"))
    longest = saved["duration"][saved["censored"] == 0].max()
    result = check_samples(model, "duration", tmp_path / "run.npz")
    assert_agrees(result)
    assert result.scope["tested"]["t"] == ["1", str(longest)]
    assert "hidden by the cap" in result.evidence[-1].summary
    assert check_samples(model, "duration", tmp_path / "run.npz", cap=20).scope == result.scope
    bare = {name: saved[name] for name in ("duration", "censored")}
    result = check_samples(model, "duration", bare)
    assert result.verdict == "inconclusive"
    assert "past the least censored value" in repr(result)


def test_a_mean_that_our_cap_hides_can_be_refuted_only(coin):
    model = coin(simulator=lambda model, cap: Tosses(model, 30))
    assert check_samples(model, "mean-size", tosses(50_000)).verdict == "inconclusive"
    assert check_samples(model, "mean-size", np.minimum(tosses(5000), 4)).verdict == "refuted"


@pytest.mark.parametrize("quantity", ["size", "mean-size"])
@pytest.mark.parametrize("exact", [True, False])
def test_the_avalanches_said_to_be_needed_decide_and_far_fewer_do_not(coin, quantity, exact):
    model = Branching("inf", sigma="0.5") if exact else coin(simulator=Tosses)

    def judged(count, seed):
        return check_samples(model, quantity, Counter(run(model, count, seed).size.tolist()))

    said = re.search(r"About ([\d,]+) avalanches would decide", repr(judged(500, 0)))
    needed = int(said[1].replace(",", ""))
    assert sum(bool(judged(needed, seed)) for seed in range(1, 6)) >= 3
    assert not any(judged(needed // 3, seed) for seed in range(1, 4))
