"""The EHE kernels beside a compiled loop that scans every unit in each generation.

Run `python benchmarks/ehe_simulators.py`. Times are CPU times on one core: the best of a few
alternating rounds, with the drawing of inputs included and compiling left out.
"""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numba
import numpy as np

from numerics.ehe.dynamics.network import Floats, Inputs, Integers
from numerics.ehe.dynamics.sparse import Sparse
from numerics.ehe.models import EHEHomogeneous, EHEModel, EHETorus

ROUNDS = 5


class Tally(NamedTuple):
    avalanches: int
    spikes: int


Job = Callable[[], Tally]


@numba.njit
def _scan(
    u: Floats, inputs: Inputs, u0: float, weight: float, neighbours: Integers
) -> tuple[int, int]:
    """Without neighbours listed, every unit is a neighbour, and a generation is added at once."""
    firing = np.empty(len(u), np.int64)
    avalanches = spikes = 0
    for driven in inputs:
        u[driven] += u0
        if u[driven] < 1:
            continue
        avalanches += 1
        while True:
            count = 0
            for unit in range(len(u)):
                if u[unit] >= 1:
                    u[unit] -= 1
                    firing[count] = unit
                    count += 1
            if count == 0:
                break
            spikes += count
            if neighbours.size == 0:
                for unit in range(len(u)):
                    u[unit] += count * weight
            else:
                for position in range(count):
                    for target in neighbours[firing[position]]:
                        u[target] += weight
    return avalanches, spikes


def scanning(model: EHEModel, inputs: int) -> Job:
    network, rng = model.simulator().network, np.random.default_rng(0)
    neighbours = np.empty((0, 0), np.int64)
    if isinstance(network, Sparse):
        neighbours = network.targets.reshape(model.units, -1).astype(np.int64)
    weight = float(model.weight(0, 1))
    u = rng.random(model.units)

    def job() -> Tally:
        driven = network.draw_inputs(rng, inputs)
        return Tally(*_scan(u, driven, model.input_size, weight, neighbours))

    job()  # compiles, and runs the network in
    return job


def fast(model: EHEModel, avalanches: int) -> Job:
    simulator, rng = model.simulator(), np.random.default_rng(0)
    simulator.prepare()

    def job() -> Tally:
        tallies = [(len(b.size), int(b.size.sum())) for b in simulator.chunk(rng, avalanches)]
        return Tally(*map(sum, zip(*tallies, strict=True)))

    return job


def race(*jobs: Job) -> list[tuple[float, Tally]]:
    """For each job, the seconds and the tally of the round that was quickest per spike."""
    rounds = [[_timed(job) for job in jobs] for _ in range(ROUNDS)]
    by_job = zip(*rounds, strict=True)
    return [min(results, key=lambda result: result[0] / result[1].spikes) for results in by_job]


def _timed(job: Job) -> tuple[float, Tally]:
    began = time.process_time()
    tally = job()
    return time.process_time() - began, tally


def against_scanning(model: EHEModel) -> None:
    results = race(scanning(model, 1_000_000), fast(model, 300_000))
    slow, quick = (tally.avalanches / seconds for seconds, tally in results)
    sizes = " and ".join(f"{tally.spikes / tally.avalanches:.1f}" for _, tally in results)
    print(f"{model}\n  scanning {slow:,.0f}/s, kernel {quick:,.0f}/s (mean sizes {sizes})")
    print(f"  {quick / slow:.1f}× faster; the target is 30×")


def scaling(*sizes: int) -> None:
    models = [EHEHomogeneous(N, round(1 - 1 / math.sqrt(N), 5)) for N in sizes]
    results = race(*(fast(model, int(3e7 / math.sqrt(model.N))) for model in models))
    costs = []
    for model, (seconds, tally) in zip(models, results, strict=True):
        # What the inputs bring, the spikes lose.
        inputs = tally.spikes * float(1 - model.alpha) / model.input_size
        costs.append(seconds / (inputs + tally.spikes))
        ratio = f"{costs[-1] / costs[0]:.2f}× that of N={sizes[0]}"
        print(f"{model}\n  {costs[-1] * 1e9:.1f} ns per input or spike, {ratio}")
    print("  the target is at most 3× at N=100000")


def main() -> None:
    against_scanning(EHEHomogeneous(10_000, "0.99", u0="0.00707"))
    against_scanning(EHETorus(50, 1, "0.987"))
    scaling(10**3, 10**5, 10**6)


if __name__ == "__main__":
    main()
