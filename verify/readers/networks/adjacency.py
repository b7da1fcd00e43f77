"""A table with a node in each row, followed by its targets."""

import numpy as np

from numerics.networks.edges import Edges, limit_size
from verify.readers.cells import Row
from verify.readers.networks.draft import Codes, Draft, sorted_labels
from verify.readers.networks.labels import canonical
from verify.readers.table import Table

ADJACENCY_HINT = "If each line is a node followed by its targets, give --layout adjacency."


def could_be_adjacency(rows: list[Row]) -> bool:
    """Whether rows differ in length, and mostly go on with nodes after their second cell."""
    if not {cell for row in rows[1:] for cell in row.cells}.intersection(rows[0].cells):
        rows = rows[1:]  # It may be a header.
    nodes = {cell for row in rows for cell in row.cells[:2]}
    further = [cell for row in rows for cell in row.cells[2:]]
    ragged = len({len(row.cells) for row in rows}) > 1
    return ragged and 2 * sum(cell in nodes for cell in further) > len(further)


def read_adjacency(table: Table, first_line: int, notes: list[str]) -> Draft:
    nodes, ends = Codes(), list[int]()
    for block in table.blocks(first_line):
        for line, cells in map(block.row, range(len(block.lines))):
            if not (cells and cells[0]):
                raise table.error(line, "the line does not open with a node")
            source = nodes[cells[0].removesuffix(":")]
            for target in filter(None, cells[1:]):
                ends += source, nodes[target]
        limit_size(len(nodes), len(ends) // 2)
    labels, places = sorted_labels(canonical(table.name, list(nodes)))
    sources, targets = places[np.array(ends, np.int64)].reshape(-1, 2).T
    notes.append("Each edge has weight 1.")
    return Draft("an adjacency list", labels, Edges(sources, targets, np.ones(len(sources))))
