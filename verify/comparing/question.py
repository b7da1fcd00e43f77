"""Whether two models have the same quantity, put as a question of the formulas' kind."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from sympy import S

from derivations.record import Formula
from derivations.sources import Source
from numerics.errors import InputError
from numerics.model import Model, Role
from numerics.parameters import as_text
from verify.comparing.pair import Pair, shared_quantity
from verify.formulas.asked import vocabulary_of, widened
from verify.formulas.question import Question, read_pins
from verify.formulas.ties import with_assumed_ties
from verify.models.naming import Named, model_for
from verify.parsing import parse_condition
from verify.readers.parameters import network_notes, with_files


def pose(
    first: Named, second: Named, asked: str, assignments: Mapping[str, Any], assume: Sequence[str]
) -> Question:
    """Its formula holds nothing but the domain."""
    pair = Pair.of(model_for(first), model_for(second))
    quantity = shared_quantity(pair, asked, assignments)
    vocabulary = vocabulary_of(pair, quantity)
    pins, ties = read_pins(pair, quantity, with_files(assignments), vocabulary)
    if quantity.variable in ties:
        raise InputError(f"{quantity.variable} is not a parameter; restrict it with --assume")
    domain = tuple(parse_condition(text, vocabulary) for text in assume)
    source = Source(None, "the user's comparison")
    formula = Formula("compare", "", S.Zero, source, domain, vocabulary.variable)
    quantity = widened(quantity, formula, pins, partial(shared_quantity, pair))
    question = Question(formula, pair, quantity, pins, ties, network_notes(pins))
    return _settled(with_assumed_ties(question), *pair.classes)


def _settled(question: Question, first: type[Model], second: type[Model]) -> Question:
    """A parameter that only one model has keeps its default, unless the user mentions it."""
    pins, notes = dict(question.pins), list(question.notes)
    for model, other in ((first, second), (second, first)):
        given = set(pins)
        for name, spec in model.declared().items():
            if name not in question.searched or name in (*question.mentioned, *other.declared()):
                continue
            alone = f"only {model.name} has {name}"
            if spec.required and spec.role is Role.COUPLING:
                raise InputError(
                    f"{alone}. Pin it, or write it in the parameters of {other.name}:"
                    f" {', '.join(other.declared()) or 'it has none'}."
                )
            if spec.required:
                notes.append(f"{alone}, which is searched on its own")
            else:
                pins[name] = spec.default
        if usual := [
            f"{x}={as_text(pins[x])}" for x in model.declared() if x in pins.keys() - given
        ]:
            notes.append(f"{model.name} keeps its defaults {' '.join(usual)}")
    return replace(question, pins=pins, notes=notes)
