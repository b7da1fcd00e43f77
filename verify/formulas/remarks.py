"""Joining the conditions and limits that trail a formula to those given as options."""

from collections.abc import Mapping, Sequence
from typing import Any

from sympy import Basic, Eq, Expr, S, Symbol

from derivations.printing import to_text
from numerics.errors import InputError
from numerics.parameters import INFINITY, exact_number
from verify.parsing import Equation


def is_infinite(value: Any) -> bool:
    return isinstance(value, float | str) and str(value).strip().lower() in INFINITY


def split_limit(text: str) -> tuple[str, str]:
    """The name and the target of `alpha=1`, `N->inf` or `N`."""
    name, _, target = text.replace("->", "=").partition("=")
    return name.strip(), target.strip()


def pins_and_conditions(
    equation: Equation,
    parameters: Mapping[str, Symbol],
    pins: Mapping[str, Any],
    ties: Mapping[str, Expr],
) -> tuple[dict[str, str], list[Basic]]:
    """A trailing `alpha = 1` pins alpha. Any other equation is an assumption, and so a tie."""
    written: dict[str, str] = {}
    conditions = []
    for condition in equation.conditions:
        name, value = None, S.Zero
        if isinstance(condition, Eq) and condition.free_symbols <= set(parameters.values()):
            name, value = str(condition.lhs), condition.rhs
        is_settable = value.is_Rational or value is S.Infinity
        if name in parameters.keys() - {*pins, *ties, *written} and is_settable:
            written[str(name)] = _as_option(value)
        elif not (value is S.Infinity and is_infinite(pins.get(str(name)))):
            conditions.append(condition)
    return written, conditions


def all_limits(
    equation: Equation, given: Sequence[str] | None, pins: Mapping[str, Any]
) -> list[str] | None:
    """Those given, then those written. None if the formula is claimed exactly."""
    limits = list(given or ())
    for symbol, target in equation.limits:
        if target is S.Infinity and is_infinite(pins.get(symbol.name)):
            continue
        targets = [text for name, text in map(split_limit, limits) if name == symbol.name]
        if not targets:
            limits.append(f"{symbol}={_as_option(target)}")
        elif target.is_Rational and exact_number(targets[0], symbol.name) != target:
            raise InputError(f"{symbol} cannot tend to both {targets[0]} and {target}")
    is_exact = given is None and not limits and equation.relation == "="
    return None if is_exact else limits


def _as_option(value: Expr) -> str:
    return "inf" if value is S.Infinity else to_text(value)
