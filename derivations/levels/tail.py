"""The 1.25 law: its constant, the next term, and the crossover from the exponent 1.5."""

from sympy import (
    E,
    Expr,
    Integral,
    Limit,
    Rational,
    S,
    Symbol,
    diff,
    exp,
    factorial,
    gamma,
    log,
    oo,
    pi,
    sqrt,
    uppergamma,
)

from derivations.chapter import Chapter
from derivations.labels import LEADING
from derivations.levels.limit import borel, borel_tanner
from derivations.levels.singularity import by_singularity, coefficient
from derivations.record import Formula, Step
from derivations.scope import Definition
from derivations.sources import DAS_LEVINA, DAS_LEVINA_PREPRINT, Source
from derivations.symbols import N, n, phi

QUARTER = Rational(1, 4)
WITH_INPUT = (phi > 0, phi <= 1)
_stated = Chapter("levels/tail", DAS_LEVINA_PREPRINT, WITH_INPUT).record
_derived = Chapter("levels/tail", None, WITH_INPUT).record

rho = Symbol("rho", nonnegative=True)
"""The mean of r − phi·o: 0 for binomial input, and what rounding up adds for the ceiling."""

_x, _u, _o, _r, _m = (Symbol(name, positive=True) for name in "xuorm")
_phi = Symbol("phi", positive=True)  # SymPy needs the sign to integrate


def _stirling(x: Expr) -> Expr:
    return sqrt(2 * pi * x) * x**x * exp(-x)


_constant = sqrt(phi) * gamma(QUARTER) / (2 ** Rational(7, 4) * pi)
_printed_constant = sqrt(phi) * uppergamma(QUARTER, phi**2 / 2) / (2 ** Rational(7, 4) * pi * E)
_D = _constant.subs(phi, _phi)

_gaussian = _r * _m ** Rational(-3, 2) * exp(-(_r**2) / (2 * _m)) / sqrt(2 * pi)
_second = borel_tanner(_r, _m).subs(factorial(_m - _r), _stirling(_m - _r))
_joint = _o ** Rational(-3, 2) / sqrt(2 * pi) * _gaussian.subs({_r: _phi * _o, _m: n - _o})
_profile = _phi * exp(-((_phi * _x) ** 2) / 2) / (2 * pi * sqrt(_x))
_at_lower_end = (_phi * _o) ** 2 / (2 * n)

_leading = coefficient(Rational(5, 4))
TAIL_CONSTANT = _stated(
    "constant",
    r"D_\phi",
    _constant,
    "Eq. 17",
    steps=by_singularity(_leading, _constant),
    printed=_printed_constant,
    meaning=_leading,
)


def _binomial_term(
    name: str, label: str, exponent: Rational, value: Expr, earlier: Expr
) -> Formula:
    meaning = coefficient(exponent, earlier)
    where = f"the coefficient of n^(−{exponent}) for binomial input"
    return _derived(
        name, label, value, where, steps=by_singularity(meaning, value), meaning=meaning
    )


_one_term = _constant * n ** Rational(-5, 4)
SECOND_TERM = _binomial_term(
    "binomial-second-term", r"E_\phi", Rational(3, 2), -5 * phi / (3 * sqrt(2 * pi)), _one_term
)
THIRD_TERM = _binomial_term(
    "binomial-third-term",
    r"F_\phi",
    Rational(7, 4),
    2**QUARTER * (9 - 6 * phi + 47 * phi**2) / (24 * sqrt(phi) * gamma(QUARTER)),
    _one_term + SECOND_TERM.expression * n ** Rational(-3, 2),
)

CEIL_CONSTANT = _stated(
    "constant-ceil",
    r"D_\phi",
    _constant,
    "Eq. 17",
    steps=(
        Step(
            "For large N the first cascade has the Borel law; with Stirling's formula for o!, it"
            " falls as o^(−3/2).",
            Limit(_o ** Rational(3, 2) * borel(_o).subs(factorial(_o), _stirling(_o)), _o, oo),
            1 / sqrt(2 * pi),
        ),
        Step(
            "A second cascade of m units stops if the other units avoid m of the N − o levels"
            " left to them.",
            Limit((1 - _m / (N - _o)) ** (N - _o - _m), N, oo),
            exp(-_m),
        ),
        Step(
            "Theorem 6.3 as printed has them avoid m + 1 levels: here its proof gains the 1/e.",
            Limit((1 - (_m + 1) / (N - _o)) ** (N - _o - _m), N, oo),
            exp(-_m) / E,
        ),
        Step(
            "That leaves the Borel–Tanner law for the second cascade. With Stirling's formula, its"
            " ratio to a Gaussian in its r = x√m inputs tends to 1.",
            Limit((_second / _gaussian).subs(_r, _x * sqrt(_m)), _m, oo),
            S.One,
        ),
        Step(
            "In the product of the two laws, with r = phi·o and m = n − o, first cascades of size"
            " o = x√n carry the weight.",
            Limit(n ** Rational(7, 4) * _joint.subs(_o, _x * sqrt(n)), n, oo),
            _profile,
        ),
        Step(
            "We take the sum over o for √n times an integral over x, which leaves n^(−5/4) times"
            " this. That replacement is not proved; the extrapolations test it.",
            Integral(_profile, (_x, 0, oo)),
            _D,
        ),
        Step(
            "In the variable u = (phi·o)²/(2n), the proof's lower end o = √n/log n tends to 0.",
            Limit(_at_lower_end.subs(_o, sqrt(n) / log(n)), n, oo),
            S.Zero,
        ),
        Step(
            "The printed integral starts instead at u = phi²/2, where o = √n. With the 1/e, that"
            " gives the printed constant.",
            Integral(_u ** Rational(-3, 4) * exp(-_u), (_u, _at_lower_end.subs(_o, sqrt(n)), oo))
            * _D
            / (E * gamma(QUARTER)),
            _printed_constant.subs(phi, _phi),
        ),
    ),
)

TAIL_EXPONENT = Formula(
    "levels/tail/exponent",
    r"-\lim_{n \to \infty} \frac{\log P(S = n)}{\log n}",
    Rational(5, 4),
    Source(DAS_LEVINA, "Theorem B2"),
    WITH_INPUT,
)

# With z = exp(−u), the Borel generating function T = z·exp(T − 1) is this, up to u^(3/2).
_tree = 1 - sqrt(2 * _u) + 2 * _u / 3
_first_cascade = 1 - sqrt(2 * _u) + 5 * _u / 3
_second_order = (rho - 5 * phi / 3) / sqrt(2 * pi)

NEXT_COEFFICIENT = _derived(
    "next-term",
    r"E_\phi",
    _second_order,
    "the coefficient of n^(−3/2), where rho is the mean of r − phi·o",
    steps=(
        Step(
            "At z = exp(−u), this expansion solves T = z·exp(T − 1) up to terms in u².",
            Limit((_tree - exp(_tree - 1 - _u)) / _u ** Rational(3, 2), _u, 0),
            S.Zero,
        ),
        Step(
            "The first cascade has the generating function T/z.",
            Limit((_tree * exp(_u) - _first_cascade) / _u, _u, 0),
            S.Zero,
        ),
        Step(
            "Input turns u into phi·√(2s) at z = exp(−s), and a term s^a gives n^(−a−1)/Γ(−a):"
            " the term in s^(1/4) gives the tail constant again.",
            Limit((_first_cascade - 1) / sqrt(_u), _u, 0) * sqrt(_phi * sqrt(2)) / gamma(-QUARTER),
            _D,
        ),
        Step(
            "The term in √s, to which rounding adds rho·(T − 1), gives the next coefficient.",
            (diff(_first_cascade + sqrt(2 * _u), _u) * phi - rho) * sqrt(2) / gamma(-S.Half),
            _second_order,
        ),
    ),
)

TAIL_LAW = _stated(
    "expansion",
    r"P(S = n) + o(n^{-3/2})",
    _constant * n**-TAIL_EXPONENT.expression + _second_order * n ** Rational(-3, 2),
    "below Eq. 17",
    (*WITH_INPUT, n >= 2),
    printed=_printed_constant * n ** Rational(-5, 4)
    + phi / (E * pi) * (n ** Rational(-5, 4) / sqrt(log(n)) - n ** Rational(-3, 2))
    + phi * n ** Rational(-3, 2) / (sqrt(2 * pi) * E**2),
)

_density = sqrt(2 / pi) * sqrt(_u + sqrt(_u**2 + 2 * phi**2 * n * _u)) * exp(-_u)
CROSSOVER_LAW = _derived(
    "crossover",
    LEADING + "P(S = n)",
    (rho + Integral(_density, (_u, 0, oo))) * n ** Rational(-3, 2) / sqrt(2 * pi),
    "the scaling limit of the exact law, where rho is the mean of r − phi·o",
    steps=(
        Step(
            "Where phi²·n is small the integral is 1, which leaves the law without input.",
            Integral(_density.subs(phi, 0), (_u, 0, oo)),
            S.One,
        ),
        Step(
            "Where phi²·n is large it grows as n^(1/4), which gives the 1.25 law and its constant.",
            Integral(Limit(_density.subs(phi, _phi) / n**QUARTER, n, oo), (_u, 0, oo))
            / sqrt(2 * pi),
            _D,
        ),
    ),
)

_crossover = 32 * pi**2 / (gamma(QUARTER) ** 4 * phi**2)
_meeting = Symbol("x")
CROSSOVER_SIZE = _stated(
    "crossover-size",
    r"n_\times",
    _crossover,
    "below Eq. 20",
    steps=(
        Step(
            "At this size the 1.25 law meets the 1.5 law of the model without input.",
            _D * _meeting ** Rational(-5, 4),
            _meeting ** Rational(-3, 2) / sqrt(2 * pi),
            definitions=(Definition(_meeting, _crossover.subs(phi, _phi)),),
        ),
    ),
)
