"""Which root of an equation lies between 0 and 1, for all parameters, by inequalities."""

from typing import Any

from sympy import Basic, Dummy, Expr, Poly, Pow, S, factor, fraction, solve, sqrt

from derivations.binding import Binding
from derivations.printing import to_latex
from derivations.proofs.argument import Argument, Obligation
from derivations.proofs.conditions import Facts


class UnitRoot(Binding):
    """`UnitRoot(f, x)` is the one x in (0, 1) at which f vanishes."""

    latex = r"\left(\text{{the root of }} {0} \text{{ in }} 0 < {1} < 1\right)"
    text = "[{1} in (0, 1): {0} = 0]"

    @property
    def bounds(self) -> tuple[Basic, Basic]:
        return self.args[1] > 0, self.args[1] < 1

    def doit(self, **hints: Any) -> Expr:
        if self.free_symbols:
            return self
        inside = [root for root in solve(*self.args) if root.is_real and 0 < root < 1]
        return inside[0] if len(inside) == 1 else S.NaN


def by_inequalities(left: UnitRoot, root: Expr, given: Facts) -> Argument | None:
    """It lies in (0, 1), and the function over its linear factor keeps one sign there."""
    function, unknown = left.args
    there, back, facts = _without_square_root(root, given)
    plain = factor(root.xreplace(there))
    cofactor = factor(function.xreplace(there) / (unknown - plain))
    between = [*facts, unknown > 0, unknown < 1]
    sign = _sign(cofactor, between)
    if not sign or root.has(unknown) or _sign(plain, facts) != 1 or _sign(1 - plain, facts) != 1:
        return None
    x, value = to_latex(unknown), to_latex(plain.xreplace(back))
    says = (
        "This root lies between 0 and 1, and what is left after dividing by its linear factor"
        " keeps one sign there. Each inequality becomes a quotient of polynomials whose"
        " coefficients have one sign, once the variables are measured from their bounds."
    )
    rest = to_latex((sign * cofactor).xreplace(back))
    shown = [f"0 < {value} < 1", rf"{rest} > 0, \quad 0 < {x} < 1"]
    return Argument(
        says, shown, [Obligation(factor(function.xreplace(there).subs(unknown, plain)), S.Zero)]
    )


def _without_square_root(root: Expr, given: Facts) -> tuple[dict, dict, list[Basic]]:
    """Take √(N + c) as the variable in place of N: the ways there and back, and its bounds."""
    radicands = {power.base for power in root.atoms(Pow) if abs(power.exp) == S.Half}
    for radicand in sorted(radicands, key=str):
        shift, symbol = radicand.as_coeff_Add()
        least = _bound(symbol, given, ">")
        if symbol.is_Symbol and least is not None and least + shift >= 0:
            new = Dummy("s", nonnegative=True)
            facts = [*given, new >= sqrt(least + shift)]
            return {symbol: new**2 - shift}, {new: sqrt(radicand)}, facts
    return {}, {}, list(given)


def _bound(symbol: Expr, facts: Facts, side: str) -> Expr | None:
    stated = (fact for fact in facts if fact.is_Relational and fact.rel_op[0] == side)
    bound = next((x.rhs for x in stated if x.lhs == symbol and x.rhs.is_number), None)
    return S.Zero if bound is None and side == ">" and symbol.is_nonnegative else bound


def _sign(quotient: Expr, facts: Facts) -> int:
    """1 or −1 if it has that sign everywhere, and 0 if that is not shown."""
    moved, may_vanish = {}, []
    for symbol in quotient.free_symbols:
        low, high, slack = _bound(symbol, facts, ">"), _bound(symbol, facts, "<"), Dummy()
        if low is None:
            return 0
        is_below = high is not None and (symbol < high) in facts
        moved[symbol] = (low + high * slack) / (1 + slack) if is_below else low + slack
        if (symbol > low) not in facts:
            may_vanish.append(slack)
    sign = 1
    for part in fraction(quotient.xreplace(moved).together()):
        variables = sorted(part.free_symbols, key=str) or [Dummy()]
        if not part.is_polynomial(*variables):
            return 0
        coefficients = Poly(part, *variables).coeffs()
        if part.xreplace(dict.fromkeys(may_vanish, S.Zero)).expand() == 0:
            return 0
        if all(c.is_negative for c in coefficients):
            sign = -sign
        elif not all(c.is_positive for c in coefficients):
            return 0
    return sign
