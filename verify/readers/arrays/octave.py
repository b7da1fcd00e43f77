"""Octave's own text format, in which `# name:` opens each variable."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import IO, Any

import numpy as np

from numerics.errors import excerpt
from verify.readers.arrays.variables import MAX_DEPTH, Named, Variable, limit

_NAME = re.compile(r"^[#%] name: *(.*)\n", re.MULTILINE)
_KEY = re.compile(r"^[#%] (\w+): *(.*)\n?", re.MULTILINE)
_NUMERIC = re.compile(r"(?:(?:float|bool|u?int\d+) )?(?:matrix|scalar)|bool")


def octave_variables(stream: IO[bytes]) -> Named:
    parts = _NAME.split(stream.read().decode(errors="replace").replace("\r\n", "\n"))
    blocks = iter(zip(parts[1::2], parts[2::2], strict=True))
    for name, block in blocks:
        yield from _variable(name.strip(), block, blocks, 0)


def _variable(name: str, block: str, later: Iterator[tuple[str, str]], depth: int) -> Named:
    """The fields of a struct and the elements of a cell array are the next blocks of `later`."""
    limit(depth, MAX_DEPTH, "levels of nesting")
    keys, body = dict(_KEY.findall(block)), _KEY.sub("", block)
    kind = keys["type"].strip().removeprefix("global ")
    if "ndims" in keys:
        sizes, _, body = body.partition("\n")
        shape = tuple(map(int, sizes.split()))
    else:
        shape = (int(keys.get("rows", 1)), int(keys.get("columns", 1)))
    if kind in ("scalar struct", "struct"):
        for field, inner in islice(later, int(keys["length"])):
            yield from _variable(f"{name}.{field.strip()}", inner, later, depth + 1)
    elif kind == "cell":
        elements = islice(later, int(np.prod(shape)))
        cells = [
            cell for _, inner in elements for _, cell in _variable("", inner, later, depth + 1)
        ]
        plain = not any(cell.dtype.hasobject for cell in cells)
        yield name, Variable.of_cells([x.read_within_limits() for x in cells] if plain else [])
    elif kind.endswith("string"):
        yield name, Variable.of(np.array(body.split("\n")[: int(keys.get("elements", 0))], str))
    elif kind in ("sparse matrix", "sparse bool matrix"):
        yield name, Variable(shape, np.dtype(float), partial(_sparse, body, shape), sparse=True)
    elif _NUMERIC.fullmatch(kind):
        read = partial(_dense, body, shape, "F" if "ndims" in keys else "C", kind)
        yield name, Variable(shape, np.dtype(float), read)
    else:
        reason = f"its type {excerpt(kind)} is not read. Save a full matrix."
        yield name, Variable.unreadable(reason)


def _dense(body: str, shape: tuple[int, ...], order: Any, kind: str) -> np.ndarray:
    dtype = kind.split()[0] if "int" in kind else float
    return np.array(body.replace("NA", "NaN").split(), dtype).reshape(shape, order=order)


def _sparse(body: str, shape: tuple[int, ...]) -> Any:
    from scipy.sparse import coo_array

    rows, columns, values = _dense(body, (-1, 3), "C", "matrix").T
    return coo_array((values, (rows.astype(int) - 1, columns.astype(int) - 1)), shape=shape)
