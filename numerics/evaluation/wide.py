"""Arrays of float64 that neither overflow nor underflow, and that know their rounding error."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

EPSILON = float(np.finfo(float).eps)
_LN2 = float(np.log(2))
_ZERO_EXPONENT = -1e18

Floats = NDArray[np.float64]


class Logs(NamedTuple):
    """Values as sign·exp(log), each with a bound on its relative error. Zero has log −inf."""

    sign: Floats
    log: Floats
    error: Floats

    @property
    def values(self) -> Floats:
        with np.errstate(over="ignore"):
            return self.sign * np.exp(self.log)


class Wide(NamedTuple):
    """(mantissa ± error)·2^exponent. NaN marks a point that needs more digits."""

    mantissa: Any
    exponent: Any
    error: Any

    @classmethod
    def of(cls, mantissa: ArrayLike, exponent: ArrayLike = 0.0, error: ArrayLike = 0.0) -> "Wide":
        _, shift = np.frexp(np.abs(mantissa) + error)
        zero = np.equal(mantissa, 0) & np.equal(error, 0)
        exponent = np.where(zero, _ZERO_EXPONENT, np.add(exponent, shift, dtype=float))
        return cls(np.ldexp(mantissa, -shift), exponent, np.ldexp(error, -shift))

    @classmethod
    def from_log(cls, sign: ArrayLike, log: Any, error: Any) -> "Wide":
        """`error` bounds the absolute error of `log`."""
        zero = log == -np.inf
        exponent = np.where(zero, 0.0, np.floor(log / _LN2))
        size = np.exp(log - exponent * _LN2)
        relative = np.where(zero, 0.0, np.expm1(error + EPSILON * (np.abs(log) + 1)))
        return cls.of(sign * size, exponent, size * relative)

    def scaled(self, exponent: Any) -> tuple[Any, Any]:
        """The value and its error in units of 2^exponent."""
        shift = np.clip(np.nan_to_num(self.exponent - exponent), -2000, 2000).astype(np.int32)
        return np.ldexp(self.mantissa, shift), np.ldexp(self.error, shift)

    def logs(self) -> Logs:
        size = np.abs(self.mantissa)
        log = np.log(size) + self.exponent * _LN2
        rounding = np.where(size == 0, 0.0, EPSILON * (np.abs(log) + 1))
        relative = np.where(self.error == 0, 0.0, self.error / size)
        return Logs(np.sign(self.mantissa), log, relative + rounding)


def add(terms: Sequence[Wide], whole: bool) -> Wide:
    """Whole numbers below 2^53 add and multiply without rounding, and `whole` says so."""
    top = terms[0].exponent
    for term in terms[1:]:
        top = np.maximum(top, term.exponent)
    total: Any = 0.0
    error: Any = 0.0
    rounding = np.where(whole & (top < 50), 0.0, EPSILON / 2)
    for place, (value, own) in enumerate(term.scaled(top) for term in terms):
        total = total + value
        error = error + own + (rounding * np.abs(total) if place else 0.0)
    return Wide.of(total, top, error)


def multiply(factors: Sequence[Wide], whole: bool) -> Wide:
    value, exponent, error = factors[0]
    for factor in factors[1:]:
        error = np.abs(value) * factor.error + (np.abs(factor.mantissa) + factor.error) * error
        value, exponent = value * factor.mantissa, exponent + factor.exponent
        error = error + np.where(whole & (exponent < 53), 0.0, EPSILON / 2) * np.abs(value)
    return Wide.of(value, exponent, error)


def power(base: Wide, exponent: Wide) -> Wide:
    times, times_error = exponent.scaled(0)
    sign, log, relative = base.logs()
    whole = (times_error == 0) & (times == np.round(times))
    sign = np.where(sign >= 0, 1.0, np.where(whole, 1 - 2 * (times % 2), np.nan))
    error = -np.abs(times) * np.log1p(-relative) + np.abs(log) * times_error
    unit = whole & (times == 0) & ~np.isnan(log)
    result = np.where(unit, 0.0, times * log)
    # A base that may or may not be zero decides nothing.
    result = np.where((relative < 1) | unit, result, np.nan)
    return Wide.from_log(sign, result, np.where(unit, 0.0, error))


def total(terms: Wide, starts: NDArray[np.intp], counts: NDArray[np.intp]) -> Wide:
    """Sum consecutive runs of `terms`. No run is empty."""
    top = np.maximum.reduceat(terms.exponent, starts)
    values, errors = terms.scaled(np.repeat(top, counts))
    errors = errors + EPSILON * np.abs(values) * (4 + np.log2(counts.max()))  # pairwise summation
    return Wide.of(np.add.reduceat(values, starts), top, np.add.reduceat(errors, starts))


def product(factors: Wide, starts: NDArray[np.intp], counts: NDArray[np.intp]) -> Wide:
    """Multiply consecutive runs of `factors`. No run is empty."""
    sign, log, relative = factors.logs()
    log = np.where(relative < 1, log, np.nan)
    errors = relative + EPSILON * np.abs(log) * (4 + np.log2(counts.max()))
    return Wide.from_log(
        np.multiply.reduceat(sign, starts),
        np.add.reduceat(log, starts),
        np.add.reduceat(errors, starts),
    )
