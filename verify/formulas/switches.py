"""The places where a formula takes another branch, and the side that a point is on."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import combinations
from typing import Any

import sympy
from gmpy2 import mpq
from sympy import Add, Basic, Mul, Pow, S, Symbol

from derivations.record import Formula
from derivations.scope import Definition, Scope
from numerics.budget import PATIENT, Budget
from numerics.errors import Imprecise
from numerics.evaluation.enclosure import Encloser
from numerics.evaluation.expressions import is_rational, outermost_range
from numerics.evaluation.interpreter import RELATIONS, Interpreter
from numerics.precision import has_digits

Frame = tuple[tuple[Symbol, Basic], ...]
"""The values that one call or one sum gives to its symbols."""


class Form(Enum):
    BRANCH = auto()
    """A condition, or a Max, Min, Abs or KroneckerDelta."""
    STAIRS = auto()
    """A floor, a ceiling or a Mod. `left` is the number of the step."""
    RANGE = auto()
    """Where a sum is empty, a binomial coefficient is zero, or a factorial has its poles."""
    DOMAIN = auto()
    """An edge of where the formula is claimed."""


@dataclass(frozen=True)
class Switch:
    left: Basic
    relation: str
    right: Basic
    form: Form
    frames: tuple[Frame, ...]
    """The calls and sums that it stands in. An index is taken at an end of its range."""
    names: frozenset[str]
    """The parameters and the variable that it depends on."""

    @cached_property
    def difference(self) -> Basic:
        """What changes its sign there; of steps, at the first one."""
        if self.form is Form.STAIRS:
            return Add(self.left.args[0], -1, evaluate=False)
        return Add(self.left, Mul(S.NegativeOne, self.right, evaluate=False), evaluate=False)

    @property
    def is_equation(self) -> bool:
        return self.relation in ("==", "!=")

    def side(self, gap: Any) -> Any:
        return gap if self.form is Form.STAIRS else bool(RELATIONS[self.relation](gap, 0))


def switches_of(formula: Formula) -> list[Switch]:
    found = list(_walk(formula.expression, formula.scope, (), frozenset(), None))
    for condition in formula.domain:
        found += _walk(condition, formula.scope, (), frozenset(), Form.DOMAIN)
    return [switch for switch in dict.fromkeys(found) if switch.names]


def _walk(
    node: Basic,
    scope: Scope,
    frames: tuple[Frame, ...],
    entered: frozenset[Definition],
    form: Form | None,
) -> Iterator[Switch]:
    for left, relation, right, own in _own_switches(node):
        if not (left.is_infinite or right.is_infinite):
            needed, names = _needed(frames, scope.free(left) | scope.free(right), scope)
            yield Switch(left, relation, right, form or own, needed, names)
    parts = node.args
    if isinstance(node, sympy.Sum | sympy.Product | sympy.Integral):
        body, index, ends = outermost_range(node)
        parts = tuple(ends)
        for end in [end for end in ends if not end.is_infinite] or [S.Zero]:
            yield from _walk(body, scope, (*frames, ((index, end),)), entered, form)
    if (clause := scope.definition(node)) and clause not in entered:
        frame = tuple(zip(clause.name.args, node.args, strict=True))
        yield from _walk(clause.value, scope, (*frames, frame), entered | {clause}, form)
    for part in parts:
        yield from _walk(part, scope, frames, entered, form)


def _own_switches(node: Basic) -> Iterator[tuple[Basic, str, Basic, Form]]:
    if getattr(node, "is_Relational", False):
        yield node.lhs, node.rel_op, node.rhs, Form.BRANCH
    elif isinstance(node, sympy.KroneckerDelta):
        yield node.args[0], "==", node.args[1], Form.BRANCH
    elif isinstance(node, sympy.Max | sympy.Min):
        yield from ((a, ">=", b, Form.BRANCH) for a, b in combinations(node.args, 2))
    elif isinstance(node, sympy.Abs):
        yield node.args[0], ">=", S.Zero, Form.BRANCH
    elif isinstance(node, Pow) and node.base is S.Zero:
        yield node.exp, "==", S.Zero, Form.BRANCH
    elif isinstance(node, sympy.floor | sympy.ceiling):
        yield node, "==", S.Zero, Form.STAIRS
    elif isinstance(node, sympy.Mod):
        quotient = Mul(node.args[0], Pow(node.args[1], -1, evaluate=False), evaluate=False)
        yield sympy.floor(quotient, evaluate=False), "==", S.Zero, Form.STAIRS
    elif isinstance(node, sympy.binomial):
        yield node.args[0], ">=", node.args[1], Form.RANGE
        yield node.args[1], ">=", S.Zero, Form.RANGE
    elif isinstance(node, sympy.gamma | sympy.factorial):
        yield node.args[0], ">" if isinstance(node, sympy.gamma) else ">=", S.Zero, Form.RANGE
    elif isinstance(node, sympy.Sum | sympy.Product):
        first, last = outermost_range(node)[2]
        yield last, ">=", first, Form.RANGE


def _needed(
    frames: tuple[Frame, ...], free: set[Symbol], scope: Scope
) -> tuple[tuple[Frame, ...], frozenset[str]]:
    """The bindings that these symbols rest on, and the names that are free outside them all."""
    kept: list[Frame] = []
    for frame in reversed(frames):
        if used := tuple((symbol, value) for symbol, value in frame if symbol in free):
            kept.insert(0, used)
            free = (free - dict(used).keys()).union(*(scope.free(value) for _, value in used))
    return tuple(kept), frozenset(map(str, free))


class Gauge:
    """Evaluates the two sides of switches at any point, valid for the model or not."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._exact = Interpreter(scope, {}, Budget(math.inf))
        self._enclose = Encloser(scope, {}, 40, PATIENT)

    def gap(self, switch: Switch, point: Mapping[Symbol, mpq]) -> Any:
        """left − right or the number of the step, as a rational or an mpmath number."""
        part = switch.left if switch.form is Form.STAIRS else switch.difference
        return self.value(part, switch, point)

    def value(self, part: Basic, switch: Switch, point: Mapping[Symbol, mpq]) -> Any:
        for frame in switch.frames:
            bound = {symbol: _rational(self._number(value, point)) for symbol, value in frame}
            point = {**point, **bound}
        return self._number(part, point)

    def _number(self, expression: Basic, point: Mapping[Symbol, mpq]) -> Any:
        if is_rational(expression, self._scope):
            return self._exact(expression, point)
        try:
            return self._enclose(expression, point, lambda x: has_digits(x, 10), 1300).value
        except Imprecise:
            return mpq(0)


def _rational(value: Any) -> mpq:
    if isinstance(value, mpq):
        return value
    mantissa, exponent = value.man_exp
    return mpq(-mantissa if value < 0 else mantissa) * mpq(2) ** min(max(exponent, -9999), 9999)
