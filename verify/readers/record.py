"""A sample as read, and the checks that every source passes on its way to one."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from numerics.errors import InputError, TooLarge, excerpt
from verify.readers import lookalikes
from verify.readers.columns import Choice, Request

NEWEST_FORMAT = 1
MAX_WHOLE = 2**53 - 1

_CENSORING = (
    ". If an avalanche was cut off, write the size that it had reached, and mark it with 1 in a "
    "column named censored. Or write the cap in place of inf, and give verify samples --cap SIZE."
)


@dataclass(frozen=True, eq=False)
class Samples:
    """Values in the order of their source.

    `counts` says how often each occurred, and is set for a histogram only. `censored` marks
    avalanches that were cut short, and `chain` numbers the independent runs. `metadata` is what
    `verify simulate` stored, and `notes` are sentences on how the source was read.
    `has_sizes` says that the source has a column named as the size, whichever was read.
    """

    values: np.ndarray
    counts: np.ndarray | None = None
    censored: np.ndarray | None = None
    chain: np.ndarray | None = None
    metadata: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    has_sizes: bool = False

    @property
    def weights(self) -> np.ndarray:
        """`counts`, or 1 for each row."""
        return np.ones(len(self.values), np.int64) if self.counts is None else self.counts

    @property
    def cut(self) -> np.ndarray:
        """`censored`, or False for each row."""
        return np.zeros(len(self.values), bool) if self.censored is None else self.censored


class Column(NamedTuple):
    """Numbers, and a function that names the place of each in the source."""

    numbers: np.ndarray
    place: Callable[[int], str]


def assemble(columns: Mapping[str, Column], choice: Choice, request: Request) -> Samples:
    """Check the chosen columns, keyed by their field of `Samples`."""
    name = request.name
    if choice.may_be_padded:
        columns = _without_padding(columns, request.notes)
    size = len(columns["values"].numbers)
    if size == 0:
        raise InputError(f"{name} holds no values")
    if request.histogram is None and not choice.named:
        _refuse_lookalikes(name, columns)
    arrays: dict[str, Any] = {}
    for kind, column in columns.items():
        if len(column.numbers) != size:
            raise InputError(f"{name} has {size:,} values but {len(column.numbers):,} of '{kind}'")
        arrays[kind] = _checked(column, kind, whole=request.whole or kind != "values")
    if "counts" in arrays:
        _check_histogram(columns["values"], arrays["counts"], request)
        if not (choice.named or request.column):
            _refuse_swapped(name, arrays["values"], arrays["counts"])
    elif request.histogram is None and _could_be_grouped(arrays["values"], choice):
        raise InputError(
            f"{name}: each value comes only once, as in a histogram. Give "
            "--histogram if they come with counts, or --no-histogram if each is one observation."
        )
    return Samples(**arrays, notes=tuple(request.notes), has_sizes=choice.has_sizes)


def stored_metadata(name: str, text: str) -> dict[str, Any]:
    """The header that `verify simulate --save` writes, or nothing if the text is not one."""
    try:
        header = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    if not (isinstance(header, dict) and type(header.get("format")) is int):
        return {}
    if header["format"] > NEWEST_FORMAT:
        raise InputError(
            f"{name} is in format {header['format']}, and this version reads up to format "
            f"{NEWEST_FORMAT}. Upgrade avalanche-verify."
        )
    return header


def _without_padding(columns: Mapping[str, Column], notes: list[str]) -> Mapping[str, Column]:
    """Drop the last rows, where every chosen column is blank or NaN."""
    if not all(len(numbers) and np.isnan(numbers[-1]) for numbers, _ in columns.values()):
        return columns
    filled = (np.flatnonzero(~np.isnan(numbers)) for numbers, _ in columns.values())
    size = max(int(places.max(initial=-1)) + 1 for places in filled)
    spare = len(columns["values"].numbers) - size
    notes.append(f"Blank or NaN cells at the end of the column were skipped as padding: {spare:,}.")
    return {kind: Column(numbers[:size], place) for kind, (numbers, place) in columns.items()}


def _refuse_lookalikes(name: str, columns: Mapping[str, Column]) -> None:
    """Where no name says what the values are, their look must not speak against a sample."""
    values = columns["values"].numbers
    if "counts" in columns:
        numbered = len(values) > 3 and (np.diff(values) == 1).all()
        if numbered and not lookalikes.fall_like_counts(columns["counts"].numbers):
            raise InputError(
                f"{name}: the values count up, and may only number the rows. Give --histogram if "
                "they are values with their counts, or name the column of sizes with --column."
            )
    elif lookalikes.are_times(values):
        raise InputError(
            f"{name}: the values rise steadily, as spike times do. {lookalikes.SIZES_NEEDED} "
            "If they are sizes in sorted order, give --no-histogram."
        )
    elif lookalikes.are_bare_counts(values):
        raise InputError(f"{name} looks like counts without values. {lookalikes.COUNTS_ALONE}")


def _could_be_grouped(values: np.ndarray, choice: Choice) -> bool:
    if choice.could_be_counts and len(values) >= 8 and (np.diff(values) > 0).all():
        return True
    return choice.may_be_padded and lookalikes.are_distinct_sizes(values)


def _refuse_swapped(name: str, values: np.ndarray, counts: np.ndarray) -> None:
    """In a histogram it is the counts that repeat. `uniq -c` puts them first."""
    if 8 <= len(counts) == len(np.unique(counts)) > len(np.unique(values)):
        raise InputError(
            f"{name}: the values repeat and their counts do not, so the two may have changed "
            "places. Say which are the values with --column, as in --histogram --column 2."
        )


def _checked(column: Column, kind: str, whole: bool) -> np.ndarray:
    numbers = column.numbers
    if numbers.dtype.kind == "f":
        numbers = numbers.astype(np.float64, copy=False)
    what = {"values": "", "counts": "the count "}.get(kind, f"the '{kind}' entry ")

    def refuse(
        bad: np.ndarray, complaint: str, error: type[InputError] = InputError, advice: str = ""
    ) -> None:
        if bad.any():
            index = int(bad.argmax())
            value = excerpt(repr(numbers[index].item()).removesuffix(".0"))
            more = np.count_nonzero(bad) - 1
            others = f" (and {more:,} more)" if more else ""
            raise error(f"{column.place(index)}: {what}{value} {complaint}{others}{advice}")

    refuse(np.isnan(numbers), "is not a number")
    refuse(np.isposinf(numbers), "is not a finite number", advice=_CENSORING if not what else "")
    refuse(numbers < 0, "is negative")
    if not whole:
        return numbers.astype(np.float64, copy=False)
    if numbers.dtype.kind == "f":
        refuse(numbers != np.floor(numbers), "is not a whole number")
    refuse(numbers > np.float64(MAX_WHOLE), f"is past the limit of {MAX_WHOLE:,}", TooLarge)
    if kind == "censored":
        refuse(numbers > 1, "is neither 0 nor 1")
        return numbers.astype(bool)
    return numbers.astype(np.int64, copy=False)


def _check_histogram(values: Column, counts: np.ndarray, request: Request) -> None:
    total = counts.sum(dtype=np.float64)
    if total == 0:
        raise InputError(f"{request.name} holds no values: every count is 0")
    if total > MAX_WHOLE:
        raise TooLarge(f"{request.name}: the counts add up to more than {MAX_WHOLE:,}")
    if request.histogram is None:
        repeated = np.ones(len(counts), bool)
        repeated[np.unique(values.numbers, return_index=True)[1]] = False
        if repeated.any():
            raise InputError(
                f"{values.place(int(repeated.argmax()))}: a value comes again in what looks like a "
                "histogram. Give --histogram to add up its counts, or --no-histogram if each row "
                "is one observation."
            )
