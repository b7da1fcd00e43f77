"""From a user's sample to the window that is fitted, with a note for all that is set aside."""

import math
from typing import Any

import numpy as np

from numerics.errors import InputError
from numerics.parameters import exact_number
from verify.core.wording import counted
from verify.fitting.bins import refuse_logarithmic_bins
from verify.fitting.window import LARGEST, SMALLEST, Floats, Window, shown, tally
from verify.readers.samples import Samples


def read_end(value: Any, name: str) -> float | None:
    """An end of the window. An infinite xmax is none."""
    if value is None or (name == "xmax" and str(value).strip().lower() in ("inf", "infinity")):
        return None
    number = exact_number(value, name)
    if not SMALLEST <= number <= LARGEST:
        raise InputError(f"{name} must be positive, from {SMALLEST:g} to {LARGEST:g}, not {value}")
    return float(number)


def select(
    samples: Samples, xmin: float | None, xmax: float | None, continuous: bool
) -> tuple[Window, int, list[str]]:
    """The window, the size of the whole sample, and the notes."""
    notes = list(samples.notes)
    draws = np.asarray(samples.values, dtype=float)
    weights, cut = samples.weights.astype(float), samples.cut
    _require_in_range(draws)
    if samples.counts is not None:
        refuse_logarithmic_bins(draws[~cut], weights[~cut])
    values, counts = tally(draws[~cut], None if samples.counts is None else weights[~cut])
    if zeros := round(counts[values == 0].sum()):
        notes.append(f"Set aside {counted(zeros, 'zero')}: a power law has none.")
    discrete = not continuous and bool((values == np.floor(values)).all())
    if not (continuous or discrete):
        notes.append("Some values are not whole numbers, so the law is continuous.")
    if samples.chain is not None:
        notes.append("Errors and p-values assume independent values, which a chain's may not be.")
    if xmin is not None and xmax is not None and xmin >= xmax:
        raise InputError(f"xmin must be below xmax, but they are {shown(xmin)} and {shown(xmax)}")
    if discrete:
        xmin, xmax = xmin and float(math.ceil(xmin)), xmax and float(math.floor(xmax))
    if censored := round(weights[cut].sum()):
        xmax = _below_censoring(draws[cut & (weights > 0)].min(), xmin, xmax, discrete)
        notes.append(
            f"{counted(censored, 'censored value')}, all beyond {shown(xmax)}: "
            "the law is truncated there, so that censoring does not bias the fit."
        )
    end = math.inf if xmax is None else xmax
    if above := round(counts[values > end].sum()):
        notes.append(f"Set aside {counted(above, 'value')} above xmax.")
    inside = (values >= (xmin or SMALLEST)) & (values <= end)
    _require_two(values[inside], counts[inside], xmin is not None or xmax is not None)
    start = xmin or float(values[inside][0])
    return Window(values[inside], counts[inside], start, end, discrete), round(weights.sum()), notes


def _require_in_range(draws: Floats) -> None:
    wrong = draws[(draws != 0) & ~((draws >= SMALLEST) & (draws <= LARGEST))]
    if len(wrong):
        raise InputError(
            f"a power law needs positive values, from {SMALLEST:g} to {LARGEST:g}; "
            f"the sample holds {shown(wrong[0])}"
        )


def _below_censoring(bound: float, xmin: float | None, xmax: float | None, discrete: bool) -> float:
    """Below the least lower bound the sample is complete, whatever caused the censoring."""
    highest = float(math.ceil(bound) - 1 if discrete else bound)
    if (xmax or 0) > highest or (xmin or 0) >= highest:
        raise InputError(
            f"values are censored from {shown(bound)} on, and those may lie in the window; "
            f"choose one that ends at {shown(highest)} or below"
        )
    return highest if xmax is None else xmax


def _require_two(values: Floats, counts: Floats, windowed: bool) -> None:
    where = "in the window" if windowed else "in the sample"
    if not len(values):
        raise InputError(f"there is no positive value {where}, so there is nothing to fit")
    if len(values) == 1:
        raise InputError(
            f"every positive value {where} is {shown(values[0])} ({counts[0]:,.0f} in all); "
            "an exponent needs at least two distinct values"
        )
