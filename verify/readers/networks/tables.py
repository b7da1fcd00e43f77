"""Delimited text: tidying it, and telling a matrix from an edge list."""

import re
from dataclasses import replace
from functools import partial
from statistics import mode

import numpy as np

from numerics.errors import InputError, excerpt
from verify.core.wording import counted
from verify.readers.cells import SPACES, Row, split
from verify.readers.delimiters import delimiter_named
from verify.readers.layout import holds_units
from verify.readers.networks.adjacency import ADJACENCY_HINT, could_be_adjacency, read_adjacency
from verify.readers.networks.draft import Draft, Reading, runs_both_ways
from verify.readers.networks.edge_list import could_be_edges, has_row_names, read_edge_list
from verify.readers.networks.ends import names_ends
from verify.readers.networks.matrix import find_frame, read_matrix
from verify.readers.networks.printed import without_python_syntax
from verify.readers.networks.weights import is_numeric, is_value
from verify.readers.summaries import TOTAL
from verify.readers.table import COMMENT, Table, read_table

_MOST_TITLES = 20
_TOTAL_ROW = re.compile(rf'(?i)\n"?({TOTAL}):?"?[,;|\t][-+\d.e,;|"\s]*+\Z')
_HASH_OPENS_A_LABEL = re.compile(r'^(?!# )[^\s,;|]*(?: *[,;|\t] *| +)"?#(?!N/A)\w', re.MULTILINE)


def read_delimited(text: str, reading: Reading) -> Draft:
    notes: list[str] = []
    text, reading = without_python_syntax(text, reading, notes)
    total = _TOTAL_ROW.match(text, max(text.rstrip(" \t\n,;|").rfind("\n"), 0))
    if total and text.count(total[1]) == 1:  # Or it is a node, or has a column too.
        text = text[: total.start()]
        notes.append(f"Skipped the last line as a summary: {excerpt(total[0].strip())}.")
    table = _table(text, reading)
    if not table.head:
        raise InputError(f"{table.name} holds no edges and no matrix")
    if reading.layout == "adjacency":
        titles = int(bool(reading.header_row and len(table.head) > 1))
        draft = read_adjacency(table, table.head[titles].line, reading.notes)
    else:
        titles = _titles(table, reading)
        table = _without_units(table, table.head[titles:], notes)
        draft = _as_declared(table, _matrix_or_edges(table, table.head[titles:], reading))
    reading.notes.extend(_skipped(table, titles) + notes)
    return draft


def _as_declared(table: Table, draft: Draft) -> Draft:
    """KONECT and SNAP give the kind of network in the first line, as in `% sym positive`."""
    kind = re.fullmatch(r"(sym|bip)(?:\s+[\w-]+)?|Undirected graph:.*", table.comments.get(1, ""))
    if not kind or draft.is_matrix:
        return draft
    if kind[1] == "bip" and np.isin(draft.edges.sources, draft.edges.targets).any():
        raise table.error(
            1,
            "the network is bipartite, so one number stands for a different node in each column. "
            "Give each node a label of its own.",
        )
    return replace(draft, undirected=not runs_both_ways(draft.edges))


def _without_units(table: Table, head: list[Row], notes: list[str]) -> Table:
    """Empty a row of units below the header. It names no node, so its first cell is blank."""
    if len(head) < 3 or head[1].cells[0] not in ("", "-") or not holds_units(head[1]):
        return table
    if is_value(head[0].cells[-1]):
        return table
    notes.append(f"Line {head[1].line} was skipped as units.")
    start = table.offset(head[1].line)
    return replace(table, text=table.text[:start] + table.text[table.text.index("\n", start) :])


def _matrix_or_edges(table: Table, head: list[Row], reading: Reading) -> Draft:
    height = sum(len(block.lines) for block in table.blocks(head[0].line))
    width = max(len(row.cells) for row in head)
    commented = _commented_header(table, head[0])
    named = any(row and names_ends(row.cells, reading) for row in (head[0], commented))
    # Labels such as "pre" and "post" stand along both edges of a matrix.
    named &= not {row.cells[0] for row in head[1:]} >= set(head[0].cells[1:]) or height != width
    listed = bool(named or reading.weight or reading.source or reading.target)
    if reading.layout == "edges" or (listed and not reading.layout):
        return read_edge_list(table, head, commented, reading)
    frame = find_frame(head, height, reading)
    shape = f"{counted(height, 'row')} of {counted(width, 'cell')}"
    if frame and not reading.layout and frame.doubtful and could_be_edges(head[frame.header :]):
        raise InputError(
            f"{table.name}, with {shape}, could be either a matrix or an edge list. "
            "Say which with --layout matrix or --layout edges."
        )
    if frame:
        return read_matrix(table, head, frame, commented, reading)
    message = f"{table.name} has {shape}, which is not a square matrix."
    if height == width + 1:
        message += " If the first row holds the nodes' numbers, give --header-row."
    if reading.layout:
        raise InputError(message)
    if (
        len(head[0].cells) < width == height - 1 > 1
        and not has_row_names(head[0].cells, head[1:])
        and find_frame(head[1:], width, reading)
    ):
        raise table.error(
            head[0].line,
            "this does not fit the square table below. Put # before a title, or give --layout "
            "edges if it is the header of an edge list.",
        )
    if could_be_adjacency(head):
        raise InputError(
            f"{table.name} has lines of different lengths. {ADJACENCY_HINT} "
            "If each is one edge, give --layout edges."
        )
    below_any_header = head if all(map(is_value, head[0].cells)) else head[1:] or head
    if could_be_edges(below_any_header):
        return read_edge_list(table, head, commented, reading)
    raise InputError(
        f"{message} If each row is a source, a target and perhaps a weight, give --layout edges."
    )


def _table(text: str, reading: Reading) -> Table:
    comment = COMMENT
    if "#" in text:
        text = re.sub(r"(?m)(?<=\d)[ \t]+# [^,;|\t\n]*$", "", text)
        if _HASH_OPENS_A_LABEL.search(text):
            comment = rf"(?!#\w){COMMENT}"
    delimiter, is_header = delimiter_named(reading.delimiter), partial(names_ends, reading=reading)
    return read_table(reading.name, text, comment=comment, delimiter=delimiter, is_header=is_header)


def _titles(table: Table, reading: Reading) -> int:
    """How many rows stand above the header or the data. None of them may look like data."""
    head = table.head
    width = mode(len(row.cells) for row in head[len(head) // 2 :])
    top = head[: min(_MOST_TITLES, len(head) - 1)]
    count = next((k for k, row in enumerate(top) if not _is_prose(table, row, width)), len(top))
    for k, row in enumerate(head[:_MOST_TITLES]):
        # Between spaces, "Links from cortex to thalamus" is a sentence and no header.
        fits = table.delimiter != SPACES or len(row.cells) <= len(head[-1].cells)
        if fits and names_ends(row.cells, reading):
            return _checked(table, k, k + 1)
    return _checked(table, count, count)


def _is_prose(table: Table, row: Row, width: int) -> bool:
    cells = row.cells
    words = sum(not is_value(cell) for cell in cells)
    alone = len(cells) == words == 1 < width
    sentence = table.delimiter == SPACES and len(cells) > width and words > 2
    short = len(cells) < width - 1 and width > 3 and words == len(cells) > 1
    return alone or sentence or short


def _checked(table: Table, titles: int, start: int) -> int:
    """`titles`, unless one has the nodes of the rows from `start` on, or their pattern."""
    rows = table.head[start:]
    nodes = {cell for row in rows for cell in row.cells[:2] if not is_value(cell)}
    pattern = _numbers(table.head[-1])
    for row in table.head[:titles]:
        known = [cell.removesuffix(":") in nodes for cell in row.cells]
        weighted = any(pattern) and _numbers(row)[: len(pattern)] == pattern
        if any(known[:2]) or 2 * sum(known) >= len(known) or (weighted and len(pattern) > 2):
            raise table.error(
                row.line,
                f"{table.quote(row)} looks like data, but does not fit the "
                f"lines below. If it is a title, put # before it. {ADJACENCY_HINT}",
            )
    return titles


def _numbers(row: Row) -> list[bool]:
    return [is_numeric(cell) and cell[-1] != "," for cell in row.cells]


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
