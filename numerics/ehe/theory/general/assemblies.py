"""The general records on a small matrix of symbols, from which the closed forms must follow.

Thresholds are 1 and the input is uniform. `weights[i, j]` runs from j to i.
"""

from collections.abc import Sequence

from sympy import Expr, Matrix, S

from derivations.ehe.general import DURATION, SIZE, Avalanches, Generation, P, Q, a, s
from derivations.ehe.notation import I, U, V
from derivations.notation.sets import NODES, Count, Span, SumOver
from derivations.record import Formula
from derivations.symbols import N, k, t
from numerics.evaluation.explicit import Explicit


def _on(weights: Matrix, formula: Formula) -> Explicit:
    ones = [S.One] * weights.rows
    return Explicit(formula, {"W": weights.tolist(), "U": ones, "p": ones})


def volume(weights: Matrix, units: Sequence[int]) -> Expr:
    return _on(weights, SIZE).of(V(I, U), {"I": tuple(units)})


def assembly_probability(weights: Matrix, assembly: Sequence[int]) -> Expr:
    return _on(weights, SIZE).of(SumOver(k, I, s(k) * P(k, I)), {"I": tuple(assembly)})


def size_law(weights: Matrix) -> dict[int, Expr]:
    law = _on(weights, SIZE)
    return {size: law(n=size) for size in range(1, weights.rows + 1)}


def duration_law(weights: Matrix) -> dict[int, Expr]:
    law = _on(weights, DURATION)
    return {duration: law(t=duration) for duration in range(1, weights.rows + 1)}


def second_generation_mean(weights: Matrix) -> Expr:
    """Summed over all avalanches, and so apart from the general closed form."""
    term = Count(Generation(a, 2)) * SumOver(k, Generation(a, 1), s(k) * Q(k, a))
    return _on(weights, DURATION).of(
        SumOver(t, Span(2, N), SumOver(a, Avalanches(NODES, t), term)), {}
    )
