"""The proof of Theorem 6.7 in Das & Levina's preprint, piece by piece: Eq. 12 to 20.

The proof writes P(S = n) as an integral over the size o of the first cascade, with r = phi·o
inputs, and cuts it at √n/log n and √n·log n into a head, a middle and a far part.
"""

from sympy import (
    Derivative,
    E,
    Expr,
    Integral,
    Limit,
    Rational,
    S,
    Subs,
    exp,
    gamma,
    log,
    oo,
    pi,
    sqrt,
    symbols,
    uppergamma,
)

from derivations.chapter import Chapter
from derivations.labels import LEADING, LOWER, UPPER
from derivations.levels.limit import borel_tanner
from derivations.levels.tail import QUARTER, TAIL_CONSTANT, WITH_INPUT, rho
from derivations.record import Step
from derivations.scope import Definition
from derivations.sources import DAS_LEVINA_PREPRINT
from derivations.symbols import n, phi

o, x, delta = symbols("o x delta", positive=True)

LOW, HIGH, LAST = sqrt(n) / log(n), sqrt(n) * log(n), n / (1 + phi)
JOINT = borel_tanner(phi * o, n - o) * o ** Rational(-3, 2) / sqrt(2 * pi)
"""The proof's integrand, with the corrected Theorem 6.3 at infinite N."""

_THREE_HALVES = Rational(3, 2)
_D = TAIL_CONSTANT.expression
_POWER = n ** Rational(-5, 4)
_b, _A, _B = symbols("b A_n B_n", positive=True)
_RATES = (Definition(_A, phi**2 / (2 * (n - LOW))), Definition(_B, phi**2 / (2 * (n - HIGH))))
_piece = Chapter("levels/integrals", DAS_LEVINA_PREPRINT, (*WITH_INPUT, n >= 100), _RATES).record

END_TERMS = _piece(
    "end-terms",
    rf"{LEADING} \left[P(S = n) - \int_1^{{n/(1+\phi)}} P(n, o)\,do\right]",
    (rho + phi * (sqrt(2 / pi) - Rational(5, 3))) * n**-_THREE_HALVES / sqrt(2 * pi),
    "Eq. 12",
    printed=phi * n**-_THREE_HALVES / (sqrt(2 * pi) * E**2)
    + ((1 + phi) / n) ** _THREE_HALVES * exp(-n * phi / (1 + phi)) / (sqrt(2 * pi) * E),
)

_head = phi / pi * (_POWER / sqrt(log(n)) - n**-_THREE_HALVES)
HEAD = _piece(
    "head",
    LEADING + r"\int_1^{\sqrt{n}/\log n} P(n, o)\,do",
    _head,
    "Eq. 13",
    steps=(
        Step(
            "Over the head n − o is n to first order, and the Gaussian factor is 1.",
            phi / (2 * pi) * n**-_THREE_HALVES * Integral(1 / sqrt(o), (o, 1, _b)),
            _head.subs(log(n), sqrt(n) / _b),
        ),
    ),
    printed=_head / E,
)


def _above(size: Expr) -> Expr:
    return uppergamma(QUARTER, (phi * size) ** 2 / (2 * n))


def _share_above(size: Expr) -> Expr:
    """The share of the 1.25 law that comes from first cascades above this size."""
    return _above(size) / gamma(QUARTER)


_FAR = r"\int_{\sqrt{n} \log n}^{n/(1+\phi)} P(n, o)\,do"
FAR = _piece(
    "far",
    LEADING + _FAR,
    _D * _POWER * _share_above(HIGH),
    "Eq. 14",
    steps=(
        Step(
            "The share of the 1.25 law vanishes as b = (phi·log n)²/2 grows.",
            Limit(_share_above(HIGH).subs(log(n), sqrt(2 * _b) / phi), _b, oo),
            S.Zero,
        ),
    ),
)

_far_bound = phi * exp(-((phi * log(n)) ** 2) / 2) * n ** Rational(-3, 4)
FAR_BOUND = _piece(
    "far-bound",
    UPPER + _FAR,
    _far_bound,
    "above Eq. 14",
    steps=(
        Step(
            "The Gaussian factor is largest at o = √n·log n, where its exponent keeps the ½.",
            Subs(phi * exp(-((phi * o) ** 2) / (2 * n)) * n ** Rational(-3, 4), o, HIGH),
            _far_bound,
        ),
    ),
    printed=phi * exp(-((phi * log(n)) ** 2)) * n ** Rational(-3, 4),
)


def gaussian_integral(rate: Expr) -> Expr:
    """The paper's Q."""
    return Integral(exp(-(o**2) * rate) / sqrt(o), (o, LOW, HIGH))


_upper = phi / (2 * pi) * (n - HIGH) ** -_THREE_HALVES * gaussian_integral(_A)
_lower = phi / (2 * pi) * (n - LOW) ** -_THREE_HALVES * gaussian_integral(_B)
_MIDDLE = r"\int_{\sqrt{n}/\log n}^{\sqrt{n} \log n} P(n, o)\,do"
UPPER_BOUND = _piece(
    "upper-bound",
    UPPER + _MIDDLE,
    _upper,
    "Eq. 15",
    printed=_upper / E,
)
LOWER_BOUND = _piece(
    "lower-bound",
    LOWER + _MIDDLE,
    _lower,
    "Eq. 16",
)


def _beyond(size: Expr, rate: Expr) -> Expr:
    return uppergamma(QUARTER, rate * size**2) / (2 * rate**QUARTER)


GAUSSIAN_INTEGRAL = _piece(
    "gaussian",
    "Q_s",
    _beyond(LOW, _B) - _beyond(HIGH, _B),
    "below Eq. 16",
    steps=(
        Step(
            "At any rate b, the incomplete gamma function is an antiderivative.",
            -Derivative(_beyond(o, _b), o),
            exp(-(o**2) * _b) / sqrt(o),
        ),
    ),
    printed=uppergamma(QUARTER, phi**2 / 2) / (2 * _B**QUARTER),
)

MIDDLE = _piece(
    "middle",
    LEADING + _MIDDLE,
    _D / gamma(QUARTER) * _POWER * (_above(LOW) - _above(HIGH)),
    "Eq. 17",
)

_cutoff = exp(-((phi * o) ** 2) / (2 * (n - o)))
WHOLE = _piece(
    "whole",
    LEADING + "P(S = n)",
    phi / (2 * pi) * Integral((n - o) ** -_THREE_HALVES * _cutoff / sqrt(o), (o, 1, LAST)),
    "Eq. 18",
)

_damping = exp(-((phi * x) ** 2) / 2)
CUTOFF = _piece(
    "cutoff",
    r"\lim_{n \to \infty,\; o = x \sqrt{n}} e^{-(\phi o)^2 / (2 (n - o))}",
    _damping,
    "Eq. 19",
    steps=(
        Step(
            "At o = x√n the Gaussian factor has a positive limit, however large x is.",
            Limit(_cutoff.subs(o, x * sqrt(n)), n, oo),
            _damping,
        ),
    ),
    printed=S.Zero,
)

_weak = _D.subs(phi, 1) * n ** (Rational(-5, 4) - 1 / (2 * delta))
WEAK_INPUT = _piece(
    "weak-input",
    LEADING + "P(S = n)",
    _weak,
    "Eq. 20",
    (delta > 2,),
    steps=(
        Step(
            "This is the 1.25 law, whose constant grows as √phi.",
            _D.subs(phi, n ** (-1 / delta)) * _POWER,
            _weak,
        ),
        Step(
            "At delta = 2 its exponent has reached 3/2.",
            Limit(_weak, delta, 2),
            _D.subs(phi, 1) * n**-_THREE_HALVES,
        ),
    ),
)
