"""Exact arithmetic with one square root, which laws such as the ring's hold and then lose."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from gmpy2 import is_square, isqrt, mpq


class NotRational(Exception):
    """The value needs more than rational arithmetic and a single square root."""


@dataclass(frozen=True)
class Surd:
    """p + q√d, where q is not zero and d is not a square."""

    p: mpq
    q: mpq
    d: mpq

    def _parts(self, other: Any) -> tuple[mpq, mpq]:
        if not isinstance(other, Surd):
            return other, mpq(0)
        if other.d != self.d:
            raise NotRational
        return other.p, other.q

    def _with(self, p: mpq, q: mpq) -> Surd | mpq:
        return Surd(p, q, self.d) if q else p

    def __add__(self, other: Any) -> Surd | mpq:
        p, q = self._parts(other)
        return self._with(self.p + p, self.q + q)

    def __mul__(self, other: Any) -> Surd | mpq:
        p, q = self._parts(other)
        return self._with(self.p * p + self.q * q * self.d, self.p * q + self.q * p)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int) -> Surd | mpq:
        if exponent < 0:
            norm = self.p**2 - self.q**2 * self.d
            return Surd(self.p / norm, -self.q / norm, self.d) ** -exponent
        result: Any = mpq(1)
        for bit in bin(exponent)[2:]:
            result = result * result
            if bit == "1":
                result = self * result
        return result


def square_root(value: Surd | mpq) -> Surd | mpq:
    if isinstance(value, Surd) or value < 0:
        raise NotRational
    if is_square(value.numerator) and is_square(value.denominator):
        return mpq(isqrt(value.numerator), isqrt(value.denominator))
    return Surd(mpq(0), mpq(1), value)


def bits(value: Surd | mpq) -> int:
    """About how many bits each factor adds to a power of `value`."""
    if isinstance(value, Surd):
        return bits(value.p) + bits(value.q) + bits(value.d) + 1
    return max(value.numerator.bit_length() - 1, 0) + value.denominator.bit_length() - 1
