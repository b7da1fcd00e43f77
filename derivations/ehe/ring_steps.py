"""From the determinants of a segment to the ring's size law and volume."""

from sympy import Expr, Function, I, KroneckerDelta, S, Symbol, cos, exp

from derivations.determinant import COLUMN, ROW, Det
from derivations.ehe.segments import (
    CLAUSES,
    DIAGONAL,
    HALF,
    INDUCTION,
    NEIGHBOURS,
    ONE_TREE,
    P0,
    at_ends,
    free,
    silent,
)
from derivations.record import Step, at_each, where
from derivations.scope import Definition
from derivations.symbols import N, alpha, k, m, n

_p = Symbol("p", integer=True, positive=True)
_theta = Symbol("theta", real=True)
_wave = Function("u")


def size(law: Expr) -> tuple[Step, ...]:
    lowered = free(_p) - alpha * free(_p - 1) + HALF**2 * free(_p - 2)
    return where(
        CLAUSES,
        *INDUCTION,
        ONE_TREE,
        Step(
            "There are N segments of each size below N, with n starts each. The whole ring is one"
            " assembly with N starts, but it has N trees, so it needs no case of its own.",
            Det(HALF * (2 * DIAGONAL - NEIGHBOURS), N - 1),
            N * HALF ** (N - 1),
            at_each(N, range(3, 6)),
            "the matrix-tree theorem",
        ),
        Step(
            "The p = N − n silent units form a segment too, and each of its two ends takes one"
            " weight from the assembly.",
            Det(DIAGONAL - HALF * (NEIGHBOURS + at_ends(S.One, _p)), _p),
            lowered,
            at_each(_p, range(1, 5)),
            "the linearity of a determinant in each row",
        ),
        Step(
            "That is the v of Eq. 78 for every p from 1 on, so 1 and 2 need no case of their own.",
            lowered,
            silent(_p),
        ),
        Step(
            "Without the starting unit the ring is a segment, whose volume is the denominator of"
            " Eq. 20.",
            free(N - 1),
            P0,
        ),
        Step(
            "Each of the N·n pairs of an assembly and a start adds 1/N times Eq. 20.",
            n * HALF ** (n - 1) * silent(N - n) / free(N - 1),
            law,
        ),
    )


def volume(product: Expr) -> tuple[Step, ...]:
    closing = KroneckerDelta(ROW, COLUMN + N - 1) + KroneckerDelta(ROW + N - 1, COLUMN)
    return (
        Step(
            "Averaging over the two neighbours multiplies a wave by a cosine, so each wave that"
            " closes round the ring, θ = 2πj/N, is an eigenvector of 1 − W.",
            _wave(k) - HALF * (_wave(k - 1) + _wave(k + 1)),
            (1 - alpha * cos(_theta)) * _wave(k),
            definitions=(Definition(_wave(m), exp(I * _theta * m)),),
        ),
        Step(
            "These N waves are a basis, so the volume of Eq. 18 is the product of their"
            " eigenvalues.",
            Det(DIAGONAL - HALF * (NEIGHBOURS + closing), N),
            product,
            at_each(N, (3, 4, 5, 6)),
            "the spectral theorem",
        ),
    )
