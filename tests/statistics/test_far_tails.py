"""False-alarm rates at a run's own level, summed exactly where seeds could not reach them."""

import numpy as np
import pytest
from scipy import stats

from numerics.branching.models import Branching
from numerics.catalogue import quantity_named
from numerics.simulation.tally import Batch, Histogram, Tally
from verify.statistics.law import Table, compare_law
from verify.statistics.mean import MeanEstimate

LEVEL = 2e-6
DRAWS = 100_000


def tally_of(counts):
    kept = {value: count for value, count in sorted(counts.items()) if count}
    ended = Histogram(np.array(list(kept)), np.array(list(kept.values())))
    return Tally((Batch(ended, Histogram.of(np.zeros(0, int))),), independent=True)


@pytest.mark.parametrize(("common", "rare"), [(1, 1000), (1000, 1), (1, 2), (0, 1), (1, 0)])
def test_the_mean_of_a_law_with_one_rare_value(common, rare):
    hits = np.arange(400)
    estimates = (
        MeanEstimate.of(tally_of({common: DRAWS - k, rare: k}), max(common, rare)) for k in hits
    )
    low, high = np.array([estimate.interval(LEVEL) for estimate in estimates]).T
    for share in np.geomspace(0.01, 250, 400) / DRAWS:
        mean = common + share * (rare - common)
        assert stats.binom.pmf(hits, DRAWS, share) @ ((mean < low) | (mean > high)) <= LEVEL


def test_one_draw_from_a_heavy_tail():
    heavy = quantity_named(Branching, "size").predict(Branching(N="inf", phi="0.3"))
    for value in (10, 300, 4000):
        tally = tally_of({value: 1})
        as_large = 1 - heavy.logs(range(1, value)).values.sum()
        assert compare_law(tally, Table.of(heavy, tally)).p_value >= as_large
