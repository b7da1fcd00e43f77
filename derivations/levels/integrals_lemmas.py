"""Lemmas 6.4 to 6.6 of Das & Levina's preprint.

Here r is the paper's o′, the number of inputs; m = k − o is the size of the second cascade; and
g = m − r.
"""

from sympy import E, Limit, Rational, S, Sum, Symbol, binomial, exp, factorial, log, oo, pi, sqrt

from derivations.chapter import Chapter
from derivations.labels import ORDER, UPPER
from derivations.record import Step
from derivations.sources import DAS_LEVINA_PREPRINT
from derivations.symbols import N, j, n

o, r, m, g = (Symbol(name, integer=True, positive=True) for name in "ormg")
lam, C = Symbol("lambda", positive=True), Symbol("C", positive=True)

_p = 1 / (N + 1)
_scaled = n ** Rational(3, 2) * binomial(N, n) * _p**n * (1 - (n + 1) * _p) ** (N - n)

# The left-hand sides, which the records below estimate.
SCALED_LAW = _scaled * (n + 1) ** (n - 1)
SCALED_SHIFTED_LAW = _scaled * n ** (n - 1)
POWER_RATIO = ((g + r) / (g + r + 1)) ** r
BINOMIAL_RATIO = (
    binomial(N - r - o, m - r)
    * (N - o) ** r
    * factorial(m - r)
    / (binomial(N - o, m) * factorial(m))
)
FALLING_RATIO = factorial(m) / (factorial(m - r) * (m + 1) ** r)
REMAINDER = -log(FALLING_RATIO) - r**2 / (2 * m)

_BINOMIALS = r"\frac{\binom{N-r-o}{m-r} (N-o)^r (m-r)!}{\binom{N-o}{m}\, m!}"
_FALLING = r"\frac{m!}{(m-r)!\,(m+1)^r}"
_lemma = Chapter("levels/lemmas", DAS_LEVINA_PREPRINT).record

STIRLING = _lemma(
    "stirling",
    r"\lim_{n \to \infty} n^{3/2} \binom{N}{n} p^n (1-(n+1)p)^{N-n} (n+1)^{n-1}",
    1 / sqrt(2 * pi),
    "Lemma 6.4",
    (n**2 <= N,),
)
_shifted = 1 / (sqrt(2 * pi) * E)
SHIFTED_STIRLING = _lemma(
    "stirling-shifted",
    r"\lim_{n \to \infty} n^{3/2} \binom{N}{n} p^n (1-(n+1)p)^{N-n} n^{n-1}",
    _shifted,
    "Lemma 6.4",
    (n**2 <= N,),
    steps=(
        Step(
            "It differs by the factor (n/(n + 1))^(n−1) from the limit with (n + 1)^(n−1).",
            Limit((n / (n + 1)) ** (n - 1), n, oo) * STIRLING.expression,
            _shifted,
            uses=(STIRLING,),
        ),
    ),
)

FEW_INPUTS = _lemma(
    "few-inputs",
    ORDER + r"\left[1 - \left(\frac{m}{m+1}\right)^r\right]",
    r / g,
    "Lemma 6.5",
    (g >= r,),
    printed=1 / g,
)
_exponential = exp(-1 / (1 + lam))
MANY_INPUTS = _lemma(
    "many-inputs",
    r"\lim_{g/r \to \lambda} \left(\frac{m}{m+1}\right)^r",
    _exponential,
    "Lemma 6.5",
    steps=(
        Step(
            "With g = lambda·r the power has an exponential limit.",
            Limit(POWER_RATIO.subs(g, lam * r), r, oo),
            _exponential,
        ),
    ),
)

_falling_form = (N - o) ** r * factorial(N - o - r) / factorial(N - o)
LARGE_NETWORK = _lemma(
    "large-network",
    r"\lim_{o^2/N \to 0}" + _BINOMIALS,
    S.One,
    "Eq. 5",
    (r <= o,),
    steps=(
        Step(
            "The ratio is a power of N − o over its falling factorial (Eq. 9).",
            BINOMIAL_RATIO,
            _falling_form,
            given=(o + r <= N,),
        ),
    ),
)
RATIO_BOUND = _lemma(
    "ratio-bound", UPPER + _BINOMIALS, ((N - o) / (N - o - r)) ** r, "Eq. 10", (o + r < N,)
)
_at_most = exp(1 / C)
SMALL_NETWORK = _lemma(
    "small-network",
    UPPER + r"\lim_{N = C r^2 \to \infty}" + _BINOMIALS,
    _at_most,
    "Eq. 7",
    steps=(
        Step(
            "At N = C·r², here with o = 2r, the bound of Eq. 10 has this limit.",
            Limit(RATIO_BOUND.expression.subs({N: C * r**2, o: 2 * r}), r, oo),
            _at_most,
        ),
    ),
    printed=exp(C),
)

_bound = exp(-r * (r + 1) / (2 * (m + 1)))
GAUSSIAN_BOUND = _lemma(
    "gaussian-bound",
    UPPER + _FALLING,
    _bound,
    "Eq. 6",
    (m >= r,),
    steps=(
        Step(
            "Each factor 1 − j/(m + 1) lies below exp(−j/(m + 1)).",
            exp(-Sum(j, (j, 1, r)) / (m + 1)),
            _bound,
        ),
    ),
)
GAUSSIAN_REMAINDER = _lemma(
    "gaussian-remainder",
    ORDER + rf"\left[-\log {_FALLING} - \frac{{r^2}}{{2m}}\right]",
    (log(m) ** 3 / 6 + log(m) / 2) / sqrt(m),
    "Eq. 8",
    (m >= 100,),
    printed=log(m) / sqrt(m),
)
