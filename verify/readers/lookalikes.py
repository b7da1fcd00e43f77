"""Columns of numbers that pass for a sample and are something else: times, a total, two samples."""

import numpy as np

SIZES_NEEDED = (
    "Avalanche sizes are needed: put the spikes into time bins, and count those in each run of "
    "bins that are not empty."
)
COUNTS_ALONE = (
    "Put the values that were counted in a column beside them, under the header size,count. "
    "Give --no-histogram if each row is one observation."
)


def are_times(numbers: np.ndarray) -> bool:
    """Whether numbers rise by uneven steps and fill their range evenly, as sorted sizes do not."""
    if len(numbers) < 20:
        return False
    steps = np.diff(numbers[:10_000].astype(float))
    if np.mean(steps >= 0) < 0.9 or np.mean(steps > 0) < 0.5 or not np.isfinite(numbers).all():
        return False
    low, *quartiles, high = np.quantile(numbers, [0, 0.25, 0.5, 0.75, 1])
    even = np.abs((np.array(quartiles) - low) / (high - low) - [0.25, 0.5, 0.75]).max() < 0.25
    return bool(even and np.ptp(steps) > 1e-6 * np.abs(steps).max())


def fall_like_counts(numbers: np.ndarray) -> bool:
    """Whether the first four numbers fall, and none that follows is larger than the fourth."""
    first = numbers[:4].astype(float)
    return len(first) == 4 and bool((np.diff(first) < 0).all() and numbers[3:].max() <= first[3])


def are_bare_counts(numbers: np.ndarray) -> bool:
    """Whether numbers look as counts do: a fall, then a tail with gaps or a long ragged one."""
    if len(numbers) < 8 or not fall_like_counts(numbers[int(numbers[0] < numbers[1]) :]):
        return False
    ragged = len(numbers) >= 20 and numbers[-1] == 1 and (numbers[5:] > numbers[4:-1]).any()
    return bool(ragged or (numbers[-1] > 0 and (numbers[4:] == 0).any()))


def are_distinct_sizes(numbers: np.ndarray) -> bool:
    """Whether each size comes once, as after grouping: no gap at first, and many in the tail."""
    if not 20 <= len(numbers) <= 10**6:
        return False
    steps = np.diff(np.sort(numbers))
    return bool((steps[:7] == 1).all() and (steps >= 1).all() and np.count_nonzero(steps > 1) >= 3)


def ends_in_mean(numbers: np.ndarray) -> bool:
    """Whether the last number is the mean of the others, and hardly by chance."""
    if len(numbers) < 8 or not np.isfinite(numbers).all() or numbers[-1] % 1 == 0:
        return False
    rest = numbers[:-1]
    # A lone fraction below whole numbers may have been rounded.
    rounding = 1e-12 * numbers[-1] if (rest % 1).any() else 0.05
    return bool(abs(rest.mean() - numbers[-1]) <= rounding and (np.diff(rest) < 0).any())


def ends_in_total(numbers: np.ndarray, stands_out: bool) -> bool:
    """Whether the last number is the sum of the others, and hardly by chance.

    Few or sorted numbers may well add up so, and count only if the last row `stands_out`.
    """
    if len(numbers) < 3 or not 0 < numbers[-1] < np.inf:
        return False
    rest = numbers[:-1]
    if not abs(rest.sum() - numbers[-1]) <= 1e-12 * numbers[-1]:
        return False
    return stands_out or (len(numbers) >= 8 and bool((np.diff(rest) < 0).any()))


def are_two_samples(above: np.ndarray, below: np.ndarray, only_gap: bool) -> bool:
    """Whether the numbers on the two sides of a blank line are hardly parts of one sample.

    That is so if they pair up around the `only_gap`, or if their Kolmogorov–Smirnov distance has a
    chance below 1e-5 and exceeds 0.05, which long runs of a correlated model seldom reach.
    """
    both = np.append(above, below)
    if min(len(above), len(below)) < 4 or _keep_one_sign(np.diff(both)):  # Few, or sorted.
        return False
    # No duration exceeds its size.
    if only_gap and len(above) == len(below) and _keep_one_sign(above - below):
        return True
    first, second = (np.searchsorted(np.sort(x), both, "right") / len(x) for x in (above, below))
    by_chance = 2.5 * np.sqrt(1 / len(above) + 1 / len(below))
    return bool(np.abs(first - second).max() > max(by_chance, 0.05))


def _keep_one_sign(numbers: np.ndarray) -> bool:
    return not numbers.min() < 0 < numbers.max()
