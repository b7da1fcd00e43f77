"""A user's model followed with its real parameters as symbols, for a proof about all of them."""

from contextlib import suppress
from typing import Any

from numerics.deadline import time_limit
from numerics.errors import Impossible, InputError
from numerics.evaluation.prediction import NUMBER
from numerics.family import family_of, loaded
from numerics.model import Model
from verify.formulas.attained import bounding_count
from verify.formulas.question import Question
from verify.formulas.setting import Setting

_MOST_POINTS = 64


def in_symbols(question: Question, setting: Setting, seconds: float) -> dict[int, Any] | None:
    """The true value at every point, as a rational function that holds for all parameters.

    With a cycle among the states, or a memory, such a function can be wrong where a chance
    vanishes, so there is none then.
    """
    model, declared = question.model, question.model.declared()
    pins = {name: value for name, value in question.pins.items() if name in declared}
    if question.ties or not {*question.searched} <= {*model.left_as_symbols(pins)}:
        return None
    extras = {x: value for x, value in question.pins.items() if x in question.quantity.extras}
    with suppress(InputError), time_limit(seconds):
        case = model.from_parameters(pins | dict.fromkeys(question.searched))
        courses = loaded(family_of(model)[0].courses)
        if courses(case, None).rest is not None:
            return None
        if (points := _points(question, case)) and setting.restricts_variable:
            beyond = range(points[-1] + 1, points[-1] + 1 + _MOST_POINTS)
            points += filter(setting.names_its_range, beyond)
        if 0 < len(points) <= _MOST_POINTS:
            case.try_out_symbols()
            prediction = question.quantity.predict(case, **extras)
            try:
                values = prediction.exact(points)
            except Impossible as reason:
                points = [point for point in points if point not in reason.points]
                values = prediction.exact(points)
            return dict(zip(points, values, strict=True))
    return None


def _points(question: Question, model: Model) -> list[int]:
    """There are none unless every avalanche ends within a bound."""
    statement, letter = question.quantity.stated, question.quantity.variable
    count = bounding_count(question.quantity, model)
    first, last = model.reached("duration" if count == "T" else "size")
    if statement is None or last is None:
        return []
    if letter not in statement.letters:
        return list(NUMBER)
    limits = (x.limit for x in (*statement.event, *statement.given) if letter in x.limit.letters)
    if count is None or any(limit.kind != "letter" for limit in limits):
        return []
    if letter in statement.places:
        return list(range(1, last + 1))
    return list(range(0 if statement.compared[letter] == "Z" else first, last + 1))
