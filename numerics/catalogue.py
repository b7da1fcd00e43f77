"""Every model and quantity, by name.

A family is a subpackage with `models.MODELS` and `theory.quantities.QUANTITIES`. Its formulas
are loaded only when one of its quantities is asked for.
"""

from __future__ import annotations

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from numerics.errors import unknown_name
from numerics.model import Model

if TYPE_CHECKING:
    from numerics.evaluation.quantity import Quantity

_ORDER = ("ehe", "levels", "branching", "excitable", "mcculloch_pitts")
FAMILIES = tuple(name for name in _ORDER if find_spec(f"numerics.{name}"))


@cache
def models() -> dict[str, type[Model]]:
    modules = (import_module(f"numerics.{family}.models") for family in FAMILIES)
    return {model.name: model for module in modules for model in module.MODELS}


def model_named(name: str) -> type[Model]:
    if name not in models():
        raise unknown_name("model", name, models())
    return models()[name]


def family_of(model: type[Model]) -> str:
    return model.__module__.split(".")[1]


def quantities(model: type[Model]) -> dict[str, Quantity]:
    table = import_module(f"numerics.{family_of(model)}.theory.quantities").QUANTITIES
    return {quantity.name: quantity for quantity in table[model]}


def quantity_named(model: type[Model], name: str) -> Quantity:
    known = quantities(model)
    if name not in known:
        raise unknown_name(f"{model.name} quantity", name, known)
    return known[name]
