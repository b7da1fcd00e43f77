"""The sizes or durations at which a law is compared, from the cheapest to the furthest."""

from collections.abc import Iterator

from numerics.evaluation.prediction import NUMBER
from verify.formulas.setting import Setting

_WHOLE_LAW = 128
_FIRST_OF_ENDLESS, _FIRST_OF_LONG = 32, 8
# Of both parities and of no round value, so that no rule in a formula skips them all.
_FAR = (
    *(3**k // 2 + k for k in range(3, 14)),
    *(10**k + k for k in (7, 8, 9, 11, 13, 15, 18)),
)


def stages(setting: Setting, landmarks: set[int]) -> Iterator[list[int]]:
    """The first values in batches that double, and then one by one in logarithmic steps."""
    if (support := setting.known.support) is None:
        labels = setting.known.labels
        yield list(NUMBER if labels is None else range(len(labels)))
        return
    first, last = support
    if last is None:
        count, ends = _FIRST_OF_ENDLESS, set()
    else:
        count = last - first + 1 if last - first < _WHOLE_LAW else _FIRST_OF_LONG
        ends = {(first + last) // 2, last - 1, last}
    near = setting.allowed(range(first, first + count))
    for power in range(len(near).bit_length() + 1):
        if batch := near[2**power // 2 : 2**power]:
            yield batch
    far = sorted({*(first + step for step in _FAR), *ends, *landmarks})
    yield from ([point] for point in far if point >= first + count and setting.holds(point))
