"""Tails of a law from its generating function, by the transfer theorem.

The functions are built from T(z) = −W(−z/e), the solution of T = z·exp(T − 1), which has a square
root at z = 1. Every remainder is carried as an unknown, so a limit that is free of them is exact.
That the theorem applies is for the step to say.
"""

from functools import cache
from typing import Any

from sympy import (
    QQ,
    Add,
    Dummy,
    E,
    Expr,
    LambertW,
    Limit,
    Rational,
    S,
    Symbol,
    expand,
    factor,
    factorial,
    gamma,
    oo,
    ring,
    sqrt,
)
from sympy.polys.ring_series import rs_exp, rs_nth_root, rs_series_reversion

from derivations.binding import Binding
from derivations.printing import to_latex
from derivations.proofs.argument import Argument, Obligation
from derivations.proofs.conditions import Facts

TRANSFER = "the transfer theorem of Flajolet and Odlyzko"
_ROOT = 4  # Two nested square roots give powers of (1 − z)^(1/4).
_u = Dummy("u", positive=True)


class Coefficient(Binding):
    """`Coefficient(G, z, n)` is that of z^n in G."""

    latex = r"\left[{1}^{{{2}}}\right] {0}"
    text = "[{1}^{2}] {0}"

    def doit(self, **hints: Any) -> Expr:
        function, z, power = self.args
        if not power.is_Integer:
            return self
        if any(call.args[0].subs(z, 0) != 0 for call in function.atoms(LambertW)):
            return self

        def taylor(x: Expr) -> Expr:
            return Add(*((-j) ** (j - 1) * x**j / factorial(j) for j in range(1, power + 1)))

        return expand(
            function.replace(LambertW, taylor).diff(z, power).subs(z, 0) / factorial(power)
        )


def tree(z: Expr) -> Expr:
    return -LambertW(-z / E)


def by_transfer(left: Expr, right: Expr, given: Facts) -> Argument | None:
    """`left` is a limit in n of an expression in one coefficient of z^n."""
    if not isinstance(left, Limit) or len(found := left.atoms(Coefficient)) != 1:
        return None
    (coefficient,), (body, n, end, _) = found, left.args
    function, z, power = coefficient.args
    positive = {x: Symbol(x.name, positive=True) for x in function.free_symbols if (x > 0) in given}
    back = {new: old for old, new in positive.items()}
    terms = _near_one(function.xreplace(positive), z)
    if terms is None or (power, end) != (n, oo):
        return None
    # (1 − z)^a gives n^(−a−1)/Γ(−a), and for 0 < a < 1 all the rest is O(1/n²).
    tail = Add(*(c * n ** (-a - 1) / gamma(-a) for a, c in terms if a), Dummy(real=True) / n**2)
    scaled = expand(body.xreplace({coefficient: tail}).xreplace(positive))
    powers = [term.as_coeff_exponent(n) for term in Add.make_args(scaled)]
    if any(c.has(n) or not a.is_Rational for c, a in powers):
        return None
    total = {a: Add(*(c for c, b in powers if b == a)) for _, a in powers if a >= 0}
    limit = total.pop(S.Zero, S.Zero)
    obligations = [Obligation(limit, right.xreplace(positive))]
    obligations += [Obligation(growing, S.Zero) for growing in total.values()]
    series = " + ".join(_term(c.xreplace(back), z, a) for a, c in terms).replace("+ -", "- ")
    says = (
        f"The generating function has this expansion at {z} = 1, for all parameters. The theorem"
        f" turns each (1 − {z})^a into n^(−a−1)/Γ(−a), and the remainder into O(1/n²)."
    )
    return Argument(says, [rf"{series} + O(1 - {z})"], obligations)


def _term(coefficient: Expr, z: Symbol, power: Rational) -> str:
    written = to_latex(coefficient)
    if coefficient.is_Add:
        written = rf"\left({written}\right)"
    return rf"{written}\, (1 - {z})^{{{power}}}" if power else written


@cache
def _near_one(function: Expr, z: Symbol) -> list[tuple[Rational, Expr]] | None:
    """The exponents below 1 of 1 − z, with their coefficients."""
    expanded = function.xreplace({z: 1 - _u**_ROOT}).replace(LambertW, _at_branch_point)
    if expanded.has(S.NaN):
        return None
    series = expand(expanded.series(_u, 0, _ROOT).removeO())
    terms = [(Rational(j, _ROOT), series.coeff(_u, j)) for j in range(_ROOT)]
    whole = expand(series - sum(c * _u ** (a * _ROOT) for a, c in terms)) == 0
    exact = series.free_symbols <= function.free_symbols | {_u}
    return [(a, factor(c)) for a, c in terms] if whole and exact else None


def _at_branch_point(argument: Expr) -> Expr:
    """W near −1/e, as a polynomial in u with an unknown remainder; NaN anywhere else."""
    distance = expand(2 * (1 + E * argument))
    lead, order = distance.leadterm(_u)
    if not (lead.is_positive and order.is_even and order > 0):
        return S.NaN
    rest = sqrt(expand(distance / (lead * _u**order))).series(_u, 0, _ROOT + 1).removeO()
    p = sqrt(lead) * _u ** (order // 2) * rest
    series = expand(_tree_defect().as_expr().subs(Symbol("p"), p))
    known = _ROOT + order // 2 - 1
    kept = Add(*(series.coeff(_u, j) * _u**j for j in range(known + 1)))
    return kept + Dummy(real=True) * _u ** (known + 1) - 1


@cache
def _tree_defect() -> Any:
    """y = 1 − T in powers of p = √(2(1 − z)), by reverting z = (1 − y)·exp(y)."""
    order = _ROOT + 1
    _, y, p = ring("y, p", QQ)
    squared = 2 * (1 - (1 - y) * rs_exp(y, y, order + 2))
    return rs_series_reversion(y * rs_nth_root(squared.exquo(y**2), 2, y, order), y, order, p)
