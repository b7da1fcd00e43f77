"""Checks of the records on any network that need no simulation."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, partial
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
from sympy import Matrix, symarray

from derivations.ehe import general as records
from derivations.record import Formula, Step
from numerics.catalogue import quantity_named
from numerics.ehe.general import EHE
from numerics.ehe.patterns import Pattern
from numerics.ehe.theory.general.assemblies import size_law
from numerics.ehe.theory.general.exact import explicit, tidy
from numerics.ehe.theory.general.floats import FloatTheory
from numerics.ehe.theory.general.quantities import OnNetwork
from numerics.errors import TooLarge
from numerics.evaluation.derived import Tabulated
from numerics.evaluation.wide import EPSILON
from numerics.model import Model
from verify.checks.comparison import probes
from verify.checks.equality import Equals
from verify.checks.rows import Row
from verify.checks.symbolic import AtFixedSizes
from verify.claims.ehe.general.cases import GENERAL_CASES
from verify.core.claim import Context


class _Place(NamedTuple):
    """One value: its key in the enumeration, the record's indices, and the entry of an array."""

    key: Any = None
    point: Mapping[str, Any] = {}
    entry: tuple[int, ...] = ()


def _places(quantity: str, model: EHE) -> Iterator[tuple[dict[str, str], list[_Place]]]:
    """The values to compare, for each choice of the quantity's own parameters."""
    labels, units = model.network.labels, range(model.units)
    named = list(enumerate(labels))
    match quantity:
        case "size" | "duration":
            yield {}, [_Place(x + 1, {"n": x + 1, "t": x + 1}) for x in units]
        case "rates":
            yield {}, [_Place(label, entry=(i,)) for i, label in named]
        case "covariances":
            for k, node in named:
                yield {"node": node}, [_Place(label, entry=(k, i)) for i, label in named]
        case "participation":
            for k, start in named:
                yield {"start": start}, [_Place(label, {"i": i, "k": k}) for i, label in named]
        case "starts" | "mean-size-from" | "empty":
            yield {}, [_Place(label, {"k": k}) for k, label in named]
        case "assembly":
            for members in (group for n in units for group in combinations(units, n + 1)):
                text = Pattern(nested=False).read([labels[k] for k in members], "units")
                for k in members:
                    yield (
                        {"units": text, "start": labels[k]},
                        [_Place(None, {"k": k, "I": members})],
                    )
        case "avalanche":
            for a in (a for t in units for a in records.avalanches(units, t + 1)):
                text = Pattern(nested=True).read([[labels[k] for k in g] for g in a], "generations")
                yield {"generations": text}, [_Place(None, {"k": a[0][0], "a": a})]
        case _:
            yield {}, [_Place()]


def on_lattice(quantity: str, models: Sequence[EHE] = ()) -> Equals:
    """The record, at explicit matrices, equals a count over all lattice states."""

    def rows(context: Context) -> Iterator[Row]:
        for model in models or _models(GENERAL_CASES.of(context.profile).small):
            with suppress(TooLarge):
                yield from list(_counted(quantity, model))

    return Equals("exhaustive enumeration", rows, evaluate=on_model)


def on_model(formula: Formula, at: Mapping[str, Any]) -> Any:
    """The record on `at["model"]` at `at["point"]`; of an array, the entry `at["entry"]`."""
    value = _explicit(formula, at["model"])(**at.get("point", {}))
    return tidy(value[at["entry"]] if at.get("entry") else value)


_explicit = lru_cache(maxsize=1)(explicit)


def _models(models: Iterable[Model]) -> list[EHE]:
    return [model for model in models if isinstance(model, EHE)]


def _counted(quantity: str, model: EHE) -> Iterator[Row]:
    for extras, places in _places(quantity, model):
        truth = model.enumerate(quantity, **extras)
        for key, point, entry in places:
            actual = truth.get(key, Fraction(0)) if isinstance(truth, Mapping) else truth
            at = model.parameters | extras | ({} if key is None else {"at": key})
            given = {"nodes": model.units, "model": model, "point": point, "entry": entry}
            yield Row(at, actual, given=given)


def as_evaluated(quantity: str, *extras: Mapping[str, str]) -> Equals:
    """What `verify eval` gives equals enumeration when exact, and that in turn in float64."""

    def rows(context: Context) -> Iterator[Row]:
        cases = GENERAL_CASES.of(context.profile)
        for model, more in product(_models([*cases.small, *cases.large]), extras or [{}]):
            if model.units > 2:
                yield from _evaluated(quantity, model, more)

    against = f"the exact values, for each way in which “verify eval ehe {quantity}” works"
    return Equals(against, rows)


def _evaluated(quantity: str, model: EHE, extras: Mapping[str, str]) -> Iterator[Row]:
    prediction = quantity_named(EHE, quantity).predict(model, **extras)
    assert isinstance(prediction, OnNetwork)
    at, points = model.parameters | dict(extras), probes(prediction)
    exact, given = prediction.exact(points), {"nodes": model.units}
    with suppress(TooLarge):
        counted = Tabulated.like(prediction, model.enumerate(quantity, **extras)).exact(points)
        yield from (Row(at, *pair, given) for pair in zip(counted, exact, strict=True))
    for way, values, errors in _floats(quantity, prediction, points):
        for true, value, error in zip(exact, values, errors, strict=True):
            floor = 0.0 if true else 1e-15
            yield Row(at | {"way": way}, true, value, given, max(error, EPSILON / 2), floor=floor)


def _floats(quantity: str, prediction: OnNetwork, points: Sequence[int]) -> Iterator[Any]:
    logs = prediction.logs(points)
    yield "in float64", logs.values, logs.error
    if quantity == "size":
        assemblies = FloatTheory(prediction.model).assemblies
        summed = np.exp([assemblies.from_all_subsets(n) for n in points])
        yield "over all subsets", summed, logs.error
    if quantity != "volume":
        prediction.theory = partial(FloatTheory, factorise=False)
        logs = prediction.logs(points)
        yield "by the series for M", logs.values, logs.error


def symbolic_matrices(step: Step, case: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    N = int(case["N"])
    given = {x: symarray(x, (N, N) if x == "W" else N) for x in "WUp"}
    return given | {"u_0": records.u0}, {"k": range(N)}


def from_assemblies(
    formula: Formula, matrix: Callable[[int], Matrix], sizes: range, size: str = "N"
) -> AtFixedSizes:
    """A named network's size law follows from the general one. The full profile adds a size."""
    other = "Eq. 20 summed over all assemblies"
    return AtFixedSizes(formula, other, lambda N: size_law(matrix(N)), sizes, [sizes.stop], size)
