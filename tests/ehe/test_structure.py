"""The structural records on Hypothesis-drawn networks."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numerics.ehe.dynamics.lattice import Lattice
from numerics.ehe.dynamics.state_graph import StateGraph
from verify.claims.catalogue import select
from verify.claims.ehe.structure import blocks
from verify.claims.ehe.structure.networks import OnNetworks, small_networks
from verify.core.evidence import Verdict

CLAIMS = select(
    [f"ehe/{x}" for x in ("region", "trees", "steps", "ergodicity", "blocks", "erdos-renyi")]
)
CHECKS = [
    check
    for claim in CLAIMS
    for check in claim.checks
    if claim.expected is Verdict.AGREES and isinstance(getattr(check, "rows", None), OnNetworks)
]
ON_ANY_NETWORK = [
    check
    for check in CHECKS
    if check.rows.networks is small_networks
    or (check.formula.id.startswith("ehe/region") and "homogeneous" not in check.formula.id)
]


def agrees_on(graph, check):
    rows = list(check.rows.counts(graph))
    (evidence,) = replace(check, rows=lambda context: rows).run(None)
    return evidence.verdict is Verdict.AGREES or not rows


@st.composite
def matrices(draw, largest):
    units = draw(st.integers(1, 3))
    row = st.lists(st.integers(0, largest), min_size=units, max_size=units)
    W = np.array(draw(st.lists(row, min_size=units, max_size=units)))
    return W, 1 + np.array(draw(row))


@settings(max_examples=12)
@given(matrices(largest=2))
def test_every_record_equals_the_counts(drawn):
    W, room = drawn
    graph = StateGraph(W, W.sum(axis=1) + room)
    assert graph.volume == Lattice(graph.W, graph.U).census.states
    for check in ON_ANY_NETWORK:
        assert agrees_on(graph, check), check.formula.id


@settings(max_examples=12)
@given(matrices(largest=1), st.lists(st.integers(1, 2), min_size=3, max_size=3))
def test_block_records_equal_the_counts(drawn, sizes):
    W, room = drawn
    m = [*sizes[:2], 1][: len(W)]
    graph = blocks.BlockGraph(m, W, W @ m + room)
    for check in CHECKS:
        if check.formula.id.startswith("ehe/blocks"):
            assert agrees_on(graph, check)


@pytest.mark.parametrize(
    "claim", [claim for claim in CLAIMS if claim.correction], ids=lambda claim: claim.id
)
def test_printed_forms_are_refuted_with_a_counterexample(claim, context):
    (found,) = (evidence for check in claim.checks for evidence in check.run(context))
    assert found.verdict is Verdict.REFUTED
    assert found.counterexample.claimed != found.counterexample.actual
