"""One trial for each kind of statistical test: from a seed to the p-values of a true hypothesis."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial

import numpy as np
from scipy import special

from numerics.branching.models import Branching
from numerics.catalogue import quantity_named
from numerics.ehe.general import EHE
from numerics.ehe.models import EHEHomogeneous, EHERing
from numerics.evaluation.prediction import Prediction
from numerics.levels.models import Levels
from numerics.model import Model
from numerics.networks.network import Network
from numerics.simulation.chunks import Stream
from numerics.simulation.driver import draw
from numerics.simulation.simulator import Block, Simulator
from numerics.simulation.tally import Batch, Tally
from verify.checks.statistical.two_samples import LawBeside, MeanBeside
from verify.claims.branching.slopes import counts, exact_pmf, window_fit
from verify.claims.ehe.general.sampled import Run, simulated_nodes, simulated_variances
from verify.claims.mcculloch_pitts.replication import Estimate
from verify.core.claim import Context
from verify.fitting import bootstrap
from verify.fitting.alternatives import Setting
from verify.fitting.comparison import _alternatives, _compare
from verify.fitting.power_law import PowerLaw
from verify.readers.record import Samples
from verify.samples.batching import tally_of
from verify.statistics.law import Table, compare_law, has_errors
from verify.statistics.mean import MeanEstimate

NOMINAL = (0.05, 0.01, 0.001)
PValues = dict[str, float]
"""By test. A test that gives no verdict is left out."""

EASY, HARD = (EHEHomogeneous(100, "0.9", u0=u0) for u0 in ("0.031", "0.0028"))
_CRITICAL = Branching(N="inf", phi="0.1")
_EDGES = [(0, 1, 6), (1, 2, 5), (2, 0, 4), (2, 3, 7), (3, 4, 3), (4, 1, 2), (4, 5, 8), (5, 0, 3)]
_NETWORK = EHE(Network.from_edges([(a, b, Fraction(tenths, 10)) for a, b, tenths in _EDGES]))


@cache
def simulator_of(model: Model, cap: int | None = None) -> Simulator:
    return model.simulator(cap)


def one_run(model: Model, avalanches: int, seed: int, cap: int | None = None) -> Block:
    """Avalanches in order, as a user's simulator gives them."""
    blocks = simulator_of(model, cap).chunk(Stream(seed, str(model)).generator(), avalanches)
    return Block._make(map(np.concatenate, zip(*blocks, strict=True)))


@cache
def _predicted(model: Model, quantity: str) -> Prediction:
    return quantity_named(type(model), quantity).predict(model)


def _law(model: Model, variable: str, tally: Tally) -> float:
    return compare_law(tally, Table.of(_predicted(model, variable), tally, 10**4)).p_value


def _law_and_mean(model: Model, sizes: Tally) -> PValues:
    if not has_errors(sizes):
        return {}
    mean = float(_predicted(model, "mean-size").logs().values[0])
    estimate = MeanEstimate.of(sizes, model.support("size").last)
    return {"law": _law(model, "size", sizes), "mean": estimate.p_value(mean)}


def _independent(model: Model, avalanches: int, seed: int) -> PValues:
    return _law_and_mean(model, Tally((Batch.of(one_run(model, avalanches, seed).size),), True))


def _censored(seed: int) -> PValues:
    run = one_run(_CRITICAL, 2000, seed, cap=200)
    sizes, durations = (Tally((Batch.of(x, run.censored),), True) for x in run[:2])
    fit = window_fit(counts(sizes, 150), 5)
    return {
        "size law": _law(_CRITICAL, "size", sizes),
        "duration law": _law(_CRITICAL, "duration", durations),
        "exponent in a window": _two_sided((fit.exponent - _exact_exponent()) / fit.error),
    }


@cache
def _exact_exponent() -> float:
    return window_fit(exact_pmf(_CRITICAL, "size", 150), 5).exponent


def _two_sided(score: float) -> float:
    return float(2 * special.ndtr(-abs(score)))


def _chains(model: Model, avalanches: int, seed: int) -> PValues:
    sample = draw(simulator_of(model), avalanches, Stream(seed, str(model)), 1, all_batches=True)
    return _law_and_mean(model, sample.size)


def _one_chain(model: Model, avalanches: int, seed: int) -> PValues:
    tally, _ = tally_of(Samples(one_run(model, avalanches, seed).size), independent=False)
    return _law_and_mean(model, tally)


def _two_samples(model: Model, avalanches: int, seed: int) -> PValues:
    """One run, against four times as many avalanches from a stream of their own."""
    simulator = simulator_of(model)
    sample, _ = tally_of(Samples(one_run(model, avalanches, seed).size), simulator.independent)
    if not has_errors(sample):
        return {}
    reference = draw(simulator, 4 * avalanches, Stream(seed, "reference"), 1, all_batches=True).size
    drawn, (first, last) = (sample, "size", 0.05), model.support("size")
    stop = int(sample.whole.ended.values[-1]) + 1
    return {
        "law": LawBeside(*drawn, reference=reference, first=first, stop=stop).p_value(reference),
        "mean": MeanBeside(*drawn, reference=reference, last=last).p_value(1),
    }


def _nodes(seed: int) -> PValues:
    checks = {
        name: simulated_nodes(lambda _: [Run(_NETWORK, 3000)], name)
        for name in ("rates", "starts", "participation")
    } | {"variances": simulated_variances(lambda _: [Run(_NETWORK, 20)])}
    context = Context("calibration", "quick", seed, 1, 0.05)
    return {name: next(check.run(context)).details["p_value"] for name, check in checks.items()}


def _replicates(seed: int) -> PValues:
    """Skewed pairs that are independent, so that the true correlation is 0."""
    pairs = Stream(seed, "pairs").generator().exponential(size=(30, 2, 10))
    estimate = Estimate.of(list(pairs))
    refuted = (level for level in NOMINAL if abs(estimate.value) > estimate.reach(level))
    return {"pooled correlation": min(refuted, default=1.0)}


def _exponent(law: PowerLaw, n: int, seed: int) -> PValues:
    fit = PowerLaw.fitted(law.sample(n, Stream(seed, str(law)).generator()))
    return {"standard error": _two_sided((fit.exponent - law.exponent) / fit.stderr(n))}


def _goodness(law: PowerLaw, n: int, seed: int) -> PValues:
    window = law.sample(n, Stream(seed, str(law)).generator())
    return {
        "bootstrap of 19": bootstrap.Bootstrap(window, False, 19, 1).p_value(
            Stream(seed, "replicates")
        )
    }


def _nested(law: PowerLaw, n: int, seed: int) -> PValues:
    window = law.sample(n, Stream(seed, str(law)).generator())
    setting = Setting(window)
    others = _alternatives(setting)
    return {name: _compare(setting, x)[0].p_value for name, x in others.items() if x.null}


TRIALS: dict[str, Callable[[int], PValues]] = {
    "independent/levels, 2,000": partial(_independent, Levels(100), 2000),
    "independent/levels, 20": partial(_independent, Levels(100), 20),
    "censored/branching, 2,000": _censored,
    "chains/u0=0.031, 5,000": partial(_chains, EASY, 5000),
    "chains/u0=0.0028, 20,000": partial(_chains, HARD, 20_000),
    "one-chain/u0=0.031, 20,000": partial(_one_chain, EASY, 20_000),
    "one-chain/u0=0.0028, 20,000": partial(_one_chain, HARD, 20_000),
    "one-chain/u0=0.0028, 2,000": partial(_one_chain, HARD, 2000),
    "one-chain/ring, 20,000": partial(_one_chain, EHERing(20, "0.99"), 20_000),
    "two-sample/levels, 2,000": partial(_two_samples, Levels(100), 2000),
    "two-sample/levels, 20": partial(_two_samples, Levels(100), 20),
    "two-sample/u0=0.031, 5,000": partial(_two_samples, EASY, 5000),
    "two-sample/u0=0.0028, 2,000": partial(_two_samples, HARD, 2000),
    "nodes/6 units": _nodes,
    "replicates/30 of 10 pairs": _replicates,
    "fit/exponent, 1,000": partial(_exponent, PowerLaw(1.5, 1), 1000),
    "fit/goodness, 300": partial(_goodness, PowerLaw(1.5, 1, 100), 300),
    "fit/nested, 1,000": partial(_nested, PowerLaw(1.5, 1, 100), 1000),
}
