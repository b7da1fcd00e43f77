"""The rungs of exact comparison: where each looks for a difference, and for how long."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, product, zip_longest

from numerics.deadline import time_left, time_limit
from numerics.errors import Intractable
from numerics.evaluation.closed_form import ClosedForm
from verify.checks.comparison import DIGITS
from verify.formulas import landmarks
from verify.formulas.attained import last_values
from verify.formulas.comparer import FormulaComparer
from verify.formulas.examination import DEEP_CASE, FIRST_VALUE, USUAL_CASE, Examination, cost
from verify.formulas.points import stages
from verify.formulas.regions import every_region
from verify.formulas.search import Search
from verify.formulas.setting import Values
from verify.formulas.truth import LARGEST_IN_FLOATS, Truth

SWEEP = 64
RANDOM = {"quick": 60, "full": 600}

_DEEP_CASES = 3
_EVERY_SIZE, _LAST_SWEPT = 0.4, 2000
_LAST_COMBINED = 12
_MANY_DIGITS = 400
_FEWEST_VALUES = 32
_DOUBLING = [2**k + k % 2 for k in range(3, 15)]
_LONG_LAWS = (150, 1500)


def climb(exam: Examination) -> Examination:
    shares = {
        _small_cases: 1,
        _far_tails: 3,
        _letters: 2,
        every_region: 8,
        _landmarks: 6,
        _spread: 1,
        _long_laws: 0.5,
        _largest_avalanches: 0.5,
        _usual_digits: 3,
        _end_of_tail: 1,
        _many_digits: 0.1,
    }
    for rung, share in shares.items():
        if not exam.refutation:
            with time_limit(exam.seconds * share):
                rung(exam)
    return exam


def every_size(exam: Examination) -> None:
    """A periodic term can be wrong at a few sizes, to which no constant or switch points."""
    with time_limit(exam.seconds * _EVERY_SIZE):
        exam.sweep_each(exam.search.sweep(range(SWEEP + 1, _LAST_SWEPT)))


def whole_laws(exam: Examination) -> None:
    """A program can go wrong in large avalanches only, to which nothing in it points."""
    with time_limit(exam.seconds):
        for setting in exam.while_time(exam.search.sweep(range(1, SWEEP + 1), edges=False)):
            if not exam.sweep(setting, 1 / 4):
                return


def _small_cases(exam: Examination) -> None:
    for setting in exam.while_time(exam.search.small):
        exam.sweep(setting, DEEP_CASE, enumerate=True)


def _far_tails(exam: Examination) -> None:
    search = exam.search
    deep = exam.while_time([search.first.values, *search.large, *search.simulated])
    for setting in islice(
        (x for x in deep if x == search.first or exam.affordable(x)), _DEEP_CASES
    ):
        # The second pass goes on in float64, where the first ran out of time for digits.
        if not (exam.sweep(setting, DEEP_CASE) or exam.sweep(setting, DEEP_CASE)):
            values = sum(len(result.points) for result in exam.results(enumerated=False))
            if setting == search.first and values < _FEWEST_VALUES:
                exam.sweep(setting, 1 / 2)
        if not exam.results():  # A formula that is slow everywhere gets one case at least.
            exam.sweep(setting, 1)
        for at in filter(setting.holds, exam.points):
            if not exam.at(setting, at, DEEP_CASE):
                break


def _letters(exam: Examination) -> None:
    """Those of a statement, such as t in P(S = n, T = t)."""
    if letters := exam.search.letters:
        with time_limit(exam.seconds):
            exam.sweep_each(_small_combinations(exam.search), DEEP_CASE / 4)
        steps = sorted([*range(SWEEP + 1), *_DOUBLING], key=lambda x: x not in _DOUBLING[:5])
        exam.sweep_each(_changed(exam, ((name, x) for x in steps for name in letters)))


def _small_combinations(search: Search) -> Iterator[Values]:
    """Every combination of small letters, in one small case of each size before a second."""
    by_size: dict[tuple[int, ...], dict[str, Values]] = defaultdict(dict)
    for values in sorted(search.small, key=search.is_special):
        others = {name: x for name, x in values.items() if name not in search.letters}
        by_size[tuple(values[name] for name in search.sizes)].setdefault(str(others), values)
    combined = sorted(product(range(_LAST_COMBINED + 1), repeat=len(search.letters[:3])), key=max)
    for values in _in_turn(*(by_size[size].values() for size in sorted(by_size))):
        yield from (values | dict(zip(search.letters, x, strict=False)) for x in combined)


def _landmarks(exam: Examination) -> None:
    search, question = exam.search, exam.search.question
    for setting in exam.while_time(_changed(exam, landmarks.beside_pins(question))):
        exam.sweep(setting, DEEP_CASE / 2)
    # A size that has just passed a pin changes the law at n = N, where a sweep may not arrive.
    sizes = (change for change in landmarks.beside_pins(question) if change[0] in search.sizes)
    for setting in filter(exam.affordable, exam.while_time(_changed(exam, sizes))):
        if setting.size < math.inf and setting.holds(at := int(setting.size)):
            exam.at(setting, at, 1 / 2)
    changes = chain(landmarks.edges(question), landmarks.beside(question, exam.constants))
    exam.sweep_each(_changed(exam, changes))
    for at in exam.points if search.first.known.support else ():
        large_enough = _changed(exam, ((name, 2 * at + 1) for name in search.sizes))
        for setting in exam.while_time(large_enough):
            if setting.holds(at) and exam.affordable(setting):
                exam.at(setting, at, 4 * USUAL_CASE)
    if time_left() < 0:
        exam.untested = exam.untested or "There was no time to try it beside all its constants."


def _spread(exam: Examination) -> None:
    search = exam.search
    random = islice(search.random(), RANDOM[exam.profile])
    sweeps = search.sweep(_DOUBLING), search.sweep(range(1, SWEEP + 1))
    exam.sweep_each(_in_turn(search.large, *sweeps, random))


def _long_laws(exam: Examination) -> None:
    """A program may be cut off where only a long avalanche of a large model shows it."""
    search, known = exam.search, exam.search.first.known
    if not (known.enumerated and known.support):
        return
    if search.question.model.states_support and known.support.last is not None:
        return
    sizes = ((name, size) for size in _LONG_LAWS for name in search.sizes)
    # It can only refute. Far values are compared to digits, which would leave nothing exact.
    apart = Examination(search, exam.profile)
    for setting in exam.while_time(_changed(exam, sizes)):
        if apart.refutation or not (exam.affordable(setting) and apart.sweep(setting, 1 / 4)):
            break
    exam.refutation = apart.refutation


def _largest_avalanches(exam: Examination) -> None:
    """A user's model does not state its largest size or duration, where it may be off by one."""
    search, first = exam.search, exam.search.first
    statement = search.question.quantity.stated
    if not (search.has_users_model and statement and first.known.support):
        return
    with time_limit(exam.seconds * 2 * DEEP_CASE):
        ends = last_values(statement, first.model)
    letters = {name: last for name, last in ends.items() if name in search.letters}
    # Where the code has too many paths to find its end, the network's size is the likeliest.
    last = ends.get(search.question.variable, first.size)
    points = [int(last) + step for step in (-1, 0, 1)] if last < math.inf else []
    for setting in exam.while_time([first.values, first.values | letters]):
        for at in filter(setting.holds, points):
            if not exam.at(setting, at, 1 / 4):
                break


def _usual_digits(exam: Examination) -> None:
    """float64 would hide a small term, so a slow formula gets its digits in one case."""
    results = exam.results()
    if not results or any(x.exactly or x.most_digits == DIGITS for x in results):
        return
    result = min(results, key=lambda x: cost(x.setting))
    again = exam.search.comparer(result.setting, Truth(result.setting.known))
    exam.compare(result.setting, again, result.points[:1], 2)
    result.most_digits = max(result.most_digits, again.most_digits)
    if result.most_digits < DIGITS and any(x.hurried for x in results):
        slow = f"It agrees to {result.most_digits} digits, and is too slow to work out further."
        exam.untested = exam.untested or slow


def _end_of_tail(exam: Examination) -> None:
    """A small absolute error shows at the furthest value only, and not in float64."""
    setting = exam.search.first
    result = next((x for x in exam.results(enumerated=False) if x.setting == setting), None)
    if result is None or result.digits == DIGITS or not setting.known.support:
        return
    furthest = max(result.telling)
    further = [at for batch in stages(setting, set()) for at in batch if at > furthest]
    if further and further[0] > LARGEST_IN_FLOATS:
        exam.at(setting, further[-1], 1)
    result.points = [at for at in result.points if at != furthest]
    if not exam.at(setting, furthest, 1):
        result.points.append(furthest)


def _many_digits(exam: Examination) -> None:
    """A term such as exp(−200 N) shows in the smallest cases only, and far down."""
    for result in sorted(exam.results(), key=lambda x: cost(x.setting))[:3]:
        setting = result.setting
        if not result.exactly and isinstance(setting.known, ClosedForm):
            again = FormulaComparer(setting, Truth(setting.known), _MANY_DIGITS)
            with suppress(Intractable):
                again.compare(result.points[:2], exam.seconds * FIRST_VALUE)
            if again.mismatch:
                exam.note(setting, again)
                return


def _changed(exam: Examination, changes: Iterable[landmarks.Change]) -> Iterator[Values]:
    """Each change is made to the usual case if that was compared, or else to a middling one."""
    search, reached, start = exam.search, exam.reached, exam.search.first
    usual = [x for x in reached if not search.is_special(x.values)] or reached
    if reached and start not in (usual if search.letters else reached):
        start = sorted(usual, key=cost)[len(usual) // 2]
    moved = (search.moved(start.values, {name: value}) for name, value in changes)
    return (setting.values for setting in moved if setting)


def _in_turn(*sources: Iterable[Values]) -> Iterator[Values]:
    return (values for row in zip_longest(*sources) for values in row if values is not None)
