"""A statement as a quantity of a model, so that it serves wherever a name does."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from numbers import Number
from typing import Any

from numerics.courses.moment import Source
from numerics.courses.reading import read_statement
from numerics.courses.solver import Solver
from numerics.courses.statement import MAX_POWER, Recipe, Statement, Values
from numerics.errors import InputError, TooLarge
from numerics.evaluation.prediction import Prediction
from numerics.evaluation.quantity import ENUMERATED, Quantity
from numerics.family import family_of, loaded
from numerics.model import Model, Parameter, Support
from numerics.parameters import Real, Whole
from numerics.statements.bounds import range_of
from numerics.statements.from_law import FromLaw
from numerics.statements.prediction import Listed, Stated

_COUNTS = {"S": "size", "T": "duration"}
_SPARE_LETTERS = "ksjmlxyuvwabcfghqrdiz"
_KEPT_SOURCES = 16


def for_statement(
    model: type[Model], text: str, named: Mapping[str, Quantity], fixed: Collection[str]
) -> Quantity:
    """A named quantity if one says the same. The `fixed` letters are parameters in any case.

    Of the other letters, one ranges over the quantity's points, and the rest are parameters.
    """
    declared = model.declared()
    statement = read_statement(text, declared)
    letters = [letter for letter in statement.letters if letter not in declared]
    for name in {*statement.letters} - {*letters}:
        if not isinstance(declared[name].kind, Whole | Real):
            raise InputError(f"{statement} uses the parameter {name}, which is no number")
    variable = next((x for x in _wholes(statement) if x in letters and x not in fixed), None)
    if statement.letters == ([variable] if variable else []):
        for row in named.values():
            says = row.states and not row.approximate and read_statement(row.states).pattern
            if says == statement.pattern:
                return replace(row, variable=variable or row.variable)
    extras = {x: _parameter(statement, x, x in fixed) for x in letters if x != variable}
    return Quantity(
        statement.text,
        "a statement",
        _Builder(statement, variable, _laws(named)),
        extras,
        variable=variable or next(x for x in ("n", "n_", "n__") if x not in {*letters, *declared}),
        statement=statement,
        counting=_Builder(statement, variable, None),
    )


def from_courses(name: str, parameters: Collection[str] = ()) -> Quantity:
    """The size law, the duration law or one of their means, by following the model's chain."""
    usual = ENUMERATED[name]
    if (taken := usual.variable) in parameters:
        letter = next(x for x in _SPARE_LETTERS if x not in parameters)
        states = str(usual.states).replace(taken, letter)
        usual = replace(usual, variable=letter, states=states)
    statement = read_statement(str(usual.states))
    build = _Builder(statement, usual.variable if usual.is_law else None, None)
    return replace(usual, build=build, counting=build)


def listed(
    model: Model, statement: Statement, recipes: Sequence[Recipe], named: Mapping[str, Quantity]
) -> Prediction:
    """Point k has the k-th recipe, so that several letters can range at once and share work."""
    return Listed(statement, recipes, _Builder(statement, None, _laws(named))._sources(model))


def _laws(named: Mapping[str, Quantity]) -> tuple[tuple[Quantity, Quantity], ...]:
    return tuple((named[count], named[f"mean-{count}"]) for count in ("size", "duration"))


def _wholes(statement: Statement) -> list[str]:
    """The letters that could range over points, the likeliest first."""
    return [*statement.compared, *statement.places, *statement.powers]


def _parameter(statement: Statement, letter: str, fixed: bool) -> Parameter:
    if letter in statement.powers:
        return Parameter(Whole(0, MAX_POWER), "power")
    if letter in statement.places:
        return Parameter(Whole(1), "number of a generation")
    if letter in statement.compared:
        return Parameter(Whole(0 if fixed else 1), f"value of {statement.compared[letter]}")
    # A search stays below 1, where every generating function converges.
    return Parameter(Real(0, 1000, "[]") if fixed else Real(0, 1), "a number in the statement")


@dataclass(frozen=True, eq=False)
class _Builder:
    statement: Statement
    variable: str | None
    laws: tuple[tuple[Quantity, Quantity], ...] | None
    """Each law with its mean, or None to use the dynamics alone."""

    def __call__(self, model: Model, /, **extras: Any) -> Prediction:
        values = model.resolved() | extras
        for letter in self.statement.letters:
            if letter != self.variable and not isinstance(values.get(letter), Number):
                raise InputError(f"{self.statement} needs a value for {letter}")
        sources = self._sources(model)
        if not sources and self.laws is None:
            raise TooLarge(f"the courses of {model.name} cannot be enumerated")
        support = partial(self._support, values)
        stated = Stated(self.statement, values, self.variable, support(model.support), sources)
        stated.reached = partial(support, model.reached)
        return stated

    def _support(self, values: Values, of: Callable[[str], Support]) -> Support | None:
        statement, letter = self.statement, self.variable
        if letter is None:
            return None
        if letter in statement.powers:
            return Support(0, MAX_POWER)
        return range_of(letter, statement, of, values)

    def _sources(self, model: Model) -> list[Source]:
        solver = _kept(model, "courses")
        if self.laws is None:
            return [*solver]
        sources = list(_kept(model, "moments"))
        for law, mean in self.laws:
            if law.name in {_COUNTS[count] for count in self.statement.counts - {"Z"}}:
                try:
                    known = law.build(model)
                except TooLarge:
                    continue
                if not isinstance(known, Stated):  # That is the solver again.
                    sources.append(FromLaw(law.name, known, partial(mean.build, model)))
        return sorted(sources + solver, key=lambda x: isinstance(x, Solver))


def _kept(model: Model, part: str) -> list[Source]:
    """A family's `moments`, or the solver of its `courses`. They remember the steps followed."""
    try:
        hash(model)
    except TypeError:
        return _made.__wrapped__(model, part)
    return _made(model, part)


@lru_cache(maxsize=_KEPT_SOURCES)
def _made(model: Model, part: str) -> list[Source]:
    if not (make := loaded(getattr(family_of(type(model))[0], part))):
        return []
    return [Solver(partial(make, model))] if part == "courses" else list(make(model))
