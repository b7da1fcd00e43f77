"""Named arrays from NPY, NPZ and MATLAB files. Nothing is unpickled."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from numerics.errors import InputError, TooLarge
from verify.readers.content import Content

MAX_ELEMENTS = 200_000_000
MAX_UNPACKED_BYTES = 6 * 2**30
MAX_ARRAYS = 10_000
MAX_DEPTH = 8

Named = Iterator[tuple[str, Any]]


def named_arrays(content: Content) -> dict[str, Any]:
    """NumPy arrays, or SciPy ones where MATLAB's are sparse, oriented as their author saw them.

    An NPY file's array is named "", and a field of a MATLAB struct `struct.field`.
    A variable that holds neither numbers nor plain text, such as a cell array, is None.
    """
    read = {"npy": _npy, "npz": _npz, "mat": _mat, "hdf5": _hdf5}[content.kind]
    arrays: dict[str, Any] = {}
    try:
        with warnings.catch_warnings(action="ignore"):
            for name, array in read(io.BytesIO(content.data)):
                arrays[name] = array
                _limit(len(arrays), MAX_ARRAYS, "arrays")
    except InputError as error:
        raise type(error)(f"{content.name}: {error}") from None
    except Exception as error:  # The libraries raise nearly every type on a damaged file.
        kind = content.kind.upper()
        raise InputError(f"{content.name} is a damaged {kind} file: {error}") from None
    return arrays


def _limit(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise TooLarge(f"{amount:,} {what} are past the limit of {limit:,}")


def _limit_shape(shape: tuple[int, ...], item_size: int) -> int:
    _limit(math.prod(shape), MAX_ELEMENTS, "values in one array")
    size = math.prod(shape) * item_size
    _limit(size, MAX_UNPACKED_BYTES, "unpacked bytes")
    return size


def _array(stream: IO[bytes]) -> np.ndarray | None:
    layout = np.lib.format
    old = layout.read_magic(stream) == (1, 0)
    shape, _, dtype = (layout.read_array_header_1_0 if old else layout.read_array_header_2_0)(
        stream
    )
    if dtype.hasobject:
        return None
    _limit_shape(shape, dtype.itemsize)
    stream.seek(0)
    return layout.read_array(stream, allow_pickle=False)


def _npy(stream: IO[bytes]) -> Named:
    if (array := _array(stream)) is None:
        raise InputError("it holds pickled objects, which are never opened. Save a numeric array.")
    yield "", array


def _npz(stream: IO[bytes]) -> Named:
    with zipfile.ZipFile(stream) as archive:
        members = [item for item in archive.infolist() if item.filename.endswith(".npy")]
        if not members:
            raise InputError("it is a zip archive with no NumPy array. Unpack it first.")
        _limit(sum(item.file_size for item in members), MAX_UNPACKED_BYTES, "unpacked bytes")
        for item in members:
            with archive.open(item) as member:
                yield item.filename.removesuffix(".npy"), _array(member)


def _mat(stream: IO[bytes]) -> Named:
    from scipy.io import loadmat, whosmat

    dense = [shape for _, shape, kind in whosmat(stream) if kind not in ("sparse", "logical")]
    _limit(sum(_limit_shape(shape, 8) for shape in dense), MAX_UNPACKED_BYTES, "unpacked bytes")
    for name, value in loadmat(stream).items():
        if not name.startswith("__"):
            yield from _mat_variable(name, value, 0)


def _mat_variable(name: str, value: Any, depth: int) -> Named:
    if type(value) is np.ndarray and value.dtype.names and value.size == 1 and depth < MAX_DEPTH:
        for field in value.dtype.names:
            yield from _mat_variable(f"{name}.{field}", value[field].item(), depth + 1)
    else:
        yield name, value if hasattr(value, "dtype") and not value.dtype.hasobject else None


def _hdf5(stream: IO[bytes]) -> Named:
    import h5py

    with h5py.File(stream, "r") as file:
        unpacked = 0
        for name, item in _hdf5_items(file, "", 0):
            if isinstance(item, h5py.Group):
                yield name, _hdf5_sparse(item)
                continue
            unpacked += _limit_shape(item.shape or (), item.dtype.itemsize)
            _limit(unpacked, MAX_UNPACKED_BYTES, "unpacked bytes")
            yield name, _hdf5_dense(item)


def _hdf5_items(group: Any, prefix: str, depth: int) -> Named:
    import h5py

    for key in group:
        # Other links may lead out of the file; names with # are MATLAB's own bookkeeping.
        if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
            continue
        item = group[key]
        if isinstance(item, h5py.Dataset) or "MATLAB_sparse" in item.attrs:
            yield prefix + key, item
        elif isinstance(item, h5py.Group):
            _limit(depth + 1, MAX_DEPTH, "levels of nesting")
            yield from _hdf5_items(item, f"{prefix}{key}.", depth + 1)


def _hdf5_dense(item: Any) -> np.ndarray | None:
    if item.external or item.is_virtual:
        raise InputError("it keeps its data in other files, which are not opened")
    if item.dtype.hasobject or item.shape is None or "MATLAB_object_decode" in item.attrs:
        return None
    if item.attrs.get("MATLAB_empty"):
        return np.empty((0, 0))
    _limit_shape(item.shape, item.dtype.itemsize)
    array = np.asarray(item[()])
    if "MATLAB_class" not in item.attrs:
        return array
    if item.attrs["MATLAB_class"] in (b"char", "char"):
        return np.array(["".join(map(chr, row)) for row in np.atleast_2d(array.T)])
    return array.T


def _hdf5_sparse(group: Any) -> Any:
    from scipy.sparse import csc_array

    data, rows, starts = (
        np.asarray(_hdf5_dense(group[key]) if key in group else []).ravel()
        for key in ("data", "ir", "jc")
    )
    shape = (int(group.attrs["MATLAB_sparse"]), len(starts) - 1)
    matrix = csc_array((data, rows.astype(np.int64), starts.astype(np.int64)), shape=shape)
    matrix.check_format()
    return matrix
