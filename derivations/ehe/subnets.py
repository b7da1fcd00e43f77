"""Two all-to-all subnetworks, where k of the n firing units belong to the first."""

from sympy import (
    Determinant,
    Eq,
    Function,
    ImmutableMatrix,
    KroneckerDelta,
    Max,
    Min,
    Piecewise,
    S,
    Sum,
    binomial,
    symbols,
)

from derivations.determinant import COLUMN, ROW, Det
from derivations.ehe import networks
from derivations.ehe.all_to_all import ABELIAN, SIZE
from derivations.ehe.from_assemblies import EVEN_STARTS, SYMMETRY, written_out
from derivations.record import Formula, Step, where
from derivations.scope import Definition
from derivations.sources import SCHUENEMANN, Source
from derivations.symbols import N, Ns, alpha, beta, j, k, n

x1, x2, X1, X2, P0 = symbols("x_1 x_2 X_1 X_2 P_0")
l1, l2 = symbols("l_1 l_2", integer=True)
joint = Function("Q")

_DEFINITIONS = (
    # Eq. 77 divides x1^k x2^(n-k) by x1 x2; cancelling that lets alpha be 0.
    Definition(
        joint(k),
        beta
        * n
        * binomial(Ns, k)
        * binomial(Ns, n - k)
        * x1 ** (k - 1)
        * x2 ** (n - k - 1)
        * X1 ** (l1 - 1)
        * X2 ** (l2 - 1)
        * ((X1 - alpha * l1) * (X2 - alpha * l2) - l1 * l2 * beta**2)
        / (P0 * Ns ** (2 * Ns - 1)),
    ),
    Definition(x1, k * alpha + (n - k) * beta),
    Definition(x2, k * beta + (n - k) * alpha),
    Definition(X1, Ns - x1),
    Definition(X2, Ns - x2),
    Definition(l1, Ns - k),
    Definition(l2, Ns - n + k),
    Definition(P0, 2 * Ns - 2 * alpha * (2 * Ns - 1) + 2 * (Ns - 1) * (alpha**2 - beta**2)),
)
_DOMAIN = (beta > 0, alpha + beta < 1, n <= 2 * Ns)
_total = Sum(joint(j), (j, Max(0, n - Ns), Min(n, Ns)))

_p, _q = symbols("p q", integer=True)
_x, _y = symbols("x y")
_blocks, _one_sided, _term = Function("Delta"), Function("R"), Function("F")

_DIAGONAL = KroneckerDelta(ROW, COLUMN)
_ENTRY = Piecewise(
    (_x * _DIAGONAL - alpha, (_p >= ROW) & (_p >= COLUMN)),
    (_y * _DIAGONAL - alpha, (_p < ROW) & (_p < COLUMN)),
    (-beta, True),
)
_REDUCED = ImmutableMatrix([[_x - _p * alpha, -_q * beta], [-_p * beta, _y - _q * alpha]])
_FROM_FIRST, _FROM_SECOND = _blocks(k - 1, n - k, x1, x2), _blocks(k, n - k - 1, x1, x2)
_ALL_BUT_ONE = _blocks(Ns - 1, Ns, Ns, Ns)
_TERM = (
    binomial(Ns, k)
    * binomial(Ns, n - k)
    * (k * _FROM_FIRST + (n - k) * _FROM_SECOND)
    * _blocks(l1, l2, X1, X2)
    / (2 * Ns * _ALL_BUT_ONE)
)
_assemblies = Sum(_term(j), *_total.limits)
_trees = beta * x1 ** (k - 1) * x2 ** (n - k - 1)

TWO_SUBNETS = Formula(
    "ehe/two-subnets/size",
    SIZE,
    _total,
    Source(SCHUENEMANN, "Eq. 77"),
    _DOMAIN,
    variable=n,
    definitions=_DEFINITIONS,
    steps=where(
        (Definition(_term(k), _TERM), Definition(_blocks(_p, _q, _x, _y), Det(_ENTRY, _p + _q))),
        Step(
            "Measure states in units of 1/Ns. For p units of one subnetwork below x and q of the"
            " other below y, the volume of Eq. 18 reduces to a 2×2 determinant.",
            _blocks(_p, _q, _x, _y),
            _x ** (_p - 1) * _y ** (_q - 1) * Determinant(_REDUCED),
            given=(_p >= 0, _q >= 0),
            induction=(_p, _q),
        ),
        written_out(
            "Sum Eq. 20 over the assemblies and their starting units. Those with k units in"
            " subnetwork 1 and n − k in subnetwork 2 are alike: they give the inputs x₁ and x₂,"
            " and the silent units must stay below X₁ and X₂.",
            EVEN_STARTS,
            _assemblies,
            SYMMETRY,
            networks.two_subnets,
            (1, 2),
            Ns,
        ),
        Step(
            "A start in subnetwork 1 gives the assembly's trees this weight.",
            _FROM_FIRST,
            _trees,
            given=(k >= 1, k <= n),
        ),
        Step(
            "A start in subnetwork 2 gives the same, so all n starts count alike.",
            _FROM_SECOND,
            _trees,
            given=(k >= 0, k <= n - 1),
        ),
        Step(
            "The denominator of Eq. 20 is the volume of all units but one.",
            _ALL_BUT_ONE,
            Ns ** (2 * Ns - 2) * P0 / 2,
        ),
        Step(
            "Put the closed form of each volume into one term.",
            _term(k),
            joint(k),
            given=(k >= 0, k >= n - Ns, k <= n, k <= Ns),
            lemma=True,
        ),
        Step("The law is the sum of these terms.", _assemblies, _total),
        Step(
            "Eq. 77 has one more power of each input, and this denominator, which cancels them.",
            alpha * beta * n**2 - (alpha - beta) ** 2 * k * (k - n),
            x1 * x2,
        ),
    ),
    meaning=EVEN_STARTS,
)

COMPOSITION = Formula(
    "ehe/two-subnets/composition",
    r"P(K = k \mid S = n)",
    joint(k) / _total,
    Source(SCHUENEMANN, "the terms of Eq. 77; Fig. 7d"),
    (*_DOMAIN, k >= Max(0, n - Ns), k <= Min(n, Ns)),
    variable=k,
    definitions=_DEFINITIONS,
)

_one_subnet = ABELIAN.expression.subs(N, Ns)
_coupled, *_others = _DEFINITIONS
_cancelled = (
    binomial(Ns, n)
    * (n * alpha) ** (n - 1)
    * (Ns - n * alpha) ** (Ns - n - 1)
    * (Ns - n * beta) ** (Ns - 1)
    * ((1 - alpha) * (Ns * (1 - alpha) - n * beta) - (Ns - n) * beta**2)
    / (P0 * Ns ** (2 * Ns - 2))
)
UNCOUPLED = Formula(
    "ehe/two-subnets/uncoupled",
    SIZE,
    Piecewise((_one_subnet, n <= Ns), (0, True)),
    Source(SCHUENEMANN, "the limit of Eq. 77; Sec. V C"),
    (Eq(beta, 0), alpha < 1, n <= 2 * Ns),
    variable=n,
    steps=where(
        (
            Definition(joint(k, beta), _coupled.value),
            Definition(_one_sided(beta), _cancelled),
            *_others,
        ),
        Step(
            "A term of Eq. 77 with units in both subnetworks is continuous at β = 0, and its"
            " factor β makes it vanish there; above Ns there are no others.",
            joint(k, 0),
            S.Zero,
            given=(k >= 1, k <= n - 1),
        ),
        Step(
            "If all n units lie in the first subnetwork, the factor β cancels against x₂.",
            joint(n, beta),
            _one_sided(beta),
            given=(n <= Ns,),
        ),
        Step(
            "If all lie in the second, it cancels against x₁, and leaves the same.",
            joint(0, beta),
            _one_sided(beta),
            given=(n <= Ns,),
        ),
        Step(
            "What is left is continuous at β = 0, where the two terms add up to the Abelian law.",
            2 * _one_sided(0),
            _one_subnet,
            given=(n <= Ns,),
        ),
    ),
)
