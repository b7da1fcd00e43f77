"""Reading the columns that a statement is about: sizes, durations, or both row by row."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from numerics.courses.statement import Statement
from numerics.errors import InputError
from verify.readers.content import load
from verify.readers.record import Samples
from verify.readers.samples import read_samples

_COUNTS = {"S": "size", "T": "duration"}


def columns_for(statement: Statement, with_sizes: bool) -> list[str]:
    if "Z" in statement.counts:
        raise InputError(
            f"{statement} needs Z(i), the firings in each generation, and a sample holds only"
            " sizes and durations. verify simulate --estimate gives it for our simulator"
        )
    counts = statement.counts | {"S"} if with_sizes else statement.counts
    return [name for letter, name in _COUNTS.items() if letter in counts] or ["size"]


def rereadable(source: Any) -> Any:
    """Standard input and an iterator can be read only once."""
    if isinstance(source, str | os.PathLike):
        return load(source)
    once = hasattr(source, "__iter__") and not hasattr(source, "__len__")
    return list(source) if once else source


def read_both(
    source: Any, statement: Statement, chosen: Mapping[str, Any], reading: dict[str, Any]
) -> dict[str, Samples]:
    """By "size" and "duration". `chosen` has the user's column for each, or None."""
    if isinstance(source, Mapping) and source and all(map(_is_pair, source)):
        sizes, durations = zip(*source, strict=True)
        source = {"size": sizes, "duration": durations, "count": list(source.values())}
        reading = reading | {"histogram": True}
    size = _column(source, statement, "size", chosen["size"], reading)
    duration = _column(source, statement, "duration", chosen["duration"], reading)
    if len(size.values) != len(duration.values):
        lengths = f"{len(size.values):,} sizes and {len(duration.values):,} durations"
        raise InputError(f"{statement} needs both for each avalanche, and there are {lengths}")
    if size.notes == duration.notes or any("only column" in note for note in size.notes):
        raise InputError(f"{statement} needs a column of sizes, and another of durations")
    return {"size": _reworded(size, "sizes"), "duration": _reworded(duration, "durations")}


def _column(
    source: Any, statement: Statement, name: str, column: Any, reading: dict[str, Any]
) -> Samples:
    """By its name, and never by its place alone."""
    try:
        return read_samples(source, column=column or name, prefer=name, **reading)
    except InputError as error:
        message = str(error).replace("--column", f"--{name}-column")
        if column is None and f"--{name}-column" in message:
            message = f"{statement} needs sizes and durations together. {message}"
        raise type(error)(message) from None


def _is_pair(key: Any) -> bool:
    return isinstance(key, tuple) and len(key) == 2


def _reworded(samples: Samples, what: str) -> Samples:
    notes = (note.replace("The values are", f"The {what} are") for note in samples.notes)
    return replace(samples, notes=tuple(notes))
