"""Each kernel against the plain reference, avalanche by avalanche."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.stats import chisquare

from numerics.ehe.dynamics import reference
from numerics.ehe.dynamics.all_to_all import AllToAll
from numerics.ehe.dynamics.inputs import _expand, uniform_inputs
from numerics.ehe.dynamics.network import finish
from numerics.ehe.dynamics.one_group import OneGroup
from numerics.ehe.dynamics.sparse import Sparse
from numerics.ehe.dynamics.two_groups import TwoGroups
from numerics.ehe.models import (
    EHEHomogeneous,
    EHELine,
    EHENoSelf,
    EHERing,
    EHETorus,
    EHETwoSubnets,
)
from numerics.errors import InputError

thorough = settings(max_examples=120, deadline=None, derandomize=True)
seeds = st.integers(0, 2**32)


def couplings(*extremes):
    edges = [Fraction(0), Fraction(1, 10**30), Fraction(1, 10**15), *extremes]
    return st.sampled_from(edges) | st.fractions(0, Fraction(99, 100), max_denominator=100)


def two_subnets(Ns, total, share):
    return EHETwoSubnets(Ns, total * share, total * (1 - share))


def models(alpha):
    return st.one_of(
        st.builds(EHEHomogeneous, st.integers(1, 12), alpha),
        st.builds(EHENoSelf, st.integers(2, 12), alpha),
        st.builds(two_subnets, st.integers(1, 6), alpha, st.fractions(0, 1, max_denominator=4)),
        st.builds(EHERing, st.integers(3, 9), alpha),
        st.builds(EHELine, st.integers(2, 9), alpha),
        st.builds(EHETorus, st.integers(3, 4), st.just(1), alpha),
        st.builds(EHETorus, st.integers(5, 6), st.just(2), alpha),
    )


def dense(model):
    units = range(model.units)
    return np.array([[model.weight(source, target) for source in units] for target in units])


def threshold_of(network):
    return network.threshold if isinstance(network, AllToAll) else 2**64


def size_and_duration(avalanche):
    return sum(map(len, avalanche)), len(avalanche)


def drive(state, inputs):
    inputs, outcomes = inputs.astype(np.uint32), []
    size, duration = np.empty((2, len(inputs)), np.int64)
    while len(inputs):
        used, count, _ = state.drive(inputs, size, duration)
        outcomes += zip(size[:count].tolist(), duration[:count].tolist(), strict=True)
        inputs = inputs[used:]
    return outcomes


def assert_same_run(network, start, inputs, W, u0, U=1, tolerance=1e-10):
    """`start` is on the network's integer scale; W, u0 and U are on the reference's."""
    scale = threshold_of(network)
    exact = tolerance == 0
    u = start.astype(object) * U // scale if exact else start / float(scale) * U
    final, avalanches = reference.simulate(u, inputs, W, u0, U)
    state = network.state(start)
    assert drive(state, inputs) == [size_and_duration(a) for a in avalanches]
    if exact:
        assert (state.potentials().astype(object) * U).tolist() == (final * scale).tolist()
    else:
        np.testing.assert_allclose(state.potentials() / float(scale) * U, final, 0, tolerance)


def test_reference_follows_an_avalanche_worked_by_hand():
    W = np.array([[0, 0, 0, 1], [3, 0, 0, 0], [0, 2, 0, 2], [4, 0, 0, 0]])
    u, avalanches = reference.simulate(np.array([7, 7, 8, 9]), [0, 0], W, 2, [10, 10, 12, 10])
    assert avalanches == [[[0], [1, 3], [2]]]
    assert u.tolist() == [2, 0, 0, 3]
    assert size_and_duration(avalanches[0]) == (4, 3)


@thorough
@given(models(couplings(Fraction(999, 1000), 1 - Fraction(1, 10**6))), seeds)
def test_named_networks_match_the_reference(model, seed):
    rng, network = np.random.default_rng(seed), model.simulator().network
    # Many units close to the threshold, so that small inputs start avalanches too.
    lack = rng.random(model.units) * rng.choice([1, model.input_size], model.units)
    start = ((1 - lack) * threshold_of(network)).astype(np.uint64)
    inputs = rng.integers(model.units, size=400)
    assert_same_run(network, start, inputs, dense(model).astype(float), model.input_size)


@thorough
@given(models(couplings(Fraction(999, 1000))), seeds)
def test_start_states_match_the_reference(model, seed):
    z, network = np.random.default_rng(seed).random(model.units), model.simulator().network
    expected = reference.stationary_state(z, dense(model).astype(float))
    found = finish(network.relax(z)) / float(threshold_of(network))
    np.testing.assert_allclose(found, expected, 0, 1e-10)


@pytest.mark.parametrize(
    "model",
    [
        EHEHomogeneous(300, "0.95"),
        EHEHomogeneous(40, "0.03"),  # an input is nearly a turn
        EHEHomogeneous(60, "0.02", u0="0.1"),  # the calendar is shorter than a turn
        EHENoSelf(300, "0.95"),
        EHETwoSubnets(150, "0.05", "0.9"),
        EHETorus(15, 1, "0.98"),
        EHETorus(15, 2, "0.95"),
    ],
    ids=str,
)
def test_long_runs_match_the_reference(model):
    rng, network = np.random.default_rng(1), model.simulator().network
    start = finish(network.relax(rng.random(model.units)))
    inputs = rng.integers(model.units, size=20_000)
    assert_same_run(network, start, inputs, dense(model).astype(float), model.input_size)


# On a coarse lattice, potentials land exactly on the threshold all the time.


def lattice_run(rng, units, levels, unit):
    start = rng.integers(levels, size=units).astype(np.uint64) * np.uint64(unit)
    return start, rng.integers(units, size=300)


@thorough
@given(st.integers(1, 8), st.integers(1, 4), st.integers(1, 6), st.booleans(), seeds)
def test_one_group_fires_at_ties(N, step, spare, self_weights, seed):
    unit, weight = 2**55, 2
    U = N * weight + step + spare
    turn = U if self_weights else U + weight
    network = OneGroup(1, N, weight * unit, 0, U * unit, turn * unit, step * unit)
    W = weight * (1 - np.eye(N, dtype=int) * (not self_weights))
    run = lattice_run(np.random.default_rng(seed), N, U, unit)
    assert_same_run(network, *run, W, step, U, tolerance=0)


@thorough
@given(st.integers(1, 4), st.integers(0, 4), st.integers(0, 3), st.integers(1, 3), seeds)
def test_two_groups_fire_at_ties(Ns, within, between, step, seed):
    network = TwoGroups.scaled(Ns, Fraction(within, 32), Fraction(between, 32), step / 32)
    W = np.kron([[within, between], [between, within]], np.ones((Ns, Ns), int))
    run = lattice_run(np.random.default_rng(seed), 2 * Ns, 32, 2**57)
    assert_same_run(network, *run, W, step, 32, tolerance=0)


@thorough
@given(st.integers(3, 7), st.integers(1, 3), st.integers(1, 7), seeds)
def test_stencil_fires_at_ties(L, weight, step, seed):
    model = EHETorus(L, 1, Fraction(weight, 4), u0=Fraction(step, 32))
    run = lattice_run(np.random.default_rng(seed), L * L, 32, 2**59)
    W = (32 * dense(model)).astype(int)
    assert_same_run(model.simulator().network, *run, W, step, 32, tolerance=0)


@pytest.mark.parametrize("N", [2**16 - 1, 2**16 + 1])
def test_one_group_counts_all_units_at_one_tick(N):
    network = EHEHomogeneous(N, "0.9").simulator().network
    start = np.full(N, network.threshold - 1)
    assert drive(network.state(start), np.array([0])) == [(N, 2)]


def test_stencil_queues_an_avalanche_of_all_units():
    model = EHETorus(9, 1, "0.9")
    start = np.full(model.units, 2**64 - 2**40, np.uint64)
    assert drive(model.simulator().network.state(start), np.array([40])) == [(81, 5)]


def from_dense(W, u0, U=1.0, p=None):
    rows = csr_array(W.T)
    return Sparse.from_csr(rows.indptr, rows.indices, rows.data, u0, U, p)


@thorough
@given(st.integers(1, 7), st.integers(1, 2), seeds)
def test_sparse_fires_at_ties_with_unequal_thresholds(N, step, seed):
    rng = np.random.default_rng(seed)
    W, U = rng.integers(3, size=(N, N)) * rng.integers(2, size=(N, N)), rng.choice([32, 64], N)
    run = lattice_run(rng, N, 32, 2**59)
    assert_same_run(from_dense(W, step, U), *run, W, step, U.astype(object), tolerance=0)


@thorough
@given(st.integers(1, 9), seeds)
def test_any_directed_network_matches_the_reference(N, seed):
    rng = np.random.default_rng(seed)
    W = rng.random((N, N)) * (rng.random((N, N)) < 0.5)
    U = W.sum(axis=1) + 0.2 + rng.random(N) / 3
    network, z = from_dense(W, 0.19, U), rng.random(N)
    start = finish(network.relax(z))
    np.testing.assert_allclose(start / 2.0**64 * U, reference.stationary_state(z, W, U), 0, 1e-10)
    assert_same_run(network, start, rng.integers(N, size=300), W, 0.19, U)


@pytest.mark.parametrize(
    "model",
    [EHEHomogeneous(7, "0.9"), EHENoSelf(7, "0.9"), EHETwoSubnets(3, "0.6", "0.3")],
    ids=str,
)
def test_offsets_do_not_drift(model):
    """Over millions of inputs, the total potential is accounted for to the last bit."""
    network, rng = model.simulator().network, np.random.default_rng(2)
    state, inputs = network.state(np.zeros(model.units, np.int64)), 2_000_000
    spikes = sum(size for size, _ in drive(state, network.draw_inputs(rng, inputs)))
    loss = network.circumference - network.members * (network.within + network.between)
    assert sum(state.potentials().tolist()) == inputs * network.step - spikes * loss


@pytest.mark.parametrize(("base", "digits"), [(1, 3), (3, 4), (7, 3), (8, 2), (100, 1)])
def test_every_string_of_inputs_comes_from_equally_many_words(base, digits):
    bits, strings = 12, base**digits
    words, out = np.arange(2**bits, dtype=np.uint64), np.empty(digits << bits, np.uint32)
    filled = _expand(words, base, bits, digits, 2**bits % strings, out)
    numbers = out[:filled].reshape(digits, -1).T @ base ** np.arange(digits)
    assert np.bincount(numbers).tolist() == [2**bits // strings] * strings


def test_inputs_are_uniform_from_a_generator_of_32_bit_words():
    inputs = uniform_inputs(np.random.Generator(np.random.MT19937(0)), 10, 10_000)
    assert chisquare(np.bincount(inputs, minlength=10)).pvalue > 1e-5


@pytest.mark.parametrize("units", [5, 1000, 2500, 4095, 65_535, 20_000_000])
def test_consecutive_inputs_are_uniform_and_independent(units):
    inputs = uniform_inputs(np.random.default_rng(4), units, 200_002).astype(np.int64)
    assert len(inputs) == 200_002
    for fifth in inputs % 5, inputs * 5 // units:
        pairs = np.bincount(5 * fifth[::2] + fifth[1::2], minlength=25)
        assert chisquare(pairs).pvalue > 1e-5


def test_inputs_follow_p():
    network = from_dense(np.zeros((4, 4)), 0.3, p=[0, 1, 3, 0])
    counts = np.bincount(network.draw_inputs(np.random.default_rng(3), 100_000), minlength=4)
    assert counts[0] == counts[3] == 0
    assert counts[1] == pytest.approx(25_000, abs=5 * np.sqrt(100_000 * 3 / 16))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"indptr": [0]}, "at least one unit"),
        ({"indptr": [0, 3, 2]}, "row pointers"),
        ({"indices": [1, 2]}, "does not exist"),
        ({"indices": [-1, 0]}, "does not exist"),
        ({"weights": [0.1, -0.1]}, "not negative"),
        ({"weights": [0.1, np.nan]}, "finite"),
        ({"weights": [0.1, 0.1, 0.1]}, "one number or 2"),
        ({"weights": [0.95, 0.1]}, "unit 1 .* fire twice"),
        ({"U": [1, 0]}, "positive"),
        ({"u0": 0}, "positive"),
        ({"p": [0, 0]}, "all be zero"),
    ],
)
def test_bad_arrays_are_named(change, message):
    valid = {"indptr": [0, 1, 2], "indices": [1, 0], "weights": 0.5, "u0": 0.1}
    with pytest.raises(InputError, match=message):
        Sparse.from_csr(**valid | change)
