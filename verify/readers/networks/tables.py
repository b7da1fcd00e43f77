"""Delimited text: tidying it, and telling a matrix from an edge list."""

import re
from collections import Counter
from dataclasses import replace

from numerics.errors import InputError, excerpt
from verify.readers.cells import SPACES, Row, split
from verify.readers.networks.draft import Draft, Reading, counted
from verify.readers.networks.edge_list import could_be_edges, named_ends, read_edge_list
from verify.readers.networks.matrix import find_frame, read_matrix
from verify.readers.networks.weights import is_value
from verify.readers.table import COMMENT, Table, read_table

_MOST_TITLES = 20
_HASH_OPENS_A_LABEL = re.compile(r'^(?!# )[^\s,;|]*(?: *[,;|\t] *| +)"?#(?!N/A)\w', re.MULTILINE)


def read_delimited(name: str, text: str, reading: Reading) -> Draft:
    table = _table(name, text)
    if not table.head:
        raise InputError(f"{name} holds no edges and no matrix")
    titles = _titles(table, reading)
    head = table.head[titles:]
    notes = _skipped(table, titles)
    height = sum(len(block.lines) for block in table.blocks(head[0].line))
    commented = _commented_header(table, head[0])
    named = named_ends(head[0].cells) or (commented and named_ends(commented.cells))
    frame = None
    if reading.layout == "matrix" or not (reading.layout or named or reading.weight):
        frame = find_frame(head, height, reading)
    shape = f"{counted(height, 'row')} of {counted(max(len(row.cells) for row in head), 'cell')}"
    if frame and not reading.layout and frame.doubtful and could_be_edges(head[frame.header :]):
        raise InputError(
            f"{name}, with {shape}, could be either a matrix or an edge list. "
            "Say which with --layout matrix or --layout edges."
        )
    if frame:
        draft = read_matrix(table, head, frame, commented, reading)
    elif reading.layout == "matrix":
        raise InputError(f"{name} has {shape}, which is not a square matrix")
    elif reading.layout or named or reading.weight or could_be_edges(_below_any_header(head)):
        draft = read_edge_list(table, head, commented, reading)
    else:
        raise InputError(
            f"{name} has {shape}, which is not a square matrix. If each row is a source, a "
            "target and perhaps a weight, give --layout edges."
        )
    return replace(draft, notes=draft.notes + notes)


def _below_any_header(head: list[Row]) -> list[Row]:
    return head if all(map(is_value, head[0].cells)) else head[1:] or head


def _table(name: str, text: str) -> Table:
    if "{" in text:  # networkx writes an edge's attributes as a dictionary.
        text = re.sub(r"(?m)\{[^{\n]*'weight': (?:np\.\w+\()?([^,)}\n]+)[^{\n]*\}$", r"\1", text)
        text = re.sub(r"(?m)\{(?:'[^{\n]*)?\}$", "1", text)
    if re.match(r"\s*\[\s*\[", text):  # A matrix as Python prints it.
        text = re.sub(r"[\[\]]", "", re.sub(r"\]\s*,?\s*\[", "\n", text))
    if "|-" in text or "| -" in text or "|:" in text:  # A Markdown table.
        text = re.sub(r"(?m)^ *\|(?:[-:| ]*--[-:| ]*$)?", "", text)
    if "#" not in text:
        return read_table(name, text)
    text = re.sub(r"(?m)(?<=\d)[ \t]+# [^,;|\t\n]*$", "", text)
    if _HASH_OPENS_A_LABEL.search(text):
        return read_table(name, text, comment=rf"(?!#\w){COMMENT}")
    return read_table(name, text)


def _titles(table: Table, reading: Reading) -> int:
    """How many rows stand above the header or the data."""
    head = table.head
    for count, row in enumerate(head[:_MOST_TITLES]):
        if named_ends(row.cells):
            return count
    width = Counter(len(row.cells) for row in head[len(head) // 2 :]).most_common(1)[0][0]
    for count, row in enumerate(head[: min(_MOST_TITLES, len(head) - 1)]):
        cells = row.cells
        alone = len(cells) == 1 < width and not is_value(cells[0])
        words = sum(not is_value(cell) for cell in cells)
        sentence = table.delimiter == SPACES and len(cells) > width and words > 2
        short = len(cells) < width - 1 and width > 3 and bool(cells[0]) and words >= len(cells) > 1
        if not (alone or sentence or short):
            return count
    return min(_MOST_TITLES, len(head) - 1)


def _skipped(table: Table, titles: int) -> list[str]:
    notes = []
    if titles:
        first = excerpt(table.line(table.head[0].line).strip(" ,;\t"))
        notes.append(f"Skipped {counted(titles, 'title line')}, from {first}.")
    if table.comment_count:
        notes.append(f"Skipped {counted(table.comment_count, 'comment line')}.")
    for line, comment in table.comments.items():
        cells = _cells(table, line, comment)
        if len(cells) == len(table.head[-1].cells) > 2 and any(map(is_value, cells[2:])):
            notes.append(
                f"Line {line} is a comment that looks like data, {excerpt(comment)}. "
                "To keep a label that opens with # or %, put it in quotation marks."
            )
            break
    return notes


def _commented_header(table: Table, first: Row) -> Row | None:
    """The last comment above the data, where `numpy.savetxt` and SNAP put the header."""
    above = [line for line in table.comments if line < first.line]
    return Row(above[-1], _cells(table, above[-1], table.comments[above[-1]])) if above else None


def _cells(table: Table, line: int, comment: str) -> list[str]:
    block = split(comment.replace('"', "") + "\n", table.delimiter, table.name, line)
    return block.row(0).cells if len(block.lines) else []
