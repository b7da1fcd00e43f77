"""Notation for records on any network, and their values at explicit matrices.

Matrices and column vectors are symbols that do not commute. Sets of units are tuples, and an
avalanche is a tuple of sets. Each operator below says how it prints and what it computes, so a
record that is built from them is shown and checked as one object.
"""

import operator
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from itertools import combinations
from typing import Any, ClassVar

from sympy import Add, Basic, Function, ImmutableMatrix, Mul, S, Symbol, diag
from sympy.polys.matrices import DomainMatrix

from derivations.record import Formula

Units = tuple[int, ...]
Avalanche = tuple[Units, ...]


def matrix_symbol(name: str) -> Symbol:
    return Symbol(name, commutative=False)


class Operator(Function):
    """`latex` is a template for the printed arguments, and `rule` takes their values."""

    latex: ClassVar[str]
    rule: ClassVar[Callable[..., Any]]

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        parts = [printer._print(argument) for argument in self.args]
        if self.latex.startswith("%s^") and self.args[0].is_Add:
            parts[0] = rf"\left({parts[0]}\right)"
        text = self.latex % tuple(parts)
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


def define(name: str, latex: str, rule: Callable[..., Any], *, matrix: bool = False) -> Any:
    """A new operator. Say so if its value is a `matrix`, so that products keep their order."""
    members = {"latex": latex, "rule": staticmethod(rule), "is_commutative": not matrix}
    return type(name, (Operator,), members)


def _principal_minor(matrix: ImmutableMatrix, units: Units) -> Any:
    if not units:
        return S.One
    part = DomainMatrix.from_Matrix(matrix.extract(list(units), list(units)))
    return part.domain.to_sympy(part.det())


def _inverse(matrix: ImmutableMatrix) -> ImmutableMatrix:
    adjugate, determinant = DomainMatrix.from_Matrix(matrix).to_dense().inv_den()
    return ImmutableMatrix(adjugate.to_Matrix() / adjugate.domain.to_sympy(determinant))


def _avalanches(units: Units, duration: int) -> Iterator[Avalanche]:
    if duration == 1:
        yield from (((unit,),) for unit in units)
        return
    for earlier in _avalanches(units, duration - 1):
        left = _without(units, sum(earlier, ()))
        for count in range(1, len(left) + 1):
            yield from ((*earlier, group) for group in combinations(left, count))


def _without(units: Units, removed: Units) -> Units:
    return tuple(unit for unit in units if unit not in removed)


def _indicator(units: Units, count: int) -> ImmutableMatrix:
    return ImmutableMatrix([int(unit in units) for unit in range(count)])


Entry = define("entry", "%s_{%s %s}", lambda matrix, i, j: matrix[i, j])
Component = define("component", "%s_{%s}", lambda vector, i: vector[i])
Diag = define("diag", r"\operatorname{diag}\left(%s\right)", lambda v: diag(*v), matrix=True)
Transposed = define("transposed", r"%s^{\mathsf{T}}", lambda matrix: matrix.T, matrix=True)
Inverse = define("inverse", r"\left(%s\right)^{-1}", _inverse, matrix=True)
Minor = define("minor", r"\det\left(%s\right)_{%s}", _principal_minor)
Indicator = define("indicator", r"\delta_{%s}^{[%s]}", _indicator, matrix=True)

All = define("units", "[%s]", lambda count: tuple(range(count)))
Only = define("only", r"\{%s\}", lambda unit: (unit,))
Without = define("without", r"%s \setminus %s", _without)
Span = define("span", r"\{%s, \ldots, %s\}", lambda first, last: range(first, last + 1))
Subsets = define("subsets", r"\binom{%s}{%s}", combinations)
Avalanches = define("avalanches", r"\mathcal{A}(%s, %s)", _avalanches)
Generation = define("generation", "%s_{%s}", lambda avalanche, j: avalanche[j - 1])
Assembly = define("assembly", r"\mathcal{U}(%s)", lambda avalanche: sum(avalanche, ()))
Duration = define("duration", r"\mathcal{D}(%s)", len)


class Over(Operator):
    """Takes an index, a set and a term. Its `rule` combines the terms."""


def _over(name: str, sign: str, rule: Callable[..., Any]) -> Any:
    latex = sign + r"_{%s \in %s} \left(%s\right)"
    return type(name, (Over,), {"latex": latex, "rule": staticmethod(rule), "is_commutative": True})


SumOver = _over("sum_over", r"\sum", Add)
ProductOver = _over("product_over", r"\prod", Mul)


class Explicit:
    """A record at explicit matrices, given by the names of its symbols."""

    def __init__(self, formula: Formula, given: Mapping[str, Any]) -> None:
        self._formula, self._given = formula, given
        self._known: dict[tuple[Any, ...], Any] = {}

    def __call__(self, **point: Any) -> Any:
        """The record's value, with its remaining symbols fixed by name."""
        return self.of(self._formula.expression, point)

    def of(self, part: Basic, point: Mapping[str, Any]) -> Any:
        """The value of any expression that may use the record's clauses."""
        if isinstance(part, Symbol) and (part.name in point or part.name in self._given):
            return point[part.name] if part.name in point else self._given[part.name]
        if clause := self._formula.scope.definition(part):
            arguments = [self.of(argument, point) for argument in part.args]
            key = (clause.name, *map(_hashable, arguments))
            if key not in self._known:
                inner = dict(zip(map(str, clause.name.args), arguments, strict=True))
                self._known[key] = self.of(clause.value, inner)
            return self._known[key]
        if isinstance(part, Over):
            index, members, term = part.args
            terms = (self.of(term, {**point, index.name: x}) for x in self.of(members, point))
            return type(part).rule(*terms)
        if isinstance(part, Symbol):
            raise KeyError(f"{self._formula.id} needs a value for {part}")
        values = [self.of(argument, point) for argument in part.args]
        if isinstance(part, Operator):
            return type(part).rule(*values)
        if part.is_Add or part.is_Mul:
            return reduce(operator.add if part.is_Add else operator.mul, values)
        return part.func(*values) if values else part


def _hashable(value: Any) -> Any:
    return tuple(value) if getattr(value, "is_Matrix", False) else value
