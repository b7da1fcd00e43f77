"""GraphML."""

import re

from verify.readers.networks.draft import Draft, Reading
from verify.readers.networks.markup import Attributes, GraphMarkup


def read_graphml(text: str, reading: Reading) -> Draft:
    graph = _GraphML(reading)
    graph.parse(text)
    # Ids that only count, as igraph, yEd and Gephi write them, give way to names.
    if not all(re.fullmatch(r"n?\d+", id) for id in graph.nodes):
        graph.nodes = dict.fromkeys(graph.nodes)
    return graph.draft("GraphML")


class _GraphML(GraphMarkup):
    root = "graphml"

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading)
        self._keys: dict[str, str] = {}
        self._default_label: str | None = None
        self._directions = ["undirected"]  # The edgedefault of each graph that is open.

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "edge":
            own, usual = attributes.get("directed"), self._directions[-1]
            undirected = own in ("false", "0") if own else usual != "directed"
            self.add_edge(attributes.get("source"), attributes.get("target"), undirected)
        elif tag == "node":
            self.add_node(attributes.get("id"), self._default_label)
        elif tag == "key":
            id = attributes.get("id", "")
            self._keys[id] = attributes.get("attr.name", id)
        elif tag == "graph":
            self._directions.append(attributes.get("edgedefault", self._directions[-1]))
        elif tag == "hyperedge":
            raise self.error("has hyperedges; an edge must join two nodes")

    def end(self, tag: str, attributes: Attributes, text: list[str]) -> None:
        if tag == "graph":
            self._directions.pop()
        if tag not in ("data", "default"):
            return
        (parent, about), value = self.opened[-1], "".join(text)
        key = attributes.get("key", "") if tag == "data" else about.get("id", "")
        name = self._keys.get(key, key)
        is_label = name.lower() in ("name", "label")
        if parent == "edge":
            self.describe_edge(name, value)
        elif parent == "node" and is_label:
            if name.lower() == "name" or self.nodes[about["id"]] in ("", self._default_label):
                self.nodes[about["id"]] = value
        elif parent == "key":
            if about.get("for", "all") in ("edge", "all"):
                self.defaults[name] = value
            if about.get("for", "all") in ("node", "all") and is_label:
                self._default_label = value
