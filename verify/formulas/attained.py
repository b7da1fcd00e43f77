"""A formula is claimed from the least to the largest value, which a user's model does not state."""

from functools import cache
from typing import Any

from numerics.budget import BRISK
from numerics.catalogue import quantity_named
from numerics.courses.statement import Statement
from numerics.deadline import time_limit
from numerics.errors import TooLarge
from numerics.evaluation.quantity import Quantity
from numerics.model import Model, Support
from numerics.simulation.driver import Sample
from numerics.statements.bounds import bounds, range_of
from verify.formulas.setting import Setting
from verify.formulas.values import Mismatch

_SECONDS = 2.0


def rules_out(quantity: Quantity, setting: Setting, mismatch: Mismatch) -> bool:
    """Whether the mismatch lies past an end, to which the setting is then narrowed."""
    model, support, at = setting.model, setting.known.support, mismatch.at
    if support is None or (count := bounding_count(quantity, model)) is None:
        return False
    if setting.names_its_range(at):
        return False
    if at == 0 and _counts_a_generation(quantity):
        return False
    least = min(_bounds_at(quantity, setting, at))  # as in P(S = n − 5)
    chance = quantity_named(type(model), f"P({count}>={max(least, 0)})" if at else f"P({count}=0)")
    try:
        with time_limit(_SECONDS):
            is_outside = chance.predict(model).precise(3, work=BRISK)[0] == 0
    except TooLarge:  # An enclosure of zero gives no digits.
        is_outside = mismatch.actual == 0
    if is_outside:
        setting.known.support = support._replace(last=at - 1) if at else support._replace(first=1)
    return is_outside


def _bounds_at(quantity: Quantity, setting: Setting, at: int) -> list[Any]:
    assert quantity.stated
    values = setting.resolved | {quantity.variable: at}
    found = bounds(quantity.stated, setting.model.support)
    own = (bound for bound in found if quantity.variable in bound.term.letters)
    return [at, *(bound.at(values) or 0 for bound in own)]


def last_values(statement: Statement, model: Model) -> dict[str, int]:
    """For each letter that stands for a count, the largest that it takes, if that can be found."""
    reached = cache(model.reached)
    letters = (x for x in statement.letters if x in (*statement.compared, *statement.places))
    ends = {x: range_of(x, statement, reached, model.resolved()).last for x in letters}
    return {letter: last for letter, last in ends.items() if last is not None}


def within_sample(quantity: Quantity, model: Model, sample: Sample) -> Support | None:
    """The values that a sample shows to lie between the ends, if the model does not state them."""
    if (count := bounding_count(quantity, model)) is None:
        return None
    ended, censored = (sample.size if count == "S" else sample.duration).whole
    values = [*ended.values.tolist(), *censored.values.tolist()]
    return Support(0 if _counts_a_generation(quantity) else min(1, *values), max(values))


def _counts_a_generation(quantity: Quantity) -> bool:
    return bool(quantity.stated and quantity.stated.compared.get(quantity.variable) == "Z")


def bounding_count(quantity: Quantity, model: Model) -> str | None:
    """`S` or `T`, whichever bounds the points, and None if there is no doubt about their ends."""
    if model.states_support or (statement := quantity.stated) is None:
        return None
    if quantity.variable in statement.places:
        return "T"
    count = statement.compared.get(quantity.variable)
    return "S" if count == "Z" else count
