"""Text cells as numbers, with the decimal mark settled by the whole column."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from numerics.errors import InputError, excerpt
from verify.readers.table import SPREADSHEET_ERROR

DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}

MISSING = re.compile(rf"(?i)|[-+]?nan|n/?a|<na>|null|none|[-–—?.]|{SPREADSHEET_ERROR}")

_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,'’ ]*(?:[eEdD][-+−]?\d+)?")
_WIDE = str.maketrans("．，＋－", ".,+-")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+"
_EITHER = re.compile(r"\s*[-+]?[1-9]\d{0,2}[.,]\d{3}[\s,;]*")
_SETTLING = re.compile(r"^(?![ \t]*[-+]?[1-9]\d{0,2}[.,]\d{3}[ \t,;]*$).*[.,]\d.*$", re.MULTILINE)


def is_number(cell: str) -> bool:
    """Whether a stripped cell is written as a number, with either decimal mark."""
    return _NUMBER.fullmatch(cell.translate(_WIDE)) is not None


def count_up(cells: Sequence[str], starts: Sequence[int] = (0, 1)) -> bool:
    """Whether cells only number their places, from one of `starts`."""
    return any(all(cell == str(k) for k, cell in enumerate(cells, start)) for start in starts)


class _Part(NamedTuple):
    cells: list[str]
    positions: np.ndarray
    lines: np.ndarray

    def first(self, faulty: list[bool]) -> tuple[int, str]:
        """The line and text of the first row whose cell is at fault."""
        row = np.array(faulty)[self.positions].argmax()
        return int(self.lines[row]), self.cells[self.positions[row]].strip()


class NumberColumn:
    """Takes the cells of a column block by block, then gives them as floats.

    `1,234` alone could be either of two numbers, so such blocks wait for a cell that tells.
    With `gaps`, a missing value is NaN and no fault.
    """

    def __init__(
        self, error: Callable[[int, str], InputError], mark: str | None = None, gaps: bool = False
    ) -> None:
        self.gaps = gaps
        self.error = error
        self.mark = mark
        self.grouped = False
        self._parts: list[np.ndarray | _Part] = []
        self._lines: list[np.ndarray] = []
        self._bare = False

    def add(self, cells: list[str], positions: np.ndarray, lines: np.ndarray) -> None:
        """Take rows as `Block.coded_column` gives them."""
        part = _Part(cells, positions, lines)
        self._lines.append(lines.astype(np.int32))
        if self.mark is None:
            text = "\n".join(cells)
            marks = text.count(".") + text.count(",")
            self._bare |= marks < len(cells) - cells.count("")
            if marks and (settling := _SETTLING.search(text)):
                self.mark = _decimal_mark(settling[0])
            elif marks:
                self._parts.append(part)
                return
        self._parts.append(self._convert(part))

    def finish(self) -> np.ndarray:
        parts = []
        for part in self._parts:
            if isinstance(part, _Part):
                self._refuse_if_ambiguous(part)
            parts.append(self._convert(part) if isinstance(part, _Part) else part)
        return np.concatenate(parts)

    def lines(self) -> np.ndarray:
        return np.concatenate(self._lines)

    def notes(self) -> list[str]:
        notes = ["Commas were read as decimal marks."] if self.mark == "," else []
        return notes + ["Digits were read as grouped in thousands."] * self.grouped

    def _refuse_if_ambiguous(self, part: _Part) -> None:
        # Three decimals in every cell are a print format; beside bare integers they may not be.
        if self.mark is not None or not (self._bare or "," in "".join(part.cells)):
            return
        if any(unclear := [_EITHER.fullmatch(cell) is not None for cell in part.cells]):
            line, cell = part.first(unclear)
            raise self.error(
                line,
                f"{excerpt(cell)} is ambiguous. Name the decimal mark with --decimal point or "
                "--decimal comma; the other mark then groups thousands.",
            )

    def _convert(self, part: _Part) -> np.ndarray:
        text = "\0".join(part.cells)
        if "_" not in text and not (self.mark == "," and "." in text):
            plain = text.replace(",", ".").split("\0") if self.mark == "," else part.cells
            try:
                return np.fromiter(map(float, plain), np.float64, len(plain))[part.positions]
            except ValueError:
                pass
        numbers = list(map(self._read, part.cells))
        if None in numbers:
            line, cell = part.first([number is None for number in numbers])
            raise self.error(line, self._complaint(cell))
        return np.array(numbers)[part.positions]

    def _read(self, cell: str) -> float | None:
        cell = cell.translate(_WIDE).strip().rstrip(",;").replace("−", "-")
        if cell.isdecimal():
            return float(cell)
        if not is_number(cell):
            return np.nan if self.gaps and MISSING.fullmatch(cell) else None
        mark, other = (",", ".") if self.mark == "," else (".", ",")
        integer, point, rest = cell.partition(mark)
        if re.fullmatch(_GROUPED.format(f"{other}'’ "), integer):
            integer, self.grouped = re.sub(r"[^-\d]", "", integer), True
        if other in integer + rest:
            return None
        try:
            return float((integer + "." * len(point) + rest).lower().replace("d", "e"))
        except ValueError:
            return None

    def _complaint(self, cell: str) -> str:
        if not cell:
            return "the value is missing"
        if self.mark and is_number(cell):
            return f"{excerpt(cell)} is not a number where the decimal mark is '{self.mark}'"
        return f"{excerpt(cell)} is not a number"


def _decimal_mark(cell: str) -> str:
    """The last mark is the decimal one, unless it repeats as in 1,234,567."""
    cell = cell.rstrip(" \t,;")
    last, other = (",", ".") if cell.rfind(",") > cell.rfind(".") else (".", ",")
    return other if cell.count(last) > 1 else last
