"""Damaged files and options that do not fit them: each message names the cause."""

import io

import numpy as np
import pytest

from numerics.errors import InputError
from verify.readers.networks import read_network

GRAPHML = "<graphml><graph>{}</graph></graphml>"
MARKET = "%%MatrixMarket matrix coordinate {}\n"
EDGES = "pre,post,weight\na,b,1\nb,a,2\n"
MATRIX = ",a,b\na,0,1\nb,2,0\n"


def saved(*array, **arrays):
    (np.savez if arrays else np.save)(stream := io.BytesIO(), *array, **arrays)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (GRAPHML.format("<node/>"), {}, "a node has no id"),
        (GRAPHML.format('<node id="a"/>' * 2), {}, "two nodes have the id 'a'"),
        (GRAPHML.format('<edge source="a"/>'), {}, "edge number 1 lacks"),
        (GRAPHML.format("<hyperedge/>"), {}, "hyperedges"),
        (GRAPHML.format("</graph><graph>"), {}, "several graphs"),
        (GRAPHML.format("<a>" * 60), {}, "nest up to 50"),
        ("<html></html>", {}, "XML of the kind 'html'"),
        ("graph [ ]\ngraph [ ]", {}, "holds 2 graphs"),
        ("graph [\n? ]", {}, "line 2: .* is not GML"),
        ("*Vertices\n", {}, "line 1: .*number of vertices"),
        ("*Vertices 2\n*Vertices 2\n", {}, "line 2: a second network"),
        ("*Vertices 2\n*Matrix\n0 1 1\n", {}, "a row and a column for each vertex"),
        ("*Vertices 2\n*Arcs\n1\n", {}, "line 3: '1' is not a vertex or an edge"),
        ("*Network n\n*Arcs\n", {}, "edges come before any vertex"),
        (MARKET.format("complex general"), {}, "first line says otherwise"),
        (MARKET.format("real general\n2 3 0"), {}, "square matrix"),
        (MARKET.format("pattern general\n2 2 1\n1 x"), {}, "must be whole numbers"),
        (EDGES, {"matrix": "W"}, "--matrix picks an array"),
        (EDGES, {"weight": 7}, "no column 7"),
        (EDGES, {"weight": "wieght"}, "Did you mean 'weight'"),
        (EDGES, {"source": "from"}, "no column 'from'"),
        (EDGES, {"colour": "red"}, "unknown reading option"),
        (MATRIX, {"layout": "matrix", "weight": "w"}, "this file is a matrix"),
        (MATRIX, {"layout": "matrix", "source": 1}, "not of a matrix"),
        (saved(np.full((5, 2), 0.5)), {}, "not the node numbers"),
        (saved(np.ones((5, 4))), {"layout": "edges"}, "2 or 3 columns"),
        (saved(np.ones((5, 4))), {"source": 1, "target": 2}, "--weight NUMBER"),
        (saved(np.ones((2, 3, 4))), {}, "not a stack of square matrices"),
        (saved(W=np.eye(2)), {"matrix": "V"}, "unknown matrix 'V'"),
        (saved(names=["a", "b"]), {}, "no array of numbers"),
        (saved(format="csr", shape=[2, 2], data=[1]), {}, "sparse matrix is damaged"),
    ],
    ids=lambda value: "array" if isinstance(value, bytes) else None,
)
def test_networks(tmp_path, data, options, message):
    (path := tmp_path / "network").write_bytes(data.encode() if isinstance(data, str) else data)
    with pytest.raises(InputError, match=message):
        read_network(path, **options)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ("Size,SIZE\n1,2\n", {"column": "size"}, "fits more than one column"),
        ("size,a,b\n1,2,3\n", {"histogram": True}, "needs one column of counts"),
        ("size,count\n1,9e15\n2,9e15\n", {}, "counts add up to more"),
        ("size;n\n1,5;1\n1.25;1\n", {"whole": False}, "where the decimal mark is ','"),
        ("1\n", {"delimiter": "colon"}, "unknown delimiter"),
        ("1\n", {"decimal": "dot"}, "'point' or 'comma'"),
        ("size 1 3 2 8\n", {"prefer": "duration"}, "its row 'size' holds sizes"),
        ("1\n2".encode("utf-16")[:-1], {}, "cut short"),
        (saved(np.ones((2, 3, 4))), {}, "give a vector or a table"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else None,
)
def test_samples(read, data, options, message):
    with pytest.raises(InputError, match=message):
        read(data, **options)
