"""Numbers as text, with no digit lost and none made up."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq
from mpmath import nstr

from numerics.evaluation.wide import Logs

_LN10 = math.log(10)


def exact_text(value: Any) -> str:
    # Python refuses to print integers of more than 4300 digits; GMP does it quickly.
    return str(mpq(value)) if isinstance(value, Fraction) else str(value)


def precise_text(value: Any, digits: int) -> str:
    return nstr(value, digits, strip_zeros=False, min_fixed=-5).rstrip(".") if value else "0"


def log_texts(logs: Logs) -> list[str]:
    """Each value in scientific notation, to the digits that its error bound leaves."""
    with np.errstate(divide="ignore", invalid="ignore"):
        places = np.clip(-np.log10(2 * logs.error) - 1, 0, 14).astype(int)
        exponents = np.where(logs.sign == 0, 0.0, np.floor(logs.log / _LN10))
        mantissas = logs.sign * np.exp(logs.log - exponents * _LN10)
    carried = np.abs(mantissas) >= 10 - 0.5 * 10.0**-places
    mantissas[carried] /= 10
    rows = zip(mantissas.tolist(), places.tolist(), (exponents + carried).tolist(), strict=True)
    return [f"{value:.{kept}f}e{int(power)}" if value else "0" for value, kept, power in rows]
