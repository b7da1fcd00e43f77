"""GEXF. networkx's reader refuses graphs with edges of both kinds, and rounds weights."""

from numerics.errors import excerpt
from verify.readers.networks.draft import Draft, Reading
from verify.readers.networks.markup import Attributes, GraphMarkup


def read_gexf(text: str, reading: Reading) -> Draft:
    graph = _Gexf(reading)
    graph.parse(text)
    draft = graph.draft("GEXF")
    if graph.dynamic:
        reading.notes.append("The graph changes in time; every edge that it ever has was read.")
    return draft


class _Gexf(GraphMarkup):
    root = "gexf"

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading)
        self.dynamic = False
        self._titles: dict[str, str] = {}
        self._direction = "undirected"

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "edge":
            undirected = attributes.get("type", self._direction) != "directed"
            self.add_edge(attributes.get("source"), attributes.get("target"), undirected)
            if "weight" in attributes:
                self._set("weight", attributes["weight"])
        elif tag == "attvalue" and self._within(2)[0] == "edge":
            key = attributes.get("for", attributes.get("id", ""))
            self._set(self._titles.get(key, key), attributes.get("value", ""))
        elif tag == "node":
            self.add_node(attributes.get("id"), attributes.get("label"))
        elif tag == "attribute" and self._within(1)[1].get("class") == "edge":
            id = attributes.get("id", "")
            self._titles[id] = attributes.get("title", id)
        elif tag == "graph":
            self._direction = attributes.get("defaultedgetype", "undirected")
            self.dynamic = attributes.get("mode") == "dynamic"

    def end(self, tag: str, attributes: Attributes, text: list[str]) -> None:
        if tag == "default" and self._within(2)[1].get("class") == "edge":
            id = self._within(1)[1].get("id", "")
            self.defaults[self._titles.get(id, id)] = "".join(text)

    def _within(self, levels: int) -> tuple[str, Attributes]:
        return self.opened[-levels] if levels <= len(self.opened) else ("", {})

    def _set(self, name: str, value: str) -> None:
        if self.attributes[name].setdefault(len(self.undirected) - 1, value) != value:
            raise self.error(f"gives an edge several values of {excerpt(name)}. Export one moment.")
