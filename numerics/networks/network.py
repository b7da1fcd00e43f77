"""The one type for a network, whatever it was made from."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from numerics.errors import InputError, excerpt, unknown_name
from numerics.networks.edges import Edges, Term, as_float, limit_size
from numerics.networks.sources import edges_of, labelled_edges
from numerics.parameters import Choice, exact_number

if TYPE_CHECKING:
    from scipy.sparse import csr_array

ROWS = Choice(("source", "target"))
_MOST_LABELS_SEARCHED = 20_000  # for a misspelling


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Labelled nodes and non-negative weights. Build one with `of` or `from_edges`.

    Networks are equal when their labels and exact weights are.

    Attributes
    ----------
    labels
        The names of the nodes, in the order of the rows of `weights`.
    name
        Where the network came from.
    notes
        How it was read.
    options
        The words of a command line that repeat that reading.

    Examples
    --------
    >>> from numerics import Network
    >>> network = Network.from_edges([("a", "b", 0.1), ("a", "b", 0.2), ("b", "a", "1/3")])
    >>> network.exact_weights()
    {(0, 1): Fraction(3, 10), (1, 0): Fraction(1, 3)}
    """

    labels: tuple[str, ...]
    _given: Edges
    name: str = ""
    notes: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    _scale: Fraction = Fraction(1)

    def __post_init__(self) -> None:
        limit_size(self.size, len(self._given.values))
        if not self.labels:
            raise InputError("the network has no nodes")
        if len(set(self.labels)) < self.size:
            label = Counter(self.labels).most_common(1)[0][0]
            raise InputError(f"two nodes have the label {excerpt(label)}")
        self._check_weights()
        if not self.name:
            object.__setattr__(self, "name", f"<{self.size} nodes, {self.edges} edges>")

    def _check_weights(self) -> None:
        given = self._given
        if (faulty := ~((given.values >= 0) & (given.values <= 1e300))).any():
            k = faulty.argmax()
            source, target = self.labels[given.sources[k]], self.labels[given.targets[k]]
            raise InputError(
                f"the weight from {excerpt(source)} to {excerpt(target)} is {given.values[k]:g}; "
                "weights must be finite and not negative"
            )
        if given.names:
            given.terms()

    @classmethod
    def of(cls, source: Any, rows: str = "source") -> Network:
        """From a square array, a SciPy sparse matrix or a networkx graph.

        `rows` says which end of an edge a matrix has in its rows; its nodes are labelled from 0.
        A graph keeps its order of nodes, and an undirected edge runs both ways.
        """
        transposed = ROWS.read(rows, "rows") == "target"
        if isinstance(source, Network):
            return source
        network = cls(*edges_of(source, transposed))
        return network.noted(*one_way_warnings(network))

    @classmethod
    def from_edges(cls, edges: Iterable[Sequence[Any]], nodes: Iterable[Any] = ()) -> Network:
        """From (source, target, weight). `nodes` come first, then the others in natural order."""
        return cls(*labelled_edges(edges, nodes))

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.labels)

    @property
    def edges(self) -> int:
        """The number of directed edges, with repeats merged and zero weights left out."""
        return int(self._matrix.nnz)

    @property
    def repeats(self) -> int:
        """How many edges were added to an earlier one between the same nodes."""
        return int(np.count_nonzero(self._given.values)) - self.edges if self._scale else 0

    @property
    def symbols(self) -> tuple[str, ...]:
        """The names among the weights; empty for a network of numbers."""
        return tuple(sorted(set(self._given.names.values())))

    @property
    def weights(self) -> csr_array:
        """`weights[source, target]` in float64. It is shared: copy it before changing it."""
        self.require_numbers()
        return self._matrix

    def exact_weights(self) -> dict[tuple[int, int], Fraction]:
        """The positive weights, keyed by the positions of source and target in `labels`."""
        self.require_numbers()
        return {pair: number for pair, (number, _) in self._terms.items()}

    def symbolic_weights(self) -> dict[tuple[int, int], Term]:
        """As `exact_weights`, each as (factor, name); the name of a plain number is None."""
        return dict(self._terms)

    @cached_property
    def incoming(self) -> np.ndarray:
        """The sum of the weights into each node."""
        return np.asarray(self.weights.sum(axis=0)).ravel()

    def exact_sums(self, incoming: bool = True) -> list[Fraction]:
        """The exact sum of the weights into each node, or else out of it."""
        sums = [Fraction(0)] * self.size
        for (source, target), weight in self.exact_weights().items():
            sums[target if incoming else source] += weight
        return sums

    @cached_property
    def spectral_radius(self) -> float:
        """The largest modulus of an eigenvalue of `weights`."""
        from numerics.networks.spectrum import spectral_radius

        return spectral_radius(self.weights)

    def positions(self, label: str | None) -> range:
        """The position of one node, or of every node if `label` is None."""
        if label is None:
            return range(self.size)
        position = self.index(label)
        return range(position, position + 1)

    def index(self, label: object) -> int:
        """The position of a node in `labels`."""
        for text in (str(label), str(label).strip()):
            if text in self._positions:
                return self._positions[text]
        error = unknown_name("node", str(label), self.labels[:_MOST_LABELS_SEARCHED])
        if self.size > 30:
            first, last = excerpt(self.labels[0]), excerpt(self.labels[-1])
            raise InputError(f"{error} The labels run from {first} to {last}.")
        raise error

    def scaled(self, factor: Any) -> Network:
        """Every weight times `factor`, exactly."""
        number = exact_number(factor, "the factor")
        if number < 0:
            raise InputError("weights cannot be scaled by a negative factor")
        if number == 1:
            return self
        return replace(
            self, name=f"{self.name} × {as_float(number):.6g}", _scale=self._scale * number
        )

    def noted(self, *notes: str) -> Network:
        """The same network with more notes."""
        twin = copy(self)  # Keeps what is already computed.
        object.__setattr__(twin, "notes", (*self.notes, *notes))
        return twin

    def require_numbers(self) -> None:
        """Raise `InputError` if a weight is symbolic."""
        if self._given.names:
            raise InputError(
                f"{self} has symbolic weights ({', '.join(self.symbols[:5])}), and this needs "
                "numbers. Put numbers in their place."
            )

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {label: position for position, label in enumerate(self.labels)}

    @cached_property
    def _terms(self) -> dict[tuple[int, int], Term]:
        terms, scale = self._given.terms() if self._scale else {}, self._scale
        if scale == 1:
            return terms
        return {pair: (number * scale, name) for pair, (number, name) in terms.items()}

    @cached_property
    def _matrix(self) -> csr_array:
        from scipy.sparse import csr_array

        given = self._given
        keys = given.sources.astype(np.int64) * self.size + given.targets
        # Sorted by value too, so that a sum's rounding does not depend on the order of the edges.
        order = np.lexsort((given.values, keys))
        first = np.flatnonzero(np.diff(keys[order], prepend=-1))
        sums = np.add.reduceat(given.values[order], first) * float(self._scale)
        sources, targets = np.divmod(keys[order[first]], self.size)
        ends = sources.astype(np.int32), targets.astype(np.int32)
        matrix = csr_array((sums, ends), shape=(self.size, self.size))
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def _pattern(self) -> tuple[Any, ...]:
        return self.labels, self._matrix.indptr.tobytes(), self._matrix.indices.tobytes()

    def __hash__(self) -> int:
        return hash((self.size, self._pattern[1:]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        if self._given is other._given and self._scale == other._scale:
            return self.labels == other.labels
        return (
            self._pattern == other._pattern
            and np.allclose(self._matrix.data, other._matrix.data, rtol=1e-9, atol=0)
            and self._terms == other._terms
        )

    def __str__(self) -> str:
        """The name, and any options: as the value of `network=`, it repeats the reading."""
        return f"{self.name} {shlex.join(self.options)}".rstrip()

    def __repr__(self) -> str:
        return f"Network({self.name})"


def one_way_warnings(network: Network) -> list[str]:
    """A warning if no edge has its reverse, as when an undirected network lists each edge once.

    A spectral radius of 0 and a triangular matrix are both cases of that.
    """
    from scipy.sparse.csgraph import connected_components

    if not network.edges:
        return ["Warning: the network has no edges, so its spectral radius is 0."]
    pattern = network._matrix.astype(bool)
    sources, targets = pattern.tocoo().coords
    loops = pattern.diagonal().sum()
    if network.edges == loops or pattern.multiply(pattern.T).nnz > loops:
        return []
    signs = ["no edge has its reverse"]
    if (sources <= targets).all() or (sources >= targets).all():
        signs.append("the matrix is triangular")
    if not loops and connected_components(pattern, connection="strong")[0] == network.size:
        signs.append("the spectral radius is 0")
    return [
        f"Warning: {'; '.join(signs)}. If each edge stands for both directions, read the file "
        "with --undirected, or add the transpose to the matrix."
    ]
