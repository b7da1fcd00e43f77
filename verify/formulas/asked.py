"""Which quantity a user's formula is about, and the names that it may use."""

from collections.abc import Callable, Collection

from sympy import Symbol

from derivations.record import Formula
from numerics.catalogue import quantity_named
from numerics.courses.reading import read_statement
from numerics.errors import InputError
from numerics.evaluation.quantity import LETTERS, Quantity
from numerics.model import Model, Parameter
from numerics.parameters import Real, Whole
from verify.formulas.switches import switches_of
from verify.parsing import Asked, Vocabulary
from verify.parsing.equations import other_left_side

_ALIASES = {"n": ("k", "s"), "t": ("d",)}


def judged(
    model: type[Model], name: str | None, text: str, pinned: Collection[str], in_the_limit: bool
) -> tuple[Quantity, bool, list[str]]:
    """The quantity, whether the formula's left side states it, and notes for the user."""
    if name is None:
        left = other_left_side(text, Vocabulary({}), None)
        if left is None:
            raise InputError("name the quantity, or give a whole statement such as 'E[S^2] = …'")
        return quantity_to_search(model, left, pinned), True, []
    given = quantity_to_search(model, name, pinned)
    asked = asked_of(model, given, in_the_limit)
    left = other_left_side(text, vocabulary_of(model, given), asked)
    # In another law, such as an approximation's, S is not the model's own size.
    if left is None or (given.is_law and not given.simulated):
        return given, False, []
    try:
        statement = read_statement(left, model.declared())
    except InputError:
        return given, False, []
    stated = quantity_to_search(model, left, pinned)
    notes = [f"judged the left side {statement}, and not the quantity {name}"]
    return stated, True, notes if stated.name != given.name else []


def quantity_to_search(model: type[Model], text: str, pinned: Collection[str]) -> Quantity:
    """A power is searched like a parameter, since each one may be infinite or not."""
    quantity = quantity_named(model, text, pinned)
    if quantity.statement and quantity.variable in quantity.statement.powers:
        return quantity_named(model, text, {*pinned, *quantity.statement.powers})
    return quantity


def widened(
    quantity: Quantity,
    formula: Formula,
    pinned: Collection[str],
    named: Callable[[str, Collection[str]], Quantity],
) -> Quantity:
    """The quantity `named` again, so that its letters have their whole ranges.

    The z of E[z^S] stays below 1, unless the formula or an assumption has a switch in it.
    """
    if not (statement := quantity.statement):
        return quantity
    switching = {name for switch in switches_of(formula) for name in switch.names}
    usual = set(statement.bases) - switching - set(pinned)
    return named(statement.text, quantity.extras.keys() - usual)


def symbols_of(model: type[Model], quantity: Quantity) -> dict[str, Symbol]:
    declared = declared_by(model, quantity)
    return {name: symbol_for(name, spec) for name, spec in declared.items() if is_number(spec)}


def vocabulary_of(model: type[Model], quantity: Quantity) -> Vocabulary:
    symbols = symbols_of(model, quantity)
    # No sign is assumed for any symbol: SymPy would drop a case such as n = 0 unasked.
    variable = Symbol(quantity.variable, integer=True)
    aliases = () if quantity.statement else _ALIASES.get(variable.name, ())
    unused = [alias for alias in aliases if alias not in symbols]
    return Vocabulary({**symbols, variable.name: variable}, variable, unused)


def asked_of(model: type[Model], quantity: Quantity, in_the_limit: bool) -> Asked:
    observable = quantity.observable
    if observable is None and quantity.is_law:
        observable = {letter: name for name, letter in LETTERS.items()}.get(quantity.variable)
    parameters = tuple(declared_by(model, quantity))
    stated = quantity.statement is not None
    return Asked(
        quantity.name, quantity.is_law, observable, model.name, parameters, in_the_limit, stated
    )


def declared_by(model: type[Model], quantity: Quantity) -> dict[str, Parameter]:
    own = {name: spec for name, spec in model.declared().items() if name not in quantity.unused}
    return own | dict(quantity.extras)


def symbol_for(name: str, spec: Parameter) -> Symbol:
    return Symbol(name, integer=True) if isinstance(spec.kind, Whole) else Symbol(name, real=True)


def is_number(spec: Parameter) -> bool:
    return isinstance(spec.kind, Whole | Real)
