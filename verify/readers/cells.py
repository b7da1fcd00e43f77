"""Cutting lines into cells. Cells stay spans of bytes until their text is asked for."""

import csv
import io
import re
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from numerics.errors import InputError, TooLarge

MAX_CELLS_IN_A_LINE = 20_000_000
SPACES = " "
"""The delimiter that stands for any run of spaces and tabs."""

_NEWLINE, _QUOTE = b'\n"'
_SHORT_CELL = 32
_LOW_BYTES = np.array([2 ** (8 * length) - 1 for length in range(9)], np.uint64)


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Block:
    """Consecutive rows, none empty.

    Cell k is `codes[begins[k] : ends[k]]`, and row i has `widths[i]` cells from `starts[i]` on.
    """

    codes: np.ndarray
    begins: np.ndarray
    ends: np.ndarray
    starts: np.ndarray
    widths: np.ndarray
    lines: np.ndarray

    def row(self, index: int) -> Row:
        """One row, without padding or trailing empty cells."""
        span = slice(self.starts[index], self.starts[index] + self.widths[index])
        cells = list(map(str.strip, self._texts(self.begins[span], self.ends[span])))
        while cells and not cells[-1]:
            cells.pop()
        return Row(int(self.lines[index]), cells)

    def column(self, index: int) -> list[str]:
        """One cell of each row as written, padding included; "" where the row is too short."""
        present = index < self.widths
        places = self.starts[present] + index
        texts = self._texts(self.begins[places], self.ends[places])
        if present.all():
            return texts
        remaining = iter(texts)
        return [next(remaining) if there else "" for there in present.tolist()]

    def coded_column(self, index: int) -> tuple[list[str], np.ndarray]:
        """A column as a list of texts and each row's position in it. Quick when cells repeat."""
        places = self.starts + np.minimum(index, self.widths - 1)
        begins = self.begins[places]
        lengths = (self.ends[places] - begins) * (index < self.widths)
        if lengths.max() <= _SHORT_CELL and (coded := _coded(self.codes, begins, lengths)):
            return coded
        return self.column(index), np.arange(len(begins))

    def first_wider_than(self, width: int) -> Row | None:
        """The first row with something after `width` cells. Trailing delimiters do not count."""
        wider = np.flatnonzero(self.widths > width)
        if not len(wider):
            return None
        starts, stops = self.starts[wider], self.starts[wider] + self.widths[wider]
        # Empty cells take up nothing but their delimiters.
        spare = self.ends[stops - 1] - self.begins[starts + width] - (stops - starts - width - 1)
        if not spare.any() or (
            self.widths.max() == width + 1 and not "".join(self.coded_column(width)[0]).strip()
        ):
            return None
        return next(
            (row for row in map(self.row, wider[spare > 0]) if len(row.cells) > width), None
        )

    def _texts(self, begins: np.ndarray, ends: np.ndarray) -> list[str]:
        if not len(begins):
            return []
        codes = self.codes[begins[0] : ends[-1] + 1].copy()
        codes[ends - begins[0]] = 0
        runs = np.diff(np.column_stack([begins, ends + 1]).ravel())
        kept = np.repeat(np.arange(len(runs)) % 2 == 0, runs)
        return codes[kept][:-1].tobytes().decode().split("\0")


def split(piece: str, delimiter: str, name: str, line: int) -> Block:
    """Cut whole lines, of which the first is number `line` of the file `name`."""
    if not piece.isascii():
        piece = re.sub(r"[^\S\x00-\x7f]|[\u200b\u200e\u200f]", " ", piece)
    codes = np.frombuffer(piece.encode(), np.uint8)
    newlines = np.flatnonzero(codes == _NEWLINE)
    ink = codes > ord(" ")
    if delimiter == SPACES:
        stops = np.append(False, ink[:-1] & ~ink[1:])
    else:
        stops = (codes == ord(delimiter)) | (codes == _NEWLINE)
    if np.count_nonzero(stops) > MAX_CELLS_IN_A_LINE + len(newlines):
        raise TooLarge(f"{name}: a line holds up to {MAX_CELLS_IN_A_LINE:,} values")
    ends = np.flatnonzero(stops)
    if delimiter == SPACES:
        begins = np.flatnonzero(ink & ~np.append(False, ink[:-1]))
    else:
        begins = np.append(0, ends[:-1] + 1)
    widths = _per_line(stops, newlines)
    for filler in {'"', ",", ";", delimiter}:
        if filler in piece:
            ink &= codes != ord(filler)
    filled, offsets = _per_line(ink, newlines) > 0, np.arange(len(newlines))
    if '"' in piece:
        quoted = (codes[begins] == _QUOTE) & (codes[ends - 1] == _QUOTE) & (ends - begins > 1)
        if 2 * np.count_nonzero(quoted) == np.count_nonzero(codes == _QUOTE):
            begins, ends = begins + quoted, ends - quoted
        else:
            rows, offsets = _quoted_rows(piece, delimiter, name, line)
            codes = np.frombuffer("\0".join([*chain.from_iterable(rows), ""]).encode(), np.uint8)
            ends = np.flatnonzero(codes == 0)
            begins = np.append(0, ends[:-1] + 1)
            widths = np.fromiter(map(len, rows), np.int64, len(rows))
            filled = np.logical_or.reduceat(filled, offsets)
    starts = np.cumsum(widths) - widths
    return Block(codes, begins, ends, starts[filled], widths[filled], line + offsets[filled])


def _per_line(marks: np.ndarray, newlines: np.ndarray) -> np.ndarray:
    return np.diff(np.cumsum(marks, dtype=np.int32)[newlines], prepend=0)


def _coded(
    codes: np.ndarray, begins: np.ndarray, lengths: np.ndarray
) -> tuple[list[str], np.ndarray] | None:
    """Find equal cells by a hash of their 8-byte words. None if two different ones collide."""
    padded = np.append(codes, np.zeros(_SHORT_CELL, np.uint8))
    word_at = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    words = [
        word_at[begins + offset] & _LOW_BYTES[np.clip(lengths - offset, 0, 8)]
        for offset in range(0, max(int(lengths.max()), 1), 8)
    ]
    keys = words[0]
    for word in words[1:]:
        keys = (keys ^ (keys >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15) + word
    ordered = np.sort(keys)
    distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    positions = np.searchsorted(distinct, keys)
    examples = np.empty(len(distinct), np.int64)
    examples[positions] = np.arange(len(keys))
    if any((word[examples][positions] != word).any() for word in words):
        return None
    cells = np.column_stack([word[examples] for word in words]).astype("<u8")
    return list(map(bytes.decode, cells.view(f"S{8 * len(words)}").ravel().tolist())), positions


def _quoted_rows(
    piece: str, delimiter: str, name: str, line: int
) -> tuple[list[tuple[str, ...]], np.ndarray]:
    """Rows whose quotes may hide delimiters and line ends, and the line on which each begins."""
    if delimiter == SPACES:
        piece = piece.replace("\t", " ")
    elif '" ' in piece:
        piece = re.sub(rf'" +(?=[{re.escape(delimiter)}\n])', '"', piece)
    reader = csv.reader(io.StringIO(piece), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[tuple[str, ...]] = []
    try:
        rows.extend(map(tuple, reader))
    except csv.Error:
        line += len(rows) + sum(cell.count("\n") for row in rows for cell in row)
        raise InputError(
            f"{name}, line {line}: a quotation mark is not closed at the end of its cell"
        ) from None
    spans = np.ones(len(rows), np.int64)
    if len(rows) != reader.line_num:
        spans += ["".join(row).count("\n") for row in rows]
    return rows, np.cumsum(spans) - spans
