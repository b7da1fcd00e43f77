"""Fixed parameters at which the true value is infinite all the way to the limit."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

from numerics.deadline import time_limit
from numerics.errors import Infinite, InputError
from verify.formulas import landmarks
from verify.formulas.limits.paths import Path
from verify.formulas.limits.reading import Limit
from verify.formulas.search import Search
from verify.formulas.setting import Setting
from verify.formulas.ties import tie_of_variable
from verify.formulas.truth import Truth
from verify.formulas.values import Refutation

_SCALES = (4**4, 4**12)
_SECONDS = 0.1


def finite_against_infinite(search: Search, limits: Sequence[Limit]) -> Refutation | None:
    """Tried at the edges and beside the formula's constants, where a mean starts to diverge."""
    question, start = search.question, search.first
    if question.quantity.is_law:
        return None
    at = tie_of_variable(question) or start.ends[0]
    constants = landmarks.constants(question.formula)
    changes = chain(landmarks.edges(question), landmarks.beside(question, constants))
    bases = [start.values, *(start.values | {name: value} for name, value in changes)]
    paths = (Path(search, limits, base, at) for base in bases)
    for path in {path.setting_at(_SCALES[0], infinite=True): path for path in paths}.values():
        found = (_refutation(path, scale) for scale in _SCALES)
        if next(found) and (furthest := next(found)):
            return furthest
    return None


def _refutation(path: Path, scale: int) -> Refutation | None:
    setting, at, _ = path.place(scale, infinite=True) or (None, 0, None)
    if setting and _is_infinite(path.search, setting, at):
        comparer = path.search.comparer(setting, Truth(setting.known))
        with suppress(InputError):
            comparer.compare([at], _SECONDS)
        if comparer.mismatch:
            return Refutation(setting, comparer.mismatch, enumerated=False)
    return None


def _is_infinite(search: Search, setting: Setting, at: int) -> bool:
    """A statement learns that only when it is asked for a value."""
    if search.question.quantity.statement and setting.model.support("size").last is None:
        try:
            with time_limit(_SECONDS):
                setting.known.logs([at])
        except InputError as error:
            return isinstance(error, Infinite)
    return setting.diverges
