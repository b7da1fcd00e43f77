"""The one reader of sizes, durations and other samples."""

import os
from dataclasses import replace
from typing import Any

from numerics.errors import InputError, excerpt
from verify.readers.array_samples import named_samples, object_samples
from verify.readers.arrays import open_arrays
from verify.readers.columns import QUANTITIES, Request, role
from verify.readers.content import Content, load
from verify.readers.delimiters import delimiter_named
from verify.readers.numerals import DECIMAL_MARKS
from verify.readers.record import Samples
from verify.readers.sheets import refuse_sheet
from verify.readers.text_samples import text_samples

__all__ = ["Samples", "read_samples"]


def read_samples(
    source: Any,
    *,
    column: str | None = None,
    prefer: str | None = None,
    whole: bool = True,
    histogram: bool | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
) -> Samples:
    """Read non-negative numbers, or raise `InputError` with the place and cause of a fault.

    Parameters
    ----------
    source
        A path, "-" for standard input, a sequence, a data frame or a {value: count} mapping.
    column
        A column's or an array's name in any letter case, or its number from 1.
    prefer
        "size" or "duration": the named column to take when `column` is not given. One that is
        named as the other is then refused. By default sizes are taken, or else what there is.
    whole
        Whether the values must be whole. They are then int64, and otherwise float64.
    histogram
        Whether rows are values with their counts. By default the names tell.
    decimal
        "point" or "comma", where the file leaves the decimal mark open.
    header
        Whether the first row of a table is a header, where it could be data.
    delimiter
        "comma", "semicolon", "tab", "bar" or "space", where two of them would fit.
    sheet
        The sheet of an xlsx workbook: its name, or its number from 1.

    Examples
    --------
    >>> read_samples({"Size": [3.0, 1.0], "lifetime": [2, 1]}, prefer="duration").values
    array([2, 1])
    """
    quantity = prefer and role(prefer)
    if prefer is not None and quantity not in QUANTITIES:
        raise InputError(f"prefer is 'size' or 'duration', not {excerpt(prefer)}")
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise InputError(f"the decimal mark is 'point' or 'comma', not {excerpt(decimal)}")
    column = None if column is None else str(column).strip()
    sheet = None if sheet is None else str(sheet)
    mark, delimiter = DECIMAL_MARKS.get(decimal or ""), delimiter_named(delimiter)
    request = Request(
        column, quantity, whole, histogram, mark, header, delimiter, sheet, name="the sample"
    )
    if not isinstance(source, str | os.PathLike | Content):
        return object_samples(source, request)
    content = source if isinstance(source, Content) else load(source)
    refuse_sheet(content, sheet)
    request = replace(request, name=content.name)
    if content.kind in ("text", "xlsx"):
        return text_samples(content, request)
    with open_arrays(content) as arrays:
        return named_samples(arrays, request, "column" if content.kind == "parquet" else "array")
