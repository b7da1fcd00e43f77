"""Faults that the user can mend. The command line prints them without a traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause.

    Examples
    --------
    >>> from numerics import EHERing, InputError
    >>> try:
    ...     EHERing(N=5, alpha=2)
    ... except InputError as error:
    ...     print(error)
    alpha must be in [0, 1), not '2'
    """


class TooLarge(InputError):
    """A valid request past a stated limit. The message says what is feasible.

    Examples
    --------
    >>> from numerics import EHERing, TooLarge
    >>> try:
    ...     EHERing(N=100, alpha="1/2").enumerate("size")
    ... except TooLarge:
    ...     print("There are too many states to count.")
    There are too many states to count.
    """


class Imprecise(TooLarge):
    """The balls are too wide to go on with. More digits may do."""


class Undefined(InputError):
    """An expression has no finite real value at the given point."""


class Infinite(Undefined):
    """The value is plus infinity, as a mean is where avalanches need not end."""


class NotReal(Undefined):
    """A part of an expression is a complex number, though the whole may be real."""


class Impossible(Undefined):
    """A statement says nothing at these `points`, as where its condition has probability zero."""

    def __init__(self, message: str, points: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.points = set(points)


class Intractable(InputError):
    """An expression may well have a value, but there is no way here to find it."""


class InvalidDraw(InputError):
    """A user's model that states no DOMAIN makes an invalid draw at these parameters."""


class BrokenModel(ValueError):
    """The code of a user's model failed. The message has its file and line.

    It is no `InputError`, since a search passes over a case that raises one.

    Examples
    --------
    >>> import numerics, verify
    >>> model = verify.user_model(lambda rng: (1, 0), lambda rng, state: (-1, 0))
    >>> numerics.value(model(), "mean-size").exact()  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    numerics.errors.BrokenModel: ... gave -1 firings, which is negative...
    """


@contextmanager
def placed(place: object) -> Iterator[None]:
    """Put `place` before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def excerpt(text: object, length: int = 60) -> str:
    """Quote a user's text for a message, cut short and with control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= length else text[:length] + "…")


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a misspelling of."""
    folded = {candidate.casefold(): candidate for candidate in known}
    matches = get_close_matches(name[:200].casefold(), folded, n=1, cutoff=0.55)
    return folded[matches[0]] if matches else None


def unknown_name(what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one and a short list."""
    names = list(known)
    message = f"unknown {what} {excerpt(name)}."
    if suggestion := nearest(name, names):
        message += f" Did you mean '{suggestion}'?"
    if 0 < len(names) <= 30:
        message += f" Choose from: {', '.join(names)}."
    return InputError(message)
