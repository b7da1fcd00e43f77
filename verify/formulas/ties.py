"""Equations among the assumptions, solved for the letter that they fix."""

from dataclasses import replace

from sympy import And, Basic, Eq, Expr, Symbol, preorder_traversal

from verify.formulas.question import Question


def tie_of_variable(question: Question) -> Expr | None:
    """What a condition such as n = N/2 or 2n = N makes of the size or duration."""
    variable = question.formula.variable
    if variable is None or variable.name in question.declared:
        return None
    solutions = (_solved(condition, variable) for condition in _conditions(question))
    return next((found for found in solutions if found is not None), None)


def with_assumed_ties(question: Question) -> Question:
    """An assumed equation such as alpha = 1 − 1/N as a tie, since no search would hit on it."""
    formula, ties, kept = question.formula, dict(question.ties), []
    for condition in _conditions(question):
        names = {symbol.name for symbol in condition.free_symbols}
        used = {symbol.name for tie in ties.values() for symbol in tie.free_symbols}
        if (
            isinstance(condition, Eq)
            and names <= {*question.searched, *question.pins} - ties.keys()
            and not formula.scope.used_by(condition)
        ):
            # The size is declared first, and stays free if it can.
            order = [name for name in question.searched[::-1] if name in names - used]
            symbols = {symbol.name: symbol for symbol in condition.free_symbols}
            solutions = ((name, _solved(condition, symbols[name])) for name in order)
            if tie := next((pair for pair in solutions if pair[1] is not None), None):
                ties.update([tie])
                continue
        kept.append(condition)
    if ties == question.ties:
        return question
    return replace(question.with_formula(domain=tuple(kept)), ties=ties)


def _conditions(question: Question) -> list[Basic]:
    return [part for condition in question.formula.domain for part in And.make_args(condition)]


def _solved(condition: Basic, symbol: Symbol) -> Expr | None:
    """`symbol` from an equation that has it alone on a side, or that is a short linear one."""
    if not isinstance(condition, Eq) or not condition.has(symbol):
        return None
    for side, other in (condition.args, condition.args[::-1]):
        if side == symbol and not other.has(symbol):
            return other
    difference = condition.lhs - condition.rhs
    if difference.count_ops() > 20 or not all(
        node.is_Atom or node.is_Add or node.is_Mul or (node.is_Pow and node.exp == -1)
        for node in preorder_traversal(difference)
    ):
        return None
    line = difference.as_poly(symbol)
    return -line.nth(0) / line.nth(1) if line is not None and line.degree() == 1 else None
