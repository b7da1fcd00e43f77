"""GML. networkx's reader refuses repeated edges and nodes without labels, and rounds weights."""

import re
from collections.abc import Iterator
from dataclasses import replace
from html import unescape
from html.entities import html5

from numerics.errors import InputError, TooLarge, excerpt
from verify.readers.networks.draft import Draft, Reading
from verify.readers.networks.records import MAX_DEPTH, Records

_OPENING = re.compile(r"^[ \t]*(?:\w+[ \t]+\S[^\n]{0,200}?[ \t])?graph\s*\[", re.MULTILINE | re.I)
_ENTITY = re.compile(r"&(#?\w{1,32};)")
_TOKEN = re.compile(r'\s*(?:([A-Za-z_][\w.-]*+)\s*+("[^"]*"|\[|[^\s\[\]"]+)|#.*|(\S)|\Z)')


def is_gml(text: str) -> bool:
    return _OPENING.search(text, 0, 100_000) is not None


def read_gml(text: str, reading: Reading) -> Draft:
    records, graphs = Records(reading), []
    for kind, fields in _lists(reading.name, text):
        if kind == "edge":
            records.add_edge(fields.pop("source", None), fields.pop("target", None), False)
            for key, value in fields.items():
                records.describe_edge(key, value)
        elif kind == "node":
            records.add_node(fields.get("id"), fields.get("label") or fields.get("name"))
        else:
            graphs.append(fields)
    if len(graphs) != 1:
        raise InputError(f"{reading.name} holds {len(graphs)} graphs. Save one to a file.")
    directed = graphs[0].get("directed", "0").lower() in ("1", "true")
    return replace(records.draft("GML"), undirected=not directed)


def _unescaped(text: str) -> str:
    """Only a whole entity counts, where HTML would find `&not` in `R&notch`."""

    def letter(entity: re.Match[str]) -> str:
        return unescape(entity[0]) if entity[1][0] == "#" else html5.get(entity[1], entity[0])

    return _ENTITY.sub(letter, text) if "&" in text else text


def _lists(name: str, text: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Each node, edge and graph as it closes, with its plain values."""
    opened: list[tuple[str, dict[str, str]]] = []
    fields: dict[str, str] = {}
    for token in _TOKEN.finditer(text):
        key, value, mark = token.groups()
        if value == "[":
            if len(opened) == MAX_DEPTH:
                raise TooLarge(f"{name}: lists nest up to {MAX_DEPTH} deep")
            opened.append((key.lower(), fields))
            fields = {}
        elif key:
            fields[key] = _unescaped(value[1:-1]) if value[0] == '"' else value
        elif mark == "]" and opened:
            kind, outer = opened.pop()
            if kind in (("node", "edge") if len(opened) == 1 else () if opened else ("graph",)):
                yield kind, fields
            fields = outer
        elif mark:
            at = token.start(3)
            line, found = text.count("\n", 0, at) + 1, text[at : at + 30].split("\n")[0]
            raise InputError(f"{name}, line {line}: {excerpt(found)} is not GML")
    if opened:
        raise InputError(f"{name} is cut short: a '{opened[-1][0]} [' is not closed")
