"""A fitted power law, and how it is shown."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from html import escape
from typing import Any

from verify.fitting.comparison import Comparison, compare
from verify.fitting.figure import figure
from verify.fitting.window import Window, shown

COLUMNS = ("alternative", "ln ratio", "test", "p", "ΔAIC", "ΔBIC", "favours", "parameters")
READING = "Positive ln ratio, ΔAIC and ΔBIC favour the power law. `favours` is decided at p < 0.05."


@dataclass(frozen=True)
class Fit:
    """A power law x^-exponent, as `fit` returns it.

    Attributes
    ----------
    exponent, stderr
        The exponent, and its standard error, which takes xmin as known.
    interval
        A 95 % interval for the exponent that includes any search for xmin. It needs a bootstrap.
    xmin, xmax
        The window, ends included. xmax is None if there is none.
    n_tail, n
        The number of values in the window, and in all.
    p_value
        It is small when the power law fits badly, and None without a bootstrap.
    discrete, xmin_searched
        Whether the law is one of whole numbers, and whether xmin was searched for.
    ks_distance, log_likelihood
        The Kolmogorov–Smirnov distance and the log-likelihood on the window.
    bootstrap
        The number of replicates.
    notes
        How the values were read, and any cautions.

    Examples
    --------
    >>> import verify
    >>> result = verify.fit([1] * 36 + [2] * 9 + [3] * 4, xmin=1, xmax=3)
    >>> result.xmin, result.xmax, result.discrete
    (1, 3, True)
    """

    exponent: float
    stderr: float
    interval: tuple[float, float] | None
    xmin: float
    xmax: float | None
    n_tail: int
    p_value: float | None
    n: int
    discrete: bool
    xmin_searched: bool
    ks_distance: float
    log_likelihood: float
    bootstrap: int
    notes: tuple[str, ...]
    _window: Window = field(repr=False, compare=False)

    @property
    def aic(self) -> float:
        """Akaike's information criterion."""
        return 2 - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """The Bayesian information criterion."""
        return math.log(self.n_tail) - 2 * self.log_likelihood

    @cached_property
    def alternatives(self) -> Mapping[str, Comparison]:
        """Other laws on the same window, by name. They are fitted on first use."""
        return {name: found for name, (found, _) in compare(self._window).items()}

    def to_json(self) -> dict[str, Any]:
        """What `verify fit --json` prints."""
        stored = {f.name: getattr(self, f.name) for f in fields(self) if f.repr}
        others = {n: asdict(c) | {"favours": c.favours} for n, c in self.alternatives.items()}
        more = {"notes": list(self.notes), "aic": self.aic, "bic": self.bic, "alternatives": others}
        return {"format": 1} | stored | {"interval": self.interval and list(self.interval)} | more

    def __str__(self) -> str:
        return "\n".join(f"{name:<12} {text}" for name, text in _summary(self))

    def _repr_html_(self) -> str:
        notes = "".join(f"<p>{escape(note)}</p>" for note in (READING, *self.notes))
        tables = _html_table(_summary(self)) + _html_table([COLUMNS, *comparison_rows(self)])
        return f"<div>{tables}{notes}{plot(self)}</div>"


def plot(fit: Fit) -> str:
    """The plot as SVG."""
    from verify.reports.plots import draw

    return draw(asdict(figure(fit._window)))[0]


def _summary(fit: Fit) -> list[tuple[str, ...]]:
    digits = min(max(1 - math.floor(math.log10(fit.stderr)), 0), 12)
    p_value = "not computed; it needs a bootstrap"
    if fit.p_value is not None:
        reading = "rejected" if fit.p_value <= 0.1 else "not rejected"
        p_value = f"{fit.p_value:.3g} from {fit.bootstrap:,} replicates: {reading} at 0.1"
    interval = "not computed; it needs a bootstrap"
    if fit.interval:
        interval = " to ".join(f"{end:.{digits}f}" for end in fit.interval)
        interval += ", with the search for xmin" if fit.xmin_searched else ""
    return [
        ("law", f"{'discrete' if fit.discrete else 'continuous'} power law"),
        ("exponent", f"{fit.exponent:.{digits}f} ± {fit.stderr:.{digits}f}"),
        ("95% interval", interval),
        ("xmin", f"{shown(fit.xmin)} ({'searched' if fit.xmin_searched else 'given'})"),
        ("xmax", "none" if fit.xmax is None else shown(fit.xmax)),
        ("fitted", f"{fit.n_tail:,} of {fit.n:,} values"),
        ("KS distance", f"{fit.ks_distance:.3g}"),
        ("p-value", p_value),
    ]


def comparison_rows(fit: Fit) -> list[tuple[str, ...]]:
    return [
        (
            name,
            f"{found.log_likelihood_ratio:+.4g}",
            "nested" if found.nested else "Vuong",
            f"{found.p_value:.2g}",
            f"{found.delta_aic:+.4g}",
            f"{found.delta_bic:+.4g}",
            found.favours,
            " ".join(f"{key}={value:.4g}" for key, value in found.parameters.items())
            or "reduces to the power law",
        )
        for name, found in fit.alternatives.items()
    ]


def _html_table(rows: list[tuple[str, ...]]) -> str:
    cells = ("".join(f'<td style="text-align:left">{escape(c)}</td>' for c in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"
