"""The size law of the critical levels model with input, as N grows without bound."""

from sympy import (
    Eq,
    Expr,
    Function,
    Min,
    Piecewise,
    Sum,
    Symbol,
    binomial,
    ceiling,
    exp,
    factorial,
)

from derivations.record import Formula
from derivations.scope import Definition
from derivations.sources import Source
from derivations.symbols import k, m, phi

o = Symbol("o", integer=True)  # the size of the first cascade
r = Symbol("r", integer=True)  # the number of inputs


def borel(size: Expr) -> Expr:
    """The probability that the first cascade has this size."""
    return exp(-size - 1) * _first_weight(size)


def borel_tanner(inputs: Expr, size: Expr) -> Expr:
    """The probability that the inputs start a second cascade of this size, themselves included."""
    return exp(-size) * _second_weight(inputs, size)


def _first_weight(size: Expr) -> Expr:
    return (size + 1) ** (size - 1) / factorial(size)


def _second_weight(inputs: Expr, size: Expr) -> Expr:
    return inputs * size ** (size - inputs - 1) / factorial(size - inputs)


_a, _b = Function("a"), Function("b")
_WEIGHTS = (
    Definition(_a(o), _first_weight(o)),
    Definition(_b(r, m), Piecewise((1, Eq(m, r)), (0, m < r), (_second_weight(r, m), True))),
)


def _law(rule: str, weight: Expr) -> Formula:
    return Formula(
        f"levels/limit/size-{rule}",
        r"P(A = k) \ (N \to \infty)",
        exp(-k - 1) * weight,
        Source(None, "the limit of the finite law at M = N + 1"),
        (k >= 0, phi <= 1),
        k,
        _WEIGHTS,
    )


BINOMIAL_LIMIT = _law(
    "binomial",
    Sum(
        _a(o)
        * Sum(binomial(o, r) * phi**r * (1 - phi) ** (o - r) * _b(r, k - o), (r, 0, Min(o, k - o))),
        (o, 0, k),
    ),
)
CEIL_LIMIT = _law("ceil", Sum(_a(o) * _b(ceiling(phi * o), k - o), (o, 0, k)))
