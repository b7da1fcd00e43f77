"""A statement's value from our simulator, with its error."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from numerics.errors import Infinite, InputError
from numerics.model import Model
from numerics.parameters import Whole
from numerics.simulation.driver import Sample
from numerics.simulation.simulate import simulate
from numerics.simulation.sums import MAX_POINTS, Summing
from verify.checks.statistical.points import Point, recipes_for
from verify.models.naming import Named
from verify.samples.posed import Posed
from verify.statistics.statement import Estimates

_FIRST_POINTS = 20
_FIRST_POWERS = 4
_SECONDS = 1.0  # to learn whether a moment is infinite


@dataclass(frozen=True)
class Estimated:
    """What a simulation says of a statement at one point.

    Attributes
    ----------
    at
        The value of the statement's free letter, or None if it has none.
    value, error
        The estimate and its standard error. Both are None if there is a `reason`.
    avalanches
        How many met the statement's condition.
    reason
        Why there is no estimate, or None.

    Examples
    --------
    >>> import verify
    >>> [found] = verify.estimate("branching", "E[S]", 1000, N="inf", sigma=2, phi=0)
    >>> print(found.value, "since", found.reason)
    None since it is infinite
    """

    at: int | None
    value: float | None
    error: float | None
    avalanches: int
    reason: str | None


def estimate(
    model: Named | Model,
    statement: str,
    avalanches: int | float | str = 100_000,
    *,
    at: Iterable[int] | None = None,
    seed: int = 0,
    jobs: int | None = None,
    cap: int | None = None,
    **parameters: Any,
) -> list[Estimated]:
    """Estimate a statement by simulation.

    Parameters
    ----------
    model
        A name, or a model at fixed parameters.
    statement
        Such as "P(T>t)", "Var[S]" or "E[Z(i) | T=t]".
    avalanches
        How many to simulate.
    at
        The values of the statement's one free letter. By default they go up to 20.
    seed, jobs
        The result depends on `seed`, and not on `jobs`, the number of threads.
    cap
        An avalanche that reaches this size is censored.
    **parameters
        The model's parameters, and values for the statement's other letters.

    Returns
    -------
    list of Estimated
        One for each point.

    Raises
    ------
    InputError
        If the statement cannot be read or has two free letters, or if a parameter is unknown,
        missing or out of range.

    Examples
    --------
    >>> import verify
    >>> found = verify.estimate("ehe-homogeneous", "E[S|T=t]", at=[2, 5], N=4, alpha="1/2")
    >>> round(found[0].value, 1), found[1].reason
    (2.2, 'no avalanche meets the condition')
    """
    posed = Posed.of(model, statement, parameters)
    return estimated(posed, at, avalanches, seed=seed, jobs=jobs, cap=cap)[1]


def estimated(
    posed: Posed, at: Iterable[int] | None, avalanches: int | float | str, **options: Any
) -> tuple[Sample, list[Estimated]]:
    """`options` are those of `simulate`."""
    model, values = posed.model, _values(posed, at)
    points = [{**posed.pins, **dict.fromkeys(posed.free, value)} for value in values]
    summing = Summing(recipes_for(model, posed.statement, points))
    sample = simulate(model, avalanches, _summing=summing, **options)
    found = Estimates(summing, sample.sums, sample.size, model.support("size").last)
    bounded = summing.of_events or found.largest is not None
    infinite = [False] * len(points) if bounded else _infinite(posed, points)
    results = []
    for place, value in enumerate(values):
        reason = "it is infinite" if infinite[place] else found.lacks[place]
        mean, error = (None if reason else float(x[place]) for x in (found.value, found.error))
        met = int(found.whole.met[place])
        results.append(Estimated(value, mean, error, met, reason and str(reason)))
    return sample, results


def _values(posed: Posed, at: Iterable[int] | None) -> Sequence[int | None]:
    statement, free = posed.statement, posed.free
    if len(free) > 1:
        raise InputError(f"{statement} has several free letters: pin one, as in {free[-1]}=3")
    if not free:
        if at is not None:
            raise InputError(f"{statement} has no free letter, so --at does not apply")
        return [None]
    if at is not None:
        given = islice(at, MAX_POINTS + 1) if isinstance(at, Iterable) else [at]
        if not (values := [int(Whole(0).read(value, "a point")) for value in given]):
            raise InputError("at holds no point")
        return values
    if free[0] in statement.powers:
        return range(1, _FIRST_POWERS + 1)
    count = statement.compared.get(free[0])
    first, last = posed.model.support("duration" if count in ("T", None) else "size")
    first = {None: 1, "Z": 0}.get(count, first)
    return range(first, min(last or _FIRST_POINTS, _FIRST_POINTS) + 1)


def _infinite(posed: Posed, points: Sequence[Mapping[str, Any]]) -> list[bool]:
    """A sample has a mean in any case, so only the exact side can tell."""

    def any_infinite(some: Sequence[Point]) -> bool:
        try:
            posed.exact(some, _SECONDS * len(some) / len(points))
        except InputError as error:
            return isinstance(error, Infinite)
        return False

    if not any_infinite(points):
        return [False] * len(points)
    return [len(points) == 1 or any_infinite([point]) for point in points]
