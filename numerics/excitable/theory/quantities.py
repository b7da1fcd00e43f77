"""How each quantity of the excitable model is found."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from numerics.errors import Infinite, TooLarge, Undefined
from numerics.evaluation.prediction import Prediction
from numerics.evaluation.quantity import Quantity, standard
from numerics.excitable.models import ROUNDING, Excitable
from numerics.excitable.theory.predictions import TreeLaw, in_floats, true_dynamics
from numerics.excitable.theory.process import Process
from numerics.excitable.theory.singularity import true_cutoff
from numerics.networks.generators import assortativity

_ERROR = 1e-12


def _error(process: Process) -> float:
    """An estimate: the solvers' tolerance, which counts for more close to lambda = 1."""
    return _ERROR if process.critical else _ERROR * max(1, 0.1 / abs(1 - process.decay_rate))


def _from(where: str, find: Callable[[Process], float]) -> Callable[[Excitable], Prediction]:
    def build(model: Excitable) -> Prediction:
        process = Process.of(model)
        try:
            value = find(process)
        except Infinite:
            if model.lambda_ is not None and 0 < abs(model.lambda_ - 1) <= ROUNDING:
                raise TooLarge("this lambda is too close to 1 for float64") from None
            raise
        return in_floats(value, _error(process), f"the branching approximation, {where}")

    return build


def _of_process(name: str, meaning: str, where: str, find: Callable[[Process], float]) -> Quantity:
    return Quantity(name, meaning, _from(where, find))


def _mean_size(process: Process) -> float:
    if not (ends := process.b[process.starts]).any():
        raise Undefined("no avalanche of the branching process ends")
    return float(ends @ process.mean_sizes()[process.starts] / ends.sum())


def _ending_by_node(model: Excitable) -> Prediction:
    process = Process.of(model.replace(start=None))
    method = "the branching approximation, Eq. 9"
    return in_floats(process.b, _error(process), method, model.network.labels)


def _eigenvector(model: Excitable) -> Prediction:
    process = Process.of(model.replace(start=None))
    w, error = process.w, _error(process)
    w[w < error * w.max() / 100] = 0  # rounding, at the nodes that do not lead to the main part
    errors = error * np.maximum(1, w.max() / 1000 / np.where(w > 0, w, 1))
    return in_floats(w, errors, "the branching approximation, Eqs. 6 and 13", model.network.labels)


_MOST_NODES = {"size": 14, "duration": 14, "mean-size": 12, "mean-duration": 12}


def _of_tree(name: str, meaning: str, build: Callable[[Excitable], Prediction]) -> Quantity:
    return replace(standard(name, build), name=f"tree-{name}", meaning=meaning, approximate=True)


QUANTITIES = {
    Excitable: (
        *(
            standard(name, partial(true_dynamics, name), f", up to {most} nodes")
            for name, most in _MOST_NODES.items()
        ),
        Quantity(
            "never-ends",
            "share of avalanches that never end, which takes weights of 1",
            partial(true_dynamics, "never-ends"),
            states="P(S=inf)",
        ),
        _of_tree(
            "size",
            "size law in the branching approximation, as are the quantities below",
            partial(TreeLaw, variable="size"),
        ),
        _of_tree("duration", "duration law", partial(TreeLaw, variable="duration")),
        _of_tree("mean-size", "mean size of the avalanches that end", _from("Eq. 33", _mean_size)),
        _of_process(
            "tree-ends", "probability of ending", "Eq. 9", lambda p: p.b[p.starts].mean().item()
        ),
        Quantity("tree-ends-by-node", "probability of ending, from each node", _ending_by_node),
        _of_process(
            "decay-rate", "lambda_D: durations fall as its power", "Eq. 11", lambda p: p.decay_rate
        ),
        Quantity("eigenvector", "each node's share of long avalanches, with mean 1", _eigenvector),
        _of_process(
            "critical-amplitude",
            "limit of t·P(duration > t) at lambda=1",
            "Eqs. 20 to 24, corrected",
            lambda p: p.critical_amplitudes()[p.starts].mean().item(),
        ),
        _of_process("cutoff", "x*: sizes fall as exp(−n/x*)", "its singularity", true_cutoff),
        _of_process(
            "cutoff-estimate",
            "x* to leading order in 1 − lambda_D",
            "Eq. 42 with Eq. 37 corrected",
            Process.cutoff_estimate,
        ),
        _of_process(
            "cutoff-printed",
            "the same with Eq. 37 as printed, which does not hold",
            "Eq. 42 with Eq. 37 as printed",
            partial(Process.cutoff_estimate, printed=True),
        ),
        Quantity(
            "assortativity",
            "of the network: above 1 where strong receivers feed strong senders",
            lambda model: in_floats(assortativity(model.weights), _ERROR, "Eq. 43, corrected"),
        ),
    )
}
