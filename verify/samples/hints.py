"""Whether zeros, or a run that was cut off, would explain a refutation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from numerics.catalogue import quantity_named
from numerics.errors import InputError
from verify.core.claim import Context
from verify.core.wording import counted
from verify.samples.inquiry import Inquiry, refutes
from verify.samples.question import Question
from verify.statistics.piles import pile_start

_FEWEST_MISSING = 10


@dataclass(frozen=True)
class Hints:
    """One is offered only if the sample, judged again with its options, is no longer refuted."""

    with_sizes: Callable[[], Inquiry] | None
    """Reads the sizes too, where durations alone are judged and the source has both."""
    cap_is_unclear: bool
    """Whether --cap alone would leave open that it is a duration."""
    zeros_set_aside: bool

    def about(self, inquiry: Inquiry, context: Context) -> str | None:
        try:
            return self._hint(inquiry, context)
        except InputError:  # The options would be refused, or leave nothing to judge.
            return None

    def _hint(self, inquiry: Inquiry, context: Context) -> str | None:
        causes, options = [], []
        first = inquiry.first
        if (zeros := first.tally.counts.get(0, 0)) and first.support.first > 0:
            if zeros == first.tally.total:
                return None
            causes.append(f"the {counted(zeros, 'zero')}")
            options.append("--set-zeros-aside")
            inquiry = inquiry.without_zeros()
            if _stands(inquiry, context):
                return _sentence(causes, options)
        for cut, naming in self._ways_to_cap(inquiry, self.zeros_set_aside or bool(options)):
            if (cap := _explaining_cap(cut, context)) is None:
                continue
            piled = cut.first.samples.weights[cut.first.samples.values >= cap].sum()
            causes.append(
                f"a run cut off at the {cut.first.variable} {cap}, where {piled:,} values pile up,"
            )
            options.append(f"--cap {cap} {naming}".strip())
            is_mean = not (inquiry.posed or first.quantity.is_law)
            hidden = f" A cap hides the mean, so test {first.variable}." * is_mean
            return _sentence(causes, options) + hidden
        return None if causes or self.with_sizes else _short_durations(inquiry, context)

    def _ways_to_cap(self, inquiry: Inquiry, without_zeros: bool) -> Iterator[tuple[Inquiry, str]]:
        yield inquiry, "--duration-column duration" * self.cap_is_unclear
        if self.with_sizes:
            both = self.with_sizes()
            yield both.without_zeros() if without_zeros else both, "--size-column size"


def _explaining_cap(inquiry: Inquiry, context: Context) -> int | None:
    question = inquiry.first
    is_law = question.quantity.is_law and not inquiry.posed
    for cap in _piles(question, faint=is_law):
        # A cap hides a mean, so it is the law that must bear the explanation out.
        judged = [inquiry] if is_law else [_law(question), inquiry]
        if all(_stands(each.capped(cap), context) for each in judged):
            return cap
    return None


def _piles(question: Question, faint: bool) -> list[int]:
    """Where a run may have been clipped, or stopped after the generation that passed a size."""
    values, counts = question.tally.whole.ended
    if len(values) < 2 or question.stop <= question.largest:
        return []
    piles = [question.largest] if counts[-1] > (1 if faint else counts[-2]) else []
    return list(dict.fromkeys(filter(None, [*piles, pile_start(values, counts)])))


def _short_durations(inquiry: Inquiry, context: Context) -> str | None:
    """A cap on the size leaves no pile among the durations. It only takes their tail away."""
    first = inquiry.first
    bounded = first.support.last or first.model.support("size").last
    if first.variable != "duration" or first.tally.censored or bounded:
        return None
    law, (values, counts) = _law(first), first.tally.whole.ended
    exact, reached = law.first.exact, first.largest - first.support.first + 1
    if not exact or exact.length < reached:
        return None
    beyond = 1 - exact.prediction.logs(first.support.first + np.arange(reached)).values.sum()
    cap = int(values[np.cumsum(counts).searchsorted(counts.sum() / 2)]) + 1
    if beyond * counts.sum() < _FEWEST_MISSING or not _stands(law.capped(cap), context):
        return None
    return (
        f"The durations below {cap} are not refuted, and the longest are missing. If the run was"
        " cut off at a size, put the sizes beside them, and give --cap SIZE --size-column NAME."
    )


def _law(question: Question) -> Inquiry:
    if not question.quantity.is_law:
        law = quantity_named(type(question.model), question.variable)
        question = replace(question, quantity=law)
    return Inquiry({question.variable: question})


def _stands(inquiry: Inquiry, context: Context) -> bool:
    try:
        return not any(map(refutes, inquiry.findings(context)))
    except InputError:
        return False


def _sentence(causes: list[str], options: list[str]) -> str:
    return (
        f"The refutation is one that {' and '.join(causes)} would explain:"
        f" with {' '.join(options)} the sample is not refuted."
    )
