"""A sample from arrays: those of a binary file, or objects handed over in Python."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from numerics.errors import InputError, TooLarge, excerpt
from verify.readers.arrays.variables import MAX_ELEMENTS, Variable
from verify.readers.columns import Choice, Columns, Request
from verify.readers.record import Column, Samples, assemble, stored_metadata


def object_samples(source: Any, request: Request) -> Samples:
    if hasattr(source, "columns") and not isinstance(source, Mapping):
        return _named({str(key): source[key] for key in source.columns}, request, "column")
    if isinstance(source, Mapping):
        if source and not any(isinstance(key, str) and key.isidentifier() for key in source):
            return _histogram(list(source), list(source.values()), request)
        return named_samples({str(key): value for key, value in source.items()}, request)
    if isinstance(source, bytes | bytearray | Set) or not (
        isinstance(source, Iterable) or hasattr(source, "__array__")
    ):
        raise InputError(
            "a sample is a file's name, a sequence of values or a {value: count} mapping, "
            f"not {type(source).__name__}"
        )
    return _single(source if hasattr(source, "__len__") else list(source), request)


def named_samples(arrays: dict[str, Any], request: Request, what: str = "array") -> Samples:
    """From arrays by name, each in memory or a `Variable` that is read only if it is chosen."""
    name, header = request.name, arrays.get("metadata")
    is_text = (
        isinstance(header, np.ndarray | Variable) and header.dtype.kind == "U" and header.size == 1
    )
    metadata = stored_metadata(name, _as_array(name, header).item()) if is_text else {}
    if not arrays:
        raise InputError(f"{name} holds no values")
    if list(arrays) == [""]:
        return _single(arrays[""], request)
    return replace(_named(arrays, request, what), metadata=metadata)


def _histogram(values: list[Any], counts: list[Any], request: Request) -> Samples:
    columns = {"values": _column("the keys", values), "counts": _column("the counts", counts)}
    return assemble(columns, Choice({}), replace(request, histogram=True))


def _named(arrays: dict[str, Any], request: Request, what: str) -> Samples:
    name, names = request.name, list(arrays)
    items = [_described(name, item) for item in arrays.values()]
    numeric = [at for at, item in enumerate(items) if _is_numeric(item)]
    # Single numbers beside longer arrays are parameters.
    numeric = [at for at in numeric if items[at].size > 1] or numeric
    for item in () if numeric else items:
        if isinstance(item, Variable) and item.dtype.hasobject:
            item.read()  # Says why it cannot be read.
    only_table = names[numeric[0]] if len(numeric) == 1 and _is_table(items[numeric[0]]) else None
    outer, inner = _split_column(request.column, names, only_table)
    tabular = len(numeric) == 1 or any(_is_table(items[at]) for at in numeric)
    # The counts of a table, or of a lone array, lie within it.
    counts_within = tabular and request.histogram
    among = replace(request, column=outer, histogram=False if counts_within else request.histogram)
    candidates = Columns(names, among, what)
    if any(items[at].size > 1 for at in numeric):
        candidates.roles |= {at: None for at, item in enumerate(items) if item.size == 1}
    choice = candidates.choose(numeric)
    places = {kind: f"{name}, {what} {excerpt(names[at])}" for kind, at in choice.positions.items()}
    position = choice.positions["values"]
    if inner is not None or counts_within or _is_table(items[position]):
        within = replace(request, name=places["values"], column=inner)
        return _single(items[position], within, names[position])
    size = items[position].size
    choice.could_be_counts &= sum(items[at].size == size for at in numeric) > 1
    choice.may_be_padded = sum(item.size == size for item in items) > 1
    columns = {
        kind: _column(places[kind], items[at], flags=kind == "censored")
        for kind, at in choice.positions.items()
    }
    return assemble(columns, choice, request)


def _split_column(
    column: str | None, names: list[str], only_table: str | None
) -> tuple[str | None, str | None]:
    """The array and the column within it that `column` names, as in "results:2"."""
    if column is None or column.casefold() in map(str.casefold, names):
        return column, None
    if ":" in column:
        outer, _, inner = column.rpartition(":")
        return outer, inner
    if only_table is None or only_table.casefold().endswith("." + column.casefold()):
        return column, None
    return None, column


def _single(source: Any, request: Request, key: str = "") -> Samples:
    name = request.name
    array = _as_array(name, source)
    if array.dtype.names:
        return _named({field: array[field] for field in array.dtype.names}, request, "column")
    if _is_table(array):
        array = array.squeeze()
        if array.ndim > 2:
            raise InputError(f"{name} has shape {array.shape}; give a vector or a table")
        if array.shape[0] == 2 < array.shape[1]:
            array = array.T
            request.notes.append("The two rows were read as columns.")
    else:
        array = array.reshape(-1, 1)
    width = array.shape[1]
    if width > 1 and request.column is None and not request.histogram:
        raise InputError(
            f"{name} is a table of {len(array):,} by {width:,}. Choose a column, as in "
            f"--column {key + ':' if key else ''}1, or give --histogram for values and counts."
        )
    if width == 1 and request.column is not None and not request.column.isdecimal():
        request.notes.append(
            f"The only column has no name; it was taken for {excerpt(request.column)}."
        )
        request = replace(request, column=None)
    choice = Columns([""] * width, request).choose(range(width))
    columns = {kind: _column(name, array[:, at]) for kind, at in choice.positions.items()}
    return assemble(columns, choice, request)


def _described(name: str, source: Any) -> Any:
    if isinstance(source, Variable):
        return source
    return Variable.unreadable(f"{name} holds None") if source is None else _as_array(name, source)


def _as_array(name: str, source: Any) -> np.ndarray:
    if isinstance(source, Variable):
        source = source.read()
    if hasattr(source, "toarray"):
        if source.shape[0] * source.shape[-1] > MAX_ELEMENTS:
            raise TooLarge(f"{name} is past the limit of {MAX_ELEMENTS:,} values in one array")
        return source.toarray()
    if isinstance(source, np.ma.MaskedArray) and np.ma.is_masked(source):
        raise InputError(f"{name} has masked values; leave them out with .compressed()")
    try:
        return np.asarray(source if hasattr(source, "__array__") else _listed(source))
    except ValueError:
        raise InputError(f"{name} has rows of different lengths") from None


def _listed(source: Any) -> Any:
    return list(source) if isinstance(source, Iterable) and not isinstance(source, str) else source


def _is_numeric(array: np.ndarray | Variable) -> bool:
    if isinstance(array, np.ndarray) and array.dtype.kind == "O":
        return any(isinstance(item, Number) for item in array.flat[:100])
    return array.dtype.kind in "iuf" or array.dtype.names is not None


def _is_table(array: Any) -> bool:
    return sum(length != 1 for length in array.shape) > 1 or array.dtype.names is not None


def _column(name: str, source: Any, flags: bool = False) -> Column:
    def place(index: int) -> str:
        return f"{name}, value {index + 1}"

    array = _as_array(name, source).ravel()
    if array.dtype.kind in "OUS":
        numbers = np.empty(len(array))
        for index, item in enumerate(array.tolist()):
            try:
                numbers[index] = float(item)
            except (TypeError, ValueError, OverflowError):
                raise InputError(f"{place(index)}: {excerpt(item)} is not a number") from None
        return Column(numbers, place)
    if array.dtype.kind not in ("iufb" if flags else "iuf"):
        raise InputError(f"{name} holds {array.dtype.name} values, where real numbers are needed")
    return Column(array, place)
