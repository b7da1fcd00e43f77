"""Pajek. networkx's reader drops the direction where arcs and edges mix, and rounds weights."""

import re

from numerics.errors import InputError, excerpt
from numerics.networks.edges import limit_size
from verify.readers.networks.draft import Draft, Reading
from verify.readers.networks.records import Records
from verify.readers.networks.weights import is_value

_OPENING = re.compile(r"(?:\s*+%.*+)*+\s*+\*(?:vertices|network)\b", re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_BESIDE = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def is_pajek(text: str) -> bool:
    return _OPENING.match(text, 0, 100_000) is not None


def read_pajek(text: str, reading: Reading) -> Draft:
    graph = _Pajek(reading)
    for number, line in enumerate(text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        if not words or words[0].startswith("%"):
            continue
        try:
            graph.take(words)
        except InputError as error:
            raise type(error)(f"{reading.name}, line {number}: {error}") from None
    if graph.entries % max(len(graph.nodes), 1) ** 2:
        raise reading.error("its matrix needs a row and a column for each vertex")
    return graph.draft("Pajek")


class _Pajek(Records):
    entries = 0  # of a matrix, so far
    _section = ""

    def take(self, words: list[str]) -> None:
        if words[0].startswith("*"):
            self._open(words[0].lower(), words[1:])
        elif self._section == "*vertices":
            self.nodes[self._vertex(words[0])] = words[1] if len(words) > 1 else None
        elif self._section == "*matrix":
            for word in words:
                row, column = divmod(self.entries, size := len(self.nodes))
                self.entries += 1
                if word != "0":
                    self._link(str(row % size + 1), str(column + 1), word)
        elif self._section in ("*arcslist", "*edgeslist"):
            for target in words[1:]:
                self._link(words[0], target, None)
        elif self._section in _LINKS and len(words) > 1:
            # Drawing options, such as `c Blue`, may follow the ends at once.
            weighted = len(words) > 2 and (is_value(words[2]) or not words[2].isalpha())
            self._link(words[0], words[1], words[2] if weighted else None)
        elif self._section not in _BESIDE:
            raise InputError(f"{excerpt(' '.join(words))} is not a vertex or an edge")

    def _open(self, section: str, rest: list[str]) -> None:
        if section == "*vertices":
            if self._section in _BESIDE:
                return
            if self.nodes:
                raise InputError("a second network begins. Save one to a file.")
            if not (rest and rest[0].isdecimal()):
                raise InputError("*Vertices needs the number of vertices")
            limit_size(size := int(rest[0][:18]))
            self.nodes = dict.fromkeys(map(str, range(1, size + 1)))
        elif section not in ("*network", *_LINKS, *_BESIDE):
            raise InputError(f"the section {excerpt(section)} is not read")
        elif section in _LINKS and not self.nodes:
            raise InputError("edges come before any vertex")
        self._section = section

    def _vertex(self, word: str) -> str:
        if word.lstrip("0") not in self.nodes:
            raise InputError(f"{excerpt(word)} is not a vertex from 1 to {len(self.nodes)}")
        return word.lstrip("0")

    def _link(self, source: str, target: str, weight: str | None) -> None:
        self.add_edge(
            self._vertex(source), self._vertex(target), self._section.startswith("*edges")
        )
        if weight is not None:
            self.describe_edge("weight", weight)
