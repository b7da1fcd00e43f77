"""Records as LaTeX and as plain text."""

from sympy import Basic, GreaterThan, StrictGreaterThan, latex, sstr

from derivations.record import Formula
from derivations.symbols import LATEX_NAMES


def to_latex(expression: Basic) -> str:
    return latex(expression, symbol_names=LATEX_NAMES, ln_notation=True)


def to_text(expression: Basic) -> str:
    return sstr(expression).replace("**", "^")


def conditions(formula: Formula) -> list[Basic]:
    """The domain, with the bounds that SymPy holds as assumptions on the symbols."""
    stated = {part.lhs for part in formula.domain if part.is_Relational and part.rel_op[0] != "<"}
    implied = []
    for symbol in formula.symbols:
        if symbol in stated or not symbol.is_nonnegative:
            continue
        if symbol.is_positive and not symbol.is_integer:
            implied.append(StrictGreaterThan(symbol, 0, evaluate=False))
        else:
            implied.append(GreaterThan(symbol, int(bool(symbol.is_positive)), evaluate=False))
    stated_parts = [part for part in formula.domain if part != True]  # noqa: E712
    return sorted([*implied, *stated_parts], key=lambda part: str(part.args[0]).casefold())
