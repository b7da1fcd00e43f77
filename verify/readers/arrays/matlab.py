"""MATLAB files of versions 4 to 7. Version 7.3 is HDF5."""

import io
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

import numpy as np

from numerics.errors import InputError
from verify.readers.arrays.variables import (
    MAX_CELLS,
    MAX_DEPTH,
    MAX_UNPACKED_BYTES,
    TEXT,
    Named,
    Variable,
    limit,
)

_FILE_HEADER, _COMPRESSED = 128, 15
_OPENING = 2**18  # bytes of a variable, enough for its name and shape


def matlab_variables(stream: IO[bytes]) -> Named:
    nested_bytes = 0
    for name, shape, kind, size in _listing(stream):
        read = partial(_load, stream, name, size)
        if kind in ("struct", "cell"):  # What they hold shows only once they are read.
            try:
                limit(nested_bytes + size, MAX_UNPACKED_BYTES, "unpacked bytes")
                nested_bytes += size
                yield from _nested(name, read(), 0)
            except InputError as error:
                yield name, Variable.unreadable(str(error), type(error))
        elif kind in ("object", "function", "opaque", "unknown"):
            yield name, Variable.unreadable()
        elif not name.startswith("__"):
            dtype = TEXT if kind == "char" else np.dtype(float)
            # A logical array may be sparse too, so its size in bytes is its only limit.
            yield name, Variable(shape, dtype, read, sparse=kind in ("sparse", "logical"))


def _listing(stream: IO[bytes]) -> Iterator[tuple[str, tuple[int, ...], str, int]]:
    """The name, shape, class and unpacked size of each variable.

    SciPy cannot list a file with a `string`, `table` or other object, so it gets one at a time.
    """
    from scipy.io import whosmat

    header = stream.read(_FILE_HEADER)
    if 0 in header[:4]:  # Version 4, which has neither objects nor compression.
        yield from ((name, shape, kind, 0) for name, shape, kind in whosmat(stream))
        return
    tag = struct.Struct("<II" if header.endswith(b"IM") else ">II")
    start, end = _FILE_HEADER, stream.seek(0, io.SEEK_END)
    while start < end:
        stream.seek(start)
        kind, size = tag.unpack(opening := stream.read(tag.size))
        opening += stream.read(min(size, _OPENING))
        if (start := start + tag.size + size) > end:
            raise EOFError("it is cut short")
        if kind == _COMPRESSED:
            opening = zlib.decompressobj().decompress(opening[tag.size :], _OPENING)
            size = tag.unpack_from(opening)[1]
        try:
            yield *whosmat(io.BytesIO(header + opening))[0], size
        except TypeError:
            yield "(object)", (), "opaque", size


def _load(stream: IO[bytes], name: str, size: int) -> Any:
    from scipy.io import loadmat

    limit(size, MAX_UNPACKED_BYTES, "unpacked bytes")
    return loadmat(stream, variable_names=[name])[name]


def _nested(name: str, value: Any, depth: int) -> Named:
    plain = type(value) is np.ndarray
    if plain and value.dtype.names and value.size == 1 and depth < MAX_DEPTH:
        for field in value.dtype.names:
            yield from _nested(f"{name}.{field}", value[field].item(), depth + 1)
    elif plain and value.dtype.names and value.size > 1:  # One struct for each avalanche or edge.
        for field in value.dtype.names:
            yield f"{name}.{field}", _field(value[field].ravel("F"))
    elif plain and value.dtype == object and value.size <= MAX_CELLS:
        yield name, Variable.of_cells(list(value.ravel("F")))
    elif hasattr(value, "dtype") and not value.dtype.hasobject:
        yield name, Variable.of(value)
    else:
        yield name, Variable.unreadable()


def _field(cells: np.ndarray) -> Variable:
    """One field of an array of structs, as a vector if each holds a single number."""
    if all(type(x) is np.ndarray and x.size == 1 and x.dtype.kind in "biuf" for x in cells):
        return Variable.of(np.array([cell.item() for cell in cells]))
    return Variable.of_cells(list(cells))
