"""Records as LaTeX and as plain text, in the order in which a person would write them.

Users' formulas come unevaluated, and SymPy's printers rebuild a product in order to print it,
which may never end on such input. These only sort the parts that they are given.
"""

import math
from collections.abc import Iterator

from sympy import Add, Basic, Expr, GreaterThan, Mul, Pow, S, StrictGreaterThan, Symbol, binomial
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from derivations.notation.operators import is_open_ended
from derivations.record import Formula
from derivations.symbols import LATEX_NAMES

_LAST = ((math.inf,),)
"""It follows every key by which SymPy sorts."""


class Between(Basic):
    """`Between(x >= a, x < b)` prints as a ≤ x < b."""


def to_latex(expression: Basic) -> str:
    return _Latex({"symbol_names": LATEX_NAMES, "ln_notation": True}).doprint(expression)


def to_text(expression: Basic) -> str:
    return _Text().doprint(expression).replace("**", "^")


class _Latex(LatexPrinter):
    def _as_ordered_terms(self, expr: Add, order: str | None = None) -> list[Expr]:
        return _terms(expr)

    def _print_Mul(self, expr: Expr) -> str:
        if expr.is_commutative is False:
            return super()._print_Mul(expr)
        sign, top, bottom = _fraction(expr)
        if bottom:
            return rf"{sign}\frac{{{self._product(top)}}}{{{self._product(bottom)}}}"
        return sign + self._product(top, bracketed=True)

    def _needs_mul_brackets(self, expr: Expr, first: bool = False, last: bool = False) -> bool:
        return (is_open_ended(expr) and not last) or super()._needs_mul_brackets(expr, first, last)

    def _product(self, factors: list[Expr], bracketed: bool = False) -> str:
        if len(factors) < 2 and not (factors and bracketed):
            return self._print(factors[0]) if factors else "1"
        written = ""
        for place, factor in enumerate(factors):
            text = self._print(factor)
            last = place == len(factors) - 1
            if text.startswith("-") or self._needs_mul_brackets(factor, place == 0, last):
                text = rf"\left({text}\right)"
            if written:
                written += r" \cdot " if text[0].isdigit() or text.startswith(r"\frac") else " "
            written += text
        return written

    def _print_Heaviside(self, expr: Expr, exp: str | None = None) -> str:
        """A step that is 0 at 0 is the bracket of a condition, not a function of two arguments."""
        if expr.args[1] != 0:
            return str(super()._print_Heaviside(expr, exp))
        return rf"\left[{self._print(expr.args[0])} > 0\right]" + (f"^{{{exp}}}" if exp else "")

    def _print_Between(self, expr: Between) -> str:
        lower, upper = expr.args
        sign = "<" if lower.rel_op == ">" else r"\leq"
        return f"{self._print(lower.rhs)} {sign} {self._print(upper)}"


class _Text(StrPrinter):
    def _as_ordered_terms(self, expr: Add, order: str | None = None) -> list[Expr]:
        return _terms(expr)

    def _print_Mul(self, expr: Expr) -> str:
        if expr.is_commutative is False:
            return super()._print_Mul(expr)
        sign, top, bottom = _fraction(expr)
        above, below = ("*".join(map(self._factor, factors)) for factors in (top, bottom))
        if not bottom:
            return sign + (above or "1")
        return f"{sign}{above or 1}/{below if len(bottom) == 1 else f'({below})'}"

    def _factor(self, factor: Expr) -> str:
        if factor.is_Pow and _has_minus(factor.exp):  # It may print as a quotient.
            return f"({self._print(factor)})"
        return self.parenthesize(factor, PRECEDENCE["Mul"])

    def _print_Between(self, expr: Between) -> str:
        lower, upper = expr.args
        return f"{self._print(lower.rhs)} {lower.rel_op.replace('>', '<')} {self._print(upper)}"


def _terms(total: Add) -> list[Expr]:
    """1 + a but n + 1, and no minus sign in front if a term has none."""
    terms = total.as_ordered_terms() if _can_be_sorted(total) else list(total.args)
    counts = all(symbol.is_integer for symbol in total.free_symbols)
    if not counts:
        terms.sort(key=lambda term: not (term.is_Rational and term > 0))
    first = next((place for place, term in enumerate(terms) if not _has_minus(term)), 0)
    return [terms.pop(first), *terms]


def _has_minus(term: Expr) -> bool:
    signs = sum(x.is_Number and x.is_extended_negative is True for x in _factors(term))
    return signs % 2 == 1


def _factors(product: Expr) -> Iterator[Expr]:
    for factor in Mul.make_args(product):
        yield from _factors(factor) if factor.is_Mul else [factor]


def _fraction(product: Expr) -> tuple[str, list[Expr], list[Expr]]:
    """The sign, and the factors above and below the line."""
    top, bottom = [], []
    for factor in sorted(_factors(product), key=_place):
        if factor.is_Rational:
            top += [S(abs(factor.p))] * (abs(factor.p) != 1)
            bottom += [S(factor.q)] * (factor.q != 1)
        elif factor.is_Number:
            top.append(abs(factor))
        elif factor.is_Pow and _is_negative(factor.exp):
            base, exponent = factor.args
            bottom.append(base if exponent == -1 else Pow(base, -exponent, evaluate=False))
        else:
            top.append(factor)
    return "-" * _has_minus(product), top, bottom


def _place(factor: Expr) -> tuple:
    """Numbers and binomials first; sums and integrals last, where they need no brackets."""
    late = isinstance(factor, ExprWithLimits) or is_open_ended(factor)
    key = factor.sort_key() if _can_be_sorted(factor) else _LAST
    return not factor.is_Number, not isinstance(factor, binomial), late, key


def _can_be_sorted(part: Expr) -> bool:
    """To sort terms, SymPy works out every number in them, and a sum may take it minutes."""
    return all(whole.free_symbols for whole in part.atoms(ExprWithLimits))


def _is_negative(exponent: Expr) -> bool:
    """As written: −2, −m and 1 − 2N are, and N − n − 1 is not."""
    terms = Add.make_args(exponent)
    leading = [term for term in terms if not term.is_Number] or terms
    whole = len(terms) == 1 or all(symbol.is_integer for symbol in exponent.free_symbols)
    return whole and all(map(_has_minus, leading))


def conditions(formula: Formula) -> list[Basic]:
    """The domain, with the bounds that SymPy holds as assumptions on the symbols."""
    stated = {part.lhs for part in formula.domain if part.is_Relational and part.rel_op[0] != "<"}
    implied = [_sign(x) for x in formula.symbols if x.is_nonnegative and x not in stated]
    parts = _joined([*implied, *(part for part in formula.domain if part != S.true)])
    return sorted(parts, key=lambda part: str(_subject(part)).casefold())


def _sign(symbol: Symbol) -> Basic:
    if symbol.is_positive and not symbol.is_integer:
        return StrictGreaterThan(symbol, 0, evaluate=False)
    return GreaterThan(symbol, 1 if symbol.is_positive else 0, evaluate=False)


def _joined(parts: list[Basic]) -> list[Basic]:
    """With a lower and an upper bound on one symbol as one condition."""
    bounds = [part for part in parts if part.is_Relational and isinstance(part.lhs, Symbol)]
    lower = {part.lhs: part for part in bounds if part.rel_op[0] == ">"}
    upper = {part.lhs: part for part in bounds if part.rel_op[0] == "<"}
    pairs = [Between(lower[symbol], upper[symbol]) for symbol in lower if symbol in upper]
    return [*pairs, *(part for part in parts if not any(part in pair.args for pair in pairs))]


def _subject(condition: Basic) -> Basic:
    first = condition.args[0]
    return first.lhs if isinstance(condition, Between) else first
