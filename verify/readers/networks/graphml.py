"""GraphML, read as a stream. A file that declares entities is refused, so none is expanded."""

import re
from xml.parsers import expat

import numpy as np

from numerics.errors import InputError, TooLarge, excerpt
from verify.readers.networks.draft import Draft, Reading
from verify.readers.networks.gml import MAX_DEPTH
from verify.readers.networks.records import Records


def read_graphml(name: str, text: str, reading: Reading) -> Draft:
    handler = _Handler(name)
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler = handler.start
    parser.EndElementHandler = handler.end
    parser.CharacterDataHandler = handler.text.append
    parser.EntityDeclHandler = handler.refuse_entity
    try:
        parser.Parse(text.lstrip().encode(), True)
    except expat.ExpatError as error:
        raise InputError(f"{name} is not well-formed XML: {error}") from None
    records = handler.records
    # Ids that only count, as igraph, yEd and Gephi write them, give way to names.
    if not all(re.fullmatch(r"n?\d+", id) for id in records.nodes):
        records.nodes = dict.fromkeys(records.nodes)
    return records.draft("GraphML", np.array(handler.undirected, bool), reading)


class _Handler:
    def __init__(self, file: str) -> None:
        self.records = Records(file)
        self.undirected: list[bool] = []
        self.text: list[str] = []
        self._opened: list[tuple[str, dict[str, str]]] = []
        self._keys: dict[str, str] = {}
        self._directed: bool | None = None

    def refuse_entity(self, *declaration: object) -> None:
        raise self._error("declares XML entities, which are never expanded. Remove its DOCTYPE.")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self.text.clear()
        if not self._opened and tag != "graphml":
            raise self._error(f"is XML of the kind {excerpt(tag)}. Export it as GraphML.")
        if tag == "edge":
            self.records.add_edge(attributes.get("source"), attributes.get("target"))
            own = attributes.get("directed")
            self.undirected.append(own in ("false", "0") if own else not self._directed)
        elif tag == "node":
            self.records.add_node(attributes.get("id"), None)
        elif tag == "key":
            id = attributes.get("id", "")
            self._keys[id] = attributes.get("attr.name", id)
        elif tag == "graph" and len(self._opened) == 1:
            if self._directed is not None:
                raise self._error("holds several graphs. Save one to a file.")
            self._directed = attributes.get("edgedefault") == "directed"
        elif tag == "hyperedge":
            raise self._error("has hyperedges; an edge must join two nodes")
        self._opened.append((tag, attributes))
        if len(self._opened) > MAX_DEPTH:
            raise TooLarge(f"{self.records.file}: elements nest up to {MAX_DEPTH} deep")

    def end(self, _: str) -> None:
        tag, attributes = self._opened.pop()
        if tag not in ("data", "default"):
            return
        (parent, about), text = self._opened[-1], "".join(self.text)
        key = attributes.get("key", "") if tag == "data" else about.get("id", "")
        name = self._keys.get(key, key)
        if parent == "edge":
            self.records.attributes[name][len(self.undirected) - 1] = text
        elif parent == "node" and name.lower() in ("name", "label"):
            if name.lower() == "name" or not self.records.nodes[about["id"]]:
                self.records.nodes[about["id"]] = text
        elif parent == "key" and about.get("for", "all") in ("edge", "all"):
            self.records.defaults[name] = text

    def _error(self, message: str) -> InputError:
        return InputError(f"{self.records.file} {message}")
