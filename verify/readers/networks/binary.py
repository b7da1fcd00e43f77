"""Networks in NPY, NPZ, MATLAB and HDF5 files."""

from typing import Any

import numpy as np

from numerics.errors import InputError, unknown_name
from numerics.networks.edges import Edges, as_floats, limit_size
from numerics.networks.sources import numbered_edges
from verify.readers.arrays import named_arrays
from verify.readers.content import Content
from verify.readers.networks.draft import Draft, Reading, numbered_note

_SPARSE_PARTS = {"format", "shape", "data"}


def read_arrays(content: Content, reading: Reading) -> Draft:
    arrays = named_arrays(content)
    try:
        if arrays.keys() >= _SPARSE_PARTS:
            arrays = {"": _saved_sparse(arrays)}
        name = _choose(arrays, reading)
        array, notes = arrays[name], [f"The array is '{name}'."] * bool(name)
        if _is_edge_list(array) and (reading.layout == "edges" or not _is_square(array)):
            if reading.layout != "matrix":
                return _edge_list(array, reading, notes)
        elif reading.layout == "edges":
            raise InputError(f"an edge list has 2 or 3 columns, not the shape {array.shape}")
        labels, edges = numbered_edges(array)
    except InputError as error:
        raise type(error)(f"{content.name}: {error}") from None
    named = [key for key, value in arrays.items() if _are_labels(value, len(labels))]
    if len(named) == 1:
        labels = tuple(label.strip() for label in arrays[named[0]].ravel().tolist())
    notes.append(
        f"Labels are from '{named[0]}'." if len(named) == 1 else numbered_note(len(labels))
    )
    return Draft("a matrix", labels, edges, notes, is_matrix=True)


def _choose(arrays: dict[str, Any], reading: Reading) -> str:
    numeric = {k: v for k, v in arrays.items() if v is not None and v.dtype.kind in "biufc"}
    if reading.matrix:
        for same in (str, str.casefold):
            for name in numeric:
                if same(name) == same(reading.matrix):
                    return name
        raise unknown_name("matrix", reading.matrix, filter(None, numeric))
    fits = _is_edge_list if reading.layout == "edges" else _is_square
    found = [name for name, array in numeric.items() if fits(array) and array.shape[0] > 1]
    found = found or list(numeric)
    if not found:
        raise InputError("it holds no array of numbers")
    if len(found) > 1:
        shapes = [f"'{name}' ({'×'.join(map(str, arrays[name].shape))})" for name in found[:20]]
        raise InputError(f"it holds {' and '.join(shapes)}. Choose one with --matrix NAME.")
    return found[0]


def _is_square(array: Any) -> bool:
    return array.ndim == 2 and array.shape[0] == array.shape[1]


def _is_edge_list(array: Any) -> bool:
    return isinstance(array, np.ndarray) and array.ndim == 2 and array.shape[1] in (2, 3)


def _are_labels(array: Any, size: int) -> bool:
    return array is not None and array.dtype.kind == "U" and array.size == size


def _edge_list(array: np.ndarray, reading: Reading, notes: list[str]) -> Draft:
    ends = array[:, :2]
    if (
        array.dtype.kind not in "iuf"
        or not ((ends >= 0) & (ends < 2**53)).all()
        or (ends % 1).any()
    ):
        raise InputError(
            f"an array of shape {array.shape} is not square, and its first two columns are not "
            "the node numbers of an edge list"
        )
    if reading.weight not in (None, "none", "3"):
        raise InputError("in an array of edges, --weight is 3 or none")
    limit_size(0, len(array))
    nodes, places = np.unique(ends.astype(np.int64).ravel(), return_inverse=True)
    weighted = array.shape[1] == 3 and reading.weight != "none"
    values = as_floats(array[:, 2]) if weighted else np.ones(len(array))
    notes.append("Edges run from column 1 to column 2" + ", with weight 1" * (not weighted) + ".")
    edges = Edges(places[0::2], places[1::2], values)
    return Draft("an edge list", tuple(map(str, nodes.tolist())), edges, notes)


def _saved_sparse(parts: dict[str, Any]) -> Any:
    """What `scipy.sparse.save_npz` wrote, checked before compiled code follows its indices."""
    from scipy import sparse

    try:
        kind, shape = parts["format"].astype(str).item(), tuple(parts["shape"].tolist())
        limit_size(max(shape))
        if kind == "coo":
            ends = tuple(parts["coords"]) if "coords" in parts else (parts["row"], parts["col"])
            return sparse.coo_array((parts["data"], ends), shape=shape)
        if kind == "dia":
            return sparse.dia_array((parts["data"], parts["offsets"]), shape=shape)
        build = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[kind]
        matrix = build((parts["data"], parts["indices"], parts["indptr"]), shape=shape)
        matrix.check_format()
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"its sparse matrix is damaged: {error}") from None
    return matrix
