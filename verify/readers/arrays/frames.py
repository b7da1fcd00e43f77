"""Data frames and series in pandas' HDF5, read without pandas, which would unpickle."""

import pickletools
from typing import Any

import numpy as np

from numerics.errors import InputError
from verify.readers.arrays.datasets import attribute, members, read
from verify.readers.arrays.variables import INDEX, MAX_ELEMENTS, Variable, limit

Columns = dict[str, np.ndarray | None]
"""None stands for a column that is pickled or coded."""

_NAME_OPCODES = ("UNICODE", "STRING", "INT", "LONG", "FLOAT")


def frame(group: Any) -> Variable:
    """A table with named fields. A column that cannot be read holds None."""
    kind = attribute(group, "pandas_type")
    columns = {"frame": _fixed, "series": _series}.get(kind, _appendable)
    stored = members(group)
    rows = next((stored[key] for key in ("axis1", "index", "table") if key in stored), None)
    if rows is None:
        return Variable.unreadable(
            "it has an index of several levels. Save it after reset_index()."
        )

    def table() -> np.ndarray:
        limit(sum(getattr(item, "size", 0) for item in stored.values()), MAX_ELEMENTS, "values")
        found = columns(group)
        if (index := found[INDEX]) is None or np.array_equal(index, np.arange(len(rows))):
            del found[INDEX]
        arrays = [np.full(len(rows), None) if x is None else x for x in found.values()]
        fields = [(name, x.dtype) for name, x in zip(found, arrays, strict=True)]
        return np.asarray(np.rec.fromarrays(arrays, dtype=fields))

    return Variable(rows.shape, np.dtype([(INDEX, int)]), table)


def _fixed(group: Any) -> Columns:
    if "axis0" not in group:
        raise InputError("its columns have names of several levels. Give each a single name.")
    columns: Columns = {INDEX: _plain(group, "axis1")}
    columns |= dict.fromkeys(map(str, read(group, "axis0").tolist()))
    for block in range(int(group.attrs["nblocks"])):
        values = _plain(group, f"block{block}_values")
        for k, name in enumerate(read(group, f"block{block}_items").tolist()):
            columns[str(name)] = None if values is None else values[:, k]
    return columns


def _series(group: Any) -> Columns:
    name = attribute(group, "name")
    return {
        INDEX: _plain(group, "index"),
        "values" if name == "N." else name: _plain(group, "values"),
    }


def _appendable(group: Any) -> Columns:
    stored, table = members(group)["table"], read(group, "table")
    columns: Columns = {INDEX: table["index"]}
    # The first entry of the list is the number of the axis.
    columns |= dict.fromkeys(_names(group, "non_index_axes")[1:])
    for field in (table.dtype.names or ())[1:]:
        values = table[field].reshape(len(table), -1)
        coded = attribute(stored, f"{field}_meta") == "category"
        for k, name in enumerate(_names(stored, f"{field}_kind")):
            columns[name] = None if coded else values[:, k]
    return columns


def _plain(group: Any, key: str) -> np.ndarray | None:
    item = members(group)[key]
    return None if item.dtype.hasobject or "value_type" in item.attrs else read(group, key)


def _names(item: Any, key: str) -> list[str]:
    """The texts and numbers that a pickled list spells out. None of its instructions is run."""
    steps = pickletools.genops(bytes(item.attrs[key]))
    return [str(value) for opcode, value, _ in steps if opcode.name in _NAME_OPCODES]
