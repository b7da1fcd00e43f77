"""Each piece of Eq. 12 to 20, against the integral that it estimates and against the exact sum."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from math import floor, log, sqrt
from typing import Any, NamedTuple

from sympy import Expr, Integral, S

from derivations.levels import integrals as proof
from derivations.levels.integrals import HIGH, JOINT, LAST, LOW
from numerics.evaluation.records import value_of
from numerics.levels.theory.limit.window import part
from verify.checks.claims import holds, with_erratum
from verify.checks.equality import Equals
from verify.checks.limits import Bounds, Converges, OfOrder
from verify.checks.rows import Row
from verify.claims.levels.integrals import sharpness
from verify.claims.levels.tail.values import exact, row
from verify.core.claim import Check, Context, Finding

_PHI = Fraction(1, 2)
_DECADES = (10**5, 10**6, 10**7, 10**8)
_LARGE = (10**8, 10**9, 10**10)
_HUGE = (10**12, 10**16, 10**20)
_HEAD, _MIDDLE, _FAR = (S.One, LOW), (LOW, HIGH), (HIGH, LAST)


@cache
def _integral(ends: tuple[Expr, Expr], phi: Fraction, size: int) -> Any:
    integral = Integral(JOINT, (proof.o, *ends))
    return value_of(integral, {"phi": phi, "n": size}, 18)


@cache
def _sum(ends: tuple[Expr, Expr], phi: Fraction, size: int) -> float:
    """The exact law under the proof's input rule, with the first cascade between the ends."""
    start, stop = (floor(value_of(end, {"phi": phi, "n": size})) for end in ends)
    # This far past the start, the Gaussian factor has fallen by exp(−50).
    stop = min(stop, start + floor(10 * sqrt(size) / phi))
    return part(phi, size, start + (ends != _HEAD), stop + 1)


class Rate(NamedTuple):
    """The order in n of the largest term that an estimate leaves out, relative to the estimate."""

    name: str
    at: Callable[[int], float]


_QUARTER = Rate("n^(−1/4)", lambda n: n**-0.25)
# The head takes the Gaussian factor for 1, whose exponent reaches phi²/(2·log²n).
_HEAD_GAUSSIAN = Rate("1/log²n", lambda n: log(n) ** -2)
# A sum of 1/√o up to b = √n/log n differs by a constant from its integral, which grows as √b.
_HEAD_SUM = Rate("√(log n)·n^(−1/4)", lambda n: sqrt(log(n)) * n**-0.25)
# After the Gaussian term, the exponent has one in o³/n², and the far part starts at √n·log n.
_CUBIC = Rate("log³n/√n", lambda n: log(n) ** 3 / sqrt(n))
# The bounds fix n − o, while o/n reaches log n/√n.
_FROZEN = Rate("log n/√n", lambda n: log(n) / sqrt(n))


def _rows(
    actual: Callable[[Fraction, int], Any],
    sizes: Sequence[int],
    phi: Fraction = _PHI,
    rate: Rate = _QUARTER,
) -> Callable[[Context], Iterator[Row]]:
    return lambda context: (
        Row({"phi": phi, "n": size}, actual(phi, size), small=rate.at(size)) for size in sizes
    )


def _piece(
    ends: tuple[Expr, Expr], of_integral: Rate, of_sum: Rate, summed: Sequence[int] = _LARGE
) -> list[Check]:
    """The tolerances are those of the limits. Nothing is claimed of the error at a finite n."""
    integrals = _rows(partial(_integral, ends), _HUGE, rate=of_integral)
    sums = _rows(partial(_sum, ends), summed, rate=of_sum)
    return [
        Converges("the integral by quadrature", integrals, of_integral.name, 1e-5),
        Converges("the exact sum over the same first cascades", sums, of_sum.name, 1e-3),
    ]


def _middle_bound(above: bool) -> list[Check]:
    integrals = _rows(partial(_integral, _MIDDLE), (10**4, 10**12))
    return [
        Bounds("the integral by quadrature", integrals, above),
        *_piece(_MIDDLE, _FROZEN, _FROZEN),
    ]


def _end_terms(rule: str) -> Converges:
    def rows(context: Context) -> Iterator[Row]:
        for size, law in zip(_DECADES, exact((_PHI, rule), _DECADES), strict=True):
            yield row((_PHI, rule), size, law - _integral((S.One, LAST), _PHI, size))

    against = f"the exact law with {rule} input, less the integral"
    return Converges(against, rows, "n^(−1/4)", 1e-3)


def _gaussian(phi: Fraction, size: int) -> Any:
    (rate,) = proof.GAUSSIAN_INTEGRAL.definitions
    return value_of(proof.gaussian_integral(rate.value), {"phi": phi, "n": size})


def _whole_law(phi: Fraction, size: int) -> Any:
    return exact((phi, "binomial"), _DECADES)[_DECADES.index(size)]


def _single_terms(context: Context) -> Iterator[Row]:
    """o^(−1/2) times the factor is all that one exact term keeps of o."""
    size, root = 10**16, 10**8
    near = part(_PHI, size, root // 100, root // 100 + 1) * sqrt(1 / 100)
    for x in (2, 3):
        term = part(_PHI, size, x * root, x * root + 1) * sqrt(x)
        yield Row({"phi": _PHI, "n": size, "x": x}, term / near)


def _weak_input(delta: int, inverses: Sequence[int]) -> Converges:
    """The exact law is a function of phi²·n, whose 1.25 law is the first term of a series."""

    def rows(context: Context) -> Iterator[Row]:
        for inverse in inverses:
            size = inverse**delta
            (law,) = exact((Fraction(1, inverse), "binomial"), (size,))
            yield Row({"delta": delta, "n": size}, law, small=inverse / sqrt(size))

    return Converges(f"the exact law at delta = {delta}", rows, "1/(phi·√n)", 1e-3)


_AT = {"phi": "1/2", "n": 16, "x": 1}
"""Where the printed forms were worked out."""

CLAIMS = (
    *with_erratum(
        "The exact law for infinite N differs from the proof's integral by this term. P(n, o) is"
        " the chance of size n (the paper's k) with a first cascade of o firings, from the"
        " corrected Theorem 6.3 and Stirling's formula. rho is the mean of r − phi·o, for r"
        " inputs.",
        proof.END_TERMS,
        _end_terms("ceil"),
        _end_terms("binomial"),
        fault="The end terms of Eq. 12 as printed miss others of the same order, n^(−3/2). The"
        " 1.25 law and its constant are not affected.",
        printed=[(_AT, "0.0004421437")],
        finding=Finding.SLIP,
    ),
    *with_erratum(
        "To leading order as n grows, small first cascades add this, a share of the 1.25 law that"
        " falls as 1/√log n. P(n, o) is the chance of size n with a first cascade of o firings.",
        proof.HEAD,
        *_piece(_HEAD, _HEAD_GAUSSIAN, _HEAD_SUM, (10**10, 10**12, 10**14)),
        fault="Eq. 13 inherits the factor 1/e from Theorem 6.3.",
        printed=[(_AT, "0.0001839950")],
        finding=Finding.ERROR,
        repeats="levels/second-cascade/size/printed",
    ),
    holds(
        "To leading order as n grows, large first cascades add this, which is o(n^(−5/4)) as Eq."
        " 14 says. P(n, o) is the chance of size n with a first cascade of o firings.",
        proof.FAR,
        *_piece(_FAR, _CUBIC, _CUBIC),
        finding=Finding.NEW,
    ),
    *with_erratum(
        "Up to a constant, this bounds what large first cascades add. P(n, o) is the chance of"
        " size n with a first cascade of o firings.",
        proof.FAR_BOUND,
        OfOrder("the integral at n = 10¹² to 10²⁰", _rows(partial(_integral, _FAR), _HUGE)),
        fault="The exponent of this bound lacks the factor ½. Eq. 14, which it serves, still holds"
        " at any fixed phi.",
        printed=[(_AT, "0.0091463464")],
        further=[sharpness.LARGEST_FAR_TERM],
        finding=Finding.SLIP,
    ),
    *with_erratum(
        "First cascades of size near √n add less than this bound, and meet it as n grows. P(n, o)"
        " is the chance of size n with a first cascade of o firings.",
        proof.UPPER_BOUND,
        *_middle_bound(above=True),
        fault="Eq. 15 inherits the factor 1/e from Theorem 6.3.",
        printed=[(_AT, "0.0085825482")],
        further=[sharpness.extreme_factors(above=True)],
        finding=Finding.ERROR,
        repeats="levels/second-cascade/size/printed",
    ),
    holds(
        "First cascades of size near √n add more than this bound, and so more than the printed"
        " one, which is smaller by a factor e. P(n, o) is the chance of size n with a first"
        " cascade of o firings.",
        proof.LOWER_BOUND,
        *_middle_bound(above=False),
        sharpness.extreme_factors(above=False),
        finding=Finding.NEW,
    ),
    *with_erratum(
        "The integral Q of exp(−B·o²)/√o, from o = √n/log n to √n·log n, is an incomplete gamma"
        " function whose lower end tends to 0.",
        proof.GAUSSIAN_INTEGRAL,
        Equals("quadrature", _rows(_gaussian, (10**20, 10**3)), 1e-10),
        fault="After the change of variable, the integral for Q starts at phi²/2, where that end"
        " tends to 0. This makes the constant of the 1.25 law in Eq. 17 too small. The exponent"
        " and Theorem 6.7, which names no constant, hold.",
        printed=[(_AT, "1.6330478545")],
        finding=Finding.ERROR,
    ),
    holds(
        "With the corrected constant, first cascades of size near √n give the whole 1.25 law in"
        " the limit, though only as 1/√log n. P(n, o) is the chance of size n with a first cascade"
        " of o firings.",
        proof.MIDDLE,
        *_piece(_MIDDLE, _FROZEN, _FROZEN),
        Equals(
            "the integral at weak input, where its upper end matters too",
            _rows(partial(_integral, _MIDDLE), (10**20,), Fraction(1, 50)),
            1e-4,
        ),
        finding=Finding.NEW,
    ),
    holds(
        "For infinite N, one Gaussian integral over the size o of the first cascade gives the law"
        " at large sizes n. The preprint leaves its constant open, and we supply it.",
        proof.WHOLE,
        Converges("the exact law, from n = 10⁵ up", _rows(_whole_law, _DECADES), "n^(−1/4)", 1e-4),
        Equals("the exact law at n = 10⁸", _rows(_whole_law, (10**8,)), 5e-2),
        sharpness.RANGE,
        finding=Finding.NEW,
    ),
    *with_erratum(
        "In an avalanche of size n, first cascades of size o = x√n are damped by this factor.",
        proof.CUTOFF,
        Equals("single terms of the exact sum at n = 10¹⁶", _single_terms, 1e-4),
        fault="In what the preprint calls a rough calculation, the Gaussian factor is taken as 0"
        " above o = √n. It vanishes only far above. The exponent that follows holds.",
        printed=[(_AT, "0")],
        finding=Finding.CAVEAT,
    ),
    holds(
        "When phi falls as n^(−1/delta), the exponent is 5/4 + 1/(2·delta), for delta above 2.",
        proof.WEAK_INPUT,
        _weak_input(3, (10**3, 10**4, 10**5)),
        _weak_input(4, (10**2, 10**3, 10**4)),
    ),
)
