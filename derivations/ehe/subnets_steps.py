"""From the assembly determinants to the law of two subnetworks, and to its limit beta = 0."""

from collections.abc import Sequence

from sympy import (
    Determinant,
    Expr,
    Function,
    ImmutableMatrix,
    KroneckerDelta,
    Max,
    Min,
    Piecewise,
    S,
    binomial,
    symbols,
)

from derivations.determinant import COLUMN, ROW, Det
from derivations.record import Step, where
from derivations.scope import Definition
from derivations.symbols import Ns, alpha, beta, k, n

x1, x2, X1, X2, P0 = symbols("x_1 x_2 X_1 X_2 P_0")
l1, l2 = symbols("l_1 l_2", integer=True)
joint = Function("Q")

_p, _q = symbols("p q", integer=True)
_x, _y = symbols("x y")
_V, _one_sided = Function("V"), Function("R")

_DIAGONAL = KroneckerDelta(ROW, COLUMN)
_ENTRY = Piecewise(
    (_x * _DIAGONAL - alpha, Max(ROW, COLUMN) <= _p),
    (_y * _DIAGONAL - alpha, Min(ROW, COLUMN) > _p),
    (-beta, True),
)
_REDUCED = ImmutableMatrix([[_x - _p * alpha, -_q * beta], [-_p * beta, _y - _q * alpha]])
_TREES = _V(k - 1, n - k, x1, x2)

SIZE = where(
    (Definition(_V(_p, _q, _x, _y), _x ** (_p - 1) * _y ** (_q - 1) * Determinant(_REDUCED)),),
    Step(
        "Measure states in units of 1/Ns. For p units of the first subnetwork below x and q of the"
        " second below y, the weights have rank 2, so the volume of Eq. 18 reduces to a 2×2"
        " determinant.",
        Det(_ENTRY, _p + _q),
        _V(_p, _q, _x, _y),
        tuple({_p: p, _q: q} for p in range(3) for q in range(3)),
        "Sylvester's determinant identity",
    ),
    Step(
        "An assembly of k units from the first subnetwork and n − k from the second gives them the"
        " inputs x₁ and x₂; leaving out a starting unit in the first, Eq. 20 weighs its trees so.",
        _TREES,
        beta * x1 ** (k - 1) * x2 ** (n - k - 1),
    ),
    Step(
        "A starting unit in the second gives the same weight, so all n starts count alike.",
        _V(k, n - k - 1, x1, x2),
        _TREES,
    ),
    Step(
        "The denominator of Eq. 20 is the volume of all units but one, whichever it is.",
        _V(Ns - 1, Ns, Ns, Ns),
        Ns ** (2 * Ns - 2) * P0 / 2,
    ),
    Step(
        "Count the assemblies, give each of their n units the chance 1/(2Ns) to start, and keep"
        " the other units below X₁ and X₂; the law is the sum of these terms over k.",
        binomial(Ns, k)
        * binomial(Ns, n - k)
        * n
        * _TREES
        * _V(l1, l2, X1, X2)
        / (2 * Ns * _V(Ns - 1, Ns, Ns, Ns)),
        joint(k),
    ),
    Step(
        "Eq. 77 has one more power of each input, and this denominator, which cancels them.",
        alpha * beta * n**2 - (alpha - beta) ** 2 * k * (k - n),
        x1 * x2,
    ),
)


def uncoupled(clauses: Sequence[Definition], abelian: Expr) -> tuple[Step, ...]:
    """`clauses` are those of Eq. 77, with its term first."""
    term, *others = clauses
    cancelled = (
        binomial(Ns, n)
        * (n * alpha) ** (n - 1)
        * (Ns - n * alpha) ** (Ns - n - 1)
        * (Ns - n * beta) ** (Ns - 1)
        * ((1 - alpha) * (Ns * (1 - alpha) - n * beta) - (Ns - n) * beta**2)
        / (P0 * Ns ** (2 * Ns - 2))
    )
    return where(
        (Definition(joint(k, beta), term.value), Definition(_one_sided(beta), cancelled), *others),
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
            abelian,
            given=(n <= Ns,),
        ),
    )
