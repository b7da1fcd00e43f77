"""Kinds of parameter for models on a network."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from numerics.errors import InputError, excerpt
from numerics.parameters import Real, as_text

if TYPE_CHECKING:
    from numerics.networks.network import Network


@dataclass(frozen=True)
class _NetworkKind:
    def read(self, value: Any, name: str) -> Network:
        from numerics.networks.network import Network

        return Network.of(value)

    def __str__(self) -> str:
        return "a network file, or in Python a matrix or a graph"


@dataclass(frozen=True)
class _NodeKind:
    def read(self, value: Any, name: str) -> str:
        return str(value)

    def __str__(self) -> str:
        return "a node's label"


@dataclass(frozen=True)
class ByLabel:
    """A number for each label. The label `*` stands for every node that is not named."""

    pairs: tuple[tuple[str, Fraction], ...]

    def __str__(self) -> str:
        return ",".join(f"{_escaped(label)}:{as_text(value)}" for label, value in self.pairs)


NodeValues = Fraction | tuple[Fraction, ...] | ByLabel


@dataclass(frozen=True)
class PerNode:
    """One number for all nodes, a list in the order of the labels, or `label:value` pairs."""

    each: Real

    def read(self, value: Any, name: str) -> NodeValues:
        if isinstance(value, ByLabel):
            return self._by_label(value.pairs, name)
        if isinstance(value, Mapping) or hasattr(value, "items"):
            return self._by_label(value.items(), name)
        if isinstance(value, str) and ":" in value:
            return self._by_label(_pairs(value, name), name)
        if isinstance(value, str):
            value = value.strip("[]() ").split(",") if "," in value else value
        if isinstance(value, str) or not isinstance(value, Iterable) or _is_scalar(value):
            return self.each.read(value, name)
        numbers = tuple(self.each.read(item, name) for item in value)
        return numbers[0] if len(numbers) == 1 else numbers

    def _by_label(self, pairs: Iterable[tuple[Any, Any]], name: str) -> ByLabel:
        values: dict[str, Fraction] = {}
        for label, value in pairs:
            if str(label) in values:
                raise InputError(f"{name} names the node {excerpt(label)} twice")
            values[str(label)] = self.each.read(value, name)
        return ByLabel(tuple(sorted(values.items())))

    def __str__(self) -> str:
        return f"a number {self.each}, a list of them, or label:value pairs"


def per_node(
    values: NodeValues, network: Network, name: str, default: Fraction | int | None = None
) -> tuple[Fraction, ...]:
    """One value for each node, in the order of the labels. Unnamed nodes get `default`."""
    if isinstance(values, tuple):
        if len(values) != network.size:
            raise InputError(f"{name} lists {len(values)} values for {network.size} nodes")
        return values
    if not isinstance(values, ByLabel):
        return (values,) * network.size
    named = dict(values.pairs)
    rest = default if "*" in network.labels else named.pop("*", default)
    given = {network.index(label): value for label, value in named.items()}
    if rest is None and len(given) < network.size:
        label = next(label for k, label in enumerate(network.labels) if k not in given)
        raise InputError(
            f"{name} has no value for the node {excerpt(label)}. Add it, or *:VALUE for the rest"
        )
    filler = Fraction(rest or 0)
    return tuple(given.get(k, filler) for k in range(network.size))


def _is_scalar(value: Any) -> bool:
    return getattr(value, "shape", None) == ()


def _escaped(label: str) -> str:
    return re.sub(r"([\\,])", r"\\\1", label)


def _pairs(text: str, name: str) -> Iterable[tuple[str, str]]:
    for part in re.findall(r"(?:\\.|[^,\\])+", text):
        label, colon, value = part.rpartition(":")
        if not colon:
            raise InputError(f"{name} mixes label:value pairs with {excerpt(part)}")
        yield re.sub(r"\\(.)", r"\1", label.strip()), value


NETWORK = _NetworkKind()
NODE = _NodeKind()
PER_NODE = PerNode(Real(0))
