"""A table that is a square matrix, with or without labels along its edges."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from numerics.errors import excerpt
from numerics.networks.edges import Edges, limit_size
from numerics.networks.sources import numbers_as_labels
from verify.core.wording import counted
from verify.readers.cells import Row
from verify.readers.networks.draft import Draft, Reading, numbered_note
from verify.readers.networks.ends import names_target
from verify.readers.networks.labels import refuse_rounded
from verify.readers.networks.weights import WeightCells, is_numeric, is_symbol, is_value
from verify.readers.numerals import count_up
from verify.readers.summaries import TOTAL
from verify.readers.table import Table, is_set_off

_ZEROS = frozenset(["0", "0.0", "0.000000000000000000e+00"])
_SAMPLE = 12  # rows and columns looked at to tell numbers from labels


class Frame(NamedTuple):
    """Whether labels take up the first row and the first column."""

    size: int
    header: bool
    stub: bool
    doubtful: bool = False
    """The table might also be an edge list."""


def find_frame(head: list[Row], height: int, reading: Reading) -> Frame | None:
    """How the table is a square matrix, if it is one."""
    first, width = head[0].cells, max(len(row.cells) for row in head)
    stubs = [row.cells[0] for row in head]
    forced, header = reading.layout == "matrix", reading.header_row
    if header is not False and _has_both_margins(head, height, reading):
        return Frame(height - 1, True, True)
    if not header and width == height and _is_plain(head, reading):
        return Frame(height, False, False, doubtful=True)
    if not forced and _opens_with_names(head[1:]):
        return None
    if header is not False and len(first) == width == height - 1:
        labelled = _are_labels(first, header) and (forced or not _are_words(stubs[1:]))
        if labelled and _holds_weights(head, 1, 0, reading):
            return Frame(width, True, False, doubtful=True)
    if not header and width == height + 1 and _are_labels(stubs, None):
        wide = forced or width > 3 or (width == 3 and _are_words(stubs))
        if wide and _holds_weights(head, 0, 1, reading):
            return Frame(height, False, True, doubtful=not _are_words(stubs) or width == 3)
    return None


def _has_both_margins(head: list[Row], height: int, reading: Reading) -> bool:
    first, width = head[0].cells, max(len(row.cells) for row in head)
    if height < 2 or width > height or len(first) < height - 1:
        return False
    cornered = len(first) == height  # R leaves out the corner.
    top, side = first[cornered:], [row.cells[0] for row in head[1:]]
    if (is_numeric(first[0]) and not reading.header_row) if cornered else width < height:
        return False
    matched = set(side) <= set(top) and len(set(side)) == len(side)
    if matched and not first[0]:
        return True
    if reading.layout != "matrix" and _opens_with_names(head[1:]):
        return False
    stubbed = reading.header_row or not first[0] or not cornered or _are_words(side)
    labelled = width == height and stubbed and _are_labels(top, reading.header_row)
    return bool(matched or labelled) and _holds_weights(head, 1, 1, reading)


def _opens_with_names(rows: list[Row]) -> bool:
    """Letters in the first two columns are nodes, unless numbers stand among them."""
    ends = [cell for row in rows for cell in row.cells[:2]]
    return any(row.cell(1) for row in rows) and not any(map(is_numeric, ends))


def _holds_weights(head: list[Row], top: int, left: int, reading: Reading) -> bool:
    cells = [cell for row in head[top:_SAMPLE] for cell in row.cells[left:_SAMPLE]]
    return reading.layout == "matrix" or _are_weights(cells, reading)


def read_matrix(
    table: Table, head: list[Row], frame: Frame, commented: Row | None, reading: Reading
) -> Draft:
    if reading.header_row is None and not (frame.header or frame.stub) and _may_be_numbered(head):
        raise reading.error(
            "the first row and column rise alike, and may be node numbers. "
            "Give --header-row if they are, and --no-header-row if they are weights."
        )
    if reading.header_row is None and frame.header and not frame.stub and is_set_off(head):
        raise table.error(
            head[0].line,
            "this could be a title or the labels. Put # before a title, or give --header-row.",
        )
    weights = WeightCells(reading, commas_likely=table.delimiter == ";")
    stubs, parts, count = [], [], 0
    for block in table.blocks(head[frame.header].line):
        for k in range(len(block.lines)):
            line, cells = block.row(k)
            stubs.append(cells[0] if cells else "")
            found = max(len(cells), min(block.widths[k], frame.size + frame.stub)) - frame.stub
            if found != frame.size:
                raise table.error(line, f"{counted(found, 'weight')} in a matrix of {frame.size}")
            cells = cells[frame.stub :]
            cells += [""] * (frame.size - len(cells))
            filled = [column for column, cell in enumerate(cells) if cell not in _ZEROS]
            codes = weights.of(cells[column] for column in filled)
            parts.append(np.broadcast_arrays(len(stubs) - 1, np.array(filled, int), codes, line))
            limit_size(frame.size, count := count + len(filled))
    rows, columns, codes, lines = (np.concatenate(part) for part in zip(*parts, strict=True))
    top = head[0].cells[-frame.size :] if frame.header else None
    if not top and commented and len(commented.cells) == frame.size and table.delimiter != " ":
        top = commented.cells if _are_words(commented.cells) and not frame.stub else None
    labels, order = _labels(top, stubs if frame.stub else None, frame.size, reading)
    corner = head[0].cells[0] if frame.header and len(head[0].cells) > frame.size else ""
    if names_target(corner) and reading.rows == "source":
        reading.notes.append(
            f"Warning: the corner says {excerpt(corner)}, but the rows were read as sources. "
            "If they are targets, give --rows target."
        )
    edges = weights.edges(rows, order[columns], codes, lines)
    refuse_rounded(table.name, labels)
    if frame.size > 1 and re.fullmatch(f"(?i){TOTAL}|all", labels[-1]):
        kept = np.flatnonzero(np.maximum(edges.sources, edges.targets) < frame.size - 1)
        _require_margin(labels, edges, kept, reading)
        reading.notes.append(
            f"Skipped the row and the column {excerpt(labels[-1])}, which sum the others."
        )
        labels, edges, lines = labels[:-1], edges.selected(kept), lines[kept]
    return Draft("a matrix", labels, edges, is_matrix=True, lines=lines)


def _require_margin(
    labels: tuple[str, ...], edges: Edges, inner: np.ndarray, reading: Reading
) -> None:
    """The last row must hold the sums of the columns, but for rounding."""
    values, last = np.nan_to_num(edges.values), len(labels) - 1
    total = values[(edges.sources == last) & (edges.targets < last)].sum()
    if not np.isclose(total, values[inner].sum(), rtol=0.01):
        raise reading.error(
            f"{excerpt(labels[-1])} does not sum the other rows. If it is a summary all "
            "the same, delete its row and column; if it is a node, give it another label."
        )


def _labels(
    top: list[str] | None, side: list[str] | None, size: int, reading: Reading
) -> tuple[tuple[str, ...], np.ndarray]:
    """The labels in the order of the rows, and the node of each column."""
    order = np.arange(size)
    if not (top and side):
        if not (top or side):
            reading.notes.append(numbered_note(size))
        return tuple(top or side or numbers_as_labels(size)), order
    if set(top) != set(side):
        spelling = {label.casefold(): label for label in side}
        top = [spelling.get(label.casefold(), label) for label in top]
    if set(top) == set(side):
        if top != side:
            reading.notes.append("The columns were matched to the rows by label.")
        position = {label: k for k, label in enumerate(side)}
        return tuple(side), np.array([position[label] for label in top])
    # R and pandas number the side that has no names, and R mends names in a header.
    mended = [re.sub(r"\W", ".", re.sub(r"^(?=[\d_])", "X", label)) for label in side]
    if count_up([re.sub("^[VX]", "", label) for label in top]) or top == mended:
        return tuple(side), order
    if count_up(side):
        return tuple(top), order
    label = next(label for label in side + top if not (label in top and label in side))
    raise reading.error(
        f"{excerpt(label)} labels a {'row' if label in side else 'column'} only. A matrix "
        "needs the same labels on both sides; for an edge list give --layout edges."
    )


def _may_be_numbered(head: list[Row]) -> bool:
    margins = head[0].cells[1:], [row.cells[0] for row in head[1:]]
    if len(head) <= 3 or not all(cell.isdecimal() for margin in margins for cell in margin):
        return False
    ids = [(len(cell), cell) for cell in margins[0]]
    same = margins[0][: len(margins[1])] == margins[1] and ids == sorted(set(ids))
    return same or all(map(count_up, margins))


def _is_plain(head: list[Row], reading: Reading) -> bool:
    if reading.layout == "matrix":
        return True
    cells = [cell for row in head[:_SAMPLE] for cell in row.cells[:_SAMPLE]]
    if len(head[0].cells) > 1 and _are_words(head[0].cells) and not reading.symbolic:
        return len(head) > 2 and all(is_symbol(cell, evident=True) for cell in cells)
    return _are_weights(cells, reading) and (reading.symbolic or not _opens_with_names(head))


def _are_weights(cells: Sequence[str], reading: Reading) -> bool:
    """Mostly, so that one mistyped number is reported as that."""
    odd = [c for c in cells if not (is_value(c) or is_symbol(c, not reading.symbolic))]
    return len(odd) <= len(cells) // 8


def _are_words(cells: Sequence[str]) -> bool:
    return not any(map(is_value, cells[:_SAMPLE]))


def _are_labels(cells: Sequence[str], declared: bool | None) -> bool:
    words = 2 * sum(map(is_value, cells[:_SAMPLE])) < len(cells[:_SAMPLE])
    return bool(declared) or words or count_up(cells)
