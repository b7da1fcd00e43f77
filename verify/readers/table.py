"""Delimited text as rows of text cells with line numbers. Nothing here interprets a cell."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from numerics.errors import InputError, TooLarge, excerpt

MAX_CELLS_IN_A_LINE = 20_000_000
HEAD_ROWS = 200
SPACES = " "
"""The delimiter that stands for any run of spaces and tabs."""

SPREADSHEET_ERROR = r"#(?:N/A|NV\b|[A-Z/0]{3,8}[!?])"
COMMENT = rf"(?!{SPREADSHEET_ERROR})(?:#|%|//)"
"""What opens a comment at the start of a line. A `#` further on is part of a cell."""

_BLOCK_CHARACTERS = 2**16


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Block:
    """Consecutive rows, none empty. Row i is `cells[starts[i] : starts[i] + widths[i]]`."""

    cells: list[str]
    starts: np.ndarray
    widths: np.ndarray
    lines: np.ndarray

    def row(self, index: int) -> Row:
        """One row, without padding or trailing empty cells."""
        start = self.starts[index]
        cells = list(map(str.strip, self.cells[start : start + self.widths[index]]))
        while cells and not cells[-1]:
            cells.pop()
        return Row(int(self.lines[index]), cells)

    def column(self, index: int) -> list[str]:
        """One cell of each row as written, padding included; "" where the row is too short."""
        width = int(self.widths[0])
        if index < width and (self.widths == width).all() and self._is_contiguous(width):
            return self.cells[self.starts[0] + index : self.starts[-1] + width : width]
        places = np.where(index < self.widths, self.starts + index, -1)
        return list(map([*self.cells, ""].__getitem__, places.tolist()))

    def first_wider_than(self, width: int) -> Row | None:
        """The first row with something after `width` cells. Trailing delimiters do not count."""
        widest = int(self.widths.max())
        if widest <= width + 4 and not any(
            "".join(self.column(index)).strip() for index in range(width, widest)
        ):
            return None
        rows = map(self.row, np.flatnonzero(self.widths > width))
        return next((row for row in rows if len(row.cells) > width), None)

    def _is_contiguous(self, width: int) -> bool:
        return bool(self.starts[-1] - self.starts[0] == width * (len(self.starts) - 1))


@dataclass(frozen=True)
class Table:
    """`text` has its comment lines emptied; `comments` holds the first ones by line number."""

    name: str
    text: str
    delimiter: str
    comments: dict[int, str]
    comment_count: int

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, from which to tell titles, a header and data apart."""
        rows = (block.row(index) for block in self.blocks() for index in range(len(block.lines)))
        return [row for row in islice(rows, HEAD_ROWS) if row.cells]

    def blocks(self, first_line: int = 1) -> Iterator[Block]:
        """Every row from a line on, some thousands at a time."""
        start, line = self._offset(first_line), first_line
        while start < len(self.text):
            piece = self.text[start : self._block_end(start)]
            block = self._split(piece, line)
            if len(block.lines):
                yield block
            start, line = start + len(piece), line + piece.count("\n")

    def line(self, number: int) -> str:
        start = self._offset(number)
        return self.text[start : self.text.index("\n", start)]

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}")

    def _offset(self, line: int) -> int:
        start = 0
        for _ in range(line - 1):
            start = self.text.index("\n", start) + 1
        return start

    def _block_end(self, start: int) -> int:
        end = self.text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(self.text)
        for _ in range(100):  # A quoted cell may run over several lines.
            if self.text.count('"', start, end) % 2 == 0:
                break
            end = self.text.find("\n", end) + 1 or len(self.text)
        return end

    def _split(self, piece: str, line: int) -> Block:
        if not piece.isascii():
            piece = re.sub(r"[^\S\x00-\x7f]|[\u200b\u200e\u200f]", " ", piece)
        codes = np.frombuffer(piece.encode(), np.uint8)
        begins = np.append(0, np.flatnonzero(codes == ord("\n"))[:-1] + 1)
        ink = codes > ord(" ")
        if self.delimiter == SPACES:
            marks = ink & ~np.append(False, ink[:-1])
        else:
            marks = (codes == ord(self.delimiter)) | (codes == ord("\n"))
        if np.count_nonzero(marks) > MAX_CELLS_IN_A_LINE + _BLOCK_CHARACTERS:
            raise TooLarge(f"{self.name}: a line holds up to {MAX_CELLS_IN_A_LINE:,} values")
        for filler in {'"', ",", ";", self.delimiter}:
            ink &= codes != ord(filler)
        filled = np.logical_or.reduceat(ink, begins)
        if '"' in piece:
            cells, widths, offsets = self._split_quoted(piece, line, len(begins))
            filled = np.logical_or.reduceat(filled, offsets)
        else:
            cells = self._split_plain(piece, line)
            widths, offsets = np.add.reduceat(marks, begins, dtype=np.int32), np.arange(len(begins))
        starts = np.cumsum(widths) - widths
        return Block(cells, starts[filled], widths[filled], line + offsets[filled])

    def _split_plain(self, piece: str, line: int) -> list[str]:
        if self.delimiter != SPACES:
            return piece.replace("\n", self.delimiter).split(self.delimiter)
        # str.split and the count of cells disagree on whether these are spaces.
        if found := _first_of(piece, [*range(9), *range(14, 28)]):
            line += piece.count("\n", 0, piece.index(found))
            raise self.error(line, f"{excerpt(found)} is a control character")
        return piece.split()

    def _split_quoted(
        self, piece: str, line: int, lines: int
    ) -> tuple[list[str], np.ndarray, np.ndarray]:
        if self.delimiter == SPACES:
            piece = piece.replace("\t", " ")
        elif '" ' in piece:
            piece = re.sub(rf'" +(?=[{re.escape(self.delimiter)}\n])', '"', piece)
        reader = csv.reader(
            io.StringIO(piece), delimiter=self.delimiter, skipinitialspace=True, strict=True
        )
        rows: list[tuple[str, ...]] = []
        try:
            rows.extend(map(tuple, reader))
        except csv.Error:
            line += len(rows) + sum(cell.count("\n") for row in rows for cell in row)
            raise self.error(line, "a quotation mark is not closed at its cell's end") from None
        spans = np.ones(len(rows), np.int64)
        if len(rows) != lines:
            spans += ["".join(row).count("\n") for row in rows]
        widths = np.fromiter(map(len, rows), np.int64, len(rows))
        return list(chain.from_iterable(rows)), widths, np.cumsum(spans) - spans


def read_table(name: str, text: str, *, comment: str = COMMENT) -> Table:
    """Set comments aside and find the delimiter. `comment` is a regular expression."""
    text = f"\n{text}" if text.endswith("\n") else f"\n{text}\n"
    declared = re.match(r'\n"?sep=([\t,;| ])"?[,;\t]*(?=\n)', text, re.IGNORECASE)
    if declared:
        text = "\n" + text[declared.end() :]
    comments, count = {}, 0
    if comment != COMMENT or _first_of(text, list(b"#%/")):
        pattern = re.compile(rf"\n[ \t]*(?:{comment})(.*)")
        line, position = 0, 0
        for found in islice(pattern.finditer(text), HEAD_ROWS):
            line += text.count("\n", position, found.start() + 1)
            position = found.start() + 1
            comments[line] = found[1].strip()
        text, count = pattern.subn("\n", text)
    delimiter = declared[1] if declared else _find_delimiter(text)
    return Table(name, text[1:], delimiter, comments, count)


def _find_delimiter(text: str) -> str:
    found = islice(re.finditer(r"\S.*", text), HEAD_ROWS)
    lines = [text[max(line.start() - 1, 0) : line.end()][:2000] for line in found]
    lines = [re.sub(r'"[^"]*"', "q", line) for line in lines if re.search(r"\w", line)]
    # Titles are at the top, so the later lines decide.
    lines = lines[len(lines) // 2 :]
    numbers = r"\s*[-+]?\d+(,\d+)?([eE][-+]?\d+)?( +[-+]?\d+(,\d+)?([eE][-+]?\d+)?)+\s*"
    for delimiter, sign in (("\t", r"(?<![,;])\t"), (";", ";"), ("|", r"\|"), (",", ",")):
        holding = [line for line in lines if re.search(sign, line)]
        if 2 * len(holding) > len(lines):
            if delimiter == "," and all(re.fullmatch(numbers, line) for line in holding):
                break  # Decimal commas between spaces.
            return delimiter
    return SPACES


def _first_of(text: str, codes: list[int]) -> str | None:
    return next((character for character in map(chr, codes) if character in text), None)
