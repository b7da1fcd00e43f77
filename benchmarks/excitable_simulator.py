"""The excitable simulator against cynetdiff, an optional peer, in firings a second.

Run as `python benchmarks/excitable_simulator.py`. Times are CPU time on one thread, the best of
five, without compiling. cynetdiff never fires a node twice, which hardly matters at this size.
Exits with 1 if the simulator is less than 4 times as fast.
"""

import array
import sys
import time
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from numerics.excitable.models import Excitable
from numerics.networks.generators import erdos_renyi

NODES, DEGREE, RADIUS, TARGET = 100_000, 10, "0.9", 4


def rate(name: str, job: Callable[[int], float], avalanches: int) -> float:
    job(1)
    times = []
    for _ in range(5):
        started = time.process_time()
        firings = job(avalanches)
        times.append(time.process_time() - started)
    speed = firings / min(times)
    print(f"{name:28}{speed / 1e6:7.2f} million firings/s, mean size {firings / avalanches:.3g}")
    return speed


def ours(model: Excitable) -> Callable[[int], float]:
    simulator, rng = model.simulator(), np.random.default_rng(0)
    return lambda count: sum(float(block.size.sum()) for block in simulator.chunk(rng, count))


def peer(model: Excitable) -> Callable[[int], float]:
    from cynetdiff.models import IndependentCascadeModel

    weights, rng = model.weights, np.random.default_rng(0)
    cascade = IndependentCascadeModel(
        array.array("I", weights.indptr[:-1].tolist()),
        array.array("I", weights.indices.tolist()),
        activation_probs=array.array("f", weights.data.tolist()),
        rng=rng,
    )

    def job(count: int) -> float:
        firings = 0
        for start in rng.integers(model.network.size, size=count).tolist():
            cascade.set_seeds([start])
            cascade.advance_until_completion()
            firings += cascade.get_num_activated_nodes()
        return firings

    return job


def random_model(nodes: int) -> Excitable:
    return Excitable(erdos_renyi(np.random.default_rng(1), nodes, DEGREE), RADIUS)


def main() -> int:
    model = random_model(NODES)
    fast = rate(f"simulator, {NODES:,} nodes", ours(model), 500_000)
    ratio = None
    if find_spec("cynetdiff"):
        ratio = fast / rate(f"cynetdiff, {NODES:,} nodes", peer(model), 100_000)
        print(f"ratio: {ratio:.1f} (target {TARGET})")
    else:
        print("cynetdiff is not installed, so there is no ratio")
    rate(f"simulator, {10 * NODES:,} nodes", ours(random_model(10 * NODES)), 500_000)
    return int(ratio is not None and ratio < TARGET)


if __name__ == "__main__":
    sys.exit(main())
