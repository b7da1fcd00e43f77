"""Draw the units that receive inputs, several from each random word.

Inputs outnumber spikes, and `Generator.integers` costs more than applying one.
"""

import numpy as np
from numpy.typing import NDArray

from numerics.ehe.dynamics.network import Inputs
from numerics.jit import kernel

_SPARE_BITS = 4  # at most one word in 2^4 is rejected


def uniform_inputs(rng: np.random.Generator, units: int, count: int) -> Inputs:
    """Independent draws, exactly uniform on 0 to `units` − 1, for fewer than 2^30 units."""
    bits = 64 - units.bit_length()
    digits = (bits - _SPARE_BITS) // units.bit_length()
    surplus = 2**bits % units**digits
    inputs = np.empty(count + digits, np.uint32)
    filled = 0
    while filled < count:
        words = rng.integers(2**64, size=-((filled - count) // digits), dtype=np.uint64)
        filled += _expand(words, units, bits, digits, surplus, inputs[filled:])
    return inputs[:count]


@kernel
def _expand(
    words: NDArray[np.uint64], base: int, bits: int, digits: int, surplus: int, out: Inputs
) -> int:
    """Read `bits` bits of each word as a fraction, and write its leading digits in `base`.

    This is Lemire's multiply-and-reject method for the range base^digits: dropping the words
    whose remainder is below `surplus` leaves every string of digits equally likely.
    """
    mask = np.uint64((1 << bits) - 1)
    filled = 0
    for word in words:
        fraction = word & mask
        for digit in range(digits):
            product = fraction * np.uint64(base)
            out[np.uint64(filled + digit)] = product >> np.uint64(bits)
            fraction = product & mask
        if fraction >= np.uint64(surplus):
            filled += digits
    return filled
