"""Matrix Market. Read here because SciPy's reader rounds the weights to floats."""

import re

import numpy as np

from numerics.errors import InputError
from numerics.networks.edges import Edges, limit_size
from numerics.networks.sources import numbers_as_labels
from verify.readers.networks.draft import Draft, Reading, numbered_note
from verify.readers.networks.weights import WeightCells

_BANNER = re.compile(
    r"\s*%+matrixmarket +matrix +(coordinate|array) +(real|double|(?:unsigned-)?integer|pattern)"
    r" +(general|symmetric)\b",
    re.IGNORECASE,
)


def read_market(text: str, reading: Reading) -> Draft:
    if not (banner := _BANNER.match(text[:1000].replace("\t", " "))):
        raise reading.error(
            "a network in Matrix Market is real, integer or pattern, and general or "
            "symmetric. Its first line says otherwise."
        )
    layout, kind, symmetry = (word.lower() for word in banner.groups())
    listed, symmetric = layout == "coordinate", symmetry == "symmetric"
    words = re.sub(r"%.*", "", text).split()
    sizes, words = _integers(words[: 2 + listed], reading).tolist(), words[2 + listed :]
    if len(sizes) < 2 + listed or sizes[0] != sizes[1] or min(sizes) < 0:
        raise reading.error(f"a network needs a square matrix, not the sizes {sizes}")
    size = sizes[0]
    count = sizes[2] if listed else size * (size + 1) // 2 if symmetric else size**2
    limit_size(size, count)
    width = 2 * listed + (kind != "pattern")
    if len(words) != count * width:
        raise InputError(
            f"{reading.name} should hold {count * width:,} numbers, and has {len(words):,}"
        )
    if listed:
        rows, columns = (_integers(words[end::width], reading) - 1 for end in (0, 1))
        if any(((ends < 0) | (ends >= size)).any() for ends in (rows, columns)):
            raise reading.error(f"rows and columns must be numbered from 1 to {size}")
    else:
        columns, rows = np.triu_indices(size) if symmetric else np.divmod(np.arange(count), size)
    reading.notes.append(numbered_note(size))
    if kind == "pattern":
        edges = Edges(rows, columns, np.ones(count))
    else:
        weights = WeightCells(reading)
        edges = weights.edges(rows, columns, weights.of(words[width - 1 :: width]))
    labels = numbers_as_labels(size)
    return Draft("Matrix Market", labels, edges, is_matrix=True, undirected=symmetric)


def _integers(words: list[str], reading: Reading) -> np.ndarray:
    try:
        return np.fromiter(map(int, words), np.int64, len(words))
    except (ValueError, OverflowError):
        raise reading.error("sizes, rows and columns must be whole numbers") from None
