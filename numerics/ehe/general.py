"""The EHE model on any network (Schünemann et al. 2022, Sec. II)."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from numerics.errors import InputError, excerpt
from numerics.model import Model, Role, Support, parameter
from numerics.networks.parameters import NETWORK, PER_NODE, NodeValues, PerNode, per_node
from numerics.parameters import Real, as_text

if TYPE_CHECKING:
    from numerics.networks.network import Network

_ROUNDING = 1e-13  # of a sum of weights in float64
_RANGE = 10**100
_NO_WEIGHT = Fraction(0)


@dataclass(frozen=True)
class EHE(Model):
    """Any non-negative weights, thresholds and input probabilities.

    The dynamics is that of `EHEHomogeneous`.

    Parameters
    ----------
    network
        A `Network`, a square array, a SciPy sparse matrix or a networkx graph. A matrix has the
        source of each edge in its rows. Read a file with `verify.read_network`.
    alpha
        Rescales all weights, so that the largest incoming sum is this share of its threshold.
    p
        The relative chances of an input, as a list or by label. By default they are equal.
    U
        The thresholds, as one number, a list or by label. By default they are 1.
    u0
        The size of an external input. The default is an irrational share of the room that the
        weights leave.

    Raises
    ------
    InputError
        If a parameter is out of its range, or if u0 and the weights into a unit add up to its
        threshold, so that it could fire twice in one avalanche.

    Examples
    --------
    >>> from numerics import EHE, value
    >>> value(EHE([[0, 0.5], [0, 0]]), "mean-size").exact()
    Fraction(5, 4)
    """

    name = "ehe"
    network: Network = parameter(NETWORK, "the weights, from source to target")
    alpha: Fraction | None = parameter(
        Real(0, 1),
        "rescales the largest incoming sum, as a share of the threshold",
        None,
        Role.COUPLING,
    )
    p: NodeValues | None = parameter(PER_NODE, "relative chances of an input, else equal", None)
    U: NodeValues | None = parameter(PerNode(Real(0, ends="()")), "firing thresholds, else 1", None)
    _: KW_ONLY
    u0: Fraction | None = parameter(
        Real(0, ends="()"), "size of an external input", None, Role.INERT
    )

    @property
    def units(self) -> int:
        return self.network.size

    @cached_property
    def thresholds(self) -> tuple[Fraction, ...]:
        return per_node(Fraction(1) if self.U is None else self.U, self.network, "U", 1)

    @cached_property
    def chances(self) -> tuple[Fraction, ...]:
        """p, normalised."""
        if self.p is None:
            return (Fraction(1, self.units),) * self.units
        given = per_node(self.p, self.network, "p", 0)
        if not (total := sum(given)):
            raise InputError("p must be positive for at least one node")
        return tuple(chance / total for chance in given)

    @cached_property
    def float_thresholds(self) -> NDArray[np.float64]:
        return np.array(self.thresholds, dtype=float)

    @cached_property
    def float_chances(self) -> NDArray[np.float64]:
        return np.array(self.chances, dtype=float)

    @cached_property
    def scale(self) -> Fraction:
        """The factor by which `alpha` multiplies every weight."""
        if self.alpha is None or not self.network.edges:
            return Fraction(1)
        received = self.network.exact_sums()
        return self.alpha / max(x / U for x, U in zip(received, self.thresholds, strict=True))

    @cached_property
    def coupled(self) -> Network:
        """The network after rescaling: the weights that the dynamics uses."""
        return self.network.scaled(self.scale)

    @cached_property
    def _exact_weights(self) -> Mapping[tuple[int, int], Fraction]:
        return self.coupled.exact_weights()

    def weight(self, source: int, target: int) -> Fraction:
        """What `target` receives when `source` fires. Units count from 0."""
        return self._exact_weights.get((source, target), _NO_WEIGHT)

    @cached_property
    def room(self) -> Fraction:
        """The bound that Eq. 5 puts on u0."""
        received = self.coupled.exact_sums()
        return min(U - x for x, U in zip(received, self.thresholds, strict=True))

    @cached_property
    def input_size(self) -> float:
        """u0, by default an irrational share of what Eq. 5 allows."""
        if self.u0:
            return float(self.u0)
        return float((self.float_thresholds - self.coupled.incoming).min()) / math.sqrt(2)

    def _validate(self) -> None:
        if self.p is not None and any(0 < p * _RANGE < 1 for p in self.chances):
            raise InputError("each p must be zero, or at least 1e-100 of their sum")
        if self.U is not None and not all(1 <= U * _RANGE <= _RANGE**2 for U in self.thresholds):
            raise InputError("each threshold U must be from 1e-100 to 1e100")
        if self.network.symbols:
            if self.alpha is not None:
                raise InputError("alpha cannot rescale symbolic weights: leave it out")
            return
        if self.alpha is None:
            self._validate_weights()
        if self.u0 is not None and self.u0 >= self.room:
            raise InputError(
                f"u0 must be below {float(self.room):.6g}, not {as_text(self.u0)}: with the"
                " incoming weights it must stay below every threshold, or a unit could fire twice"
            )

    def _validate_weights(self) -> None:
        shares = self.network.incoming / self.float_thresholds
        worst = int(shares.argmax())
        if shares[worst] >= 1 + _ROUNDING or (shares[worst] > 1 - _ROUNDING and self.room <= 0):
            raise InputError(
                f"the weights into node {excerpt(self.network.labels[worst])} add up to"
                f" {self.network.incoming[worst]:.6g}, and its threshold is"
                f" {as_text(self.thresholds[worst])}. Eq. 5 needs less, or a unit could fire twice."
                " Give alpha, such as alpha=0.9, to rescale the weights"
            )

    @cached_property
    def unreached(self) -> tuple[str, ...]:
        """The units to which no path leads from one that receives input. They never fire."""
        if self.p is None:
            return ()
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import dijkstra

        if self.network.symbols:
            ends = tuple(zip(*self.network.symbolic_weights(), strict=True))
            graph = coo_array((np.ones(len(ends[0])), ends), shape=(self.units,) * 2).tocsr()
        else:
            graph = self.coupled.weights
        driven = np.flatnonzero(self.float_chances)
        steps = dijkstra(graph, indices=driven, unweighted=True, min_only=True)
        return tuple(self.network.labels[unit] for unit in np.flatnonzero(np.isinf(steps)))

    def caveats(self) -> list[str]:
        """Why one long run need not show the stationary laws (Proposition C.2), if it need not."""
        found = []
        if self.unreached:
            count = len(self.unreached)
            named = ", ".join(map(excerpt, self.unreached[:5])) + (", …" if count > 5 else "")
            found.append(
                f"No input reaches {count:,} of the {self.units:,} units ({named}), so they never"
                " fire and the network is not ergodic."
            )
        if self.chances.count(Fraction(0)) > len(self.unreached):
            found.append(
                "Some units are driven only through the network, which is ergodic for almost all"
                " real weights but not for rational ones."
            )
        if self.u0 is not None:
            found.append("With a rational u0 the states stay on a lattice, which is not ergodic.")
        if found:
            found.append(
                "Values are those of the stationary state, in which simulations start;"
                " one long run from another state may differ."
            )
        return found

    def resolved(self) -> dict[str, Any]:
        return ({} if self.network.symbols else {"u0": self.input_size}) | self.parameters

    def support(self, quantity: str) -> Support:
        return Support(1, self.units)

    def sparse(self) -> Any:
        """The network as the kernels take it."""
        return self.simulator().network
