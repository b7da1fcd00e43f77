"""An array of numbers with one edge in each row."""

from typing import Any

import numpy as np

from numerics.errors import InputError, excerpt, unknown_name
from numerics.networks.edges import Edges, as_floats, limit_size
from verify.readers.arrays.variables import Variable
from verify.readers.networks.doubts import doubt_weights
from verify.readers.networks.draft import Draft, Reading
from verify.readers.networks.labels import lost_digits
from verify.readers.networks.weights import is_weight


def is_edge_array(array: Any) -> bool:
    return len(array.shape) == 2 and array.shape[1] in (2, 3)


def read_edge_array(array: Any, beside: dict[str, Variable], reading: Reading) -> Draft:
    chosen = reading.source and reading.target
    if not (isinstance(array, np.ndarray) and array.ndim == 2 and (chosen or is_edge_array(array))):
        raise InputError(
            f"an edge list has 2 or 3 columns, not the shape {array.shape}, unless --source and "
            "--target give the numbers of two"
        )
    others = [str(k + 1) for k in range(array.shape[1])]
    source, target = _take(others, reading.source or "1"), _take(others, reading.target or "2")
    ends = array[:, [source, target]]
    numbered = array.dtype.kind in "iuf" and (ends >= 0).all() and np.isfinite(ends).all()
    if not numbered or (ends % 1).any():
        raise InputError(
            f"an array of shape {array.shape} is not square, and its columns {source + 1} and "
            f"{target + 1} are not the node numbers of an edge list"
        )
    if array.dtype.kind == "f":
        if (largest := ends.max(initial=0)) >= 2.0 ** (np.finfo(array.dtype).nmant + 1):
            raise InputError(lost_digits(largest))
        ends = ends.astype(np.int64)
    limit_size(0, len(array))
    nodes, places = np.unique(ends.ravel(), return_inverse=True)
    if others == ["1"] and not reading.weight and (np.diff(array[:, 0]) == 1).all():
        others = []  # It numbers the rows.
    if len(others) > 1 and not reading.weight:
        raise InputError("choose the column of the weights with --weight NUMBER, or --weight none")
    weight = reading.weight or (others[0] if others else "none")
    values = np.ones(len(array)) if weight == "none" else as_floats(array[:, _take(others, weight)])
    weights = "weight 1" if weight == "none" else f"the weights in column {weight}"
    vectors = [name for name, x in beside.items() if x.size == len(array) and not x.sparse]
    vectors = list(filter(is_weight, vectors))
    if len(vectors) == 1 and not (others or reading.weight):
        values = as_floats(beside[vectors[0]].read().ravel())
        weights = f"the weights in {excerpt(vectors[0])}"
    reading.notes.append(
        f"Edges run from column {source + 1} to column {target + 1}, with {weights}."
    )
    edges = Edges(places[0::2], places[1::2], values)
    labels = tuple(map(str, nodes.tolist()))
    if array.shape[1] == 3 and not (chosen or reading.weight or reading.layout):
        doubt_weights(reading.name, labels, edges)
    return Draft("an edge list", labels, edges)


def _take(free: list[str], number: str) -> int:
    """The position of a column that is not yet in use."""
    if number not in free:
        raise unknown_name("column", number, free)
    free.remove(number)
    return int(number) - 1
