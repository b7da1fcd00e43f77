"""The procedure of Das & Levina (2019), Tables I and II, on our own simulations."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from derivations.sources import DAS_LEVINA, Source
from numerics.branching.models import Branching
from numerics.simulation.chunks import Stream
from numerics.simulation.driver import draw
from numerics.simulation.tally import Histogram
from verify.checks.claims import erratum, holds
from verify.checks.computed import Computed, fact
from verify.checks.statistical.intervals import Numbers, exactly, within
from verify.checks.statistical.judge import Control, judge
from verify.core.claim import Context, Finding
from verify.core.evidence import Counterexample, Evidence
from verify.core.tables import table
from verify.fitting.alternatives import Setting, log_polynomial, stretched_exponential
from verify.fitting.bootstrap import Bootstrap
from verify.fitting.comparison import Comparison, compare
from verify.fitting.figure import figure
from verify.fitting.power_law import PowerLaw
from verify.fitting.window import Window
from verify.statistics.intervals import Intervals

XMIN, XMAX, AVALANCHES = 170, 1700, 500_000
OU, F1, F2 = "ornstein-uhlenbeck", "log-polynomial", "stretched-exponential"
# Table II: the Akaike likelihood relative to the power law's, for datasets 1 to 10.
PRINTED = {
    OU: (
        8.36e-13,
        1.89e-9,
        3.75e-13,
        1.3e-9,
        1.6e-12,
        2.94e-12,
        8.84e-12,
        7.96e-9,
        1.08e-9,
        6.19e-6,
    ),
    F1: (4.14e-3, 5.4e-4, 8.37e-4, 1.57e-3, 2.41e-3, 5.6e-4, 1.22e-3, 3.83e-2, 6.34e-3, 1.89e-3),
    F2: (8.17e-4, 1.98e-4, 5.97e-4, 2.1e-7, 1.98e-4, 8.29e-4, 2e-4, 1.45e-4, 7.96e-9, 3.22e-26),
}
FLOORS = {F1: math.exp(-2), F2: math.exp(-1)}
"""Each holds the power law, and AIC charges it a factor e for each further parameter."""


class Dataset(NamedTuple):
    name: str
    window: Window
    law: PowerLaw
    others: dict[str, Comparison]

    @classmethod
    def of(cls, name: str, sizes: Histogram) -> "Dataset":
        inside = (sizes.values >= XMIN) & (sizes.values <= XMAX)
        values, counts = (column[inside].astype(float) for column in sizes)
        window = Window(values, counts, XMIN, XMAX, True)
        law = PowerLaw.fitted(window)
        return cls(name, window, law, {key: c for key, (c, _) in compare(window).items()})

    def relative_likelihood(self, name: str) -> float:
        return math.exp(min(-self.others[name].delta_aic / 2, 700))


def _datasets(context: Context, quick: int = 1) -> tuple[Sequence[Dataset], Dataset]:
    """Each dataset, and all pooled."""
    sizes = [_sizes(context.seed, k, context.jobs) for k in range(context.by_profile(quick, 10))]
    each = [Dataset.of(str(index), histogram) for index, histogram in enumerate(sizes, 1)]
    return each, Dataset.of("all", Histogram.merged(sizes)) if len(each) > 1 else each[0]


@lru_cache(maxsize=10)
def _sizes(seed: int, index: int, jobs: int | None) -> Histogram:
    """Both tables describe the same data, so they share a stream."""
    # An avalanche that reaches the cap lies beyond the window, however it would have ended.
    simulator = Branching(N=10**5, phi=Fraction(1, 5)).simulator(XMAX + 1)
    return draw(
        simulator, AVALANCHES, Stream(seed, f"fit/branching {index}"), jobs
    ).size.whole.ended


def _estimate(datasets: int, pooled: Dataset, context: Context) -> Numbers:
    return Numbers(
        f"{datasets * AVALANCHES:,} avalanches",
        "1.25, as a value for the fitted exponent,",
        Intervals.normal(pooled.law.exponent, pooled.law.stderr(pooled.window.n), context.level),
        context.level,
        [{"phi": "0.2"}],
    )


def _published_exponent(context: Context) -> Iterator[Evidence]:
    # Five datasets put the fit ten standard errors from 1.25, so every seed tells them apart.
    each, pooled = _datasets(context, quick=5)
    yield judge(
        _estimate(len(each), pooled, context),
        exactly(1.25),
        Control(exactly(1.5), "the exponent 1.5"),
        remark=f"The fit is {pooled.law.exponent:.4f} ± {pooled.law.stderr(pooled.window.n):.4f}.",
    )


def _exponent(context: Context) -> Iterator[Evidence]:
    each, pooled = _datasets(context)
    shown = [*each, pooled] if len(each) > 1 else each
    replicates = context.by_profile(99, 499)
    p_values = [
        Bootstrap(d.window, False, replicates).p_value(context.stream(d.name)) for d in shown
    ]
    exponent, error = pooled.law.exponent, pooled.law.stderr(pooled.window.n)
    rejected = sum(p <= 0.1 for p in p_values[: len(each)])
    by_aic = sum(d.others["log-normal"].delta_aic > 0 for d in each)
    by_bic = sum(d.others["log-normal"].delta_bic > 0 for d in each)
    halfway = (1.5 - 1.25) / 2
    yield judge(
        _estimate(len(each), pooled, context),
        within(1.25, halfway),
        Control(within(1.5, halfway), "an exponent nearer to 1.5"),
        remark=f"The fit is {exponent:.4f} ± {error:.4f}: {abs(exponent - 1.25) / error:.0f} "
        f"standard errors from 1.25 itself, and {abs(exponent - 1.5) / error:.0f} from 1.5. "
        f"Reported without a verdict: the bootstrap rejects the power law at 0.1 in {rejected} of "
        f"{len(each)} datasets (published: 1 of 10); AIC prefers it to the log-normal in {by_aic} "
        f"and BIC in {by_bic} (published: all).",
        figure=figure(pooled.window, "Sizes from 170 to 1700 at N=10⁵ and phi=0.2."),
        table=table(
            ("data", "in window", "exponent", "p", "ln ratio to log-normal", "ΔAIC", "ΔBIC"),
            map(_row, shown, p_values),
        ),
    )


def _row(dataset: Dataset, p: float) -> list[str]:
    law, n, other = dataset.law, dataset.window.n, dataset.others["log-normal"]
    gaps = (other.log_likelihood_ratio, other.delta_aic, other.delta_bic)
    fitted = f"{law.exponent:.4f} ± {law.stderr(n):.4f}"
    return [dataset.name, f"{n:,}", fitted, f"{p:.2g}", *(f"{gap:+.2f}" for gap in gaps)]


def _reaches_floor(context: Context) -> Iterator[Evidence]:
    """The optimiser's own maxima, which are never told of the power law's likelihood."""
    each, _ = _datasets(context)
    gain = min(min(_gains(dataset)) for dataset in each)
    wins = {name: sum(d.others[name].delta_aic > 0 for d in each) for name in PRINTED}
    rows = [
        [d.name]
        + [f"{x:.3g}" for k in PRINTED for x in (d.relative_likelihood(k), PRINTED[k][index])]
        for index, d in enumerate(each)
    ]
    columns = [f"{law}, {whose}" for law in ("OU", "f₁", "f₂") for whose in ("ours", "printed")]
    yield fact(
        gain > -0.01,
        "f₁ and f₂ reach the power law's log-likelihood, with a tolerance of 0.01; the least gain "
        f"is {gain:.2g}. Reported without a verdict: of {len(each)} simulated datasets, "
        f"AIC prefers the power law to f₁ in {wins[F1]}, to f₂ in {wins[F2]} and to the "
        f"Ornstein–Uhlenbeck process in {wins[OU]} (published: in all). The paper does not "
        "define that process's sizes; ours are areas above the threshold. Our datasets are "
        "not the paper's, so compare the columns, not the rows.",
        Counterexample({}, "a gain of at least 0", f"{gain:.3g}"),
        table=table(["data", *columns], rows),
    )


def _gains(dataset: Dataset) -> Iterator[float]:
    window = dataset.window
    setting, own = Setting(window), dataset.law.log_density
    for fit in (log_polynomial, stretched_exponential):
        yield window.n * window.mean(fit(setting).log_density(window.logs) - own(window.values))


def _printed_reaches_floor(context: Context) -> Iterator[Evidence]:
    below = [
        Counterexample({"data": str(row), "law": name}, f"{value:g}", f"at least {floor:.3f}")
        for name, floor in FLOORS.items()
        for row, value in enumerate(PRINTED[name], 1)
        if value < floor
    ]
    yield fact(
        not below,
        "The printed values reach e⁻² for f₁ and e⁻¹ for f₂, as the maximum of the likelihood does "
        f"on any data. Of the 20, {len(below)} lie below.",
        below[0] if below else None,
    )


CLAIMS = (
    holds(
        "In the branching model at N=10⁵ and phi=0.2, the power law fitted to sizes from 170 to"
        " 1700 has an exponent nearer to 1.25 than to 1.5. This does not confirm 1.25 itself: the"
        " fit lies above it, and the infinite network has 1.3.",
        Source(DAS_LEVINA, "Table I"),
        Computed(_exponent, tests=1),
        id="fit/branching/exponent",
        finding=Finding.NEW,
    ),
    erratum(
        "The text calls the exponents fitted for Table I close to 1.25. At the paper's N, phi and"
        " window, our fit lies near 1.28, and excludes 1.25 itself. The table's own values are"
        " missing from our copy, and may lie as far from 1.25. The paper does not give its"
        " connection probability; we use the complete graph.",
        Source(DAS_LEVINA, "Table I"),
        Computed(_published_exponent, tests=1),
        id="fit/branching/exponent/printed",
        correction="fit/branching/exponent",
        finding=Finding.NOT_REPRODUCED,
    ),
    holds(
        "The log-polynomial f₁ contains the power law, and on a bounded window the stretched"
        " exponential f₂ = C·exp(a·x^b) tends to it as b → 0. So at their greatest likelihood,"
        " their Akaike likelihoods relative to it are at least e⁻² and e⁻¹. Only this floor is"
        " judged.",
        Source(DAS_LEVINA, "Table II"),
        Computed(_reaches_floor),
        id="fit/branching/relative-likelihoods",
        finding=Finding.NEW,
    ),
    erratum(
        "The Akaike relative likelihoods of f₁ and f₂ in Table II are smaller than"
        " maximum-likelihood fits can give on any data. The text does not say how these two laws"
        " were fitted, and a search that stops short of the power law would give such values. AIC"
        " can still prefer the power law, but by a factor of e² at most.",
        Source(DAS_LEVINA, "Table II"),
        Computed(_printed_reaches_floor),
        id="fit/branching/relative-likelihoods/printed",
        correction="fit/branching/relative-likelihoods",
        finding=Finding.NOT_REPRODUCED,
    ),
)
