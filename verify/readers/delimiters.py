"""Which mark parts the cells: the one that explains the file best, if one does."""

import re
from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from statistics import mode
from typing import NamedTuple

from numerics.errors import InputError, unknown_name
from verify.readers.cells import SPACES

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": SPACES}

IsHeader = Callable[[Sequence[str]], bool]

_LINES, _CELLS, _CHARACTERS = 200, 12, 3000
# A tab or a space beside another mark is padding.
_SIGNS = {"\t": r"(?<![,;])\t", ";": ";", "|": r"\|", ",": ",", SPACES: r"[^\s,;|]\s+[^\s,;|]"}
_QUOTED = re.compile(r'(?<![^\s,;|])"((?:[^"]|"")*+)"(?![^\s,;|])')
_NUMBER = re.compile(r"[-+]?(?:\d{1,3}(?:[.,']\d{3})+|\d+)(?:[.,]\d+|\.)?(?:[eE][-+]?\d+)?")
_WHOLE_CELL = re.compile(rf"{_NUMBER.pattern}|'[^']*'")


class _Fit(NamedTuple):
    """What one delimiter makes of the lines."""

    delimiter: str
    has_header: bool
    even_lines: int
    """How many lines have the usual number of cells."""
    explained: set[tuple[int, int]]
    """The line and place of each character in a number, a quoted cell or a linking label."""
    linked: bool
    """Whether a label stands in both of the first two columns."""
    strays: bool
    """Whether other marks remain in cells that are not explained."""

    def beats(self, other: "_Fit") -> bool:
        no_worse = self.even_lines >= other.even_lines and self.explained >= other.explained
        better = self.even_lines > other.even_lines or self.explained > other.explained
        # Spaces are common within a cell, as in "area 1,area 2", so they need more to win.
        if self.delimiter == SPACES and self.even_lines == other.even_lines:
            return no_worse and better and (self.linked or not self.strays)
        return no_worse and (
            better or (other.delimiter == SPACES != self.delimiter and bool(self.explained))
        )


def delimiter_named(word: str | None) -> str | None:
    """The mark that an option names. The mark itself will do too."""
    if word is None or word in DELIMITERS.values():
        return word
    if str(word).lower() not in DELIMITERS:
        raise unknown_name("delimiter", str(word), DELIMITERS)
    return DELIMITERS[word.lower()]


def find_delimiter(name: str, text: str, is_header: IsHeader) -> str:
    """`is_header` says whether some cells hold names that the caller knows."""
    lines = _sample(text)
    later = lines[len(lines) // 2 :]  # Titles are at the top.
    common = [
        delimiter
        for delimiter, sign in _SIGNS.items()
        if 2 * sum(re.search(sign, line) is not None for line in later) >= len(later) > 0
    ]
    if not common:  # The later rows may lack the cells of shorter columns.
        common = [mark for mark in ",;\t" if _opens_a_table(mark, lines, is_header)]
    if len(common) < 2:
        return common[0] if common else SPACES
    fits = [_fit(delimiter, lines, is_header) for delimiter in common]
    fits = [fit for fit in fits if fit.has_header] or fits
    first, last = fits[0], fits[-1]
    mixed = last.delimiter == SPACES and last.linked and not first.linked and last.beats(first)
    if first.delimiter == "\t" and 2 * first.even_lines > len(lines) and not mixed:
        return "\t"  # No cell holds a tab.
    fits = [fit for fit in fits if not any(other.beats(fit) for other in fits)]
    fits = [fit for fit in fits if fit.linked] or fits
    if len(fits) == 1:
        return fits[0].delimiter
    words = [word for word, mark in DELIMITERS.items() if any(f.delimiter == mark for f in fits)]
    raise InputError(
        f"{name} could be split at each {' or each '.join(words)}. "
        f"Say which with {' or '.join(f'--delimiter {word}' for word in words)}."
    )


def _opens_a_table(mark: str, lines: list[str], is_header: IsHeader) -> bool:
    rows = [line.split(mark) for line in lines[:20]]
    return any(1 < len(row) == len(below) and is_header(row) for row, below in pairwise(rows))


def _sample(text: str) -> list[str]:
    """The first and the last lines, with the marks inside quotation marks hidden."""
    found = list(islice(re.finditer(r"\S.*", text), _LINES))
    if not found:
        return []
    lines = [text[max(line.start() - 1, 0) : line.end()][:_CHARACTERS] for line in found]
    end = text[max(found[-1].end(), len(text) - _CHARACTERS) :]
    if '"' not in end:  # The cut might fall within a quoted cell.
        lines += end.split("\n")[1:]
    hidden = _QUOTED.sub(
        lambda cell: "'{}'".format(re.sub(r'[\s,;|"]', "", cell[1])), "\n".join(lines)
    )
    return [line for line in hidden.split("\n") if re.search(r"\w", line)]


def _fit(delimiter: str, lines: list[str], is_header: IsHeader) -> _Fit:
    rows = [line.split(None if delimiter == SPACES else delimiter)[:_CELLS] for line in lines]
    rows = [[cell.strip() for cell in row] for row in rows]
    width = mode(map(len, reversed(rows[len(rows) // 2 :])))
    firsts, seconds = ({row[k] for row in rows if len(row) > 1} for k in (0, 1))
    links = {cell for cell in firsts & seconds if cell and not _NUMBER.fullmatch(cell)}
    explained, strays = set[tuple[int, int]](), False
    for number, (line, row) in enumerate(zip(lines, rows, strict=True)):
        end = 0
        for cell in row:
            start = line.index(cell, end)
            end = start + len(cell)
            # What a title seems to hold is no evidence.
            if len(row) >= width - 1 > 0 and (cell in links or _WHOLE_CELL.fullmatch(cell)):
                explained.update((number, place) for place in range(start, end))
            elif len(row) == width:
                strays |= re.search("[,;|]", cell) is not None
    header = any(
        len(row) == width and is_header([cell.strip("'") for cell in row])
        for row in rows[: min(20, len(rows) - 1)]
    )
    return _Fit(
        delimiter, header, sum(len(row) == width for row in rows), explained, bool(links), strays
    )
