"""Where the titles, the header and the data of a table of numbers are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mode

from numerics.errors import InputError
from verify.readers.cells import SPACES, Row
from verify.readers.columns import Request, role
from verify.readers.numerals import MISSING, count_up, is_number
from verify.readers.table import SPREADSHEET_ERROR, Table

# A value gone wrong, which must be reported and never taken for a name.
_BAD_VALUE = re.compile(
    rf"{SPREADSHEET_ERROR}|[-+]?(?:nan|na|n/a|n\.a\.|<na>|null|none|nil|missing|error|inf(?:inity)?"
    r"|(?:about|approx|ca|circa)\.?(?: \d.*)?"
    r"|true|false|zero|one|two|three|four|five|six|seven|eight|nine|ten)"
    r"|[^\w\s]{1,3}|\W*\d\S*(?: \S+)?|[oli][.,]?\d[\d.,]*",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[(\[]\D*[)\]]|[mµu]?s|sec|seconds|bins|steps|frames|spikes|neurons|units?|a\.u\."
)


@dataclass(frozen=True)
class Layout:
    """`names` has one entry for each column, "" where it has no name."""

    names: list[str]
    numeric: list[int]
    rows: list[Row]


def find_layout(table: Table, request: Request) -> Layout:
    """Judge by the head of a table."""
    head, column, notes = table.head, request.column, request.notes
    if not head:
        raise InputError(f"{table.name} holds no values")
    body = [row for row in head if any(map(is_number, row.cells))] or head
    width = _width(table, body)
    numeric = [index for index in range(width) if _is_numeric(body, index)] or list(range(width))
    header = _header_position(table, numeric, width, column)
    if request.header is False:
        header = -1
    elif header < 0 and (request.header or _is_numbered_header(table, width)):
        header = 0
    rows = head[header + 1 :]
    if not rows:
        last = head[-1]
        raise InputError(
            f"{table.name} holds no values: it ends at line {last.line}, {table.quote(last)}"
        )
    names = _names(table, head[header], rows, width) if header >= 0 else []
    if column is None and _is_one_phrase(table, names):
        names = []
    titles = head[: header + (not names)] if header >= 0 else []
    notes += [f"Line {row.line} was skipped as a title: {table.quote(row)}." for row in titles[:5]]
    if len(titles) > 5:
        notes.append(f"So were {len(titles) - 5} more lines, up to line {titles[-1].line}.")
    if names and not any(map(role, names)):
        notes.append(f"Line {head[header].line} is the header: {table.quote(head[header])}.")
    if names and len(rows) > 1 and holds_units(rows[0]):
        notes.append(f"Line {rows[0].line} was skipped as units: {table.quote(rows[0])}.")
        rows = rows[1:]
    names = names or _commented_names(table, rows[0].line, width, column)
    if len(names) > 1 and not names[0] and 0 in numeric and any(names):
        names[0] = "index"
    return Layout(names + [""] * (width - len(names)), numeric, rows)


def _width(table: Table, body: list[Row]) -> int:
    # Titles are at the top, so the later rows decide.
    width = mode(len(row.cells) for row in reversed(body))
    if table.delimiter == SPACES:
        return width
    # The last columns may end early, and leave only their delimiters in the later rows.
    marks = table.line(body[-1].line).count(table.delimiter)
    longer = [row.cells for row in body if width < len(row.cells) <= marks + 1]
    ended = [cells for cells in longer if all(map(is_number, filter(None, cells[width:])))]
    return max(map(len, ended), default=width)


def _is_numeric(body: list[Row], index: int) -> bool:
    cells = [cell for row in body if not MISSING.fullmatch(cell := row.cell(index))]
    later = cells[len(cells) // 2 :]
    return 2 * sum(map(is_number, later)) >= len(later) > 0


def _is_numbered_header(table: Table, width: int) -> bool:
    """Whether the first row is pandas' 0,1,2 for unnamed columns. Ask if it could be data."""
    first, *rest = table.head
    if not (rest and len(first.cells) == width > 1 and count_up(first.cells, [0])):
        return False
    if any(not any(is_value(row.cell(index)) for row in rest) for index in range(width)):
        return True
    raise header_or_data(table, first)


def header_or_data(table: Table, row: Row) -> InputError:
    return table.error(
        row.line,
        f"{table.quote(row)} may be the header that pandas writes for unnamed columns. "
        "Give --header if it is, or --no-header if it is data.",
    )


def _header_position(table: Table, numeric: list[int], width: int, column: str | None) -> int:
    """The position in the head of the last row that is not data, or -1."""
    head = table.head
    if head[0].cells == ["", *map(str, range(width - 1))] and width > 1:
        return 0  # What pandas writes for unnamed columns.
    wordy: list[int] = []
    for position, row in enumerate(head):
        cells = [row.cell(index) for index in numeric]
        if column in row.cells and not is_number(column or "") and len(row.cells) >= width:
            wordy.append(position)
        elif not any(map(is_value, cells)):
            if any(cells) or len(row.cells) < width:
                wordy.append(position)
        elif _is_title(row, width, numeric) or _is_above_header(table, position, width):
            wordy.append(position)
        elif all(map(is_value, filter(None, cells))):
            break
    if not wordy:
        return -1
    # In "size / oops / 3" the header is "size", and "oops" is a bad value.
    full = [position for position in wordy if len(_cells(table, head[position], width)) == width]
    known = [at for at in full if any(map(role, _cells(table, head[at], width)))]
    if column in head[wordy[-1]].cells:
        return wordy[-1]
    if known:
        return known[-1]
    if width == 1 and len(wordy) > 1 and re.fullmatch(r"\w+", table.line(head[wordy[-2]].line)):
        return wordy[-2]
    return wordy[-1]


def _is_title(row: Row, width: int, numeric: list[int]) -> bool:
    """Whether a row with a number in it is a title all the same: "2024 recordings, day 3"."""
    if re.match(r"\d{1,4}([-/.])\d\d?\1\d{1,4}", row.cells[0]):
        return not len(row.cells) == width > 1
    year = re.fullmatch(r"(?:19|20)\d\d", row.cells[0])
    if not year and all(is_number(row.cell(index)) for index in numeric):
        return False  # It looks like data.
    words = re.findall(r"[^\W\d]{2,}", " ".join(row.cells[:20]))
    return len(words) > 1 and len(row.cells) != width


def _is_above_header(table: Table, position: int, width: int) -> bool:
    """Whether a row of another width, with words in it, stands just above a known header."""
    row, *below = table.head[position : position + 5]
    if len(row.cells) == width or all(map(is_value, row.cells)):
        return False
    return any(len(other.cells) == width and is_header(other.cells) for other in below)


def is_header(cells: Sequence[str]) -> bool:
    """Whether cells are names, of which one is known."""
    return any(map(role, cells[:100])) and not any(map(is_number, cells[:100]))


def holds_units(row: Row) -> bool:
    """Whether a row holds only units, or dashes where there are none."""
    cells = [cell for cell in row.cells if cell not in ("", "-")]
    return (bool(cells) or len(row.cells) > 1) and all(map(_UNIT.fullmatch, cells))


def is_value(cell: str) -> bool:
    """Whether a cell is a number, or looks like one gone wrong."""
    return is_number(cell) or _BAD_VALUE.fullmatch(cell) is not None


def _cells(table: Table, row: Row, width: int) -> list[str]:
    """A header's cells. Above one column, or aligned by wide gaps, a name may hold spaces."""
    if table.delimiter != SPACES or len(row.cells) <= width:
        return row.cells
    if width == 1 and not all(map(role, row.cells)):
        return [" ".join(row.cells)]
    spaced = re.split(r"\s{2,}|\t", table.line(row.line).strip())
    return spaced if len(spaced) == width else row.cells


def _names(table: Table, header: Row, rows: list[Row], width: int) -> list[str]:
    """The names of the columns, or none if the row is a title."""
    names = list(_cells(table, header, width))
    if len(names) == width - 1 and _has_row_names(table, names, rows):
        return ["", *names]
    if len(names) == width or (len(names) > width and table.delimiter != SPACES):
        return names
    return names if len(names) > 1 and all(map(role, names)) else []


def _is_one_phrase(table: Table, names: list[str]) -> bool:
    """Above two columns, "Avalanche sizes" may well be a title."""
    if table.delimiter != SPACES or len(names) != 2 or not names[0]:
        return False
    return role(names[0]) is None and role(" ".join(names)) is not None


def _has_row_names(table: Table, names: list[str], rows: list[Row]) -> bool:
    """R's write.table and pandas' to_string give the row names no place in the header."""
    if table.line(rows[0].line).startswith('"'):
        return True
    numbered = count_up([row.cells[0] for row in rows])
    return numbered and len(names) > 1 and all(map(role, names))


def _commented_names(table: Table, first_line: int, width: int, column: str | None) -> list[str]:
    """NumPy's savetxt writes the header as a comment."""
    above = [text for line, text in table.comments.items() if line < first_line]
    for text in reversed(above):
        parts = re.split(r"[,;\t]", text) if re.search(r"[,;\t]", text) else text.split()
        names = [part.strip(' "') for part in parts]
        asked = column is not None and column.casefold() in map(str.casefold, names)
        known = all(map(role, names)) or (table.delimiter != SPACES and any(map(role, names)))
        if len(names) == width and (known or asked) and not any(map(is_number, names)):
            return names
    return []
