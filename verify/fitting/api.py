"""`verify.fit`."""

from collections.abc import Callable
from typing import Any

from numerics.parameters import JOBS, SEED, Whole
from numerics.simulation.chunks import Stream
from verify.fitting.bootstrap import FEWEST_REPLICATES, Bootstrap
from verify.fitting.power_law import PowerLaw
from verify.fitting.result import Fit
from verify.fitting.search import tail_of
from verify.fitting.selection import read_end, select
from verify.fitting.window import Window
from verify.readers.samples import read_samples
from verify.statistics.piles import pile_start

_FEW = 50


def fit(
    values: Any,
    *,
    xmin: float | str | None = None,
    xmax: float | str | None = None,
    continuous: bool = False,
    bootstrap: int = 0,
    column: str | None = None,
    histogram: bool | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[int], object] = lambda done: None,
) -> Fit:
    """Fit a power law by maximum likelihood (Clauset, Shalizi & Newman 2009).

    Parameters
    ----------
    values
        An array-like, or the path of a file.
    xmin, xmax
        The window, ends included. By default xmin is searched for, and there is no xmax.
    continuous
        Fit a density, even if all values are whole numbers.
    bootstrap
        How many replicates to draw for `p_value`, and as many for the exponent's `interval`.
    seed, jobs
        The replicates depend on `seed`, and not on `jobs`, the number of threads.
    column, histogram, decimal
        Where the source leaves it open: which column to take, whether rows are values with their
        counts, and whether the decimal mark is a "point" or a "comma".
    header, delimiter, sheet
        Whether the first row is a header, what parts the cells, and which sheet of a workbook.
    progress
        Called with the number of replicates that have just finished, `bootstrap` in all.

    Returns
    -------
    Fit
        The exponent with its error, the window, and comparisons with other laws.

    Raises
    ------
    InputError
        If the values cannot be read, lie in logarithmic bins, or are too few in the window.

    Examples
    --------
    >>> import verify
    >>> result = verify.fit([1] * 36 + [2] * 9 + [3] * 4, xmin=1, xmax=3)
    >>> round(result.exponent, 6), result.n_tail, result.p_value
    (2.0, 49, None)
    """
    ends = read_end(xmin, "xmin"), read_end(xmax, "xmax")
    replicates = int(Whole(0, 10**6).read(bootstrap, "bootstrap"))
    stream = Stream(int(SEED.read(seed, "seed")), "fit")
    jobs = None if jobs is None else int(JOBS.read(jobs, "jobs"))
    samples = read_samples(
        values,
        column=column,
        whole=False,
        histogram=histogram,
        decimal=decimal,
        header=header,
        delimiter=delimiter,
        sheet=sheet,
    )
    window, n, notes = select(samples, *ends, continuous)
    tail = tail_of(window, search := xmin is None)
    law = PowerLaw.fitted(tail)
    with_interval = replicates >= FEWEST_REPLICATES
    progress = _at_half_rate(progress) if with_interval else progress
    replicated, interval = Bootstrap(window, search, replicates, jobs, progress), None
    if with_interval:
        interval = replicated.exponent_interval(stream._replace(name="fit interval"))
    elif replicates:
        notes.append(f"An interval for the exponent needs {FEWEST_REPLICATES} replicates or more.")
    end = int if tail.discrete else float
    return Fit(
        exponent=law.exponent,
        stderr=law.stderr(tail.n),
        interval=interval,
        xmin=end(tail.xmin),
        xmax=end(tail.xmax) if tail.bounded else None,
        n_tail=tail.n,
        p_value=replicated.p_value(stream) if replicates else None,
        n=n,
        discrete=tail.discrete,
        xmin_searched=search,
        ks_distance=law.distance(tail),
        log_likelihood=tail.n * tail.mean(law.log_density(tail.values)),
        bootstrap=replicates,
        notes=(*notes, *_cautions(window, tail)),
        _window=tail,
    )


def _at_half_rate(progress: Callable[[int], object]) -> Callable[[int], None]:
    """A replicate is two fits, one for the interval and one for the p-value."""
    fits = 0

    def advance(more: int) -> None:
        nonlocal fits
        if finished := (fits + more) // 2 - fits // 2:
            progress(finished)
        fits += more

    return advance


def _cautions(window: Window, tail: Window) -> list[str]:
    notes = []
    if tail.n < _FEW:
        notes.append(f"With fewer than {_FEW} values the exponent is biased and its error rough.")
    if tail.values[-1] < 10 * tail.xmin:
        notes.append("The fitted values span less than a decade, where many laws look alike.")
    if window.discrete and (pile := pile_start(window.values, window.counts)):
        notes.append(
            f"Values pile up from {pile} on. If the run was cut off there, that biases the fit: "
            f"give --xmax {pile - 1}."
        )
    return notes
