"""A limit on work that is counted, not timed, so that a refusal is the same on any machine."""

from numerics.errors import TooLarge

PATIENT = 30_000_000
"""About half a minute, where one unit is one operation on small numbers."""

BRISK = 400_000


class OverBudget(TooLarge):
    """Too much arithmetic, so that fewer points or a coarser arithmetic may succeed."""


class Budget:
    def __init__(self, limit: float = PATIENT) -> None:
        self.limit = limit
        self.spent = 0.0

    def spend(self, units: float) -> None:
        self.expect(units)
        self.spent += units

    def expect(self, units: float) -> None:
        """Refuse now if `units` more would not fit."""
        if self.spent + units > self.limit:
            raise OverBudget(f"this takes more than the limit of {self.limit:.0e} operations")
