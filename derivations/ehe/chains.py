"""The ring and the line, where every assembly is a segment."""

from sympy import (
    Eq,
    Expr,
    Function,
    I,
    KroneckerDelta,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    cos,
    exp,
    pi,
    sqrt,
    symbols,
)

from derivations.determinant import COLUMN, ROW, Det
from derivations.ehe import networks
from derivations.ehe.all_to_all import COUPLING, SIZE, SIZES
from derivations.ehe.from_assemblies import EVEN_STARTS, MATRIX_TREE, WEIGHTED_STARTS, written_out
from derivations.record import Formula, Step, at_each, where
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import N, alpha, j, k, m, n

a, r, s, A, B, P0 = symbols("a r s A B P_0")
silent, free = Function("v"), Function("D")
segment, one_end = Function("T_0"), Function("T_1")

DIAGONAL = KroneckerDelta(ROW, COLUMN)
NEIGHBOURS = KroneckerDelta(ROW, COLUMN + 1) + KroneckerDelta(ROW + 1, COLUMN)
HALF = alpha / 2


def lowered_at(*places: Expr) -> Det:
    """The volume of m units in a row, whose bounds at these places are lower by one weight."""
    lowered = DIAGONAL * sum(KroneckerDelta(ROW, place) for place in places)
    return Det(DIAGONAL - HALF * (NEIGHBOURS + lowered), m)


ROOT = Definition(a, sqrt(1 - alpha**2))
CLAUSES = (
    Definition(segment(m), lowered_at()),
    Definition(one_end(m), lowered_at(S.One)),
    Definition(free(m), ((1 + a) ** (m + 1) - (1 - a) ** (m + 1)) / (a * 2 ** (m + 1))),
    ROOT,
)


def by_induction(says: str, determinant: Expr, closed_form: Expr) -> Step:
    return Step(says, determinant, closed_form, given=(m >= 0,), induction=(m,))


SEGMENT = by_induction(
    "The volume of m units in a row (Eq. 18) is a tridiagonal determinant.", segment(m), free(m)
)


def beside_an_assembly(closed_form: Expr) -> Step:
    says = "If one end of the row lies beside an assembly, its bound is lower by one weight."
    return by_induction(says, one_end(m), closed_form)


_theta = Symbol("theta", real=True)
_wave, _both_ends = Function("u"), Function("T_2")

_ring = n * (alpha / 2) ** (n - 1) * silent(N - n) / P0
_on_ring = n * HALF ** (n - 1) * _both_ends(N - n) / segment(N - 1)
RING = Formula(
    "ehe/ring/size",
    SIZE,
    _ring,
    Source(SCHUENEMANN, "Eq. 78"),
    (N >= 3, *COUPLING, *SIZES),
    variable=n,
    definitions=(
        Definition(
            silent(m),
            Piecewise(
                (1, Eq(m, 0)), (a * ((1 + a) ** m - (1 - a) ** m) / ((1 + alpha) * 2**m), True)
            ),
        ),
        Definition(P0, ((1 + a) ** N - (1 - a) ** N) / (a * 2**N)),
        ROOT,
    ),
    steps=where(
        (Definition(_both_ends(m), lowered_at(S.One, m)), *CLAUSES),
        SEGMENT,
        beside_an_assembly(free(m) - HALF * free(m - 1)),
        by_induction(
            "On the ring both ends of the silent row lie beside the assembly. That gives the v of"
            " Eq. 78, so 1 and 2 silent units need no case of their own.",
            _both_ends(m),
            silent(m),
        ),
        written_out(
            "In Eq. 20 an assembly counts with its spanning trees, so only the N segments of n"
            " units count, each with n starts and one tree. The whole ring is one assembly, but"
            " has N trees. Without the starting unit the ring is a row.",
            EVEN_STARTS,
            _on_ring,
            MATRIX_TREE,
            networks.ring,
            (3, 4, 5),
        ),
        Step("Put in the closed form of each volume.", _on_ring, _ring),
    ),
    meaning=EVEN_STARTS,
)

_eigenvalue_product = Product(1 - alpha * cos(2 * pi * j / N), (j, 0, N - 1))
_closing = KroneckerDelta(ROW, COLUMN + N - 1) + KroneckerDelta(ROW + N - 1, COLUMN)
RING_VOLUME = Formula(
    "ehe/ring/volume",
    r"\lambda(D)",
    _eigenvalue_product,
    Source(SCHUENEMANN, "above Eq. 78"),
    (N >= 3, *COUPLING),
    steps=(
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
            Det(DIAGONAL - HALF * (NEIGHBOURS + _closing), N),
            _eigenvalue_product,
            at_each(N, (3, 4, 5, 6)),
            "the spectral theorem",
        ),
    ),
    printed=1 - _eigenvalue_product,
)

_line = n * (alpha / 2) ** (n - 1) * Sum(silent(j) * silent(N - n - j), (j, 0, N - n)) / P0
_silence = Sum(one_end(j) * one_end(N - n - j), (j, 0, N - n))
_starts = Sum(segment(j) * segment(N - 1 - j), (j, 0, N - 1))
_on_line = n * HALF ** (n - 1) * _silence / _starts
LINE = Formula(
    "ehe/line/size",
    SIZE,
    _line,
    Source(SCHUENEMANN, "Eq. 79"),
    (N >= 2, *COUPLING, *SIZES),
    variable=n,
    definitions=(
        Definition(
            silent(m),
            ((1 - alpha + a) * (1 + a) ** m + (alpha + a - 1) * (1 - a) ** m) / (a * 2 ** (m + 1)),
        ),
        Definition(
            P0,
            Sum(
                ((1 + a) ** (j + 1) - (1 - a) ** (j + 1))
                * ((1 + a) ** (N - j) - (1 - a) ** (N - j)),
                (j, 0, N - 1),
            )
            / (a**2 * 2 ** (N + 1)),
        ),
        ROOT,
    ),
    steps=where(
        CLAUSES,
        SEGMENT,
        beside_an_assembly(silent(m)),
        written_out(
            "In Eq. 20 an assembly counts with its spanning trees, so only segments count, each"
            " with one tree and a silent row on either side. A unit starts avalanches in"
            " proportion to the volume of the two rows beside it, which cancels the denominator of"
            " Eq. 20, so the n starts of a segment count alike.",
            WEIGHTED_STARTS,
            _on_line,
            MATRIX_TREE,
            networks.line,
            (2, 3, 4),
        ),
        Step("Put in the closed form of each volume.", _on_line, _line),
    ),
    meaning=WEIGHTED_STARTS,
)

pairs, _telescope = Function("u"), Function("g")
_summed = n * (alpha / 2) ** (n - 1) * pairs(N - n) / P0
_plain = A**2 * r**m + B**2 * s**m
_ends = r ** (N + 1) + s ** (N + 1)
LINE_SUMMED = Formula(
    "ehe/line/size-summed",
    SIZE,
    _summed,
    Source(SCHUENEMANN, "Eq. 79, with its geometric sums done here"),
    LINE.domain,
    variable=n,
    definitions=(
        Definition(
            pairs(m),
            (m + 1) * (A**2 * r**m + B**2 * s**m) + 2 * A * B * (r ** (m + 1) - s ** (m + 1)) / a,
        ),
        Definition(P0, (N * (r ** (N + 1) + s ** (N + 1)) - 2 * r * s * (r**N - s**N) / a) / a**2),
        Definition(A, (1 - alpha + a) / (2 * a)),
        Definition(B, (alpha + a - 1) / (2 * a)),
        Definition(r, (1 + a) / 2),
        Definition(s, (1 - a) / 2),
        ROOT,
    ),
    steps=where(
        (LINE.definitions[0], Definition(_telescope(j, m), r**j * s ** (m + 1 - j) / a), *CLAUSES),
        Step("The v of Eq. 79 is a sum of two powers.", silent(m), A * r**m + B * s**m),
        Step(
            "So each term of its sum is a constant and two mixed powers, which j ↦ m − j swaps.",
            silent(j) * silent(m - j),
            _plain + A * B * (r**j * s ** (m - j) + r ** (m - j) * s**j),
        ),
        Step(
            "A mixed power is a difference, so its sum over j telescopes.",
            r**j * s ** (m - j),
            _telescope(j + 1, m) - _telescope(j, m),
        ),
        Step(
            "Add the m + 1 terms.",
            (m + 1) * _plain + 2 * A * B * (_telescope(m + 1, m) - _telescope(0, m)),
            pairs(m),
        ),
        Step(
            "A term of the denominator has the same shape, with m = N − 1.",
            free(j) * free(N - 1 - j),
            (_ends - r * s * (r**j * s ** (N - 1 - j) + r ** (N - 1 - j) * s**j)) / a**2,
        ),
        Step(
            "Add its N terms in the same way.",
            (N * _ends - 2 * r * s * (_telescope(N, N - 1) - _telescope(0, N - 1))) / a**2,
            P0,
        ),
        Step(
            "Put both sums into Eq. 79.",
            n
            * HALF ** (n - 1)
            * Sum(silent(j) * silent(N - n - j), (j, 0, N - n))
            / Sum(free(j) * free(N - 1 - j), (j, 0, N - 1)),
            _summed,
            ({N: 2, n: 1},),
        ),
    ),
)
