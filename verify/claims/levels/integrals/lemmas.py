"""Lemmas 6.4 to 6.6, with many digits along the limits that they state."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import isqrt, log
from typing import Any

from sympy import Expr

from derivations.levels import integrals_lemmas as lemmas
from numerics.evaluation.records import value_of
from verify.checks.claims import holds, with_erratum
from verify.checks.equality import Equals
from verify.checks.limits import Bounds, Converges, OfOrder
from verify.checks.rows import Row
from verify.core.claim import Check, Context, Finding

Points = Sequence[dict[str, Any]]

_STEPS = (10**3, 10**4, 10**5, 10**6)
_precisely = partial(value_of, digits=90)  # the factorials of 10²⁸ cancel 30 of them


def _rows(actual: Expr, points: Points, growing: str = "") -> Callable[[Context], Iterator[Row]]:
    return lambda context: (
        Row(at, _precisely(actual, at), small=1 / at[growing] if growing else 0) for at in points
    )


def _tends(actual: Expr, along: str, points: Points, growing: str) -> Check:
    against, rows = f"the left-hand side along {along}", _rows(actual, points, growing)
    return Converges(against, rows, f"1/{growing}", 1e-9, evaluate=_precisely)


def _bounds(against: str, actual: Expr, points: Points) -> Check:
    return Bounds(against, _rows(actual, points), evaluate=_precisely)


def _stirling(actual: Expr) -> list[Check]:
    return [
        _tends(actual, f"N = {text}", [{"n": n, "N": n**power} for n in _STEPS], "n")
        for power, text in ((2, "n²"), (3, "n³"))
    ]


def _remainders(context: Context) -> Iterator[Row]:
    """The next term of the logarithm's series is smaller by the order of r/m."""
    for m in (10**8, 10**16, 10**28):
        at = {"m": m, "r": round(isqrt(m) * log(m))}
        yield Row(at, _precisely(lemmas.REMAINDER, at), small=at["r"] / m)


_SHORTFALL = 1 - lemmas.POWER_RATIO
_SQUARES = [{"r": r, "g": r**2} for r in _STEPS]
_SMALL_NETWORKS = [
    {"C": C, "N": int(C * 10**12), "r": 10**6, "o": 2 * 10**6, "m": 3 * 10**6}
    for C in (Fraction(1, 2), Fraction(1, 10), Fraction(1), Fraction(5))
]
_NEXT_FACTOR = lemmas.BINOMIAL_RATIO.subs(lemmas.r, lemmas.r + 1) / lemmas.BINOMIAL_RATIO
_SMALL = [(m, r) for m in (1, 2, 5, 40, 1000) for r in sorted({1, (m + 1) // 2, m})]

CLAIMS = (
    holds(
        "Without input the law falls as n^(−3/2), while N is at least n². Here p = 1/(N + 1).",
        lemmas.STIRLING,
        *_stirling(lemmas.SCALED_LAW),
    ),
    holds(
        "With n^(n−1) in place of (n+1)^(n−1), the first limit of Lemma 6.4 is smaller by a"
        " factor e. Here p = 1/(N + 1).",
        lemmas.SHIFTED_STIRLING,
        *_stirling(lemmas.SCALED_SHIFTED_LAW),
    ),
    *with_erratum(
        "As g/r grows, (m/(m+1))^r tends to 1 with an error of r/g, where g = m − r. Here r is"
        " the paper's o′, the number of inputs, and m = k − o the size of the second cascade.",
        lemmas.FEW_INPUTS,
        OfOrder("the left-hand side along g = r²", _rows(_SHORTFALL, _SQUARES)),
        fault="The error term is printed as O(1/g), which holds only while r stays bounded. The"
        " limit itself holds.",
        printed=[({"r": 2, "g": 7}, "1/7")],
        further=[
            _tends(_SHORTFALL, "g = r²", _SQUARES, "r"),
            _tends(_SHORTFALL, "r = 3", [{"r": 3, "g": g} for g in _STEPS], "g"),
        ],
        finding=Finding.SLIP,
    ),
    holds(
        "With g/r = lambda, (m/(m+1))^r has this limit, with an error of order 1/g. Here r counts"
        " the inputs, and m = g + r is the size of the second cascade.",
        lemmas.MANY_INPUTS,
        *(
            _tends(
                lemmas.POWER_RATIO,
                f"g = {ratio}·r",
                [{"lambda": ratio, "r": r, "g": int(ratio * r)} for r in _STEPS],
                "g",
            )
            for ratio in (Fraction(1, 2), Fraction(3))
        ),
    ),
    holds(
        "Removing r stimulated units changes nothing while N is much larger than o². Here o and m"
        " are the sizes of the first and the second cascade.",
        lemmas.LARGE_NETWORK,
        _tends(
            lemmas.BINOMIAL_RATIO,
            "N = o³",
            [{"N": o**3, "o": o, "r": o // 2, "m": 3 * o} for o in _STEPS],
            "o",
        ),
        covers=["Lemma 6.6", "Eq. 9"],
    ),
    holds(
        "For any N, the ratio of Eq. 5 lies below this bound. Here r counts the inputs, and o and"
        " m are the sizes of the two cascades.",
        lemmas.RATIO_BOUND,
        _bounds(
            "the ratio at small and large N",
            lemmas.BINOMIAL_RATIO,
            [
                {"N": 3 * m + extra, "o": m, "r": r, "m": m}
                for m, r in _SMALL[:7]
                for extra in (0, 99)
            ],
        ),
        Equals(
            "the r-th power of the factor that one more input would add to the ratio",
            _rows(_NEXT_FACTOR**lemmas.r, [{"N": 20, "o": 5, "r": 3, "m": 7}]),
            1e-12,
        ),
    ),
    *with_erratum(
        "At N = C·r² the limit of the ratio of Eq. 5 is at most exp(1/C). Here r is the paper's"
        " o′, the number of inputs, and m = k − o the size of the second cascade.",
        lemmas.SMALL_NETWORK,
        _bounds("the ratio at r = 10⁶", lemmas.BINOMIAL_RATIO, _SMALL_NETWORKS),
        fault="The bound is printed as exp(C), which fails for small C. The preprint's own Eq. 10"
        " gives exp(1/C), and the ratio stays bounded either way.",
        printed=[({"C": 2}, "7.389056")],
        covers=["Lemma 6.6"],
        finding=Finding.SLIP,
    ),
    holds(
        "A Gaussian in the number r of inputs bounds the falling factorial of m, the size of the"
        " second cascade.",
        lemmas.GAUSSIAN_BOUND,
        _bounds(
            "the left-hand side, from r = 1 to r = m",
            lemmas.FALLING_RATIO,
            [{"m": m, "r": r} for m, r in _SMALL],
        ),
        Equals(
            "the left-hand side in its distance from 1, for m far above r (the bound is sharp)",
            _rows(lemmas.FALLING_RATIO - 1, [{"m": 10**6, "r": 3}]),
            1e-5,
            evaluate=lambda formula, at: _precisely(formula, at) - 1,
        ),
        covers=["Lemma 6.6"],
    ),
    *with_erratum(
        "The Gaussian limit of Eq. 8 holds up to r = √m·log m, where it has this remainder. Here"
        " r is the paper's o′, the number of inputs, and m = k − o the size of the second cascade.",
        lemmas.GAUSSIAN_REMAINDER,
        OfOrder("the remainder at m = 10⁸ to 10²⁸", _remainders),
        fault="The remainder is printed as O(log m/√m), which is too small by log²m. It still"
        " vanishes, so the Gaussian limit holds.",
        printed=[({"m": 100}, "0.4605170")],
        further=[Converges("the same remainder", _remainders, "log m/√m", 1e-6)],
        covers=["Lemma 6.6"],
        finding=Finding.SLIP,
    ),
)
