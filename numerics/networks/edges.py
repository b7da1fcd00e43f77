"""Edges as they were given: unmerged, and with what is needed to recover each weight exactly."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np

from numerics.errors import InputError, TooLarge, excerpt
from numerics.parameters import exact_number

MAX_NODES = 10_000_000
MAX_EDGES = 50_000_000

Term = tuple[Fraction, str | None]
"""A weight: a number, or a multiple of a name."""

_NUMBER = r"\d+(?:\.\d+)?"
_MULTIPLE = re.compile(
    rf"(?:(?P<factor>{_NUMBER}(?:/\d+)?) *\* *|(?P<bare>{_NUMBER})(?![eEdD]))?"
    rf"(?P<name>[^\W\d_]\w{{0,39}})(?: */ *(?P<divisor>{_NUMBER}))?"
)
_NOT_NAMES = {"nan", "na", "inf", "infinity", "null", "none", "true", "false"}


@dataclass(frozen=True, eq=False)
class Edges:
    """Edge k runs from node `sources[k]` to node `targets[k]`.

    Its weight is the decimal that `values[k]` prints as, or `written[k]` where that is present,
    times the symbol `names[k]` where that is present.
    """

    sources: np.ndarray
    targets: np.ndarray
    values: np.ndarray
    written: Mapping[int, str | Fraction] = field(default_factory=dict)
    names: Mapping[int, str] = field(default_factory=dict)

    @classmethod
    def weighted(cls, sources: Any, targets: Any, weights: Sequence[Any]) -> Self:
        """Take weights one by one, as numbers or text."""
        values, written, names = np.empty(len(weights)), {}, {}
        for k, weight in enumerate(weights):
            if isinstance(weight, float) or (isinstance(weight, int) and abs(weight) < 2**53):
                values[k] = weight
                continue
            written[k], name = read_term(weight)
            values[k] = as_float(written[k])
            if name:
                names[k] = name
        ends = np.asarray(sources, dtype=np.int64), np.asarray(targets, dtype=np.int64)
        return cls(*ends, values, written, names)

    def reversed(self) -> Self:
        return replace(self, sources=self.targets, targets=self.sources)

    def selected(self, chosen: np.ndarray) -> Self:
        """The edges with these numbers, which may repeat."""
        numbers = chosen.tolist() if self.written or self.names else []
        written = {new: self.written[k] for new, k in enumerate(numbers) if k in self.written}
        names = {new: self.names[k] for new, k in enumerate(numbers) if k in self.names}
        ends = self.sources[chosen], self.targets[chosen]
        return type(self)(*ends, self.values[chosen], written, names)

    def both_ways(self, undirected: np.ndarray | bool = True) -> Self:
        """Add the reverse of each undirected edge. A self-loop counts once."""
        back = np.flatnonzero((self.sources != self.targets) & undirected)
        return replace(
            self.selected(np.concatenate([np.arange(len(self.values)), back])),
            sources=np.concatenate([self.sources, self.targets[back]]),
            targets=np.concatenate([self.targets, self.sources[back]]),
        )

    def terms(self) -> dict[tuple[int, int], Term]:
        """Exact weights, with repeated edges summed, in order of source and target."""
        values = self.values.tolist()
        decimals = {value: Fraction(repr(value)) for value in set(values)}
        merged: dict[tuple[int, int], Term] = {}
        for k, pair in enumerate(zip(self.sources.tolist(), self.targets.tolist(), strict=True)):
            written, name = self.written.get(k), self.names.get(k)
            number = decimals[values[k]] if written is None else exact_number(written, "a weight")
            if not number:
                continue
            if pair in merged:
                if merged[pair][1] != name:
                    raise InputError("a repeated edge has symbolic weights that cannot be summed")
                number += merged[pair][0]
            merged[pair] = number, name
        return dict(sorted(merged.items()))


def read_term(weight: object) -> Term:
    """Read a number, a name such as `w_12`, or a multiple such as `a/2` or `3*a`."""
    if isinstance(weight, np.bool_):
        return Fraction(int(weight)), None
    found = _MULTIPLE.fullmatch(weight.strip()) if isinstance(weight, str) else None
    if not found or found["name"].lower() in _NOT_NAMES:
        return exact_number(weight, "a weight"), None
    factor = exact_number(found["factor"] or found["bare"] or 1, "a weight")
    if not (divisor := exact_number(found["divisor"] or 1, "a weight")):
        raise InputError(f"the weight {excerpt(weight)} divides by zero")
    return factor / divisor, found["name"]


def as_float(number: Any) -> float:
    if number and not Fraction(1, 10**300) <= abs(number) <= 10**300:
        raise InputError("a weight other than 0 must lie between 1e-300 and 1e300")
    return float(number)


def as_floats(values: np.ndarray) -> np.ndarray:
    """Numbers of any real type as float64, with a short float's 0.1 still 0.1."""
    if values.dtype.kind not in "biuf":
        raise InputError(f"weights must be real numbers, not of type {values.dtype}")
    if values.dtype.kind == "f" and values.dtype.itemsize < 8:
        distinct, positions = np.unique(values, return_inverse=True)
        return distinct.astype(str).astype(np.float64)[positions]
    return values.astype(np.float64)


def naturally_sorted(labels: Iterable[str]) -> list[str]:
    """Sorted with digits read as numbers: n2 before n10."""

    def key(label: str) -> tuple[str, str]:
        return digits.sub(lambda run: run[0].zfill(20), label).casefold(), label

    digits = re.compile(r"[0-9]+")
    return sorted(labels, key=key)


def limit_size(nodes: int, edges: int = 0) -> None:
    for count, limit, what in ((nodes, MAX_NODES, "nodes"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            raise TooLarge(f"{count:,} {what} are past the limit of {limit:,}")
