"""Every model and quantity, by name."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from numerics.errors import InputError, unknown_name
from numerics.family import families, family_of, loaded
from numerics.model import Model

if TYPE_CHECKING:
    from numerics.evaluation.quantity import Quantity


def models() -> dict[str, type[Model]]:
    found: dict[str, type[Model]] = {}
    for family in families():
        for model in loaded(family.models):
            if found.setdefault(model.name, model) is not model:
                raise InputError(f"two families have a model named {model.name}")
    return found


def model_named(name: str) -> type[Model]:
    if name not in (known := models()):
        raise unknown_name("model", name, known)
    return known[name]


def quantities(model: type[Model]) -> dict[str, Quantity]:
    """The family's rows, then the four standard quantities where it has no row for them."""
    from numerics.evaluation.quantity import ENUMERATED

    family, listed = family_of(model)
    own = {quantity.name: quantity for quantity in loaded(family.quantities).get(listed, ())}
    missing = [name for name in ENUMERATED if name not in own]
    if family.courses and not family.truth:
        from numerics.statements.quantity import from_courses

        followed = {name: from_courses(name, model.declared()) for name in ENUMERATED}
        for name in own.keys() & followed:
            own[name] = replace(own[name], counting=followed[name].counting)
        return own | {name: followed[name] for name in missing}
    return own | {name: ENUMERATED[name] for name in missing}


def quantity_named(model: type[Model], name: str, fixed: Collection[str] = ()) -> Quantity:
    """By its name or by a statement, whose `fixed` letters do not range over points."""
    known = quantities(model)
    if name in known:
        return known[name]
    if is_name(name):
        raise InputError(
            f"{unknown_name(f'{model.name} quantity', name, known)}"
            " A statement such as 'P(S>=n)' or 'E[S|T=t]' serves too."
        )
    from numerics.statements.quantity import for_statement

    return for_statement(model, name, known, {letter.rstrip("_") for letter in fixed})


def is_name(text: str) -> bool:
    return bool(re.fullmatch(r"[\w -]*", text))
