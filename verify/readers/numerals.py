"""Text cells as numbers, with the decimal mark settled by the whole column."""

import re
from collections.abc import Callable

import numpy as np

from numerics.errors import InputError, excerpt

DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}

_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,'’ ]*(?:[eEdD][-+−]?\d+)?")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+"
_EITHER = re.compile(r"^ *[-+]?[1-9]\d{0,2}[.,]\d{3} *$", re.MULTILINE)
_SETTLING = re.compile(r"^(?! *[-+]?[1-9]\d{0,2}[.,]\d{3} *$).*[.,]\d.*$", re.MULTILINE)


def is_number(cell: str) -> bool:
    """Whether a stripped cell is written as a number, with either decimal mark."""
    return _NUMBER.fullmatch(cell) is not None


class NumberColumn:
    """Takes the cells of a column block by block, then gives them as floats.

    `1,234` alone could be either of two numbers, so such blocks wait for a cell that tells.
    """

    def __init__(self, error: Callable[[int, str], InputError], mark: str | None = None) -> None:
        self.error = error
        self.mark = mark
        self.grouped = False
        self._parts: list[np.ndarray | str] = []
        self._lines: list[np.ndarray] = []
        self._bare = False

    def add(self, cells: list[str], lines: np.ndarray) -> None:
        text = "\n".join(cells)
        if text.count("\n") >= len(cells):
            cells = [cell.replace("\n", " ") for cell in cells]
            text = "\n".join(cells)
        self._lines.append(lines)
        if self.mark is None:
            marks = text.count(".") + text.count(",")
            self._bare |= marks < len(cells)
            if marks and (settling := _SETTLING.search(text)):
                self.mark = _decimal_mark(settling[0])
            elif marks:
                self._parts.append(text)
                return
        self._parts.append(self._convert(text, lines, cells))

    def finish(self) -> np.ndarray:
        parts = []
        for part, lines in zip(self._parts, self._lines, strict=True):
            if isinstance(part, str):
                self._refuse_if_ambiguous(part, lines)
                part = self._convert(part, lines, part.split("\n"))
            parts.append(part)
        return np.concatenate(parts)

    def line(self, index: int) -> int:
        return int(np.concatenate(self._lines)[index])

    def notes(self) -> list[str]:
        notes = ["Commas were read as decimal marks."] if self.mark == "," else []
        return notes + ["Digits were read as grouped in thousands."] * self.grouped

    def _refuse_if_ambiguous(self, text: str, lines: np.ndarray) -> None:
        # Three decimals in every cell are a print format; beside bare integers they may not be.
        if self.mark is None and ("," in text or self._bare):
            for found in _EITHER.finditer(text):
                cell = found[0].strip()
                if "," in cell or self._bare:
                    raise self.error(
                        int(lines[text.count("\n", 0, found.start())]),
                        f"{excerpt(cell)} is ambiguous: does it group thousands or have decimals? "
                        "Name the decimal mark with --decimal point or --decimal comma.",
                    )

    def _convert(self, text: str, lines: np.ndarray, cells: list[str]) -> np.ndarray:
        if "_" not in text and not (self.mark == "," and "." in text):
            plain = text.replace(",", ".").split("\n") if self.mark == "," else cells
            try:
                return np.fromiter(map(float, plain), np.float64, len(plain))
            except ValueError:
                pass
        known = {cell: self._read(cell) for cell in dict.fromkeys(cells)}
        for cell, number in known.items():
            if number is None:
                raise self.error(int(lines[cells.index(cell)]), self._complaint(cell.strip()))
        return np.fromiter(map(known.__getitem__, cells), np.float64, len(cells))

    def _read(self, cell: str) -> float | None:
        cell = cell.strip().rstrip(",;").replace("−", "-")
        if cell.isdecimal():
            return float(cell)
        if not is_number(cell):
            return None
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
    last, other = (",", ".") if cell.rfind(",") > cell.rfind(".") else (".", ",")
    return other if cell.count(last) > 1 else last
