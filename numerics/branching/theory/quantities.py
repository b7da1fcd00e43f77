"""How each quantity of the branching model is found."""

from numerics.branching.models import Branching
from numerics.evaluation.quantity import Quantity, by_enumeration

QUANTITIES = {
    Branching: (
        Quantity("size", "law of the number of firings", by_enumeration("size")),
        Quantity("duration", "law of the number of generations", by_enumeration("duration")),
    )
}
