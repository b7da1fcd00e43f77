"""Delimited text as rows of text cells with line numbers. Nothing here interprets a cell."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from numerics.errors import InputError, excerpt
from verify.readers.cells import Block, Row, split
from verify.readers.delimiters import IsHeader, find_delimiter

HEAD_ROWS = 200

SPREADSHEET_ERROR = r"#(?:N/A|NV\b|[A-Z/0]{3,8}[!?])"
COMMENT = rf"(?!{SPREADSHEET_ERROR})(?:#|%|//|```)"
"""What opens a comment at the start of a line. A `#` further on is part of a cell."""

_MARKDOWN_RULE = re.compile(r"\n *\|[ :]*-[-:| ]*(?=\n)")
_BLOCK_CHARACTERS = 2**17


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

    def blocks(self, first_line: int = 1, characters: int = _BLOCK_CHARACTERS) -> Iterator[Block]:
        """Every row from a line on, some thousands at a time."""
        start, line = self.offset(first_line), first_line
        while start < len(self.text):
            piece = self.text[start : self._block_end(start, characters)]
            block = split(piece, self.delimiter, self.name, line)
            if len(block.lines):
                yield block
            start, line = start + len(piece), line + piece.count("\n")

    def line(self, number: int) -> str:
        start = self.offset(number)
        return self.text[start : self.text.index("\n", start)]

    def quote(self, row: Row) -> str:
        return excerpt(self.line(row.line).strip())

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}")

    def offset(self, line: int) -> int:
        """Where a line begins in `text`."""
        start = 0
        for _ in range(line - 1):
            start = self.text.index("\n", start) + 1
        return start

    def _block_end(self, start: int, characters: int) -> int:
        end = self.text.find("\n", start + characters) + 1 or len(self.text)
        for _ in range(100):  # A quoted cell may run over several lines.
            if self.text.find('"', start, end) < 0 or self.text.count('"', start, end) % 2 == 0:
                break
            end = self.text.find("\n", end) + 1 or len(self.text)
        return end


def is_set_off(rows: list[Row]) -> bool:
    """Whether a gap parts the first row, and not the second, from the next, as below a title."""
    return len(rows) > 2 and rows[1].line - rows[0].line > 1 == rows[2].line - rows[1].line


def read_table(
    name: str,
    text: str,
    *,
    comment: str = COMMENT,
    delimiter: str | None = None,
    is_header: IsHeader = lambda cells: False,
) -> Table:
    """Set comments aside, and find the delimiter if none is given. `comment` is a pattern."""
    text = f"\n{text}" if text.endswith("\n") else f"\n{text}\n"
    if "|" in text and _MARKDOWN_RULE.search(text):
        text = re.sub(r"(?m)^ *\|", "", _MARKDOWN_RULE.sub("\n", text))
    declared = re.match(r'\n"?sep=([\t,;| ])"?[,;\t]*(?=\n)', text, re.IGNORECASE)
    if declared:
        text = "\n" + text[declared.end() :]
    # Comments are mostly at the top, so the search ends at the last possible one.
    last = max(map(text.rfind, "#%/`")) if comment == COMMENT else len(text) - 1
    end = text.index("\n", max(last, 0))
    pattern = re.compile(rf"\n[ \t]*(?:{comment})(.*)")
    comments, line, position = {}, 0, 0
    for found in islice(pattern.finditer(text, 0, end), HEAD_ROWS):
        line += text.count("\n", position, found.start() + 1)
        position = found.start() + 1
        comments[line] = found[1].strip()
    top, count = pattern.subn("\n", text[:end])
    text = top + text[end:]
    delimiter = delimiter or (declared[1] if declared else find_delimiter(name, text, is_header))
    return Table(name, text[1:], delimiter, comments, count)
