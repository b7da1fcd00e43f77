"""One run in order, however short beside its memory, must not refute the true law."""

import numpy as np
import pytest

from numerics import EHEHomogeneous
from numerics.catalogue import quantity_named
from verify.readers.record import Samples
from verify.samples.batching import tally_of
from verify.statistics.law import Table, compare_law, has_errors
from verify.statistics.stretches import inflation, memory


@pytest.mark.parametrize("avalanches", [300, 2000])
def test_a_short_run_with_a_long_memory_raises_few_false_alarms(avalanches):
    model = EHEHomogeneous(100, "0.9", u0="0.0028")
    simulator, law = model.simulator(), quantity_named(EHEHomogeneous, "size").predict(model)
    runs = (simulator.chunk(np.random.default_rng(seed), avalanches) for seed in range(40))
    tallies = (tally_of(Samples(np.concatenate([b.size for b in run])), False)[0] for run in runs)
    p_values = [compare_law(t, Table.of(law, t)).p_value for t in tallies if has_errors(t)]
    assert len(p_values) >= 20
    assert sum(p < 0.01 for p in p_values) <= 2


def test_independent_draws_pay_little():
    draws = np.random.default_rng(0).geometric(0.1, 20_000)
    assert inflation(memory(draws), len(draws)) < 2


def test_constant_values_have_no_memory():
    assert memory(np.ones(1000, np.int64)) == 0
