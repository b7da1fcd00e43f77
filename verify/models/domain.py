"""Reading the DOMAIN of a user's model, which has the syntax of `--assume`."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from gmpy2 import mpq
from sympy import And, Basic, Eq, Ge, Gt, Le, Lt, Symbol

from derivations.printing import to_text
from derivations.scope import Scope
from numerics.budget import BRISK
from numerics.errors import InputError
from numerics.evaluation.enclosure import Conditions
from numerics.model import Parameter
from numerics.parameters import Real
from numerics.programs.domain import Domain, Interval
from numerics.programs.signatures import is_whole
from numerics.rationals import to_fraction
from verify.parsing import Vocabulary, parse_condition


def read_domain(text: object, parameters: Sequence[inspect.Parameter], what: str) -> Domain:
    if not isinstance(text, str):
        raise InputError(f'{what} must be text, such as "N >= 1, 0 <= p <= 1"')
    wholes = {x.name.rstrip("_"): is_whole(x) for x in parameters}
    symbols = {
        name: Symbol(name, integer=True) if whole else Symbol(name, real=True)
        for name, whole in wholes.items()
    }
    try:
        conditions = _parts(parse_condition(text, Vocabulary(symbols)))
    except InputError as error:
        raise InputError(f"in {what}: {error}") from None
    further = [condition for condition in conditions if not _bound(condition)]
    domain = Domain(text, _intervals(conditions), partial(_violated, further))
    for name, whole in wholes.items():
        kind = domain.kind(name, whole)
        is_open = getattr(kind, "ends", "[]") != "[]"
        if kind.least > kind.most or (kind.least == kind.most and is_open):
            raise InputError(f"{what} leaves no value for {name}")
    return domain


def lowered(name: str, spec: Parameter, assumed: Sequence[Basic]) -> Parameter:
    """Where the model sets no lower end, the assumptions may set one, or ask for less than 0."""
    if not (isinstance(kind := spec.kind, Real) and kind.is_open_below):
        return spec
    asked = Domain(intervals=_intervals(_parts(And(*assumed)))).kind(name, whole=False)
    own: dict[str, Any] = asdict(kind) | {"least": min(kind.least, asked.least)}
    return spec._replace(kind=type(asked)(**own))


def _intervals(conditions: Sequence[Basic]) -> dict[str, Interval]:
    intervals: dict[str, Interval] = {}
    for name, interval in filter(None, map(_bound, conditions)):
        intervals[name] = _overlap(intervals.get(name, Interval()), interval)
    return intervals


def _parts(condition: Basic) -> list[Basic]:
    if isinstance(condition, And):
        return [part for each in condition.args for part in _parts(each)]
    return [condition]


def _bound(condition: Basic) -> tuple[str, Interval] | None:
    """The interval, if the condition compares one parameter with a rational number."""
    if not isinstance(condition, Eq | Ge | Gt | Le | Lt):
        return None
    if condition.rhs.is_Symbol:
        condition = condition.reversed
    if not (condition.lhs.is_Symbol and condition.rhs.is_Rational):
        return None
    end = to_fraction(condition.rhs)
    least = None if isinstance(condition, Le | Lt) else end
    most = None if isinstance(condition, Ge | Gt) else end
    ends = "(]" if isinstance(condition, Gt) else "[)" if isinstance(condition, Lt) else "[]"
    return condition.lhs.name, Interval(least, most, ends)


def _overlap(*both: Interval) -> Interval:
    """Of two equal ends, the open one counts."""
    lower = ((x.least, x.ends[0] == "(") for x in both if x.least is not None)
    upper = ((x.most, x.ends[1] == "]") for x in both if x.most is not None)
    least, is_open = max(lower, default=(None, False))
    most, is_closed = min(upper, default=(None, True))
    return Interval(least, most, ("(" if is_open else "[") + ("]" if is_closed else ")"))


def _violated(conditions: Sequence[Basic], values: Mapping[str, Any]) -> str | None:
    for condition in conditions:
        scope = Scope((), condition)
        symbols = scope.free(condition)
        if all(symbol.name in values for symbol in symbols):
            point = {symbol: mpq(values[symbol.name]) for symbol in symbols}
            if not Conditions(scope, point, BRISK).holds(condition):
                return to_text(condition)
    return None
