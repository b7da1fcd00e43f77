"""Testing a formula at the points that its proof leaves out."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from sympy import Basic, Eq, Expr, Rational, S, Symbol

from derivations.cases import Case
from derivations.printing import to_text
from numerics.deadline import time_left, time_limit
from numerics.rationals import to_fraction
from verify.formulas.examination import Examination
from verify.formulas.search import Search
from verify.formulas.setting import Place

_SECONDS_A_POINT, _SECONDS = 1.0, 10.0
_FIRST_VALUES = 3


def try_cases(examination: Examination, cases: Sequence[Case], values: Mapping[str, Expr]) -> None:
    """`values` has the proof's symbol for each name. The variable has the empty name."""
    with time_limit(_SECONDS):
        for case in cases:
            for place in _places(examination.search, case, values):
                if examination.refutation or time_left() < 0:
                    return
                examination.at(*place, _SECONDS_A_POINT / examination.seconds)


def _places(search: Search, case: Case, values: Mapping[str, Expr]) -> Iterator[Place]:
    """Some points of the case, with the other parameters at usual values."""
    ((symbol, formula),) = case.items()
    names = {values[name]: name for name in ("", *search.question.searched) if name in values}
    first, _ = search.first.ends
    starts = (search.first.values, *search.small[:1], *search.small[-1:])
    for start, at in product(starts, range(first, first + _FIRST_VALUES)):
        usual = {**start, "": at}
        value = formula.xreplace({s: S(usual[name]) for s, name in names.items()})
        if symbol not in names or not isinstance(value, Rational):
            continue
        number = int(value) if value.is_Integer else to_fraction(value)
        if names[symbol]:
            setting = search.moved(start, {names[symbol]: number})
        else:
            setting, at = search.setting(start), int(value)
        if setting and setting.holds(at):
            yield Place(setting, at)


def in_words(conditions: Sequence[Basic]) -> str:
    named = (c.xreplace({s: Symbol(s.name) for s in c.atoms(Symbol)}) for c in conditions)
    texts = (" = ".join(map(to_text, c.args if isinstance(c, Eq) else [c])) for c in named)
    return " or ".join(dict.fromkeys(texts))
