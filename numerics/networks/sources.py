"""Labels and edges from arrays, sparse matrices, graphs and lists."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from numerics.errors import InputError, excerpt
from numerics.networks.edges import Edges, as_floats, limit_size, naturally_sorted

Labelled = tuple[tuple[str, ...], Edges]


def edges_of(source: Any, transposed: bool) -> Labelled:
    if isinstance(source, str | os.PathLike):
        raise InputError(
            f"network is the text {excerpt(source)}. Read a file with verify.read_network, "
            "or give an array, a sparse matrix or a networkx graph"
        )
    if hasattr(source, "is_directed"):
        return _graph(source)
    labels, edges = _frame(source) if hasattr(source, "reindex") else numbered_edges(source)
    return labels, edges.reversed() if transposed else edges


def numbered_edges(matrix: Any) -> Labelled:
    """The entries of a square matrix as edges from row to column, with nodes labelled from 0."""
    if not hasattr(matrix, "tocoo"):
        matrix = _dense(matrix)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a network needs a square matrix, not one of shape {matrix.shape}")
    limit_size(matrix.shape[0])
    edges = _sparse_edges(matrix.tocoo()) if hasattr(matrix, "tocoo") else _dense_edges(matrix)
    return numbers_as_labels(matrix.shape[0]), edges


def numbers_as_labels(size: int) -> tuple[str, ...]:
    return tuple(map(str, range(size)))


def labelled_edges(edges: Iterable[Sequence[Any]], nodes: Iterable[Any]) -> Labelled:
    rows = [(*edge, 1) if len(edge) == 2 else edge for edge in edges]
    if any(len(row) != 3 for row in rows):
        raise InputError("an edge is (source, target, weight) or (source, target)")
    sources, targets = ([str(row[end]) for row in rows] for end in (0, 1))
    first = [str(node) for node in nodes]
    labels = (*first, *naturally_sorted({*sources, *targets}.difference(first)))
    position = {label: k for k, label in enumerate(labels)}
    ends = ([position[label] for label in side] for side in (sources, targets))
    return labels, Edges.weighted(next(ends), next(ends), [row[2] for row in rows])


def _dense(matrix: Any) -> np.ndarray:
    if np.ma.isMaskedArray(matrix):
        return np.asarray(matrix.filled(0))
    try:
        return np.asarray(matrix)
    except ValueError:
        raise InputError("a network needs a square matrix; these rows differ in length") from None


def _dense_edges(matrix: np.ndarray) -> Edges:
    if matrix.dtype.kind in "OU":
        rows, columns = np.indices(matrix.shape).reshape(2, -1)
        return Edges.weighted(rows, columns, matrix.ravel().tolist())
    limit_size(len(matrix), int(np.count_nonzero(matrix)))
    rows, columns = np.nonzero(matrix)
    return Edges(rows, columns, as_floats(matrix[rows, columns]))


def _sparse_edges(matrix: Any) -> Edges:
    return Edges(matrix.row.astype(np.int64), matrix.col.astype(np.int64), as_floats(matrix.data))


def _frame(frame: Any) -> Labelled:
    """A data frame's columns are matched to its rows by label."""
    labels = tuple(map(str, frame.index))
    columns = [str(column) for column in getattr(frame, "columns", ())]
    _, edges = numbered_edges(frame.to_numpy())
    if sorted(labels) != sorted(columns):
        raise InputError("the rows and the columns of a data frame must have the same labels")
    position = {label: k for k, label in enumerate(labels)}
    return labels, replace(edges, targets=np.array([position[c] for c in columns])[edges.targets])


def _graph(graph: Any) -> Labelled:
    listed = list(graph.edges(data=True))
    keys = {key for _, _, attributes in listed for key in attributes}
    key = "value" if "value" in keys and "weight" not in keys else "weight"
    rows = [(source, target, attributes.get(key, 1)) for source, target, attributes in listed]
    labels, edges = labelled_edges(rows, graph.nodes)
    return labels, edges if graph.is_directed() else edges.both_ways()
