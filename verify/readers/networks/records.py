"""Nodes and edges with attributes, as GML, GraphML, GEXF and Pajek hold them."""

from collections import defaultdict
from itertools import islice

import numpy as np

from numerics.errors import excerpt
from numerics.networks.edges import Edges, limit_size
from verify.core.wording import counted
from verify.readers.networks.draft import Codes, Draft, Reading, sorted_labels
from verify.readers.networks.weights import WeightCells, choose_weight, is_numeric

MAX_DEPTH = 50


class Records:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.nodes: dict[str, str | None] = {}  # The label of each id, where it has one.
        self.ends: list[str] = []
        self.undirected: list[bool] = []
        # For each attribute, its value on the edges that have it.
        self.attributes: dict[str, dict[int, str]] = defaultdict(dict)
        self.defaults: dict[str, str] = {}

    def add_node(self, id: str | None, label: str | None) -> None:
        if id is None:
            raise self.reading.error("a node has no id")
        if id in self.nodes:
            raise self.reading.error(f"two nodes have the id {excerpt(id)}")
        self.nodes[id] = label

    def add_edge(self, source: str | None, target: str | None, undirected: bool) -> None:
        self.undirected.append(undirected)
        if source is None or target is None:
            raise self.reading.error(
                f"edge number {len(self.undirected)} lacks its source or its target"
            )
        self.ends += source, target

    def describe_edge(self, name: str, value: str) -> None:
        """Set an attribute of the latest edge."""
        self.attributes[name][len(self.undirected) - 1] = value

    def draft(self, form: str) -> Draft:
        limit_size(len(self.nodes), len(self.undirected))
        ids = Codes(zip(self.nodes, range(len(self.nodes)), strict=True))
        ends = ids.of(self.ends)
        if len(ids) > len(self.nodes):
            id = excerpt(list(ids)[len(self.nodes)])
            raise self.reading.error(f"an edge ends at {id}, which is the id of no node")
        names = [(label or "").strip() or id for id, label in self.nodes.items()]
        if len(set(names)) < len(names):
            self.reading.notes.append("Some nodes share a label, so all go by their ids.")
            names = list(self.nodes)
        labels, places = sorted_labels(names)
        edges = self._edges(places[ends[0::2]], places[ends[1::2]])
        return Draft(form, labels, edges, undirected=np.array(self.undirected, bool))

    def _edges(self, sources: np.ndarray, targets: np.ndarray) -> Edges:
        reading, names = self.reading, list(self.defaults | self.attributes)
        chosen = choose_weight(names, list(filter(self._holds_numbers, names)), reading)
        if chosen is None:
            return Edges(sources, targets, np.ones(len(sources)))
        cells = self.attributes[chosen]
        default = self.defaults.get(chosen, "" if reading.missing else "1")
        if len(cells) < len(sources) and default:
            bare = counted(len(sources) - len(cells), "edge")
            reading.notes.append(f"Gave the weight {default.strip()} to {bare} with none.")
        weights = WeightCells(reading)
        codes = weights.of(cells.get(k, default) for k in range(len(sources)))
        return weights.edges(sources, targets, codes)

    def _holds_numbers(self, name: str) -> bool:
        cells = [self.defaults.get(name, ""), *islice(self.attributes[name].values(), 100)]
        return any(is_numeric(cell.strip()) for cell in cells)
