"""From the assembly determinants to the laws of the two all-to-all networks."""

from dataclasses import dataclass

from sympy import Expr, Function, KroneckerDelta, S, Sum, Symbol, binomial, symbols

from derivations.determinant import COLUMN, ROW, Det
from derivations.record import Step, at_each, where
from derivations.scope import Definition
from derivations.symbols import N, alpha, k, m, n

w, x, y = symbols("w x y")
V, _abel = Function("V"), Function("A")
_DIAGONAL = KroneckerDelta(ROW, COLUMN)
_ABEL_POLYNOMIAL = Definition(_abel(k, x), x * (x + k * w) ** (k - 1))
_SILENT, _TOTAL = _abel(N - n, 1 - alpha), _abel(N - 1, 1 - alpha + w)
_ORDERS = at_each(m, range(5))
_M_OWN, _M_OTHER = Symbol("M_kk"), Symbol("M_jk")


def volume(units: Expr, top: Expr, weight: Expr) -> Expr:
    """Eq. 74: the inhabited volume below `top` of a homogeneous network with self-weights."""
    return top ** (units - 1) * (top - units * weight)


def no_self_volume(units: Expr, top: Expr, weight: Expr) -> Expr:
    """Proposition G.2: taking the self-weights away is the same as raising the bound by them."""
    return volume(units, top + weight, weight)


@dataclass(frozen=True)
class AllToAll:
    """The steps that the two networks share."""

    weight: Expr
    self_weights: bool

    @property
    def clauses(self) -> tuple[Definition, ...]:
        closed_form = volume if self.self_weights else no_self_volume
        return (
            Definition(V(m, x), closed_form(m, x, w)),
            _ABEL_POLYNOMIAL,
            Definition(w, self.weight),
        )

    @property
    def _missing(self) -> Expr:
        """The self-weight that is not there."""
        return S.Zero if self.self_weights else w

    def determinant(self) -> Step:
        shift = "" if self.self_weights else ", and the missing self-weights only raise the bound"
        return Step(
            "The volume of m units below a common bound x is the determinant of Eq. 18; equal"
            f" weights make it a diagonal matrix less one of rank 1{shift}.",
            Det((x + self._missing) * _DIAGONAL - w, m),
            V(m, x),
            _ORDERS,
            "the matrix determinant lemma",
        )

    def size(self, law: Expr) -> tuple[Step, ...]:
        received = n * w - self._missing
        return where(
            self.clauses,
            self.determinant(),
            Step(
                "In Eq. 20 the n − 1 units that follow the first are bounded by the input that"
                " they get from the assembly, which gives Cayley's count of trees, each with"
                " n − 1 weights.",
                V(n - 1, received),
                n ** (n - 2) * w ** (n - 1),
            ),
            Step(
                "The other N − n units must take n weights each and stay below the threshold.",
                V(N - n, 1 - n * w),
                (1 - alpha) * (1 - received) ** (N - n - 1),
            ),
            Step(
                "Multiply the two volumes, divide by that of all units but the first (Eq. 20),"
                " and count the assemblies of n units that contain the first.",
                binomial(N - 1, n - 1) * V(n - 1, received) * V(N - n, 1 - n * w) / V(N - 1, 1),
                law,
            ),
            Step(
                "To see that the law sums to 1, recall that Abel's polynomials obey the binomial"
                " theorem.",
                Sum(binomial(m, k) * _abel(k, x) * _abel(m - k, y), (k, 0, m)),
                _abel(m, x + y),
                _ORDERS,
                "Abel's binomial theorem",
            ),
            Step(
                "The law is the term k = n − 1 of that sum over its total, at m = N − 1, x = w"
                " and y = 1 − α, so it sums to 1 for every N.",
                binomial(N - 1, n - 1) * _abel(n - 1, w) * _SILENT / _TOTAL,
                law,
            ),
        )

    def mean(self, law: Expr, mean: Expr) -> tuple[Step, ...]:
        return where(
            self.clauses,
            Step(
                "Write the size law with Abel's polynomials; the factor n completes a power.",
                n * law,
                binomial(N - 1, n - 1) * (n * w) ** (n - 1) * _SILENT / _TOTAL,
            ),
            Step(
                "A sum of such terms has a closed form.",
                Sum(binomial(m, k) * (x + k * w) ** k * _abel(m - k, y), (k, 0, m)),
                (x + y + m * w) ** m,
                _ORDERS,
                "Abel's identity",
            ),
            Step(
                "Take m = N − 1, k = n − 1, x = w and y = 1 − α to sum step 1 over the sizes.",
                (1 - alpha + N * w) ** (N - 1) / _TOTAL,
                mean,
            ),
            *self._participation(mean),
        )

    def _participation(self, mean: Expr) -> tuple[Step, ...]:
        """A second way to the mean, which does not use the size law."""
        return where(
            (
                Definition(_M_OWN, (1 - alpha + w) / ((1 - alpha) * (1 + self._missing))),
                Definition(_M_OTHER, w / ((1 - alpha) * (1 + self._missing))),
            ),
            Step(
                "For a second route, invert 1 − W: with these entries on and off the diagonal of"
                " M, the diagonal of (1 − W)M is 1.",
                (1 - w + self._missing) * _M_OWN - (N - 1) * w * _M_OTHER,
                S.One,
            ),
            Step(
                "Its other entries vanish.",
                (1 + self._missing - (N - 1) * w) * _M_OTHER - w * _M_OWN,
                S.Zero,
            ),
            Step(
                "By Eq. 13 each other unit takes part with the ratio of the two entries as its"
                " probability, and the same mean follows.",
                1 + (N - 1) * _M_OTHER / _M_OWN,
                mean,
            ),
        )

    def second_generation(self, mean: Expr) -> tuple[Step, ...]:
        return where(
            self.clauses,
            self.determinant(),
            Step(
                "A determinant is linear in each row, so the states in which one given unit lies"
                " within w of its threshold have w times the volume of the rest.",
                V(m, 1) - Det((1 + self._missing - w * KroneckerDelta(ROW, 1)) * _DIAGONAL - w, m),
                w * V(m - 1, 1),
                _ORDERS[1:],
                "Laplace's expansion",
            ),
            Step(
                "Each of the N − 1 other units fires next with that share of the volume (Eq. 24).",
                (N - 1) * w * V(N - 2, 1) / V(N - 1, 1),
                mean,
            ),
        )
