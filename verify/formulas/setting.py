"""One case of a question: valid parameters, with both sides ready to evaluate."""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from numerics.budget import Budget
from numerics.errors import Infinite, TooLarge
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.enclosure import Conditions
from numerics.evaluation.prediction import Exact, Prediction
from numerics.model import Model, Role
from numerics.networks.network import Network
from verify.checks.subject import Case

Values = dict[str, Any]

_SMALL_NETWORK = 8
_FAR_POINTS = range(10**18, 10**18 + 12)  # several, since a domain may ask for even points


class Valueless(Prediction):
    """A number that is infinite, or that exists but that the model refuses to work out."""

    def __init__(self, reason: Infinite | TooLarge) -> None:
        self._reason, self.infinite = str(reason), isinstance(reason, Infinite)

    def _exact(self, points: Sequence[int], budget: Budget) -> list[Exact]:
        raise (Infinite if self.infinite else TooLarge)(self._reason)


def network_size(model: Model) -> float:
    parameters = model.parameters
    return max((parameters.get(name, 0) for name in model.named_for(Role.SIZE)), default=0)


@dataclass(frozen=True, eq=False)
class Setting:
    """Two are equal if they differ only in parameters on which neither side depends."""

    values: Values
    """Of the searched parameters."""
    case: Case
    claimed: ClosedForm
    known: Prediction
    """What `verify eval` gives, which may be out of reach."""
    rounded: bool = False
    """Whether a tie gave an irrational number, which was rounded."""

    @property
    def model(self) -> Model:
        return self.case.model

    @property
    def resolved(self) -> Values:
        """Every parameter of the model and of the quantity."""
        return {**self.model.resolved(), **self.case.extras}

    @property
    def size(self) -> float:
        return network_size(self.model)

    @property
    def ends(self) -> tuple[int, int | None]:
        """The first and the last size or duration. A number has the point 0."""
        return self.known.support or (0, 0)

    @property
    def diverges(self) -> bool:
        return isinstance(self.known, Valueless) and self.known.infinite

    def allows(self, point: int) -> bool:
        """Whether the formula's domain holds this size or duration."""
        at = self.claimed.point(point) if self._conditions else {}
        return all(self._domain.holds(condition, at) for condition in self._conditions)

    def names_its_range(self, point: int) -> bool:
        """Whether the domain holds this point and ends somewhere beyond it, as n ≤ N does."""
        with suppress(TooLarge):
            return point > 0 and self.allows(point) and not any(map(self.allows, _FAR_POINTS))
        return False

    @property
    def restricts_variable(self) -> bool:
        return bool(self._conditions)

    def holds(self, point: int) -> bool:
        """Whether the quantity has this point, and the domain allows it."""
        first, last = self.known.support or (0, len(self.known.labels or " ") - 1)
        return first <= point and (last is None or point <= last) and self.allows(point)

    def allowed(self, points: Iterable[int]) -> list[int]:
        return list(filter(self.allows, points))

    @property
    def portable(self) -> bool:
        """Whether the model is small, and so a cheap key for what is kept."""
        values = (*self.model.parameters.values(), *self.case.extras.values())
        return all(
            isinstance(value, int | float | Fraction | str)
            or (isinstance(value, Network) and value.size <= _SMALL_NETWORK)
            for value in values
        )

    @cached_property
    def _conditions(self) -> list[Any]:
        formula = self.claimed.formula
        return [c for c in formula.domain if formula.variable in formula.scope.free(c)]

    @cached_property
    def _domain(self) -> Conditions:
        return Conditions(self.claimed.formula.scope, self.claimed.parameters)

    @cached_property
    def _identity(self) -> Hashable:
        known = self.known
        if not isinstance(known, ClosedForm):
            return str(self.values)
        numbers: list[mpq] = [*known.parameters.values(), *self.claimed.parameters.values()]
        return known.formula.id, known.support, *numbers

    def __hash__(self) -> int:
        return hash(self._identity)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Setting) and self._identity == other._identity


class Place(NamedTuple):
    setting: Setting
    at: int
