"""A table with one edge in each row."""

import re
from collections.abc import Sequence

import numpy as np

from numerics.errors import InputError, excerpt
from numerics.networks.edges import Edges, limit_size
from verify.core.wording import counted
from verify.readers.cells import SPACES, Row
from verify.readers.networks.doubts import doubt_first_row, doubt_weights, is_numbered
from verify.readers.networks.draft import Codes, Draft, Reading, sorted_labels
from verify.readers.networks.ends import choose_ends, names_ends
from verify.readers.networks.labels import canonical, whole
from verify.readers.networks.weights import (
    WeightCells,
    choose_weight,
    folded,
    is_numeric,
    is_symbol,
    is_value,
    is_weight,
)
from verify.readers.numerals import count_up
from verify.readers.table import Table

_BLOCK_CHARACTERS = 2**21  # Long, since each distinct label is looked up once in a block.
_PAIRS = re.compile(r"(node|neuron|cell|unit|vertex|id)[1a] \1[2b]|(?:i j|u v|row col\w*) [a-z]+$")


def could_be_edges(rows: Sequence[Row]) -> bool:
    """Whether the first two cells of each row pass for nodes, and the rest not for a matrix."""
    ends = [cell for row in rows for cell in row.cells[:2] if cell]
    width = max(len(row.cells) for row in rows)
    if width < 2:
        return False
    if all(map(is_numeric, ends)):
        numbered = all(whole(cell) is not None for cell in ends)
        return numbered and (width <= 3 or not all(map(is_value, rows[-1].cells)))
    seconds = [row.cells[1] for row in rows if len(row.cells) > 1]
    return width <= 3 or 2 * sum(map(is_value, seconds)) < len(seconds)


def read_edge_list(table: Table, head: list[Row], commented: Row | None, reading: Reading) -> Draft:
    header, rows = _header(head, commented, reading)
    if not rows:
        raise InputError(f"{table.name} has a header and no edges")
    width = max(len(row.cells) for row in rows)
    if header and has_row_names(header, rows):
        header = ["", *header]
    # An index from pandas or R is no end, unless it has two levels.
    shift = int(len(header) > 1 and not header[0] and bool(header[1]) and width > 2)
    names = {
        k: header[k] if k < len(header) and header[k] else f"column {k + 1}"
        for k in range(shift, max(width, len(header), 2))
    }
    source, target = ends = choose_ends(header, names, rows, reading)
    if any(folded(names[end]) in ("weight", "weights") for end in ends):
        raise InputError(f"{table.name} needs two columns of nodes, named source and target")
    reading.notes.append(f"Edges run from {excerpt(names[source])} to {excerpt(names[target])}.")
    others = {k: name for k, name in names.items() if k not in ends}
    weight = _weight_column(others, rows, bool(header), max(ends), reading)
    weights = WeightCells(reading, commas_likely=table.delimiter == ";")
    nodes, kinds = Codes(), Codes()
    columns = [(source, nodes), (target, nodes)]
    columns += [] if weight is None else [(weight, weights)]
    # Gephi's tables say of each edge whether it is directed.
    typed = [k for k, name in others.items() if folded(name) == "type"][:1]
    columns += [(k, kinds) for k in typed]
    lines, sources, targets, *rest = _gather(table, rows[0].line, max(names) + 1, columns)
    labels, places = sorted_labels(canonical(table.name, [name.strip() for name in nodes]))
    sources, targets = places[sources], places[targets]
    if not labels[0]:
        line = lines[np.argmax((sources == 0) | (targets == 0))]
        raise table.error(line, "an edge needs both a source and a target")
    if not header and reading.header_row is None:
        doubt_first_row(table, rows, sources, targets, weight, reading.notes)
    elif header and all(names[end] in nodes and not is_numeric(names[end]) for end in ends):
        header_source, header_target = (places[nodes[names[end]]] for end in ends)
        again = (sources == header_source) & (targets == header_target)
        if again.any():
            raise table.error(lines[again.argmax()], "the header comes again. Delete this line.")
    if weight is None:
        edges = Edges(sources, targets, np.ones(len(lines)))
    else:
        edges = weights.edges(sources, targets, rest[0], lines)
        if not (header or reading.weight or reading.layout):
            doubt_weights(table.name, labels, edges)
    mutual = np.array([kind.strip().lower() == "undirected" for kind in kinds])
    undirected = mutual[rest[-1]] if typed else False
    return Draft("an edge list", labels, edges, undirected=undirected, lines=lines)


def _header(
    head: list[Row], commented: Row | None, reading: Reading
) -> tuple[list[str], list[Row]]:
    present = _is_header(head, reading) if reading.header_row is None else reading.header_row
    if present:
        if not names_ends(head[0].cells, reading):
            reading.notes.append(f"Line {head[0].line} was taken as a header.")
        return head[0].cells, head[1:]
    above = commented.cells if commented else []
    fits = len(above) == len(head[0].cells) and names_ends(above, reading)
    return above if fits else [], head


def _is_header(head: list[Row], reading: Reading) -> bool:
    first, rest = head[0].cells, head[1:]
    if names_ends(first, reading) or (not first[0] and len(first) > 2):
        return True
    below = {cell for row in rest for cell in row.cells[:2]}
    if rest and is_numbered(head[0]) and not any(map(is_value, below)):
        return True
    if not rest or below.intersection(first[:2]) or any(map(is_value, first)):
        return False
    if _PAIRS.match(" ".join(map(folded, first))) or {"source", "target"} & {*map(folded, first)}:
        return True
    # A word above a column of numbers; `O.5` is a mistyped number.
    return any(
        re.fullmatch(r"(?![OolI]\d*$)[^\W\d](?!.*[.,]\d).*", cell)
        and all(is_numeric(row.cells[k]) for row in rest[:20] if k < len(row.cells))
        and k < len(rest[0].cells)
        for k, cell in enumerate(first)
    )


def has_row_names(header: list[str], rows: list[Row]) -> bool:
    """R leaves out the header's cell above its row numbers, as does pandas when it prints."""
    longer = all(len(row.cells) == len(header) + 1 for row in rows)
    if not (longer and count_up([row.cells[0] for row in rows])):
        return False
    # Below two names, the third cell may be a weight that has none.
    return len(header) > 2 or (rows[0].cells[0] == "1" and not any(map(_has_fraction, rows)))


def _has_fraction(row: Row) -> bool:
    return is_numeric(row.cells[-1]) and not row.cells[-1].isdecimal()


def _weight_column(
    others: dict[int, str], rows: list[Row], named: bool, last_end: int, reading: Reading
) -> int | None:
    if reading.weight and reading.weight.isdecimal() and reading.weight not in others.values():
        if (column := int(reading.weight[:9]) - 1) not in others:
            raise InputError(
                f"{reading.name} has no column {reading.weight} beside source and target"
            )
        reading.notes.append(f"The weights are from {excerpt(others[column])}.")
        return column
    numeric, symbolic = [], []
    weights_follow = any(map(is_numeric, rows[0].cells[last_end + 1 :]))
    for k, name in others.items():
        cells = [row.cells[k] for row in rows if k < len(row.cells)]
        ahead = not named and k < last_end and (weights_follow or count_up(cells))
        if ahead and all(cell.isdecimal() or not is_numeric(cell) for cell in cells):
            continue  # An id or a layer.
        symbols = cells and all(is_symbol(cell, not reading.symbolic) for cell in cells)
        if symbols:
            symbolic.append(name)
        # A lone third column is the weight, so that a fault in it is reported.
        if any(map(is_numeric, cells)) or symbols or (len(others) == 1 and not named):
            numeric.append(name)
    if len(numeric) > 1 and not (named or reading.weight):
        raise reading.error(
            f"the weights could be in {' or '.join(numeric[:10])}. "
            "Choose with --weight NUMBER, or give --weight none to count each edge as 1."
        )
    chosen = choose_weight(list(others.values()), numeric, reading)
    declared = reading.weight or reading.symbolic or is_weight(chosen or "")
    if named and chosen in symbolic and not declared:
        raise reading.error(
            f"{excerpt(chosen)} could hold symbolic weights or notes. Give --symbolic for "
            "weights, or --weight none to count each edge as 1."
        )
    return next((k for k, name in others.items() if name == chosen), None)


def _gather(
    table: Table, first_line: int, width: int, columns: list[tuple[int, Codes]]
) -> list[np.ndarray]:
    """Line numbers, then the codes of the cells in each column."""
    parts, count = [], 0
    for block in table.blocks(first_line, _BLOCK_CHARACTERS):
        if row := block.first_wider_than(width):
            hint = " Put a label with spaces in quotation marks." * (table.delimiter == SPACES)
            raise table.error(row.line, f"{counted(len(row.cells), 'cell')}, not {width}.{hint}")
        coded = [(codes, *block.coded_column(column)) for column, codes in columns]
        parts.append([block.lines, *(codes.of(cells)[at] for codes, cells, at in coded)])
        limit_size(len(columns[0][1]), count := count + len(block.lines))
    return [np.concatenate(part) for part in zip(*parts, strict=True)]
