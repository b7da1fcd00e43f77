"""Remembering the values of calls, which also lets a recursion go deeper than Python's stack."""

from collections.abc import Callable, Mapping
from typing import Any

from flint import ctx
from sympy import Basic, Symbol

from numerics.errors import TooLarge
from numerics.evaluation.balls import Balls

Point = Mapping[Symbol, Any]
Plan = Callable[[Point], Any]

_MOST_STACKS = 300
_MOST_SHARED = 64
_shared: dict[tuple[Basic, type, int, int], tuple[Any, bool, bool]] = {}


class _StackFull(TooLarge):
    """Its arguments are a message, and the plan and the point of the call that did not fit."""


def remembered(plan: Plan, symbols: list[Symbol]) -> Plan:
    """`plan`, worked out once for each value of `symbols`."""
    values: dict[tuple[Any, ...], Any] = {}

    def evaluate(point: Point) -> Any:
        key = tuple([point[symbol] for symbol in symbols])
        if key not in values:
            try:
                values[key] = plan(point)
            except RecursionError:
                raise _StackFull("a definition recurses too deeply", evaluate, point) from None
        return values[key]

    return evaluate


def shared(plan: Plan, expression: Basic, balls: Balls) -> Plan:
    """A sum or an integral that holds no parameter is enclosed once, for all parameters.

    A value is kept with whether it is estimated or tied, which `balls` must learn too.
    """

    def evaluate(point: Point) -> Any:
        key = (expression, type(balls), balls.digits, ctx.prec)
        if key not in _shared:
            before = balls.estimated, balls.tied
            balls.estimated = balls.tied = False
            try:
                _shared[key] = plan(point), balls.estimated, balls.tied
            finally:
                balls.estimated |= before[0]
                balls.tied |= before[1]
            if len(_shared) > _MOST_SHARED:
                del _shared[next(iter(_shared))]
        value, estimated, tied = _shared[key]
        balls.estimated |= estimated
        balls.tied |= tied
        return value

    return evaluate


def unwound(plan: Plan, point: Point) -> Any:
    """A call that does not fit on the stack is worked out first, and is then found ready."""
    waiting = [(plan, point)]
    while len(waiting) <= _MOST_STACKS:
        plan, point = waiting[-1]
        try:
            value = plan(point)
        except _StackFull as full:
            waiting.append(full.args[1:])
            continue
        except RecursionError:
            break
        waiting.pop()
        if not waiting:
            return value
    raise TooLarge("a definition recurses too deeply")
