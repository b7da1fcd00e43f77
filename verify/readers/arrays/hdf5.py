"""HDF5, plain or as MATLAB, Octave and pandas write it."""

from dataclasses import replace
from typing import IO, Any

import numpy as np

from verify.readers.arrays.datasets import attribute, dataset, members, read
from verify.readers.arrays.frames import frame
from verify.readers.arrays.variables import MAX_CELLS, MAX_DEPTH, TEXT, Named, Variable

_LONGEST_LABEL = 1000


def open_hdf5(stream: IO[bytes]) -> Any:
    import h5py

    return h5py.File(stream, "r")


def hdf5_variables(group: Any, prefix: str = "", depth: int = 0) -> Named:
    for key, item in members(group).items():
        name, is_group = prefix + key, hasattr(item, "keys")
        if "OCTAVE_NEW_FORMAT" in item.attrs and is_group:
            kind = str(read(item, "type").item())
            item = members(item)["value"]
            if kind != "scalar struct":
                yield name, _octave(kind, item)
                continue
        if not is_group:
            yield name, _matlab(item) if "MATLAB_class" in item.attrs else dataset(item)
        elif "MATLAB_sparse" in item.attrs:
            yield name, _sparse(item, int(item.attrs["MATLAB_sparse"]), "ir", "jc")
        elif "pandas_type" in item.attrs:
            yield name, frame(item)
        elif depth < MAX_DEPTH:
            yield from hdf5_variables(item, f"{name}.", depth + 1)
        else:
            yield name, Variable.unreadable(f"groups nest up to {MAX_DEPTH} deep")


def _matlab(item: Any) -> Variable:
    kind = attribute(item, "MATLAB_class")
    if "MATLAB_object_decode" in item.attrs:
        return Variable.unreadable()
    if item.attrs.get("MATLAB_empty"):
        return Variable.of(np.empty((0, 0), str if kind == "char" else float))
    if kind == "cell" and item.size <= MAX_CELLS and not (item.external or item.is_virtual):
        cells = [item.file[reference] for reference in item[()].ravel()]
        if all(attribute(cell, "MATLAB_class") == "char" for cell in cells):
            return _labels([_matlab(cell) for cell in cells])
    return _characters(item) if kind == "char" else _transposed(item)


def _octave(kind: str, value: Any) -> Variable:
    if "OCTAVE_EMPTY_MATRIX" in value.attrs:
        return Variable.of(np.empty((0, 0)))
    if kind in ("sparse matrix", "sparse bool matrix"):
        return _sparse(value, int(read(value, "nr").item()), "ridx", "cidx")
    if kind == "cell" and len(value) <= MAX_CELLS:
        cells = {int(key[1:]): cell for key, cell in members(value).items() if key != "dims"}
        if all(str(read(cell, "type").item()).endswith("string") for cell in cells.values()):
            return _labels([_characters(members(cells[k])["value"]) for k in sorted(cells)])
    if hasattr(value, "keys") or value.dtype.names:
        return Variable.unreadable()
    return _characters(value) if kind.endswith("string") else _transposed(value)


def _transposed(item: Any) -> Variable:
    """MATLAB and Octave store by columns, and so reverse the dimensions."""
    stored = dataset(item)
    return replace(stored, shape=stored.shape[::-1], read=lambda: stored.read().T)


def _characters(item: Any) -> Variable:
    codes = _transposed(item)

    def rows() -> np.ndarray:
        table = np.atleast_2d(codes.read_within_limits())
        if table.dtype.itemsize == 1:
            return np.array([row.tobytes().decode(errors="replace") for row in table])
        return np.array(["".join(map(chr, row)) for row in table])

    return Variable(codes.shape[:1] if len(codes.shape) > 1 else (1,), TEXT, rows)


def _labels(cells: list[Variable]) -> Variable:
    def texts() -> np.ndarray:
        return np.array(["".join(cell.read().ravel())[:_LONGEST_LABEL] for cell in cells])

    return Variable((len(cells),), TEXT, texts)


def _sparse(group: Any, height: int, rows: str, starts: str) -> Variable:
    shape = (height, members(group)[starts].size - 1)

    def matrix() -> Any:
        from scipy.sparse import csc_array

        data, *indices = (
            read(group, key).ravel() if key in group else np.empty(0)
            for key in ("data", rows, starts)
        )
        built = csc_array((data, *(index.astype(np.int64) for index in indices)), shape=shape)
        built.check_format()
        return built

    return Variable(shape, np.dtype(float), matrix, sparse=True)
