"""The three kinds of number in which a chain is solved, held in NumPy arrays of objects."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from flint import arb
from gmpy2 import divexact, lcm, mpq

from numerics.courses.moment import Factor
from numerics.errors import TooLarge
from numerics.linear_algebra import Array
from numerics.precision import to_ball
from numerics.rational_functions import RationalFunction

_SAMPLED = 16


def objects(values: Iterable[Any]) -> Array:
    return np.fromiter(values, object)


def along(values: Array, other: Array) -> Array:
    """One value for each row of `other`, ready to multiply it."""
    return values.reshape(-1, *[1] * (other.ndim - 1))


class Arithmetic:
    """Costs are in the units of `Budget`, and lengths in machine words or in terms."""

    zero: Any = mpq(0)
    one: Any = mpq(1)

    def number(self, value: Any) -> Any:
        return mpq(value)

    def zeros(self, *shape: int) -> Array:
        return np.full(shape, self.zero, dtype=object)

    def weight(self, factor: Factor, count: int) -> Any:
        if not factor.admits(count):
            return self.zero
        return self.number(factor.base) ** count * count**factor.power

    def weights(self, factor: Factor, counts: Array) -> Array:
        distinct, which = np.unique(counts, return_inverse=True)
        return objects(self.weight(factor, count) for count in distinct.tolist())[which]

    def cleared(self, values: Array) -> tuple[Array, Any]:
        """Numerators that are cheap to add and multiply, and their common denominator."""
        return values, None

    def length(self, value: Any) -> float:
        return 1

    def typical_length(self, values: Array) -> float:
        some = values.flat[:: 1 + values.size // _SAMPLED]
        return sum(map(self.length, some)) / max(len(some), 1)

    def product_cost(self, first: float, second: float) -> float:
        """Of multiplying two cleared numbers of these lengths, and adding the product."""
        raise NotImplementedError

    def reducing_cost(self, length: float) -> float:
        """Of one operation on numbers that are not cleared."""
        return self.product_cost(length, length)

    def dividing_cost(self, value: Any) -> float:
        """Of one operation among quotients that are as long as this one."""
        return self.reducing_cost(self.length(value))


class Rationals(Arithmetic):
    def cleared(self, values: Array) -> tuple[Array, Any]:
        below = [x.denominator for x in values.flat]
        common = lcm(1, *set(below))
        pairs = zip(values.flat, below, strict=True)
        whole = objects(x.numerator * divexact(common, each) for x, each in pairs)
        return whole.reshape(values.shape), mpq(common)

    def length(self, value: Any) -> float:
        return 1 + max(value.numerator.bit_length(), value.denominator.bit_length()) / 64

    def product_cost(self, first: float, second: float) -> float:
        return 0.2 + max(first, second) * min(first, second) ** 0.7 / 400

    def reducing_cost(self, length: float) -> float:
        return 0.5 + length**1.5 / 25


class Symbols(Arithmetic):
    def number(self, value: Any) -> Any:
        return value if isinstance(value, RationalFunction) else mpq(value)

    def length(self, value: Any) -> float:
        return value.terms if isinstance(value, RationalFunction) else 1

    def product_cost(self, first: float, second: float) -> float:
        return 8 + first * second / 50

    def dividing_cost(self, value: Any) -> float:
        if not isinstance(value, RationalFunction) or not value:
            return super().dividing_cost(value)
        sampled = map(value.top.coefficient, (len(value.top) // 2, len(value.top) - 1))
        words = 1 + max(x.height_bits() for x in sampled) / 64
        return super().dividing_cost(value) + value.terms * words**1.3


class Balls(Arithmetic):
    zero, one = arb(0), arb(1)

    def __init__(self, digits: int) -> None:
        self.digits = digits

    def number(self, value: Any) -> Any:
        if isinstance(value, RationalFunction):
            raise TooLarge("a value with symbols has no digits; give each parameter a value")
        return value if isinstance(value, arb) else to_ball(value)

    def product_cost(self, first: float, second: float) -> float:
        return 0.4 + (self.digits / 400) ** 1.5


def up_to(bound: arb) -> arb:
    """Any number from 0 to `bound`."""
    return arb(0).union(bound)
