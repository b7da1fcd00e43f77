"""Network files. Each format gives a `Draft`, and `read_network` makes a `Network` of it."""

import os
import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from numerics.errors import InputError, excerpt, placed
from numerics.networks.edges import Edges
from numerics.networks.network import Network, one_way_warnings
from verify.core.wording import counted
from verify.readers.content import Content, load
from verify.readers.networks.binary import read_arrays
from verify.readers.networks.draft import Draft, Options, Reading, runs_both_ways
from verify.readers.networks.gexf import read_gexf
from verify.readers.networks.gml import is_gml, read_gml
from verify.readers.networks.graphml import read_graphml
from verify.readers.networks.market import read_market
from verify.readers.networks.pajek import is_pajek, read_pajek
from verify.readers.networks.tables import read_delimited
from verify.readers.networks.virtual_brain import read_virtual_brain
from verify.readers.sheets import refuse_sheet, text_of

_OTHER_FORMATS = (
    (r"(?:strict\s+)?(?:di)?graph\b[^\n,;]{0,2000}\{", "DOT"),
    (r"nodedef>", "GDF"),
    (r"(?:\d+(?: .*)?\n)++#\n\d+ \d", "TGF"),
)


def read_network(path: str | os.PathLike[str], rows: str = "source", **options: Any) -> Network:
    """Read an edge list, a matrix, or a graph in any format that docs/files.md lists.

    Parameters
    ----------
    path
        The file, or "-" for standard input. Its content decides the format.
    rows
        "source" or "target": which end of an edge a matrix has in its rows.
    **options
        What settles an unclear file, as on the command line: `layout`, `matrix`, `sheet`,
        `source`, `target`, `weight`, `undirected`, `header_row`, `delimiter`, `negative`,
        `missing`, `weight_decimal` and `symbolic`.

    Returns
    -------
    Network
        Its `notes` say how the file was read, and warn if it looks like half a network.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in two ways. The message then names the option
        that settles it.

    Examples
    --------
    >>> import pathlib, tempfile, verify
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "edges.csv")
    ...     _ = path.write_text("source,target,weight\\na,b,1/3")
    ...     network = verify.read_network(path, undirected=True)
    >>> network.labels, network.edges
    (('a', 'b'), 2)
    """
    given, content = Options.of(rows=rows, **options), load(path)
    reading = Reading(**vars(given), name=content.name)
    draft = _draft(content, reading)
    draft = replace(draft, rows=draft.rows or reading.rows)
    draft = replace(draft, edges=_directed(draft, reading))
    edges = _usable(draft, reading)
    if reading.undirected and not np.all(draft.undirected) and runs_both_ways(edges):
        # Mirroring it would double every weight.
        raise InputError(
            f"{reading.name} already lists every edge in both directions. Leave out --undirected."
        )
    if reading.undirected or np.any(draft.undirected):
        edges = edges.both_ways(reading.undirected or draft.undirected)
        reading.notes.append("Each undirected edge was taken in both directions.")
    with placed(reading.name):
        network = Network(draft.labels, edges, os.fspath(path), options=given.words())
    return network.noted(_summary(network, draft, reading.name), *reading.notes, *_remarks(network))


def _draft(content: Content, reading: Reading) -> Draft:
    refuse_sheet(content, reading.sheet)
    if content.kind == "tvb":
        return read_virtual_brain(content, reading)
    if content.kind not in ("text", "xlsx"):
        return read_arrays(content, reading)
    if reading.matrix:
        raise InputError(f"--matrix picks an array by name, and {content.name} holds none")
    text, notes, delimiter, decimal = text_of(content, reading.sheet)
    text = unicodedata.normalize("NFC", text)  # Or one accented name could be two nodes.
    for pattern, kind in _OTHER_FORMATS:
        if re.match(rf"\s*+{pattern}", text):
            raise InputError(
                f"{content.name} is {kind}, which is not read. Export GraphML or an edge list."
            )
    if delimiter:
        mark = reading.weight_decimal or decimal
        draft = read_delimited(text, replace(reading, delimiter=delimiter, weight_decimal=mark))
    else:
        draft = _reader_for(text)(text, reading)
    reading.notes.extend(notes)
    return draft


def _reader_for(text: str) -> Callable[[str, Reading], Draft]:
    start = text[:2000].lstrip()
    if re.match(r"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:graphml|gexf)|html)", start):
        return read_gexf if re.search(r"<(?:\w+:)?gexf\b", start) else read_graphml
    if is_pajek(text):
        return read_pajek
    if start.lower().startswith(("%%matrixmarket", "%matrixmarket")):
        return read_market
    return read_gml if is_gml(text) else read_delimited


def _directed(draft: Draft, reading: Reading) -> Edges:
    if draft.is_matrix and reading.weight:
        raise InputError("--weight picks a column of an edge list, and this file is a matrix")
    if (reading.source or reading.target) and draft.form != "an edge list":
        raise InputError(f"--source and --target pick columns of an edge list, not of {draft.form}")
    if reading.rows == "target" and not draft.is_matrix:
        reading.notes.append("--rows applies to matrices only, and changed nothing here.")
    return draft.edges.reversed() if draft.is_matrix and draft.rows == "target" else draft.edges


def _usable(draft: Draft, reading: Reading) -> Edges:
    """Refuse missing, negative and infinite weights, or mend them as the options say."""
    edges, values = draft.edges, draft.edges.values

    def refuse(faulty: np.ndarray, cause: str, remedy: str) -> InputError:
        k, count = int(faulty.argmax()), int(faulty.sum())
        source, target = (excerpt(draft.labels[end[k]]) for end in (edges.sources, edges.targets))
        more = f", as {'is' if count == 2 else 'are'} {count - 1:,} more" * (count > 1)
        line = 0 if draft.lines is None else draft.lines[k]
        return reading.error(
            f"the weight from {source} to {target} is {cause}{more}. {remedy}", line
        )

    missing, negative = np.isnan(values), values < 0
    if (huge := np.abs(values) > 1e300).any():
        raise refuse(huge, "infinite or above 1e300", "Put a number there, or 0 for no edge.")
    if missing.any() and not reading.missing:
        raise refuse(missing, "missing or NaN", "--missing zero reads that as no edge.")
    if negative.any() and not reading.negative:
        remedy = "The models need weights of 0 or more: give --negative zero or --negative abs."
        raise refuse(negative, f"negative ({values[negative][0]:g})", remedy)
    if missing.any():
        reading.notes.append(f"Read {counted(missing.sum(), 'missing weight')} as no edge.")
    if negative.any():
        how = "as no edge" if reading.negative == "zero" else "without the sign"
        reading.notes.append(f"Read {counted(negative.sum(), 'negative weight')} {how}.")
    if not (missing.any() or negative.any()):
        return edges
    values = np.where(missing | (negative & (reading.negative == "zero")), 0, np.abs(values))
    written = {k: str(text).lstrip("-") for k, text in edges.written.items() if values[k]}
    return replace(edges, values=values, written=written)


def _summary(network: Network, draft: Draft, name: str) -> str:
    size = f"{counted(network.size, 'node')}, {counted(network.edges, 'directed edge')}"
    rows = f" with the {draft.rows} in the row" if draft.is_matrix else ""
    return f"Read {name} as {draft.form}{rows}: {size}."


def _lookalikes(labels: tuple[str, ...]) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    for label in labels:
        plain = unicodedata.normalize("NFKC", label).casefold().rstrip(".").lstrip("0")
        if seen.setdefault(plain, label) != label:
            return seen[plain], label
    return None


def _remarks(network: Network) -> list[str]:
    remarks = []
    if network.repeats:
        remarks.append(f"Summed {counted(network.repeats, 'repeated edge')}.")
    if twins := _lookalikes(network.labels):
        remarks.append(f"{excerpt(twins[0])} and {excerpt(twins[1])} were read as two nodes.")
    if network.symbols:
        remarks.append(f"The weights are symbolic, in {', '.join(network.symbols)}.")
    return remarks + one_way_warnings(network)
