"""Networks in files of arrays: NumPy, MATLAB, Octave, HDF5 and Parquet."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from numerics.errors import InputError, excerpt, unknown_name
from numerics.networks.edges import limit_size
from numerics.networks.sources import numbered_edges
from verify.readers.arrays import open_arrays
from verify.readers.arrays.variables import INDEX, Variable, as_text
from verify.readers.content import Content
from verify.readers.networks.draft import Draft, Reading, matching, numbered_note
from verify.readers.networks.edge_array import is_edge_array, read_edge_array
from verify.readers.networks.ends import names_ends
from verify.readers.networks.tables import read_delimited
from verify.readers.sheets import delimited

_SPARSE_PARTS = {"format", "shape", "data"}


def read_arrays(content: Content, reading: Reading) -> Draft:
    with open_arrays(content) as arrays:
        try:
            return _draft(content, arrays, reading)
        except InputError as error:
            named = str(error).startswith(content.name)
            raise type(error)(str(error) if named else f"{content.name}: {error}") from None


def _draft(content: Content, arrays: dict[str, Variable], reading: Reading) -> Draft:
    if arrays.keys() >= _SPARSE_PARTS:
        parts = {name: variable.read() for name, variable in arrays.items()}
        arrays = {"": Variable.of(_saved_sparse(parts))}
    if not reading.matrix and (columns := _columns(content, arrays, reading)):
        return _table({name: arrays[name].read() for name in columns}, reading)
    name, layer = _choose(arrays, reading)
    array = arrays[name].read()
    if name:
        reading.notes.append(f"The array is '{name}'.")
    if array.dtype.names:
        return _table({key: array[key] for key in array.dtype.names}, reading)
    if array.ndim == 3 or layer:
        array = _layer(array, name, layer, reading.notes)
    listed = reading.layout == "edges" or bool(reading.source or reading.target)
    if array.ndim == 2 and array.shape[0] == 2 and array.shape[1] > 3:
        if not listed:
            raise InputError(
                f"a network needs a square matrix, not one of shape {array.shape}. "
                "If the two rows are sources and targets, give --layout edges."
            )
        array = array.T
    if listed or (is_edge_array(array) and not _is_square(array) and reading.layout != "matrix"):
        return read_edge_array(array, arrays, reading)
    numbers, edges = numbered_edges(array)
    labels = _labels(arrays, len(numbers), reading.notes) or numbers
    return Draft("a matrix", labels, edges, is_matrix=True)


def _columns(content: Content, arrays: dict[str, Variable], reading: Reading) -> list[str]:
    """The vectors that make up a table: all in Parquet, and else those beside named ends."""
    vectors = {
        name: x.size for name, x in arrays.items() if x.size in x.shape and not x.dtype.names
    }
    if content.kind == "parquet":
        return list(vectors)
    for size in set(vectors.values()):
        names = [name for name in vectors if vectors[name] == size]
        if size > 1 and (names_ends(names, reading) or names[:2] == ["i", "j"]):
            return [] if any(_is_square(x) and x.size > 1 for x in arrays.values()) else names
    return []


def _table(columns: dict[str, np.ndarray], reading: Reading) -> Draft:
    """Named columns go the way of a text table, with their names on line 1."""
    cells = []
    for name, column in columns.items():
        values = column.ravel().tolist()
        if column.dtype == object and values and all(value is None for value in values):
            raise InputError(
                f"the column {excerpt(name)} is empty, coded or pickled, and pickles are never "
                "opened. Save the table as CSV or Parquet, or leave the column out."
            )
        limit_size(0, len(values))
        texts = (as_text(column) if column.dtype.kind == "S" else column.astype(str)).ravel()
        texts[[value is None for value in values]] = ""
        cells.append(texts.tolist())
    header = ["" if name == INDEX else name for name in columns]
    text = delimited([header, *zip(*cells, strict=True)], reading.name, quote_all=True)
    settled = replace(reading, delimiter="tab", header_row=True, weight_decimal="point")
    return read_delimited(text, settled)


def _choose(arrays: dict[str, Variable], reading: Reading) -> tuple[str, str]:
    """The array, and the number of a layer in it if `--matrix` gives one, as in `sc:2`."""
    numeric = {k: v for k, v in arrays.items() if v.dtype.kind in "biufcV"}
    asked, layer = reading.matrix or "", ""
    if asked not in arrays and (found := re.fullmatch(r"(?:(.*):)?(\d{1,9})", asked)):
        asked, layer = found[1], found[2]
    if asked:
        if name := matching(asked.replace("/", ".").lstrip("."), arrays):
            return name, layer
        raise unknown_name("matrix", asked, filter(None, numeric))
    fits = is_edge_array if reading.layout == "edges" else _holds_matrices
    names = [name for name, x in numeric.items() if x.dtype.names or (fits(x) and x.size > 1)]
    names = names or list(numeric)
    if not names:
        for variable in arrays.values():
            variable.read()  # Says why it cannot be read.
        raise InputError("it holds no array of numbers")
    if len(names) > 1:
        shapes = [f"'{name}' ({'×'.join(map(str, arrays[name].shape))})" for name in names[:20]]
        raise InputError(f"it holds {' and '.join(shapes)}. Choose one with --matrix NAME.")
    return names[0], layer


def _layer(stack: Any, name: str, layer: str, notes: list[str]) -> np.ndarray:
    """One matrix of a stack, whose subjects are counted along the first or the last axis."""
    shape = "×".join(map(str, stack.shape))
    if stack.ndim != 3 or not _holds_matrices(stack):
        raise InputError(f"an array of {shape} is not a stack of square matrices")
    if len(set(stack.shape)) == 1 < len(stack):
        raise InputError(f"any axis of {shape} could count the subjects. Save one matrix alone.")
    axis = 2 if stack.shape[0] == stack.shape[1] else 0
    count = stack.shape[axis]
    if not 1 <= (number := int(layer or count == 1)) <= count:
        prefix = f"{name}:" if name else ""
        raise InputError(
            f"it holds a stack of {count:,} matrices ({shape}). "
            f"Choose one with --matrix {prefix}1 to --matrix {prefix}{count}."
        )
    notes.append(f"The matrix is number {number} of the {count:,} in the stack.")
    return stack.take(number - 1, axis)


def _labels(arrays: dict[str, Variable], size: int, notes: list[str]) -> tuple[str, ...] | None:
    """The one text array that gives each node a name of its own."""
    found = {}
    for name, variable in arrays.items():
        if variable.dtype.kind in "US" and size in (variable.size, *variable.shape[:1]):
            labels = tuple(label.strip() for label in as_text(variable.read()).ravel().tolist())
            if len(set(labels)) == len(labels) == size:
                found[name] = labels
    names = [name for name in found if "label" in name.lower()] or list(found)
    notes.append(f"Labels are from '{names[0]}'." if len(names) == 1 else numbered_note(size))
    return found[names[0]] if len(names) == 1 else None


def _is_square(array: Any) -> bool:
    return len(array.shape) == 2 and array.shape[0] == array.shape[1]


def _holds_matrices(array: Any) -> bool:
    shape = array.shape
    return _is_square(array) or (len(shape) == 3 and shape[1] in (shape[0], shape[2]))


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
