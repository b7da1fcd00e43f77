"""Checks that SymPy decides."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, product
from typing import NamedTuple

from sympy import Expr, Integer, Rational, Symbol

from derivations.algebra import proves_equal
from derivations.record import Formula, Step
from verify.checks.wording import listed
from verify.claim import Check, Context
from verify.evidence import Counterexample, Evidence, Kind, Verdict

_TRIES = 60
_SHARES = (Rational(1, 3), Rational(2, 7), Rational(1, 11))


class Equation(NamedTuple):
    fixed: Mapping[str, object]
    claimed: Expr
    actual: Expr


def judge(equations: Iterable[Equation], statement: str, formula: Formula | None) -> Evidence:
    """Prove every equation. One that resists is searched for a counterexample."""
    undecided, count = None, 0
    for equation in equations:
        count += 1
        if counterexample := _counterexample(equation, formula, tries=1):
            return Evidence(Kind.SYMBOLIC, Verdict.REFUTED, f"False: {statement}", counterexample)
        if not proves_equal(equation.claimed, equation.actual):
            if found := _counterexample(equation, formula, _TRIES):
                return Evidence(Kind.SYMBOLIC, Verdict.REFUTED, f"False: {statement}", found)
            undecided = equation
    if undecided or not count:
        return Evidence(Kind.SYMBOLIC, Verdict.INCONCLUSIVE, f"Not decided: {statement}")
    return Evidence(Kind.SYMBOLIC, Verdict.AGREES, statement)


def _counterexample(
    equation: Equation, formula: Formula | None, tries: int
) -> Counterexample | None:
    sides = equation.claimed.doit(), equation.actual.doit()
    for point in islice(
        _points(sides[0].free_symbols | sides[1].free_symbols, equation, formula), tries
    ):
        claimed, actual = (side.xreplace(point).evalf(40) for side in sides)
        if not (claimed.is_comparable and actual.is_comparable):
            continue
        if abs(claimed - actual) > 1e-25 * max(abs(claimed), abs(actual), 1):
            where = {str(name): str(x) for name, x in [*equation.fixed.items(), *point.items()]}
            return Counterexample(where, str(claimed.evalf(15)), str(actual.evalf(15)))
    return None


def _points(
    symbols: set[Symbol], equation: Equation, formula: Formula | None
) -> Iterator[dict[Symbol, Expr]]:
    """Small values of the symbols, within the record's domain."""
    ordered = sorted(symbols, key=str)
    choices = [map(Integer, range(1, 7)) if s.is_integer else _SHARES for s in ordered]
    fixed = {
        s: equation.fixed[s.name]
        for s in (formula.symbols if formula else ())
        if s.name in equation.fixed
    }
    for values in product(*choices):
        point = dict(zip(ordered, values, strict=True))
        domain = (
            condition.subs(fixed | point) for condition in (formula.domain if formula else ())
        )
        if not any(holds == False for holds in domain):  # noqa: E712 (it may be undecided)
            yield point


def scope_of(step: Step) -> str:
    """Where a step is checked, in words."""
    if not step.cases:
        return "for all parameters"
    names = sorted({symbol for case in step.cases for symbol in case}, key=str)
    values = {
        name: dict.fromkeys(case[name] for case in step.cases if name in case) for name in names
    }
    cases = "at " + "; ".join(f"{name} = {listed(values[name])}" for name in names)
    return f"{cases}, and in general by {step.theorem}" if step.theorem else cases


@dataclass(frozen=True)
class Steps(Check):
    """The derivation steps of a record."""

    formula: Formula

    def run(self, context: Context) -> Iterator[Evidence]:
        for step in self.formula.steps:
            statement = f"{step.says} Checked {scope_of(step)}."
            yield judge(self._equations(step), statement, self.formula)

    def _equations(self, step: Step) -> Iterator[Equation]:
        for case in step.cases or [{}]:
            values = {symbol: Rational(value) for symbol, value in case.items()}
            right, left = (
                self.formula.scope.unfold(side, values) for side in (step.right, step.left)
            )
            yield Equation({str(symbol): value for symbol, value in case.items()}, right, left)


@dataclass(frozen=True)
class AtFixedSizes(Check):
    """A record equals another derivation at fixed sizes, with the other parameters symbolic."""

    formula: Formula
    other: str
    """What it is compared with, as a phrase."""
    derive: Callable[[int], Expr | Mapping[int, Expr]]
    quick: Sequence[int]
    full: Sequence[int] = ()
    size: str = "N"

    def run(self, context: Context) -> Iterator[Evidence]:
        sizes = context.by_profile(self.quick, [*self.quick, *self.full])
        statement = f"Equal to {self.other}, as an identity at {self.size} = {listed(sizes)}."
        yield judge(self._equations(sizes), statement, self.formula)

    def _equations(self, sizes: Sequence[int]) -> Iterator[Equation]:
        for size in sizes:
            derived = self.derive(size)
            for at, actual in (
                derived.items() if isinstance(derived, Mapping) else [(None, derived)]
            ):
                fixed = {self.size: size} | ({} if at is None else {str(self.formula.variable): at})
                yield Equation(fixed, self.formula.at(**fixed), actual)


@dataclass(frozen=True)
class Identity(Check):
    """Any equations, made when the check runs. The statement says what they cover."""

    statement: str
    equations: Callable[[], Iterable[Equation]]
    formula: Formula | None = None

    def run(self, context: Context) -> Iterator[Evidence]:
        yield judge(self.equations(), self.statement, self.formula)
