"""The general EHE theory at its limits. Usage: python benchmarks/ehe_subsets.py [PART...]

The parts are `ratio`, `dense`, `sparse` and `mean`; by default all run.
"""

import resource
import sys
import time
from collections.abc import Callable
from itertools import combinations
from math import comb
from typing import Any

import numpy as np

from numerics.ehe.theory.general_float import float_theory
from numerics.ehe.theory.subset_kernel import assembly_sum
from numerics.predictions import law, value
from verify.cases.ehe_general import random_model

_SAMPLED = 2000  # subsets of each size, from which NumPy's time is extrapolated


def timed(job: Callable[[], Any]) -> tuple[Any, float]:
    started = time.process_time()
    return job(), time.process_time() - started


def numpy_weight(W: Any, p: Any, members: tuple[int, ...]) -> float:
    inside = list(members)
    rest = [unit for unit in range(len(W)) if unit not in members]
    received = W[:, inside].sum(axis=1)
    laplacian = np.diag(received[inside]) - W[np.ix_(inside, inside)]
    laplacian[:, 0] += p[inside]
    silence = np.diag(1 - received[rest]) - W[np.ix_(rest, rest)]
    return float(np.linalg.det(laplacian) * np.linalg.det(silence))


def ratio(units: int = 20) -> None:
    W = float_theory(random_model(units, units, "0.9")).resolvent.shares.toarray()
    p, margins, sizes = np.ones(units), 1 - W.sum(axis=1), range(1, units + 1)
    plain = sum(numpy_weight(W, p, members) for members in combinations(range(units), 3))
    assert np.isclose(assembly_sum(W, margins, p, 3), plain, rtol=1e-10, atol=0)
    _, ours = timed(lambda: [assembly_sum(W, margins, p, n, jobs=1) for n in sizes])
    theirs = 0.0
    for n in sizes:
        sample = [s for s, _ in zip(combinations(range(units), n), range(_SAMPLED), strict=False)]
        _, seconds = timed(lambda sample=sample: [numpy_weight(W, p, s) for s in sample])  # type: ignore[misc]
        theirs += seconds * comb(units, n) / len(sample)
    print(
        f"{units} dense nodes, one core: {ours:.2f} s, NumPy {theirs:.1f} s, {theirs / ours:.0f}x"
    )


def dense(units: int = 24) -> None:
    started = time.perf_counter()
    pmf, seconds = timed(law(random_model(units, units, "0.9")).pmf)
    wall = time.perf_counter() - started
    print(f"{units} dense nodes: {seconds:.1f} CPU s, {wall:.1f} s; 1 − sum = {1 - pmf.sum():.0e}")


def sparse(units: int = 500, degree: int = 4) -> None:
    assemblies = float_theory(random_model(units, degree, "0.9")).assemblies
    logs, seconds = timed(lambda: assemblies.log_sizes(range(1, assemblies.reach(units) + 1)))
    print(f"{units} nodes of degree {degree}: sizes up to {len(logs)} in {seconds:.1f} CPU s")


def mean(units: int = 10_000, degree: int = 10) -> None:
    model = random_model(units, degree, "0.9")
    _, rates = timed(lambda: float_theory(model).rates())
    _, size = timed(lambda: float(value(model, "mean-size")))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{units} nodes: rates {rates:.1f} CPU s, mean size {size:.1f}; peak {peak:.0f} MB")


if __name__ == "__main__":
    parts: dict[str, Callable[[], None]] = {f.__name__: f for f in (mean, ratio, dense, sparse)}
    for name in sys.argv[1:] or parts:
        parts[name]()
