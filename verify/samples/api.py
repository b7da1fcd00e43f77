"""The public way to judge a sample."""

from functools import partial
from typing import Any

from numerics.catalogue import quantity_named
from numerics.errors import InputError
from numerics.model import Model
from numerics.parameters import Real, Whole
from verify.core.wording import counted
from verify.models.naming import Named
from verify.readers.parameters import network_notes
from verify.readers.record import MAX_WHOLE, Samples
from verify.readers.samples import read_samples
from verify.running.judgement import Judgement
from verify.running.runner import run_claims
from verify.samples.claims import claim_for
from verify.samples.columns import columns_for, read_both, rereadable
from verify.samples.hints import Hints
from verify.samples.inquiry import Inquiry
from verify.samples.posed import Posed
from verify.samples.question import Question


def check_samples(
    model: Named | Model,
    quantity: str,
    samples: Any,
    *,
    tolerance: float | str = 0.05,
    independent: bool = False,
    set_zeros_aside: bool = False,
    cap: int | str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    column: str | None = None,
    histogram: bool | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
    size_column: str | int | None = None,
    duration_column: str | int | None = None,
    **parameters: Any,
) -> Judgement:
    """Judge sizes, durations or both against a law, a mean or another statement of a model.

    Parameters
    ----------
    model
        A name, or a model at fixed parameters.
    quantity
        What to compare, such as "size", "mean-duration" or "E[S|T=t]".
    samples
        A path, a sequence in the order simulated, or a {value: count} mapping. For sizes and
        durations together: a path, named columns, or a {(size, duration): count} mapping.
    tolerance
        The coarsest resolution that still counts as agreement.
    independent
        Whether values in order are known to be independent, which sharpens the test.
    set_zeros_aside
        Whether to leave out zeros, which stand for inputs that started no avalanche.
    cap
        The value at which the run was cut off. Those at or above it are censored. It is a
        size, unless durations alone are judged and `size_column` is not given.
    seed, jobs
        For our simulator, which stands in where the exact values are out of reach. The result
        depends on `seed`, and not on `jobs`, the number of threads.
    column, histogram, decimal, header, delimiter, sheet
        How to read a file, where that is open.
    size_column, duration_column
        The name or the number from 1 of each column, where no header tells.
    **parameters
        The model's parameters, and values for a statement's letters.

    Returns
    -------
    Judgement
        A sample that is too small to reach `tolerance` is inconclusive.

    Raises
    ------
    InputError
        If the sample cannot be read, or a model, quantity or parameter is unknown or missing,
        or if the value asked for is infinite.

    Examples
    --------
    >>> import verify
    >>> counts = {1: 25_000, 2: 12_000, 3: 9_000, 4: 8_000}
    >>> result = verify.check_samples("ehe-homogeneous", "size", counts, N=4, alpha="2/3")
    >>> print(result.verdict)
    agrees
    """
    posed = Posed.of(model, quantity, parameters)
    model, asked = posed.model, posed.quantity
    gap = float(Real(0, 1, "(]").read(tolerance, "tolerance"))
    chosen: dict[str, Any] = {"size": size_column, "duration": duration_column}
    reading: dict[str, Any] = {
        "histogram": histogram,
        "decimal": decimal,
        "header": header,
        "delimiter": delimiter,
        "sheet": sheet,
    }
    if column is not None and asked.stated and asked.stated.counts == {"T"}:
        chosen["duration"], column = duration_column or column, None
    source = rereadable(samples)

    def read(by_size: bool) -> Inquiry:
        """A run that was cut off at a size hides durations too, and only its sizes say which."""
        variable = None if by_size and asked.observable == "duration" else asked.observable
        first, *others = [variable] if variable else columns_for(posed.statement, by_size)
        if not others:
            name = chosen[first] or column
            found = {first: read_samples(source, column=name, prefer=first, **reading)}
        elif column is None:
            found = read_both(source, posed.statement, chosen, reading)
        else:
            raise InputError(
                f"{posed.statement} needs two columns: give --size-column and --duration-column"
            )
        columns = {}
        for name, values in found.items():
            alone = asked if variable else quantity_named(type(model), name)
            columns[name] = Question(model, alone, values, gap, independent)
        return Inquiry(columns, None if variable else posed)

    inquiry = read(by_size=cap is not None and size_column is not None)
    first = inquiry.first
    found = (note for question in inquiry.columns.values() for note in question.samples.notes)
    notes = [*dict.fromkeys(found), *network_notes(vars(model))]
    sizes_unread = first.variable == "duration" and first.samples.has_sizes
    unclear = sizes_unread and first.samples.censored is None and not (chosen["duration"] or column)
    if set_zeros_aside:
        inquiry = inquiry.without_zeros()
        if zeros := first.tally.total - inquiry.first.tally.total:
            notes.append(f"Set aside {counted(zeros, 'zero')}: {model.name} has none.")
    if cap is not None:
        limit = int(Whole(1, MAX_WHOLE).read(cap, "cap"))
        if first.variable != "duration" or _caps_durations(first.samples, limit, unclear):
            inquiry = inquiry.capped(limit)
    if not inquiry.first.tally.total:
        raise InputError("the sample holds no avalanche")
    hints = Hints(partial(read, by_size=True) if sizes_unread else None, unclear, set_zeros_aside)
    claim = claim_for(inquiry, hints)
    return Judgement(run_claims([claim], seed=seed, jobs=jobs, title="Your sample", notes=notes))


def _caps_durations(durations: Samples, cap: int, unclear: bool) -> bool:
    """Taken for a duration, a cap on the size would refute a true law."""
    if_size = "If it is a size, give --size-column, since the sizes say which durations are cut."
    if durations.values.max() < cap:
        if durations.censored is not None:
            return False  # The file says itself which were cut off.
        raise InputError(
            f"no duration reaches the cap of {cap:,}. {if_size} If not, leave out --cap."
        )
    if unclear:
        raise InputError(
            f"the sample has sizes too, so the cap of {cap:,} is unclear. {if_size} If it is a "
            "duration, give --duration-column."
        )
    return True
