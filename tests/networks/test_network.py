"""The network type, its spectral radius and its parameter kinds."""

import pickle
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from numerics.errors import InputError
from numerics.networks.network import Network
from numerics.networks.parameters import PER_NODE, per_node
from numerics.parameters import as_text

W = np.array([[0, 0.1], [0.3, 0.2]])


def test_every_source_gives_the_same_network():
    networks = [
        Network.of(W),
        Network.of(W.T, rows="target"),
        Network.of(sparse.csr_matrix(W)),
        Network.of([[0, "1/10"], [F(3, 10), 0.2]]),
        Network.of(nx.from_numpy_array(W, create_using=nx.MultiDiGraph)),
        Network.of([[0, 1], [3, 2]]).scaled("1/10"),
        Network.from_edges([(1, 0, 0.1), (1, 1, 0.2), (0, 1, 0.1), (1, 0, 0.2), (0, 0, 0)]),
        pickle.loads(pickle.dumps(Network.of(W))),
    ]
    assert len(set(networks)) == 1
    assert networks[0] != Network.of(W.T)
    assert networks[0] != networks[0].scaled(1 + F(1, 10**30))
    assert networks[0].incoming == pytest.approx([0.3, 0.3])


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, -1], [0, 0]], "from '0' to '1' is -1"),
        ([[np.nan]], "nan"),
        ([[1, 2]], "square"),
        ([[1], [1, 2]], "differ in length"),
        ([[1j]], "real"),
        (np.empty((0, 0)), "no nodes"),
        ("w.csv", "read_network"),
    ],
)
def test_faults_are_named(matrix, message):
    with pytest.raises(InputError, match=message):
        Network.of(matrix)


def test_a_misspelt_label_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'AVAL'"):
        Network.from_edges([("AVAL", "RIM", 1)]).index("aval")


@settings(max_examples=60, deadline=None, derandomize=True)
@given(arrays(float, (6, 6), elements=st.sampled_from([0, 0, 0, 0.01, 1, 7]), fill=st.nothing()))
def test_spectral_radius_of_small_networks(matrix):
    graph = nx.from_numpy_array(matrix, create_using=nx.DiGraph)
    blocks = [np.ix_(list(nodes), list(nodes)) for nodes in nx.strongly_connected_components(graph)]
    expected = max(np.abs(np.linalg.eigvals(matrix[block])).max() for block in blocks)
    assert Network.of(matrix).spectral_radius == pytest.approx(expected, rel=1e-11)


def test_spectral_radius_where_eigenvalue_solvers_struggle():
    n = 1000
    steps = np.random.default_rng(0).uniform(0.1, 2, n)
    cycle = sparse.diags_array([steps[1:], steps[:1]], offsets=[1, 1 - n])
    assert Network.of(cycle).spectral_radius == pytest.approx(np.exp(np.log(steps).mean()), 1e-12)
    assert Network.of(sparse.eye_array(n, k=1)).spectral_radius == 0
    for back in (1, 0.25):
        line = sparse.eye_array(n, k=1) + back * sparse.eye_array(n, k=-1)
        expected = 2 * back**0.5 * np.cos(np.pi / (n + 1))
        assert Network.of(line).spectral_radius == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(
    "value",
    [
        "1/3,0.25,0.25",
        np.array([F(1, 3), 0.25, 0.25]),
        {"c:1": 0.25, "a": "1/3", "b,2": 0.25},
        "a:1/3, *:0.25",
    ],
)
def test_values_per_node_resolve_and_round_trip(value):
    network = Network.from_edges([], nodes=["a", "b,2", "c:1"])
    values = PER_NODE.read(value, "p")
    assert per_node(values, network, "p") == (F(1, 3), F(1, 4), F(1, 4))
    assert {PER_NODE.read(as_text(values), "p")} == {values}


@pytest.mark.parametrize(
    ("value", "message"),
    [("1,2,3", "3 values for 2"), ("0:1", "no value for"), ("7:1", "unknown node"), (-1, "must")],
)
def test_faulty_values_per_node(value, message):
    with pytest.raises(InputError, match=message):
        per_node(PER_NODE.read(value, "p"), Network.of(W), "p")
