"""What goes into the reader of each format, and what comes out."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from numerics.errors import unknown_name
from numerics.networks.edges import MAX_NODES, Edges, naturally_sorted
from numerics.parameters import Choice
from verify.readers.content import Source

_CHOICES = {
    "rows": Choice(("source", "target")),
    "layout": Choice(("matrix", "edges", "adjacency")),
    "negative": Choice(("zero", "abs")),
    "missing": Choice(("zero",)),
    "weight_decimal": Choice(("point", "comma")),
}
_NAMES = ("matrix", "weight", "source", "target", "sheet", "delimiter")


@dataclass(frozen=True)
class Options:
    """The options that settle how a file is read."""

    rows: str = "source"
    layout: str | None = None
    matrix: str | None = None
    weight: str | None = None
    undirected: bool = False
    header_row: bool | None = None
    negative: str | None = None
    missing: str | None = None
    weight_decimal: str | None = None
    symbolic: bool = False
    source: str | None = None
    target: str | None = None
    sheet: str | None = None
    delimiter: str | None = None

    @classmethod
    def of(cls, **options: Any) -> Self:
        known = [option.name for option in fields(cls)]
        given = {name: value for name, value in options.items() if value is not None}
        for name, value in given.items():
            if name not in known:
                raise unknown_name("reading option", name, known)
            if name in _CHOICES:
                given[name] = _CHOICES[name].read(value, name)
            else:
                given[name] = str(value) if name in _NAMES else bool(value)
        return cls(**given)

    @classmethod
    def options_in(cls, words: Sequence[str]) -> dict[str, Any]:
        """The inverse of `words`."""
        options: dict[str, Any] = {}
        remaining = iter(words)
        for word in remaining:
            name = word.removeprefix("--").removeprefix("no-").replace("-", "_")
            takes_value = name in (*_CHOICES, *_NAMES)
            options[name] = next(remaining, "") if takes_value else not word.startswith("--no-")
        return options

    def words(self) -> tuple[str, ...]:
        """The same options on a command line."""
        words: list[str] = []
        for option in fields(self):
            value, flag = getattr(self, option.name), option.name.replace("_", "-")
            if value == option.default:
                continue
            if isinstance(value, bool):
                words.append(f"--{flag}" if value else f"--no-{flag}")
            else:
                words += [f"--{flag}", value]
        return tuple(words)


@dataclass(frozen=True, kw_only=True)
class Reading(Options, Source):
    """One file with its options."""


@dataclass(frozen=True)
class Draft:
    """A file's edges before any is mirrored, mended or merged.

    A matrix's run from row to column. `rows` is set where the format says which end is which.
    """

    form: str
    labels: tuple[str, ...]
    edges: Edges
    is_matrix: bool = False
    undirected: np.ndarray | bool = False
    lines: np.ndarray | None = None
    rows: str | None = None


def runs_both_ways(edges: Edges) -> bool:
    """Whether there are edges between different nodes, and each has its reverse."""
    live = (edges.sources != edges.targets) & (edges.values > 0)
    sources, targets = edges.sources[live], edges.targets[live]
    pairs, reverses = sources * MAX_NODES + targets, targets * MAX_NODES + sources
    return bool(live.any() and np.isin(pairs, reverses).all())


class Codes(dict[str, int]):
    """Numbers each text as it is first met."""

    def __missing__(self, text: str) -> int:
        self[text] = code = len(self)
        return code

    def of(self, texts: Iterable[str]) -> np.ndarray:
        return np.fromiter(map(self.__getitem__, texts), np.int64)


def sorted_labels(names: Sequence[str]) -> tuple[tuple[str, ...], np.ndarray]:
    """The distinct names in natural order, and the position of each name among them."""
    labels = tuple(naturally_sorted(set(names)))
    return labels, Codes(zip(labels, range(len(labels)), strict=True)).of(names)


def matching(asked: str, names: Collection[str]) -> str | None:
    """The name that was asked for, in another letter case if need be."""
    if asked in names:
        return asked
    return next((name for name in names if name.casefold() == asked.casefold()), None)


def numbered_note(size: int) -> str:
    return f"The nodes have no labels, and are numbered 0 to {size - 1} in the order of the rows."
