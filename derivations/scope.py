"""The "where" clauses of a formula: named symbols and functions, which may be recursive.

A clause works as a macro, as it does in a paper: a symbol in it means whatever that symbol means
at the place of use, such as the index of a surrounding sum.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sympy import Add, Basic, Expr, Integral, Mul, Product, Sum, Symbol
from sympy.core.function import AppliedUndef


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
        found = set().union(*(self.free(part, entered) for part in expression.args))
        if clause := self.definition(expression):
            if clause not in entered:
                found |= self.free(clause.value, entered | {clause}) - set(clause.name.args)
        elif isinstance(expression, Symbol):
            found.add(expression)
        return found

    def is_recursive(self, clause: Definition) -> bool:
        return isinstance(clause.name, AppliedUndef) and clause.value.has(clause.name.func)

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

    def _unfold_range(self, expression: Basic, values: Mapping[Symbol, Basic]) -> Basic:
        *inner_limits, (index, *ends) = expression.limits
        body = expression.function
        if inner_limits:
            body = expression.func(body, *inner_limits)
        ends = [self.unfold(end, values) for end in ends]
        if isinstance(expression, Integral) or not all(end.is_Integer for end in ends):
            outer = {symbol: value for symbol, value in values.items() if symbol != index}
            return expression.func(self.unfold(body, outer), (index, *ends))
        first, last = ends
        terms = (self.unfold(body, {**values, index: first + i}) for i in range(last - first + 1))
        return Add(*terms) if isinstance(expression, Sum) else Mul(*terms)


def _head(name: Basic) -> Basic:
    return name.func if isinstance(name, AppliedUndef) else name
