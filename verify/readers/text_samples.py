"""A sample from delimited text."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from numerics.errors import InputError, excerpt
from verify.readers.cells import SPACES, Row
from verify.readers.columns import Choice, Columns, Request, role
from verify.readers.content import Content
from verify.readers.delimiters import delimiter_named
from verify.readers.layout import Layout, find_layout, header_or_data, is_header, is_value
from verify.readers.lookalikes import are_two_samples, ends_in_mean, ends_in_total, fall_like_counts
from verify.readers.numerals import DECIMAL_MARKS, NumberColumn, count_up, is_number
from verify.readers.record import Column, Samples, assemble, stored_metadata
from verify.readers.sheets import text_of
from verify.readers.summaries import without_summaries
from verify.readers.table import SPREADSHEET_ERROR, Table, read_table

_END_COMMENT = re.compile(rf'(?<=\d)[ \t]+(?!{SPREADSHEET_ERROR})#(?!\d)[^\n"]*$', re.MULTILINE)
_ONE_NUMBER = re.compile(r"[-+]?\d[\d.]*(,\d+)?([eE][-+]?\d+)?")
_BLANK_LINE = re.compile(r'\n[ \t,;|"]*+\n')
_MOST_GAPS = 20
_FLAGS = {"true": "1", "false": "0", "yes": "1", "no": "0"}


def text_samples(content: Content, request: Request) -> Samples:
    text, notes, delimiter, decimal = text_of(content, request.sheet)
    request = replace(
        request,
        notes=notes,
        delimiter=delimiter_named(delimiter) or request.delimiter,
        decimal=request.decimal or DECIMAL_MARKS.get(decimal or ""),
    )
    text = _without_decoration(text)
    table = read_table(content.name, text, delimiter=request.delimiter, is_header=is_header)
    del text
    metadata = stored_metadata(table.name, table.comments.get(1, ""))
    if table.comment_count > bool(metadata):
        notes.append(f"Comment lines skipped: {table.comment_count - bool(metadata):,}.")
    if '"' in table.text and '\n""\n' in table.text:
        notes.append('Rows that hold only "" were skipped; pandas writes a missing value so.')
    if table.delimiter == "," and not request.delimiter and _commas_are_in_numbers(table, request):
        table = replace(table, delimiter=SPACES)
    row = _only_row(table, request)
    if row is not None:
        choice, columns = _read_row(table, row, request)
    else:
        choice, columns = _read_table(table, request)
    return replace(assemble(columns, choice, request), metadata=metadata)


def _read_table(table: Table, request: Request) -> tuple[Choice, dict[str, Column]]:
    layout = find_layout(table, request)
    first = layout.rows[0]
    labelled = 0 not in layout.numeric and bool(first.cells[0])
    table = without_summaries(table, first.line, labelled, request.notes)
    candidates = Columns(layout.names, request)
    choice = candidates.choose(layout.numeric)
    if request.histogram is None and _may_count_its_index(layout, choice):
        raise candidates.index_or_values(1)
    columns = _read_columns(table, layout, choice, request)
    numbers, place = columns["values"]
    bare_zero = first.cells == ["0"] and first == table.head[0] and not any(layout.names)
    if request.header is None and bare_zero and len(numbers) > 1 and numbers[1:].all():
        raise header_or_data(table, first)
    last = table.text[-1000:].rstrip().rpartition("\n")[2].split(table.delimiter)
    fewer = sum(is_number(cell.strip(' "')) for cell in last) < sum(map(is_number, first.cells))
    summary = "sum" if ends_in_total(numbers, fewer) else "mean" if ends_in_mean(numbers) else None
    if summary and request.histogram is None and "counts" not in columns:
        raise InputError(
            f"{place(len(numbers) - 1)}: the last value is the {summary} of all the others. Delete "
            "it if it is a summary, or give --no-histogram if each row is one observation."
        )
    return choice, columns


def _may_count_its_index(layout: Layout, choice: Choice) -> bool:
    """Before version 2, pandas put the name of the values above their counts."""
    if len(layout.names) != 2 or layout.names[0] != "index" or choice.positions != {"values": 1}:
        return False
    if not all(len(row.cells) == 2 and row.cells[1].isdecimal() for row in layout.rows):
        return False
    index, counts = zip(*(row.cells for row in layout.rows), strict=True)
    numbers = np.array(counts, float)
    ranked = len(numbers) > 2 and numbers[0] > numbers[-1] and (np.diff(numbers) <= 0).all()
    # R numbers a sorted sample from 1. Counts by value would rise somewhere among so many ties.
    starts = [0, 1] if ranked and np.count_nonzero(np.diff(numbers) == 0) >= 10 else [0]
    return not count_up(index, starts) and bool(ranked or fall_like_counts(numbers))


def _without_decoration(text: str) -> str:
    """Drop comments after a value, and the brackets of a printed list."""
    if "#" in text and (" #" in text or "\t#" in text):
        text = _END_COMMENT.sub("", text)
    if re.match(r"\s*\[\s*\d", text) and text.count("[") == 1 and text.rstrip().endswith("]"):
        text = text.replace("[", " ").replace("]", " ")
    return text


def _commas_are_in_numbers(table: Table, request: Request) -> bool:
    """Whether lines such as 1,5 are one number each and not two columns."""
    lines = [table.line(row.line)[:100].strip() for row in table.head]
    start = next((at for at, line in enumerate(lines) if _ONE_NUMBER.fullmatch(line)), len(lines))
    data = lines[start:]
    header = table.head[start - 1].cells if start and data else []
    if not data or not all(map(_ONE_NUMBER.fullmatch, data)) or len(header) > 1:
        return False
    if not any("," in line for line in data):
        return False
    if request.decimal == ",":
        return True
    if request.decimal == "." and not all(re.fullmatch(r"\d{1,3}(,\d{3})?", line) for line in data):
        return False
    if request.histogram or (request.column or "").isdecimal():
        return False
    if any(len(text.split(",")) == 2 for text in table.comments.values()):
        return False
    named = bool(header) and " " not in header[0] and role(header[0]) is not None
    return (
        any("," not in line for line in data)
        or any(re.search(r",0\d", line) for line in data)
        or all(line.endswith(",0") for line in data)
        or (named and (request.decimal is not None or not request.whole))
        or (len(data) == 1 and re.fullmatch(r"\d{1,3},\d{3}", data[0]) is not None)
    )


def _only_row(table: Table, request: Request) -> Row | None:
    """The row, if the values all stand in one and no header names them as columns."""
    if not table.head or request.histogram or request.header or request.column is not None:
        return None
    *above, row = table.head
    if len(row.cells) < 2 or (above and len(above[-1].cells) >= len(row.cells) - 1 > 0):
        return None
    if any(is_value(other.cells[0] or other.cells[-1]) for other in above):
        return None
    if len(row.cells) == 2 and table.delimiter == "," and ", " not in table.line(row.line):
        return None
    if next(table.blocks(row.line + 1), None) is not None:
        return None
    return row if any(map(is_number, row.cells)) else None


def _read_row(table: Table, row: Row, request: Request) -> tuple[Choice, dict[str, Column]]:
    labelled = role(row.cells[0]) is not None
    request.check_name(row.cells[0], "row")
    cells = row.cells[labelled:]
    numbers = NumberColumn(
        lambda at, message: InputError(f"{table.name}, line {row.line}, value {at}: {message}"),
        request.decimal,
    )
    positions = np.arange(len(cells))
    numbers.add(cells, positions, positions + 1)
    column = Column(numbers.finish(), lambda at: f"{table.name}, line {row.line}, value {at + 1}")
    request.notes.extend(f"Line {title.line} was skipped as a title." for title in table.head[:-1])
    request.notes.extend([f"The values are the row on line {row.line}.", *numbers.notes()])
    return Choice({}, named=labelled), {"values": column}


def _read_columns(
    table: Table, layout: Layout, choice: Choice, request: Request
) -> dict[str, Column]:
    gaps = choice.may_be_padded
    readers = {kind: NumberColumn(table.error, request.decimal, gaps) for kind in choice.positions}
    width = len(layout.names)
    for block in table.blocks(layout.rows[0].line):
        if row := block.first_wider_than(width):
            text = excerpt(table.delimiter.join(row.cells[:60]))
            raise table.error(
                row.line, f"{text} has {len(row.cells)} cells, where others have {width}"
            )
        for kind, position in choice.positions.items():
            cells, positions = block.coded_column(position)
            if kind == "censored":
                cells = [_FLAGS.get(cell.strip().lower(), cell) for cell in cells]
            readers[kind].add(cells, positions, block.lines)
        # With a cell missing, the others may have slid into the wrong columns.
        needed = width if table.delimiter == SPACES else max(layout.numeric) + 1
        if (short := block.widths < needed).any():
            row = block.row(int(short.argmax()))
            raise table.error(row.line, f"the row has {len(row.cells)} of the {width} columns")
    columns = {kind: _column(table, reader) for kind, reader in readers.items()}
    request.notes.extend(readers["values"].notes())
    if request.histogram is None and not columns.keys() & {"counts", "chain"}:
        _doubt_gaps(table, columns["values"].numbers, readers["values"].lines(), request.notes)
    return columns


def _doubt_gaps(table: Table, numbers: np.ndarray, lines: np.ndarray, notes: list[str]) -> None:
    """Ask where a blank line or a comment parts what look like two samples."""
    if lines[-1] - lines[0] < len(lines) or not _BLANK_LINE.search(table.text):
        return  # A quoted cell may also run over several lines.
    steps = np.diff(lines)
    cuts = np.flatnonzero(steps > steps.min()) + 1  # Some files are double-spaced.
    parts = np.split(numbers, cuts[: _MOST_GAPS + 1])
    for cut, (above, below) in zip(cuts[:_MOST_GAPS], pairwise(parts), strict=False):
        if are_two_samples(above[~np.isnan(above)], below[~np.isnan(below)], len(cuts) == 1):
            raise table.error(
                lines[cut],
                "after a gap, another sample seems to begin here. Give each a file or a column "
                "of its own, or give --no-histogram if all rows are observations of one sample.",
            )
    if len(cuts):
        notes.append(f"The values go on after a gap at line {lines[cuts[0]]}, as one sample.")


def _column(table: Table, reader: NumberColumn) -> Column:
    numbers = reader.finish()
    missing = np.isnan(numbers)
    if reader.gaps and missing.any() and not missing[missing.argmax() :].all():
        raise table.error(reader.lines()[missing.argmax()], "the value is missing")
    return Column(numbers, lambda index: f"{table.name}, line {reader.lines()[index]}")
