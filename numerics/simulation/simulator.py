"""What a family's simulator must provide."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray


class Block(NamedTuple):
    """Consecutive avalanches. For a censored one, size and duration are lower bounds."""

    size: NDArray[np.int64]
    duration: NDArray[np.int64]
    censored: NDArray[np.bool_]


class Simulator(Protocol):
    """A picklable source of avalanches that several threads may use at once."""

    @property
    def independent(self) -> bool:
        """Whether the avalanches within one chunk are independent of each other."""

    @property
    def shortest_chunk(self) -> int:
        """The number of avalanches below which starting a chunk costs more than running it."""

    def prepare(self) -> None:
        """Compile and load whatever `chunk` needs, so that it is not timed as simulation."""

    def chunk(self, rng: np.random.Generator, avalanches: int) -> Iterator[Block]:
        """Yield about `avalanches` avalanches that depend on `rng` alone.

        Independent avalanches come in exactly that number. A correlated chain runs for a number
        of inputs fixed beforehand instead: stopping it at a number of avalanches would bias it.
        Each block, which may be empty, takes well under a second, so that Ctrl-C is heard.
        """
