"""Draw the units that receive inputs, several from each random word.

Inputs outnumber spikes, and `Generator.integers` costs more than applying one.
"""

import math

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
    per_word = digits * (1 - surplus / 2**bits)
    wanted = int(count / per_word + math.sqrt(count)) + 1  # nearly always enough
    while True:
        words = _words(rng, wanted)
        inputs = np.empty(wanted * digits, np.uint32)
        if _expand(words, units, bits, digits, surplus, inputs) >= count:
            return inputs[:count]


def _words(rng: np.random.Generator, count: int) -> NDArray[np.uint64]:
    if isinstance(rng.bit_generator, np.random.PCG64):  # others may give only 32 bits
        return rng.bit_generator.random_raw(count)
    return rng.integers(2**64, size=count, dtype=np.uint64)


@kernel
def _expand(
    words: NDArray[np.uint64], base: int, bits: int, digits: int, surplus: int, out: Inputs
) -> int:
    """Read `bits` bits of each word as a fraction, and write its leading digits in `base`.

    This is Lemire's multiply-and-reject method for the range base^digits: dropping the words
    whose remainder is below `surplus` leaves every string of digits equally likely.
    The first digits of all words come first, so that the compiler vectorises. Spoils `words`.
    """
    mask, strings = np.uint64((1 << bits) - 1), np.uint64(1)
    for _ in range(digits):
        strings *= np.uint64(base)
    kept = 0
    for word in words:
        words[np.uint64(kept)] = word
        kept += (word * strings) & mask >= np.uint64(surplus)
    for digit in range(digits):
        for k in range(kept):
            product = (words[np.uint64(k)] & mask) * np.uint64(base)
            out[np.uint64(digit * kept + k)] = product >> np.uint64(bits)
            words[np.uint64(k)] = product
    return digits * kept
