"""A sheet of an xlsx workbook as delimited text, with a line for each row."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from numerics.errors import InputError, TooLarge, excerpt, unknown_name
from verify.readers.content import Content, damage_reported, limit_unpacked
from verify.readers.decoding import decode

MAX_CELLS = 20_000_000


class Text(NamedTuple):
    """With the names of its delimiter and its decimal mark, where the format settles them."""

    text: str
    notes: list[str]
    delimiter: str | None = None
    decimal: str | None = None


class _Typed(str):
    """A number with a point or a comma that a cell holds as text, so that its marks are open."""


def text_of(content: Content, sheet: str | None) -> Text:
    """The text of a text file or of a workbook."""
    if content.kind != "xlsx":
        return Text(*decode(content.data, content.name))
    with damage_reported(content.name, "xlsx file"), zipfile.ZipFile(content.open()) as archive:
        limit_unpacked(sum(item.file_size for item in archive.infolist()), content.name)
        title, rows = _read(content, sheet)
    margin = min((_first_filled(row) for row in rows if row), default=0)
    rows = [row[margin:] for row in rows]
    notes = [f"The sheet is {excerpt(title)}."]
    width = max(map(len, rows), default=0)
    last = next((row[0] for row in reversed(rows) if row), "")
    if width == 1 and set(last) & set(",;| "):  # Whole lines of text, pasted into one column.
        return Text("".join(f"{''.join(row)}\n" for row in rows), notes)
    text = delimited((row and row + [""] * (width - len(row)) for row in rows), content.name)
    typed = any(isinstance(cell, _Typed) for row in rows for cell in row)
    return Text(text, notes, "tab", None if typed else "point")


def refuse_sheet(content: Content, sheet: str | None) -> None:
    if sheet is not None and content.kind != "xlsx":
        raise InputError(f"--sheet picks a sheet of an xlsx workbook, and {content.name} is none")


def delimited(rows: Iterable[Sequence[Any]], name: str, quote_all: bool = False) -> str:
    """Rows as text with tabs between the cells."""
    text = io.StringIO()
    quoting: Any = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    writer = csv.writer(text, delimiter="\t", lineterminator="\n", quoting=quoting)
    for row in rows:
        writer.writerow(row)
        limit_unpacked(text.tell(), name)
    return text.getvalue()


def _read(content: Content, sheet: str | None) -> tuple[str, list[list[str]]]:
    from openpyxl import load_workbook

    page = _choose(content.name, load_workbook(content.open(), read_only=True).worksheets, sheet)
    rows = [[_text(cell.value) for cell in row] for row in _rows(content.name, page)]
    if any(cell.startswith(("=", "<openpyxl")) for row in rows for cell in row):
        # A formula whose result was never stored stays as it is, and is reported as no number.
        results = load_workbook(content.open(), read_only=True, data_only=True)[page.title]
        for row, cells in zip(rows, _rows(content.name, results), strict=True):
            for k, cell in enumerate(cells):
                if cell.value is not None or cell.data_type != "n":
                    row[k] = _text(cell.value)
    for row in rows:
        while row and not row[-1]:
            row.pop()
    return page.title, rows


def _choose(name: str, pages: list[Any], sheet: str | None) -> Any:
    if sheet is not None:
        for page in pages:
            if page.title.casefold() == sheet.casefold():
                return page
        if sheet.isdecimal() and 1 <= int(sheet[:9]) <= len(pages):
            return pages[int(sheet) - 1]
        raise unknown_name(f"sheet in {name}:", sheet, [page.title for page in pages])
    used = [
        page
        for page in pages
        if any(cell.value is not None for row in _rows(name, page) for cell in row)
    ]
    if len(used) > 1:
        titles = ", ".join(excerpt(page.title) for page in used[:20])
        raise InputError(f"{name} has the sheets {titles}. Choose one with --sheet NAME.")
    return (used or pages)[0]


def _rows(name: str, page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # Some programs state a size that would cut the sheet short.
    count = 0
    for row in page.iter_rows():
        if (count := count + max(len(row), 1)) > MAX_CELLS:
            raise TooLarge(f"{name}: a sheet holds up to {MAX_CELLS:,} cells")
        yield row


def _text(value: Any) -> str:
    if isinstance(value, str) and re.fullmatch(r"[-+\d ]*[.,][\d., ]+", value):
        return _Typed(value.strip())
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    return "" if value is None else " ".join(str(value).replace("\t", " ").splitlines()).strip()


def _first_filled(row: list[str]) -> int:
    return next(k for k, cell in enumerate(row) if cell)
