"""A user's formula, read and tied to a model and a quantity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Literal

from sympy import Expr

from derivations.printing import to_text
from derivations.record import Formula
from derivations.sources import Source
from numerics.catalogue import quantity_named
from numerics.errors import InputError, unknown_name
from numerics.evaluation.quantity import Quantity
from numerics.model import Model, Parameter, Role
from numerics.parameters import Real, Whole, as_text
from verify.formulas.asked import (
    asked_of,
    declared_by,
    is_number,
    judged,
    symbols_of,
    vocabulary_of,
    widened,
)
from verify.formulas.remarks import all_limits, is_infinite, pins_and_conditions, split_limit
from verify.models.domain import lowered
from verify.models.naming import Named, model_for
from verify.parsing import (
    Vocabulary,
    parse,
    parse_condition,
    parse_definitions,
    parse_equation,
)
from verify.readers.parameters import network_notes, with_files

_COUNTS = {"size": "S", "duration": "D"}


@dataclass(frozen=True)
class Question:
    formula: Formula
    """Its variable is set even if the quantity turns out to be a number."""
    model: type[Model]
    quantity: Quantity
    pins: Mapping[str, Any]
    ties: Mapping[str, Expr] = field(default_factory=dict)
    """Parameters pinned to an expression in the others, such as M = N + 1."""
    notes: Sequence[str] = ()
    relation: Literal["=", "~", "∝"] = "="
    """Exact, asymptotic, or asymptotic up to a constant."""
    remainder: Expr | None = None
    """What stood in an added O(…). It is no part of the formula's expression."""
    limits: Sequence[str] | None = None
    """As for `--limit`, with those that the text names. Empty for the usual one, None if exact."""

    @property
    def variable(self) -> str:
        return str(self.formula.variable)

    @cached_property
    def declared(self) -> dict[str, Parameter]:
        declared = declared_by(self.model, self.quantity)
        return {name: lowered(name, spec, self.formula.domain) for name, spec in declared.items()}

    @cached_property
    def mentioned(self) -> set[str]:
        """The names that the formula, its domain or a tie depends on."""
        tied = {symbol for tie in self.ties.values() for symbol in tie.free_symbols}
        order = () if self.remainder is None else self.formula.scope.free(self.remainder)
        return {str(symbol) for symbol in (*self.formula.symbols, *tied, *order)}

    @cached_property
    def searched(self) -> tuple[str, ...]:
        """Every number that is not pinned, but for a derived default that goes unmentioned."""
        named = self.mentioned | {split_limit(text)[0] for text in self.limits or ()}
        return tuple(
            name
            for name, spec in self.declared.items()
            if is_number(spec)
            and name not in {*self.pins, *self.ties}
            and (name in named or spec.default is not None)
        )

    @cached_property
    def ranges(self) -> dict[str, Whole | Real]:
        """Of the searched parameters."""
        kinds = ((name, self.declared[name].kind) for name in self.searched)
        return {name: kind for name, kind in kinds if isinstance(kind, Whole | Real)}

    @cached_property
    def wholes(self) -> list[str]:
        """The searched parameters that are whole numbers."""
        return [name for name, kind in self.ranges.items() if isinstance(kind, Whole)]

    @cached_property
    def counting_letters(self) -> set[str]:
        """The letters that stand for a size, a duration or a generation."""
        statement = self.quantity.statement
        named = {*statement.compared, *statement.places} if statement else set()
        return {self.variable, *named.intersection(self.quantity.extras)}

    @cached_property
    def telling(self) -> list[str]:
        """The searched couplings and letters of a statement, with which the truth moves."""
        letters = self.quantity.extras if self.quantity.statement else ()
        return [x for x in (*self.model.named_for(Role.COUPLING), *letters) if x in self.searched]

    def with_formula(self, **changes: Any) -> "Question":
        return replace(self, formula=replace(self.formula, **changes))

    @property
    def is_exact(self) -> bool:
        return self.limits is None and self.relation == "=" and self.remainder is None

    @property
    def as_read(self) -> str:
        """The right side, with what makes it less than exact."""
        text = to_text(self.formula.expression)
        if self.remainder is not None:
            text += f" + O({to_text(self.remainder)})"
        if self.relation == "∝":
            return f"∝ {text}"
        return text if self.is_exact or self.remainder is not None else f"~ {text}"

    @property
    def scope_in_words(self) -> str:
        pinned = [f"{name}={as_text(value)}" for name, value in self.pins.items()]
        pinned += [f"{name}={to_text(tie)}" for name, tie in self.ties.items()]
        left = [
            name if spec.default is None else f"{name}={as_text(spec.default)}"
            for name, spec in self.declared.items()
            if name not in {*self.pins, *self.ties, *self.searched} and spec.role is not Role.INERT
        ]
        parts = {"Searched": self.searched, "Pinned": pinned, "Left at the default": left}
        return " ".join(f"{head}: {', '.join(names)}." for head, names in parts.items() if names)


def pose(
    named: Named,
    quantity_name: str | None,
    text: str,
    assignments: Mapping[str, Any],
    where: Sequence[tuple[str, str]] = (),
    assume: Sequence[str] = (),
    limits: Sequence[str] | None = None,
    id: str = "formula",
) -> Question:
    """Read a formula with its definitions and its domain, or raise `InputError`.

    A left side that is a statement is what is judged, so the quantity may then be left out.
    """
    model = model_for(named)
    in_the_limit = limits is not None or any(map(is_infinite, assignments.values()))
    quantity, stated, remarks = judged(model, quantity_name, text, assignments, in_the_limit)
    if linked := _tied_to_a_letter(model, quantity, assignments):
        assume = [*assume, *(f"{name} = {assignments[name]}" for name in linked)]
        others = {name: x for name, x in assignments.items() if name not in linked}
        return pose(named, quantity_name, text, others, where, assume, limits, id)
    symbols, vocabulary = symbols_of(model, quantity), vocabulary_of(model, quantity)
    pins, ties = read_pins(model, quantity, with_files(assignments), Vocabulary(symbols))
    if quantity.variable in ties.keys() - symbols.keys():
        assume = [*assume, f"{quantity.variable} = {to_text(ties.pop(quantity.variable))}"]
    definitions, vocabulary = parse_definitions(where, vocabulary)
    equation = parse_equation(text, vocabulary, asked_of(model, quantity, in_the_limit), stated)
    written, conditions = pins_and_conditions(equation, symbols, pins, ties)
    if written:
        given = {**pins, **{name: to_text(tie) for name, tie in ties.items()}, **written}
        pins, ties = read_pins(model, quantity, given, Vocabulary(symbols))
    domain = (*conditions, *(parse_condition(part, equation.vocabulary) for part in assume))
    notes = [
        *remarks,
        *equation.notes,
        *(f"assumed {to_text(part)}" for part in equation.conditions),
        *network_notes(pins),
    ]
    label = quantity.statement.latex if quantity.statement else rf"\text{{{quantity.name}}}"
    if quantity.is_law and quantity.observable and quantity.simulated:
        label = f"P({_COUNTS[quantity.observable]} = {quantity.variable})"
    source = Source(None, "the user's formula")
    formula = Formula(
        id, label, equation.expression, source, domain, vocabulary.variable, definitions
    )
    quantity = widened(quantity, formula, pins, partial(quantity_named, model))
    limits = all_limits(equation, limits, pins)
    relation, remainder = equation.relation, equation.remainder
    return Question(formula, model, quantity, pins, ties, notes, relation, remainder, limits)


def _tied_to_a_letter(
    model: type[Model], quantity: Quantity, assignments: Mapping[str, Any]
) -> list[str]:
    """The letters of a statement that are given in terms of the ranging one, as in i=t/2."""
    letters = [x for x in assignments if quantity.statement and x in quantity.extras]
    ties = {x: _tie(str(assignments[x]), vocabulary_of(model, quantity)) for x in letters}
    return [
        name
        for name, tie in ties.items()
        if tie is not None and quantity.variable in map(str, tie.free_symbols)
    ]


def one_or_more(texts: str | Sequence[object]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(map(str, texts))


def read_pins(
    model: type[Model], quantity: Quantity, assignments: Mapping[str, Any], vocabulary: Vocabulary
) -> tuple[dict[str, Any], dict[str, Expr]]:
    declared = model.declared() | dict(quantity.extras)
    pins, ties = {}, {}
    for given, value in assignments.items():
        name = given.rstrip("_")
        if name == quantity.variable and name not in declared:
            if (tie := _tie(str(value), vocabulary)) is not None:
                ties[name] = tie
                continue
            raise InputError(
                f"{name} is not a parameter; to test one value, --assume '{name}={value}'"
            )
        if name not in declared:
            raise unknown_name(f"{model.name} parameter", name, declared)
        try:
            pins[name] = declared[name].kind.read(value, name)
        except InputError:
            tie = _tie(str(value), vocabulary) if is_number(declared[name]) else None
            if tie is None:
                raise
            ties[name] = tie
    for name, tie in ties.items():
        if {str(symbol) for symbol in tie.free_symbols} & ties.keys():
            raise InputError(f"{name}={to_text(tie)} uses a parameter that is itself tied")
    for name, spec in declared.items():
        if spec.required and not is_number(spec) and name not in pins:
            raise InputError(f"{model.name} needs {name} ({spec.meaning}), written as name=value")
    return pins, ties


def _tie(text: str, vocabulary: Vocabulary) -> Expr | None:
    try:
        expression = parse(text, vocabulary).expression
    except InputError:
        return None
    return expression if expression.free_symbols else None
