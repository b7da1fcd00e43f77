"""Products in a normal form, in which a sum of them is seen to vanish by polynomial arithmetic."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import prod
from typing import Any, NamedTuple, TypeVar

from sympy import QQ, Expr, Mul, S, gamma
from sympy.polys.rings import PolyElement, PolyRing

_Key = TypeVar("_Key")
_MOST_MONOMIALS_TO_FACTOR = 12


class Gamma(NamedTuple):
    """Γ(argument), where the argument's constant lies in (0, 1]."""

    argument: PolyElement

    def as_expr(self) -> Expr:
        return gamma(self.argument.as_expr())


class Power(NamedTuple):
    """A base to the power of a monomial."""

    base: Expr
    exponent: Expr

    def as_expr(self) -> Expr:
        return self.base**self.exponent


@dataclass(frozen=True)
class Term:
    """A rational number, times powers of monic polynomials, times a kernel that is not rational.

    Terms with the same kernel are similar: their ratio is a rational function.
    """

    number: Any = QQ.one
    factors: Mapping[PolyElement, int] = field(default_factory=dict)
    kernel: Mapping[Gamma | Power, Any] = field(default_factory=dict)

    def __mul__(self, other: "Term") -> "Term":
        kernel = _merged(self.kernel, other.kernel)
        return Term(self.number * other.number, _merged(self.factors, other.factors), kernel)

    def __truediv__(self, other: "Term") -> "Term":
        return self * other**-1

    def __pow__(self, times: int) -> "Term":
        return Term(
            self.number**times,
            {factor: count * times for factor, count in self.factors.items() if times},
            {atom: count * times for atom, count in self.kernel.items() if times},
        )

    @property
    def kind(self) -> frozenset[tuple[Gamma | Power, Any]]:
        """What similar terms share."""
        counts = (
            (atom, QQ(int(count) % 2) if _is_sign(atom) and count == int(count) else count)
            for atom, count in self.kernel.items()
        )
        return frozenset((atom, count) for atom, count in counts if count)

    def expanded(self, ring: PolyRing) -> PolyElement:
        """The polynomial that it is, if it has no kernel and no denominator."""
        return prod((f**count for f, count in self.factors.items()), start=ring(self.number))

    def as_expr(self) -> Expr:
        number, factors = QQ.to_sympy(self.number), []
        for factor, count in self.factors.items():
            scale, whole = factor.clear_denoms()
            number /= S(int(scale)) ** count
            factors.append(whole.as_expr() ** count)
        kernel = (atom.as_expr() ** QQ.to_sympy(QQ(count)) for atom, count in self.kind)
        return Mul(number, *factors, *kernel)


ZERO, ONE = Term(QQ.zero), Term()


def _is_sign(atom: Gamma | Power) -> bool:
    return isinstance(atom, Power) and atom.base == -1 and bool(atom.exponent.is_integer)


def _merged(first: Mapping[_Key, Any], second: Mapping[_Key, Any]) -> dict[_Key, Any]:
    merged = dict(first)
    for key, count in second.items():
        merged[key] = merged.get(key, 0) + count
    return {key: count for key, count in merged.items() if count}


@lru_cache(maxsize=4096)
def factored(polynomial: PolyElement, fully: bool = False) -> Term:
    """A long polynomial is left whole, unless it must be factored `fully`."""
    if polynomial.is_ground:
        return Term(polynomial.LC)
    if polynomial.is_linear or (len(polynomial) > _MOST_MONOMIALS_TO_FACTOR and not fully):
        return Term(polynomial.LC, {polynomial.monic(): 1})
    used = [s for s, d in zip(polynomial.ring.symbols, polynomial.degrees(), strict=True) if d]
    _, factors = polynomial.set_ring(PolyRing(used, QQ)).factor_list()
    return Term(polynomial.LC, {f.set_ring(polynomial.ring).monic(): n for f, n in factors})


def common_part(terms: Sequence[Term]) -> Term:
    """The term that leaves a polynomial of each of these similar ones."""
    factors = dict.fromkeys(factor for term in terms for factor in term.factors)
    least = {f: min(term.factors.get(f, 0) for term in terms) for f in factors}
    return Term(QQ.one, {f: count for f, count in least.items() if count}, terms[0].kernel)


def cancel_out(terms: Iterable[Term], ring: PolyRing) -> bool:
    """Whether the similar terms among them add up to 0, kind by kind."""
    kinds = defaultdict(list)
    for term in terms:
        if term.number:
            kinds[term.kind].append(term)
    for similar in kinds.values():
        common = common_part(similar)
        if sum((term / common).expanded(ring) for term in similar):
            return False
    return True
