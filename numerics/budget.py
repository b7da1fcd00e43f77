"""A limit on work that is counted, not timed, so that a refusal is the same on any machine."""

from collections.abc import Iterator
from contextlib import contextmanager

from numerics.deadline import check_time
from numerics.errors import TooLarge

PATIENT = 30_000_000
"""About half a minute, where one unit is one operation on small numbers."""

BRISK = 400_000

_LEAST_SECONDS_A_UNIT = 2e-7
_UNITS_BETWEEN_CLOCKS = 500


class OverBudget(TooLarge):
    """Too much arithmetic, so that fewer points or a coarser arithmetic may succeed."""


class Budget:
    def __init__(self, limit: float = PATIENT) -> None:
        self.limit = limit
        self.spent = self._untimed = 0.0

    @property
    def left(self) -> float:
        return self.limit - self.spent

    def spend(self, units: float) -> None:
        self.expect(units)
        self.spent += units

    def expect(self, units: float) -> None:
        """Refuse now if `units` more would not fit, here or in an enclosing `time_limit`."""
        if self.spent + units > self.limit:
            raise OverBudget(f"this takes more than the limit of {self.limit:.0e} operations")
        self._untimed += units + 5
        if self._untimed > _UNITS_BETWEEN_CLOCKS:
            self._untimed = 0.0
            check_time(units * _LEAST_SECONDS_A_UNIT)

    @contextmanager
    def at_most(self, units: float) -> Iterator[None]:
        """Allow no more than `units` for a while."""
        limit, self.limit = self.limit, min(self.limit, self.spent + units)
        try:
            yield
        finally:
            self.limit = limit
