"""From the determinants of a segment to the line's size law, and to its sums in closed form."""

from sympy import Expr, Function, S, Sum, symbols

from derivations.determinant import Det
from derivations.ehe.segments import (
    CLAUSES,
    DIAGONAL,
    HALF,
    INDUCTION,
    NEIGHBOURS,
    ONE_TREE,
    P0,
    a,
    at_ends,
    free,
    r,
    s,
    silent,
)
from derivations.record import Step, at_each, where
from derivations.scope import Definition
from derivations.symbols import N, j, m, n

A, B = symbols("A B")
pairs, _telescope = Function("u"), Function("g")


def _lowered(units: Expr) -> Expr:
    return free(units) - HALF * free(units - 1)


def size(law: Expr) -> tuple[Step, ...]:
    return where(
        CLAUSES,
        *INDUCTION,
        ONE_TREE,
        Step(
            "On either side of the assembly lies a silent segment, whose nearer end takes one"
            " weight from it.",
            Det(DIAGONAL - HALF * (NEIGHBOURS + at_ends(S.One)), m),
            _lowered(m),
            at_each(m, range(5)),
            "the linearity of a determinant in each row",
        ),
        Step(
            "That is the v of Eq. 79 for every m, so 0 needs no case of its own.",
            _lowered(m),
            silent(m),
        ),
        Step(
            "A unit starts avalanches in proportion to the volume without it, which is that of"
            " the two segments beside it; add these up.",
            Sum(free(j) * free(N - 1 - j), (j, 0, N - 1)),
            P0,
        ),
        Step(
            "That weight cancels the denominator of Eq. 20, so the n starts of an assembly count"
            " alike; sum over the number j of silent units on its left.",
            n * HALF ** (n - 1) * Sum(_lowered(j) * _lowered(N - n - j), (j, 0, N - n)) / P0,
            law,
        ),
    )


def summed(silence: Definition, law: Expr) -> tuple[Step, ...]:
    """`silence` is the clause for v in Eq. 79."""
    plain = A**2 * r**m + B**2 * s**m
    ends = r ** (N + 1) + s ** (N + 1)
    return where(
        (silence, Definition(_telescope(j, m), r**j * s ** (m + 1 - j) / a), *CLAUSES),
        Step("The v of Eq. 79 is a sum of two powers.", silent(m), A * r**m + B * s**m),
        Step(
            "So each term of its sum is a constant and two mixed powers, which j ↦ m − j swaps.",
            silent(j) * silent(m - j),
            plain + A * B * (r**j * s ** (m - j) + r ** (m - j) * s**j),
        ),
        Step(
            "A mixed power is a difference, so its sum over j telescopes.",
            r**j * s ** (m - j),
            _telescope(j + 1, m) - _telescope(j, m),
        ),
        Step(
            "Add the m + 1 terms.",
            (m + 1) * plain + 2 * A * B * (_telescope(m + 1, m) - _telescope(0, m)),
            pairs(m),
        ),
        Step(
            "A term of the denominator has the same shape, with m = N − 1.",
            free(j) * free(N - 1 - j),
            (ends - r * s * (r**j * s ** (N - 1 - j) + r ** (N - 1 - j) * s**j)) / a**2,
        ),
        Step(
            "Add its N terms in the same way.",
            (N * ends - 2 * r * s * (_telescope(N, N - 1) - _telescope(0, N - 1))) / a**2,
            P0,
        ),
        Step(
            "Put both sums into Eq. 79.",
            n
            * HALF ** (n - 1)
            * Sum(silent(j) * silent(N - n - j), (j, 0, N - n))
            / Sum(free(j) * free(N - 1 - j), (j, 0, N - 1)),
            law,
            ({N: 2, n: 1},),
            "the two telescoping sums above",
        ),
    )
