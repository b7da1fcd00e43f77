"""How a run of the user's code is stopped from within."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from numerics.errors import InputError, TooLarge
from numerics.programs.program import (
    ModelFault,
    OnlySimulation,
    file_of,
    line_at,
    name_of,
    place_in,
)

_OUR_NUMBERS = re.compile(
    r"\b(Real|Given|Uniform|_Type|_Object|Attributes|mpq|arb|RationalFunction)\b|ufunc|dtype\('O'\)"
    r"|object_|'function' object|<locals>|<lambda>\(\)|^_\w+\(\)"
    r"|must be of integer|Rational instance"
)


class Stop(BaseException):
    """No `except Exception` catches it. Outside, it becomes `kind`, with the user's line."""

    def __init__(self, kind: type[InputError], reason: str) -> None:
        super().__init__(reason)
        self.kind = kind
        self.place: tuple[str, int] | None = None

    def at(self, filename: str, line: int) -> "Stop":
        self.place = self.place or (filename, line)
        return self


class Limit(Stop):
    """It ends all paths, however small the chance of this one."""


def unfollowed(reason: str) -> Stop:
    return Stop(OnlySimulation, f"{reason}, so simulation is the only evidence")


def foreign_randomness(name: str) -> Stop:
    return Stop(ModelFault, f"{name} brings in chance from elsewhere. Draw from rng alone.")


def changed(name: str) -> Stop:
    return Stop(
        ModelFault,
        f"{name} changes, and outlives the call. Keep what must be remembered in the state.",
    )


def endless(limit: str) -> Stop:
    return Limit(ModelFault, f"a loop has not ended after {limit}, the limit for one generation")


@contextmanager
def explaining(function: Any, files: Collection[str], is_exact: bool = False) -> Iterator[None]:
    """Tell the user what went wrong, with the last line of their own `files` that was running."""
    try:
        yield
    except InputError:
        raise
    except (Exception, Stop, SystemExit) as error:
        stop = error if isinstance(error, Stop) else _stop_for(error, is_exact)
        place = place_in(error, {file_of(function), *files}) or name_of(function)
        raise stop.kind(f"{line_at(*stop.place) if stop.place else place}: {stop}") from error


def _stop_for(error: BaseException, is_exact: bool) -> Stop:
    text = f"{type(error).__name__}: {error}"
    if isinstance(error, ValueError) and "read-only" in text:
        return changed("a global array")
    if is_exact and isinstance(error, RecursionError):
        return Stop(TooLarge, "the calls are nested too deeply to be followed")
    if is_exact and _OUR_NUMBERS.search(str(error)):
        return unfollowed(f"this line cannot be followed with exact numbers ({text})")
    return Stop(ModelFault, text)
