"""The EHE model on any network: values, limits and messages."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from numerics.catalogue import quantity_named
from numerics.ehe.general import EHE
from numerics.ehe.models import EHEHomogeneous, EHETorus, EHETwoSubnets
from numerics.ehe.theory.general.floats import FloatTheory
from numerics.ehe.theory.named import as_general
from numerics.errors import InputError, TooLarge
from numerics.networks.network import Network
from numerics.predictions import law, value
from verify.claims.ehe.general.cases import EXAMPLE, THREE_NODES, random_model
from verify.claims.ehe.general.exact import on_lattice
from verify.claims.ehe.general.laws import RECORDS


def predicted(model, quantity, **extras):
    return quantity_named(EHE, quantity).predict(model, **extras)


@pytest.mark.parametrize(
    ("quantity", "text"), [("size", "77/179 147/358 57/358"), ("duration", "77/179 173/358 31/358")]
)
def test_the_three_node_laws(quantity, text):
    model = EHE(THREE_NODES, p="1/2,1/4,1/4")
    expected = dict(enumerate(map(Fraction, text.split()), 1))
    assert law(model, quantity).exact() == model.enumerate(quantity) == expected
    assert law(model, quantity).pmf() == pytest.approx(list(expected.values()), rel=1e-13)


def test_the_three_node_mean():
    assert value(EXAMPLE, "mean-size").exact() == Fraction(619, 358)


@st.composite
def lattice_models(draw):
    units, q = draw(st.integers(1, 3)), draw(st.integers(3, 5))
    levels = [draw(st.integers(2, q + 1)) for _ in range(units)]
    edges = [
        (source, target, Fraction(1, q))
        for target, level in enumerate(levels)
        for source in draw(st.lists(st.integers(0, units - 1), max_size=level - 2))
    ]
    p = draw(st.lists(st.integers(0, 3), min_size=units, max_size=units).filter(any))
    U = [Fraction(level, q) for level in levels]
    return EHE(Network.from_edges(edges, range(units)), p=p, U=U, u0=Fraction(1, q))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(model=lattice_models())
def test_every_record_equals_enumeration(model):
    for quantity, formula in RECORDS.items():
        if quantity != "covariances" or np.prod(model.thresholds) / model.u0**model.units <= 100:
            (evidence,) = on_lattice(quantity, [model]).about(formula).run(None)
            assert evidence.verdict == "agrees", (quantity, evidence)


def test_all_subsets_give_the_abelian_law():
    named = EHEHomogeneous(15, "0.9999")
    assert law(as_general(named)).pmf() == pytest.approx(law(named).pmf(), rel=1e-9)


def test_connected_sets_and_all_subsets_agree_on_a_sparse_network():
    assemblies = FloatTheory(random_model(19, 2, "0.9")).assemblies
    for size in (1, 4, 9):
        assert assemblies.from_connected(size) == pytest.approx(assemblies.from_all_subsets(size))


def test_impossible_sizes_are_exactly_zero():
    pairs = Network.from_edges([(k, k ^ 1, "1/2") for k in range(14)])
    assert law(EHE(pairs)).pmf().tolist()[2:] == [0] * 12


def test_weak_weights_do_not_underflow():
    named = EHEHomogeneous(14, "1e-40")
    assert law(as_general(named)).log_pmf() == pytest.approx(law(named).log_pmf())


def test_the_series_agrees_with_the_factors():
    model = random_model(300, 4, "0.95")
    series, factors = FloatTheory(model, factorise=False), FloatTheory(model)
    assert series.mean_size_from() == pytest.approx(factors.mean_size_from(), rel=1e-11)


def test_the_torus_sizes_have_the_mean_of_eq_26():
    model = EHETorus(4, 1, "0.9")
    mean = law(model).pmf() @ np.arange(1, 17)
    assert mean == pytest.approx(float(value(model, "mean-size")), rel=1e-11)


def test_equal_subnetworks_have_the_homogeneous_durations():
    subnets, one = EHETwoSubnets(12, "0.45", "0.45"), EHEHomogeneous(24, "0.9")
    assert law(subnets, "duration").pmf() == pytest.approx(law(one, "duration").pmf(), rel=1e-10)


def test_symbolic_weights_give_the_formula():
    model = EHE(Network.from_edges([("x", "y", "a"), ("y", "x", "b")]))
    a, b = sympy.symbols("a b")
    assert sympy.cancel(law(model).exact()[2] - (a + b) / 2) == 0
    assert sympy.cancel(value(model, "mean-duration").exact() - 1 - (a + b) / 2) == 0


def test_alpha_rescales_against_each_threshold():
    model = EHE(Network.from_edges([("a", "b", 6), ("b", "a", 4)]), alpha="0.5", U="b:2")
    assert model.coupled.exact_weights() == {(0, 1): Fraction(3, 4), (1, 0): Fraction(1, 2)}


@pytest.mark.parametrize(
    ("edges", "values", "message"),
    [
        ([("a", "b", 1)], {}, "into node 'b' add up to 1.*alpha"),
        ([(k, "b", "0.1") for k in range(10)], {}, "into node 'b'"),
        ([("a", "b", "0.5")], {"u0": "0.5"}, "u0 must be below 0.5"),
        ([("a", "b", "0.5")], {"p": "0,0"}, "at least one node"),
        ([("a", "b", "0.5")], {"U": "1,1,1"}, "3 values for 2 nodes"),
    ],
)
def test_bad_parameters_are_named(edges, values, message):
    with pytest.raises(InputError, match=message):
        EHE(Network.from_edges(edges), **values)


@pytest.mark.parametrize("text", ["0,1/2", "0/0", "", "0/9"])
def test_bad_avalanches_are_refused(text):
    with pytest.raises(InputError):
        predicted(EXAMPLE, "avalanche", generations=text)


def test_units_that_no_input_reaches_are_named_and_silent():
    model = EHE(Network.from_edges([("a", "b", "0.5"), ("c", "b", "0.2")]), p="a:1")
    rates = predicted(model, "rates")
    assert "No input reaches 1 of the 3 units ('c')" in rates.method
    assert rates.logs(range(3)).sign.tolist() == [1, 1, 0]


@pytest.mark.parametrize("quantity", ["size", "duration"])
def test_past_the_limit_it_says_what_is_feasible(quantity):
    with pytest.raises(TooLarge, match=f"feasible up to {quantity} [1-9]"):
        law(random_model(100, 60, "0.9", even=True), quantity).pmf()


UNEQUAL = EHE([[0, "1/4"], ["1/8", 0]], p=[1, 2], U=[1, "3/4"], u0="3/8")


@pytest.mark.parametrize(
    ("quantity", "extras"),
    [
        ("volume", {}),
        ("variances", {}),
        ("covariances", {"node": "1"}),
        ("second-generation", {}),
        ("assembly", {"units": "0,1", "start": "1"}),
        ("avalanche", {"generations": "0/1"}),
    ],
)
def test_records_and_floats_equal_the_counts_with_unequal_thresholds(quantity, extras):
    prediction = predicted(UNEQUAL, quantity, **extras)
    counted = UNEQUAL.enumerate(quantity, **extras)
    expected = list(counted.values()) if prediction.labels else [counted]
    points = range(len(expected))
    assert prediction.exact(points) == expected
    assert prediction.logs(points).values == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("model", "quantity", "message"),
    [
        (EHE(np.zeros((16, 16))), "size", "up to 15 units"),
        (EHE([[0, "1/40"], [0, 0]], u0="1/40"), "variances", "up to 300 states"),
        (EHE([[0, "1/4"], [0, 0]]), "rates", "give a u0"),
        (UNEQUAL, "tree-weight", "cannot be enumerated"),
        (EHEHomogeneous(3, "1/2"), "rates", "cannot be enumerated"),
    ],
)
def test_enumeration_says_why_it_refuses(model, quantity, message):
    with pytest.raises(TooLarge, match=message):
        model.enumerate(quantity)
