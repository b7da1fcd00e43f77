"""Chunks of EHE avalanches: how they start, how long they run, and what is refused."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from scipy.stats import ks_2samp

from numerics.ehe.dynamics.chain import ChainSimulator
from numerics.ehe.dynamics.network import finish
from numerics.ehe.models import (
    EHEHomogeneous,
    EHELine,
    EHENoSelf,
    EHERing,
    EHETorus,
    EHETwoSubnets,
)
from numerics.errors import TooLarge

FAMILIES = [
    EHEHomogeneous(5, "0.8"),
    EHENoSelf(5, "0.8"),
    EHETwoSubnets(3, "0.5", "0.3"),
    EHERing(5, "0.8"),
    EHELine(5, "0.8"),
    EHETorus(3, 1, "0.8"),
]
each_family = pytest.mark.parametrize("model", FAMILIES, ids=str)


def run(simulator, seed, avalanches):
    blocks = list(simulator.chunk(np.random.default_rng(seed), avalanches))
    return [np.concatenate(column) for column in zip(*blocks, strict=True)]


def least_p_value(first, second):
    """Compare two samples of states by one potential, the extremes and the total."""
    features = [
        [states[:, 0], states.min(axis=1), states.max(axis=1), states.sum(axis=1)]
        for states in (np.array(first, float), np.array(second, float))
    ]
    return min(ks_2samp(a, b).pvalue for a, b in zip(*features, strict=True))


def starts(simulator, rng, count):
    return [finish(simulator._start(rng)).potentials() for _ in range(count)]


def after_inputs(network, rng, potentials):
    state, inputs = network.state(potentials), network.draw_inputs(rng, 300)
    assert state.drive(inputs, *np.empty((2, 300), np.int64))[0] == 300
    return state.potentials()


@each_family
def test_the_dynamics_keeps_the_law_of_start_states(model):
    simulator, rng = model.simulator(), np.random.default_rng(1)
    before = starts(simulator, rng, 2000)
    after = [after_inputs(simulator.network, rng, u) for u in starts(simulator, rng, 2000)]
    assert least_p_value(before, after) > 1e-5

    # The control: potentials uniform on the cube are not stationary.
    cube = (rng.random((2000, model.units)) * float(np.max(before))).astype(np.uint64)
    assert least_p_value(cube, [after_inputs(simulator.network, rng, u) for u in cube]) < 1e-10


@each_family
def test_the_run_in_from_rest_reaches_the_stationary_law(model):
    rng = np.random.default_rng(2)
    stationary = starts(model.simulator(), rng, 1000)
    assert least_p_value(stationary, starts(model.simulator(from_rest=True), rng, 1000)) > 1e-5

    hasty = ChainSimulator(model.simulator().network, run_in=5)
    assert least_p_value(stationary, starts(hasty, rng, 1000)) < 1e-10


def test_very_short_chains_are_unbiased():
    """Two units with weights 2/5: sizes 1 and 2 have probabilities 1/3 and 2/3."""
    simulator = EHEHomogeneous(2, "0.8").simulator()
    chains = [run(simulator, seed, 1)[0] for seed in range(5000)]
    excess = np.array([np.sum(sizes == 2) - 2 / 3 * len(sizes) for sizes in chains])
    assert abs(excess.mean()) < 4.5 * excess.std() / np.sqrt(len(excess))


@pytest.mark.parametrize(
    "model",
    [*FAMILIES, EHEHomogeneous(1, 0), EHEHomogeneous(50, "0.999"), EHERing(9, "0.5", u0="0.001")],
    ids=str,
)
def test_a_chunk_has_about_the_length_asked_for(model):
    size, duration, censored = run(model.simulator(), 3, 10_000)
    assert len(size) == pytest.approx(10_000, rel=0.1)
    assert ((duration >= 1) & (duration <= size) & (size <= model.units)).all()
    assert not censored.any()


@each_family
def test_chunks_depend_on_the_stream_alone(model):
    prepared, lazy = model.simulator(), model.simulator()
    prepared.prepare()
    expected = [run(prepared, seed, 5000) for seed in range(4)]
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_equal(list(pool.map(lambda s: run(lazy, s, 5000), range(4))), expected)
    np.testing.assert_equal(run(pickle.loads(pickle.dumps(lazy)), 0, 5000), expected[0])
    assert expected[0][0].tolist() != expected[1][0].tolist()


@each_family
def test_a_cap_marks_avalanches_without_changing_the_chain(model):
    size, duration, censored = run(model.simulator(cap=3), 4, 1000)
    np.testing.assert_equal([size, duration], run(model.simulator(), 4, 1000)[:2])
    assert censored.tolist() == (size >= 3).tolist()


def first_blocks(simulator, count):
    simulator.prepare()
    blocks = islice(simulator.chunk(np.random.default_rng(5), 10**12), count)
    return [len(block.size) for block in blocks]


def test_blocks_are_bounded():
    assert 0 < max(first_blocks(EHEHomogeneous(3, 0).simulator(), 5)) <= 2**17
    assert max(first_blocks(EHEHomogeneous(3, "0.5", u0="1e-8").simulator(), 8)) <= 3


def test_a_long_start_yields_empty_blocks():
    assert first_blocks(EHERing(2000, "0.9999").simulator(), 3) == [0, 0, 0]
    assert first_blocks(EHEHomogeneous(1000, "0.99").simulator(from_rest=True), 50) == [0] * 50


def test_rounding_cannot_make_a_unit_fire_twice():
    u0 = Fraction(1, 10) - Fraction(1, 10**40)
    for model in FAMILIES:
        tight = model.replace(alpha=model.alpha + Fraction(1, 10), u0=u0)
        assert run(tight.simulator(from_rest=True), 6, 10_000)[0].max() <= model.units


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (EHEHomogeneous(10**12, "0.5"), "units"),
        (EHETorus(10**6, 1, "0.5"), "units"),
        (EHETorus(1001, 500, "0.5"), "connections"),
        (EHEHomogeneous(10, 1 - Fraction(1, 10**15)), "too close to 1"),
        (EHERing(10, 1 - Fraction(1, 10**400)), "too close to 1"),
        (EHERing(10**7, "0.999999"), "stationary state"),
        (EHETwoSubnets(10**6, "0.5", "0.499999998"), "stationary state"),
        (EHELine(10, "0.5", u0="1e-12"), "u0 must be at least"),
        (EHELine(10, "0.5", u0="1e-400"), "u0 must be at least"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_hopeless_jobs_are_refused(model, message):
    with pytest.raises(TooLarge, match=message):
        model.simulator()


def test_a_hopeless_run_in_is_refused():
    with pytest.raises(TooLarge, match="from rest"):
        EHEHomogeneous(10**6, "0.999").simulator(from_rest=True)
