"""The levels simulator against a numba loop that draws all N levels, and the exact size law.

Run as `python benchmarks/levels_simulator.py`. Times are CPU time on one thread, the best of
three, without compiling. Exits with 1 if the simulator is less than 100 times as fast.
"""

import sys
import time
from collections.abc import Callable

import numba
import numpy as np

from numerics.levels.models import Levels
from numerics.predictions import law

UNITS, PHI, TARGET = 100_000, 0.2, 100


@numba.njit
def every_level(rng: np.random.Generator, units: int, phi: float, avalanches: int) -> float:
    """The mean size. It counts the units on each level, so a cascade costs only its size."""
    distances, on_level = np.empty(units, np.int32), np.empty(units + 1, np.int32)
    total = 0
    for _ in range(avalanches):
        on_level[:] = 0
        for unit in range(units):
            distances[unit] = int(rng.random() * (units + 1))
            on_level[distances[unit]] += 1
        fired, reached = on_level[0], 0
        while reached < fired:
            reached += 1
            fired += on_level[reached]
        inputs, unit = min(rng.binomial(fired, phi), units - fired), 0
        while inputs:  # the units are alike, so the first ones that rest are a random choice
            if distances[unit] > reached:
                on_level[distances[unit]] -= 1
                fired, inputs = fired + 1, inputs - 1
            unit += 1
        while reached < fired:
            reached += 1
            fired += on_level[reached]
        total += fired
    return total / avalanches


def timed(job: Callable[[], float], repeats: int = 3) -> tuple[float, float]:
    times = []
    for _ in range(repeats):
        started = time.process_time()
        result = job()
        times.append(time.process_time() - started)
    return min(times), result


def report(name: str, job: Callable[[int], float], avalanches: int) -> float:
    job(1)
    seconds, mean = timed(lambda: job(avalanches))
    print(f"{name:28}{1e6 * seconds / avalanches:9.2f} µs an avalanche, mean size {mean:.4g}")
    return seconds / avalanches


def fast(model: Levels, avalanches: int) -> float:
    blocks = model.simulator().chunk(np.random.default_rng(0), avalanches)
    return sum(float(block.size.sum()) for block in blocks) / avalanches


def main() -> int:
    rng = np.random.default_rng(0)
    slow = report("every level, N=1e+05", lambda n: every_level(rng, UNITS, PHI, n), 2000)
    costs = {
        N: report(f"simulator, N={N:.0e}", lambda n, N=N: fast(Levels(N, phi=PHI), n), 10**5)
        for N in (10**3, UNITS, 10**7, 10**9)
    }
    ratio = slow / costs[UNITS]
    print(f"ratio at N={UNITS:,}, phi={PHI}: {ratio:.0f} (target {TARGET})")
    for rule in ("binomial", "ceil"):
        sizes = law(Levels(UNITS, phi=PHI, input=rule))
        sizes.pmf([5])
        seconds, _ = timed(lambda sizes=sizes: sizes.pmf(range(10_001)).sum(), repeats=1)
        print(f"exact law, sizes 0 to 10,000, {rule}: {seconds:.1f} s")
    return int(ratio < TARGET)


if __name__ == "__main__":
    sys.exit(main())
