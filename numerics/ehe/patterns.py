"""Assemblies and avalanches as users write them: `a,b,c` and `a/b,c`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from numerics.errors import InputError, excerpt
from numerics.networks.network import Network

Units = tuple[int, ...]


@dataclass(frozen=True)
class Pattern:
    """Labels joined by commas and, if `nested`, generations joined by slashes.

    It is kept as text, in which a backslash protects the next character.
    """

    nested: bool

    def read(self, value: Any, name: str) -> str:
        if isinstance(value, str) or not isinstance(value, Iterable):
            return str(value)
        groups = [[g] if isinstance(g, str | int) else g for g in value] if self.nested else [value]
        return "/".join(",".join(re.sub(r"([\\,/])", r"\\\1", str(x)) for x in g) for g in groups)

    def __str__(self) -> str:
        return "generations such as a/b,c/d" if self.nested else "labels such as a,b,c"


def assembly_in(network: Network, text: str) -> Units:
    labels = [re.sub(r"\\(.)", r"\1", part) for part in re.findall(r"(?:\\.|[^,\\])+", text)]
    units = tuple(sorted(map(network.index, labels)))
    if not units or len(set(units)) < len(units):
        raise InputError(f"{excerpt(text)} must name at least one node, and none twice")
    return units


def avalanche_in(network: Network, text: str) -> tuple[Units, ...]:
    parts = re.findall(r"(?:\\.|[^/\\])+", text)
    generations = tuple(assembly_in(network, part) for part in parts)
    fired = sum(generations, ())
    if not generations or len(generations[0]) > 1 or len(set(fired)) < len(fired):
        raise InputError(
            f"{excerpt(text)} is no avalanche: it starts with one node, and no node fires twice"
        )
    return generations
