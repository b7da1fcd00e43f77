"""The bounds in a statement, such as 30 in P(S ≥ 30), and whether a comparison has felt them."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction

from numerics.catalogue import quantity_named
from numerics.deadline import time_limit
from numerics.errors import InputError
from numerics.statements.bounds import bounds
from verify.formulas.search import Search
from verify.formulas.setting import Place, Setting

_TAIL_SECONDS = 4.0
_VISIBLE = 1e-9


def numbers_in_statement(search: Search) -> set[Fraction]:
    """The bounds that are plain numbers, and the numbers within the others."""
    statement = search.question.quantity.statement
    found = bounds(statement, search.first.model.support) if statement else ()
    terms = (term for bound in found for term in bound.term.walk())
    return {Fraction(x.parts[0]) for x in terms if x.kind == "number" and 2 < x.parts[0] < math.inf}


def beyond_reach(search: Search, compared: Iterable[Place]) -> Place | None:
    """A place where a bound of the statement matters that mattered in no case compared.

    P(S ≥ 30) is 0 on every network that can be enumerated, which shows nothing.
    """
    if not search.question.quantity.statement:
        return None
    settings = sorted(filter(None, search.made.values()), key=lambda setting: setting.size)
    wanted: dict[int, Place] = {}
    for place in _some_places(settings):
        wanted = dict.fromkeys(_dividing(search, place), place) | wanted
    compared = list(compared)
    largest = max((place.setting.size for place in compared), default=math.inf)
    unseen = _some_places(x for x in reversed(settings) if x.size > largest)
    far = {index: place for place in unseen for index in _dividing(search, place)}
    deadline = time.process_time() + _TAIL_SECONDS
    for place in compared:
        if not wanted:
            break
        for index in wanted.keys() & _dividing(search, place):
            if index in far and not _cuts_visibly(search, place, index, deadline):
                wanted[index] = far[index]
            else:
                del wanted[index]
    return next(iter(wanted.values()), None)


def _cuts_visibly(search: Search, place: Place, index: int, deadline: float) -> bool:
    """False for a fixed upper bound that so few avalanches pass that no digit compared shows it."""
    statement, model = search.question.quantity.statement, place.setting.model
    assert statement
    comparisons = (*statement.event, *statement.given)
    if index >= len(comparisons):
        return True
    counted, relation, limit = comparisons[index]
    if "<" not in relation or limit.letters or counted.parts[0] == "Z":
        return True
    tail = quantity_named(type(model), f"P({counted.parts[0]}>={limit.value({})})")
    if (seconds := deadline - time.process_time()) > 0:
        with suppress(InputError), time_limit(seconds):
            return bool(tail.predict(model).logs().log[0] > math.log(_VISIBLE))
    return False


def _some_places(settings: Iterable[Setting]) -> Iterator[Place]:
    for setting in settings:
        first, last = setting.ends
        points = {first, first + 1, (first + (last or first)) // 2}
        yield from (Place(setting, at) for at in points if setting.holds(at))


def _dividing(search: Search, place: Place) -> list[int]:
    quantity, (setting, at) = search.question.quantity, place
    assert quantity.statement
    values = {quantity.variable: at} | setting.resolved
    found = bounds(quantity.statement, setting.model.support)
    return [index for index, bound in enumerate(found) if bound.divides(values)]
