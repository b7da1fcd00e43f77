"""Questions about an edge list without a header, which only the whole of it can raise."""

import re

import numpy as np

from numerics.errors import InputError
from numerics.networks.edges import MAX_NODES, Edges
from verify.readers.cells import SPACES, Row
from verify.readers.networks.weights import is_numeric
from verify.readers.numerals import count_up
from verify.readers.table import Table, is_set_off

_FEW_EDGES = 5  # So few rows fit any pattern by chance.
_MANY_NODES = 8  # Fewer distinct weights may well be the numbers of the nodes.


def is_numbered(row: Row) -> bool:
    """Whether a row is 0,1,2, as pandas names columns that have no names."""
    return len(row.cells) > 1 and count_up(row.cells, [0])


def doubt_first_row(
    table: Table,
    rows: list[Row],
    sources: np.ndarray,
    targets: np.ndarray,
    weight: int | None,
    notes: list[str],
) -> None:
    """Ask where the first row stands out as a header would, and say so where it might."""
    if len(sources) < 2:
        return
    first, degrees = rows[0], np.bincount(np.append(sources, targets))
    apart = (degrees[sources] == 1) & (degrees[targets] == 1)
    alone = apart[0] and not apart[1:].any()
    if _states_the_size(first, len(sources) - 1, len(degrees) - 2):
        doubtful = True
    elif is_numbered(first):
        # `0 1` is also the commonest first edge, so more must speak against it.
        pairs = sources * len(degrees) + targets
        repeated = pairs[0] in pairs[1:] and len(np.unique(pairs[1:])) == len(pairs) - 1
        weighted = len(first.cells) > 2
        only_whole = weighted and not any(row.cells[-1].isdecimal() for row in rows[1:])
        doubtful = alone or repeated or only_whole or (weighted and table.delimiter != SPACES)
    elif weight is None and apart[0]:
        above_numbers = all(map(is_numeric, rows[-1].cells))
        doubtful = (alone or above_numbers or is_set_off(rows)) and any(
            re.search(r"[^\W\d]{3}", cell) for cell in first.cells
        )
    else:
        return
    text = table.quote(first)
    if doubtful:
        raise table.error(
            first.line,
            f"{text} could be a header, a title or an edge. Put # before a title, or say "
            "which with --header-row or --no-header-row.",
        )
    notes.append(
        f"Line {first.line}, {text}, was read as an edge. If it is a header, give --header-row."
    )


def _states_the_size(first: Row, edges: int, nodes: int) -> bool:
    """Whether a row gives the number of nodes, once or twice, and then that of the edges."""
    *sizes, count = first.cells
    if edges <= _FEW_EDGES or count != str(edges) or len(set(sizes)) != 1:
        return False
    return sizes[0].isdecimal() and int(sizes[0][:9]) >= nodes


def doubt_weights(file: str, labels: tuple[str, ...], edges: Edges) -> None:
    """Ask where the third column looks like nodes, and the first is no more like them."""
    values = np.unique(edges.values)
    if len(edges.values) <= _FEW_EDGES or not 2 < len(values) < 2 * len(labels):
        return
    sources, targets = ({labels[k] for k in np.unique(x)} for x in (edges.sources, edges.targets))
    likeness = _likeness({f"{value:.15g}" for value in values}, targets)
    as_read = _likeness(sources, targets)
    numbers_the_rows = (np.diff(edges.sources) == 1).all()
    # In a ring or a chain the sources count up too.
    fits_as_read = as_read > (likeness if numbers_the_rows else 2 / 3)
    rivals_the_sources = len(values) >= _MANY_NODES and likeness >= as_read
    doubtful = likeness > 2 / 3 and (numbers_the_rows or rivals_the_sources)
    if doubtful and not (fits_as_read and _is_simple(edges)):
        raise InputError(
            f"{file}: the third column could hold weights or nodes. Give --weight 3 for weights, "
            "--source 2 --target 3 if the edges are in the last two columns, or, in text, "
            "--layout adjacency if each line is a node followed by its targets."
        )


def _is_simple(edges: Edges) -> bool:
    """Whether no edge is a self-loop or comes twice, as many would with a layer for a source."""
    pairs = edges.sources * MAX_NODES + edges.targets
    return bool((edges.sources != edges.targets).all()) and len(np.unique(pairs)) == len(pairs)


def _likeness(one: set[str], other: set[str]) -> float:
    return len(one & other) / len(one | other)
