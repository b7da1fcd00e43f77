"""What is asked of a user's sample."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numerics.errors import InputError, TooLarge
from numerics.evaluation.quantity import Quantity
from numerics.model import Model, Support
from numerics.simulation.tally import Tally
from verify.readers.record import Samples
from verify.samples.batching import tally_of
from verify.samples.exact import PATIENT_SECONDS, SECONDS, Exact, within_reach


@dataclass(frozen=True, eq=False)
class Question:
    """Whether the sample has a law or a mean of a model."""

    model: Model
    quantity: Quantity
    samples: Samples
    tolerance: float
    independent: bool

    @property
    def variable(self) -> str:
        return str(self.quantity.observable)

    @cached_property
    def support(self) -> Support:
        """The values that a draw can have."""
        if self.quantity.approximate and (own := self.quantity.predict(self.model).support):
            return own
        return self.model.support(self.variable)

    @cached_property
    def batched(self) -> tuple[Tally, str]:
        """The counts, and a sentence on what their errors assume."""
        return tally_of(self.samples, self.independent)

    @property
    def tally(self) -> Tally:
        return self.batched[0]

    @property
    def largest(self) -> int:
        """Of the values that are not censored."""
        return int(self.tally.whole.ended.values.max(initial=self.support.first))

    @property
    def stop(self) -> int:
        """The least censored value, from which on only the total is known, or else past all."""
        return int(self.tally.whole.censored.values[0]) if self.tally.censored else self.largest + 1

    @cached_property
    def no_simulator(self) -> str | None:
        """Why our simulator cannot stand in for the exact values, if it cannot."""
        if not self.quantity.simulated:
            return f"{self.quantity.name} is an approximation, which no simulator follows"
        try:
            self.model.simulator()
        except InputError as error:
            return str(error)
        return None

    @cached_property
    def exact(self) -> Exact | None:
        """What is within reach. Raises `TooLarge` if nothing is, and nothing can stand in."""
        try:
            return self.exact_at(self.model)
        except TooLarge as error:
            if self.no_simulator is None:
                return None
            raise TooLarge(
                f"the {self.quantity.name} of {self.model} is not within reach ({error}),"
                f" and cannot be simulated: {self.no_simulator}"
            ) from None
        except InputError:
            # What can be simulated has a law, though we may have no formula. A mean may not exist.
            if self.quantity.is_law and self.no_simulator is None:
                return None
            raise

    def drawn(self, level: float, tally: Tally | None = None) -> tuple[Tally, str, float, Any, str]:
        """The first arguments of any `Drawn`."""
        return tally or self.tally, self.variable, level, self.model.parameters, "sampled"

    def exact_at(self, model: Model) -> Exact:
        largest = self.stop - 1 if self.tally.censored else 2 * self.largest + 10
        seconds = PATIENT_SECONDS if self.no_simulator else SECONDS
        return within_reach(model, self.quantity, largest, seconds)

    def without_zeros(self, kept: NDArray[np.bool_]) -> "Question":
        """`kept` are the rows that remain, since another column may have a say."""
        if self.support.first == 0:
            raise InputError(
                f"{self.model.name} has avalanches of {self.variable} 0, which its laws and means"
                " count, so zeros cannot be set aside"
            )
        samples = self.samples
        columns = {
            name: getattr(samples, name) for name in ("values", "counts", "censored", "chain")
        }
        left = {name: column[kept] for name, column in columns.items() if column is not None}
        return replace(self, samples=replace(samples, **left))

    def censored_like(self, other: "Question") -> "Question":
        return replace(self, samples=replace(self.samples, censored=other.samples.censored))

    def capped(self, cap: int) -> "Question":
        """Values from `cap` on are known only to have reached it."""
        if cap <= self.support.first:
            raise InputError(f"a cap of {cap} censors every avalanche, and leaves nothing to test")
        samples = self.samples
        censored = (samples.values >= cap) | samples.cut
        # The run is no longer the one that its own cap would repeat.
        metadata = {key: value for key, value in samples.metadata.items() if key != "cap"}
        values = np.minimum(samples.values, cap)
        return replace(
            self, samples=replace(samples, values=values, censored=censored, metadata=metadata)
        )
