"""The "where" clauses of a formula: named symbols and functions, which may be recursive.

A clause works as a macro, as it does in a paper: a symbol in it means whatever that symbol means
at the place of use, such as the index of a surrounding sum.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sympy import (
    Add,
    Basic,
    Derivative,
    Expr,
    Integer,
    Integral,
    Limit,
    Matrix,
    Mul,
    Product,
    S,
    Subs,
    Sum,
    Symbol,
)
from sympy.core.function import AppliedUndef

from derivations.determinant import COLUMN, ROW, Det, determinant
from derivations.notation.operators import Over


class Definition(NamedTuple):
    """`name` is a symbol, or an undefined function applied to its formal arguments."""

    name: Expr
    value: Expr


class Scope:
    def __init__(self, definitions: Sequence[Definition], expression: Basic) -> None:
        self._definitions = {_head(d.name): d for d in definitions}
        parts = [expression, *(d.value for d in definitions)]
        ranges = [found for part in parts for found in part.atoms(Sum, Product, Integral)]
        self.bound: set[Symbol] = set().union(
            *(d.name.args for d in definitions), *(found.variables for found in ranges)
        )
        """The symbols that some sum or call gives a value of its own."""
        self._recursive: dict[Definition, bool] = {}
        self._unfolded: dict[Basic, Basic] = {}

    def definition(self, expression: Basic) -> Definition | None:
        """The clause that defines this symbol or call."""
        if isinstance(expression, Symbol | AppliedUndef):
            return self._definitions.get(_head(expression))
        return None

    def free(self, expression: Basic, entered: frozenset[Definition] = frozenset()) -> set[Symbol]:
        """The symbols that the value depends on, through the clauses too."""
        if isinstance(expression, Sum | Product | Integral):
            found = self.free(expression.function, entered)
            for index, *ends in expression.limits:
                found = (found - {index}).union(*(self.free(end, entered) for end in ends))
            return found
        if isinstance(expression, Over):
            index, members, term = expression.args
            return (self.free(term, entered) - {index}) | self.free(members, entered)
        if isinstance(expression, Det):
            entry, size = (self.free(part, entered) for part in expression.args)
            return (entry - {ROW, COLUMN}) | size
        found = set().union(*(self.free(part, entered) for part in expression.args))
        if clause := self.definition(expression):
            if clause not in entered:
                found |= self.free(clause.value, entered | {clause}) - set(clause.name.args)
        elif isinstance(expression, Symbol):
            found.add(expression)
        return found

    def used_by(self, *expressions: Basic) -> list[Definition]:
        """The clauses that the expressions need, directly or not, in the order of writing."""
        needed, pending = set(), list(expressions)
        while pending:
            for name in pending.pop().atoms(Symbol, AppliedUndef):
                if (clause := self.definition(name)) and clause not in needed:
                    needed.add(clause)
                    pending.append(clause.value)
        return [clause for clause in self._definitions.values() if clause in needed]

    def is_recursive(self, clause: Definition) -> bool:
        """Whether it calls itself, directly or through other clauses."""
        if clause not in self._recursive:
            is_call = isinstance(clause.name, AppliedUndef)
            self._recursive[clause] = is_call and clause in self.used_by(clause.value)
        return self._recursive[clause]

    def unfold(self, expression: Basic, values: Mapping[Symbol, Basic]) -> Basic:
        """Put in `values` and the clauses, and write out sums and products with known ends."""
        if isinstance(expression, Sum | Product | Integral):
            return self._unfold_range(expression, values)
        if clause := self.definition(expression):
            return self._unfold_call(clause, expression, values)
        if not expression.args:
            return values.get(expression, expression)
        if expression.is_Piecewise:
            return self._unfold_cases(expression, values)
        if isinstance(expression, Det):
            return self._unfold_determinant(expression, values)
        if isinstance(expression, Limit):
            body, variable, end, side = expression.args
            body = self.unfold(body, _without(values, variable))
            return Limit(body, variable, self.unfold(end, values), side)
        if isinstance(expression, Derivative) and values.keys() & set(expression.variables):
            fixed = [variable for variable in set(expression.variables) if variable in values]
            derivative = self.unfold(expression, _without(values, *fixed))
            return Subs(derivative, fixed, [values[variable] for variable in fixed])
        return expression.func(*(self.unfold(part, values) for part in expression.args))

    def _unfold_call(
        self, clause: Definition, call: Basic, values: Mapping[Symbol, Basic]
    ) -> Basic:
        arguments = [self.unfold(argument, values) for argument in call.args]
        inner = {**values, **dict(zip(clause.name.args, arguments, strict=True))}
        if not self.is_recursive(clause):
            return self.unfold(clause.value, inner)
        applied = call.func(*arguments)
        if not all(argument.is_number for argument in arguments):
            return applied
        key = Basic(applied, *(values.get(s, s) for s in sorted(self.free(applied), key=str)))
        if key not in self._unfolded:
            self._unfolded[key] = self.unfold(clause.value, inner)
        return self._unfolded[key]

    def _unfold_cases(self, cases: Basic, values: Mapping[Symbol, Basic]) -> Basic:
        # A branch that is not taken may be undefined, or recurse without end.
        kept = []
        for value, condition in cases.args:
            condition = self.unfold(condition, values)
            if condition != False:  # noqa: E712 (SymPy's false is not Python's)
                kept.append((self.unfold(value, values), condition))
            if condition == True:  # noqa: E712
                break
        return cases.func(*kept)

    def _unfold_determinant(self, expression: Det, values: Mapping[Symbol, Basic]) -> Basic:
        entry, size = expression.args[0], self.unfold(expression.args[1], values)
        if not (size.is_Integer and size >= 0):
            return Det(self.unfold(entry, _without(values, ROW, COLUMN)), size)
        places = [Integer(place) for place in range(1, size + 1)]
        rows = [[self.unfold(entry, {**values, ROW: i, COLUMN: j}) for j in places] for i in places]
        return determinant(Matrix(rows))

    def _unfold_range(self, expression: Basic, values: Mapping[Symbol, Basic]) -> Basic:
        *inner_limits, (index, *ends) = expression.limits
        body = expression.function
        if inner_limits:
            body = expression.func(body, *inner_limits)
        ends = [self.unfold(end, values) for end in ends]
        if isinstance(expression, Integral) or not all(end.is_Integer for end in ends):
            return expression.func(self.unfold(body, _without(values, index)), (index, *ends))
        first, last = ends
        terms = (self.unfold(body, {**values, index: first + i}) for i in range(last - first + 1))
        return Add(*terms) if isinstance(expression, Sum) else Mul(*terms)


def unfolded(expression: Basic, values: Mapping[Symbol, Basic]) -> Basic:
    """`Scope.unfold`, where there are no clauses."""
    return Scope((), S.One).unfold(expression, values)


def _without(values: Mapping[Symbol, Basic], *bound: Symbol) -> dict[Symbol, Basic]:
    return {symbol: value for symbol, value in values.items() if symbol not in bound}


def _head(name: Basic) -> Basic:
    return name.func if isinstance(name, AppliedUndef) else name
