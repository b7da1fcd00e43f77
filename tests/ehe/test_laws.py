"""The EHE laws against values that were computed apart from this project."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations.ehe import all_to_all
from numerics import (
    EHEHomogeneous,
    EHELine,
    EHENoSelf,
    EHERing,
    EHETorus,
    EHETwoSubnets,
    TooLarge,
    law,
    value,
)
from numerics.ehe.dynamics.lattice import AlikeLattice, Lattice
from numerics.ehe.theory.abelian import Abelian, NoSelf
from numerics.evaluation.prediction import context_with

COUNTED = [
    (EHEHomogeneous(4, "2/3"), "25/54 2/9 1/6 4/27", "25/54 31/108 7/36 1/18"),
    (EHENoSelf(4, "3/4"), "8/25 9/50 9/50 8/25", "8/25 13/50 3/10 3/25"),
    (EHERing(5, "2/3"), "21/55 16/55 9/55 4/55 1/11", "21/55 19/55 9/55 4/55 2/55"),
    (EHELine(5, "2/3"), "29/60 23/75 7/50 4/75 1/60", "29/60 53/150 37/300 1/30 1/150"),
    (EHETwoSubnets(2, "1/2", "1/4"), "35/88 5/22 15/88 9/44", "35/88 13/44 5/22 7/88"),
]


@pytest.mark.parametrize(("model", "sizes", "durations"), COUNTED, ids=str)
def test_formulas_and_enumeration_give_the_reference_values(model, sizes, durations):
    for quantity, text in (("size", sizes), ("duration", durations)):
        expected = dict(enumerate(map(Fraction, text.split()), 1))
        assert law(model, quantity).exact() == expected
        assert model.enumerate(quantity) == expected
        assert law(model, quantity).pmf() == pytest.approx(list(expected.values()), rel=1e-12)


def test_abelian_law_to_thirty_digits():
    expected = {
        1: "0.367768044558462183588617157314",
        1000: "0.0000127436508824998490372748503688",
        50000: "0.0000000641399426244850624557960666613",
        100000: "1.09288342709924213968422337171e-133",
    }
    context = context_with(40)
    for size, found in law(EHEHomogeneous(10**5, "0.997")).precise(30, expected).items():
        assert abs(context.mpf(expected[size]) / found - 1) < 1e-29


@pytest.mark.parametrize("model", [EHEHomogeneous, EHENoSelf, EHERing, EHELine])
def test_a_million_units_lose_no_tail(model):
    sizes = law(model(10**6, "0.9999"))
    log = sizes.log_pmf()
    assert np.isfinite(log).all()
    assert np.exp(log).sum() == pytest.approx(1, abs=1e-9)
    (last,) = sizes.precise(20, [10**6]).values()
    assert log[-1] == pytest.approx(float(last.context.log(last)), abs=1e-8)


@given(
    st.sampled_from([(Abelian, all_to_all.ABELIAN), (NoSelf, all_to_all.NO_SELF)]),
    st.integers(2, 40) | st.integers(2, 10**9),
    st.fractions(0, 1, max_denominator=10**15).filter(lambda alpha: alpha < 1),
)
def test_tuned_abelian_evaluator_equals_its_record(same_in_every_arithmetic, pair, units, alpha):
    evaluator, formula = pair
    support = EHEHomogeneous(units, alpha).support("size")
    assert same_in_every_arithmetic(evaluator(formula, {"N": units, "alpha": alpha}, support))


def test_ring_peaks_at_size_71():
    assert np.argmax(law(EHERing(1000, "0.9999")).pmf(range(1, 500))) + 1 == 71


def test_torus_mean_matches_the_authors_run_and_the_matrix_inverse():
    assert float(value(EHETorus(50, 3, "0.9849290731"), "mean-size")) == pytest.approx(
        59.003, abs=1e-3
    )
    model = EHETorus(6, 2, "0.9")
    weights = np.array([[float(model.weight(j, i)) for j in range(36)] for i in range(36)])
    inverse = np.linalg.inv(np.eye(36) - weights)
    mean = value(model, "mean-size")
    assert float(mean.exact()) == pytest.approx(inverse[:, 0].sum() / inverse[0, 0], rel=1e-13)
    assert float(mean.precise(20)) == pytest.approx(float(mean.exact()), rel=1e-15)


def test_critical_alphas():
    assert value(EHEHomogeneous(10, 0), "critical-alpha").exact() == Fraction(5, 6)
    assert value(EHENoSelf(10, 0), "critical-alpha").exact() == Fraction(9, 11)
    assert value(EHENoSelf(6, "3/5"), "second-generation").exact() == Fraction(60, 91)


@pytest.mark.parametrize("model", [EHEHomogeneous(400, "0.1"), EHENoSelf(400, "0.95")], ids=str)
def test_short_durations_leave_out_only_negligible_sizes(model):
    whole = law(model, "duration").log_pmf()
    assert np.isfinite(whole).all()
    assert law(model, "duration").log_pmf(range(1, 7)) == pytest.approx(whole[:6], abs=1e-11)


def test_durations_at_a_million_units():
    model = EHEHomogeneous(10**6, "0.9999")
    first = law(model, "duration").pmf([1, 2])
    assert first[0] == pytest.approx(law(model, "size").pmf([1])[0], rel=1e-10)
    with pytest.raises(TooLarge, match="feasible"):
        law(model, "duration").pmf([1000])


@settings(max_examples=20)
@given(st.integers(2, 4), st.integers(0, 2), st.integers(0, 2), st.integers(1, 3))
def test_sorting_alike_units_does_not_change_the_counts(units, own, other, spare):
    weights = np.full((units, units), other) + (own - other) * np.eye(units, dtype=int)
    thresholds = np.full(units, weights[0].sum() + spare)

    def summary(kind):
        avalanches, states = kind(weights, thresholds).census
        counts = Counter()
        for avalanche, count in avalanches.items():
            counts[tuple(sorted(avalanche))] += count
        return counts, states

    assert summary(Lattice) == summary(AlikeLattice)


@pytest.mark.parametrize("model", [EHERing(40, "2/3"), EHERing(12, "0.9"), EHELine(3, "0.1234567")])
def test_enumeration_refuses_what_is_too_large(model):
    with pytest.raises(TooLarge, match="simulate"):
        model.enumerate("duration")
