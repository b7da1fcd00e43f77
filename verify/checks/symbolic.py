"""Checks that SymPy decides."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np
from sympy import Basic, Expr, Integer, Rational, S, Sum, Symbol

from derivations.algebra import proves_equal
from derivations.probing import allowed, unequal_values, worked_out
from derivations.proofs.chain import Lemma, is_unbroken, with_lemmas
from derivations.record import Formula, Step
from numerics.evaluation.explicit import Explicit
from verify.checks.arguments import argument_for, method_of
from verify.core.claim import Check, Context, Profile
from verify.core.evidence import Counterexample, Evidence, Kind, Verdict
from verify.core.wording import listed

_TRIES, _TRIES_ON_SUMS = 60, 4
_SHARES = (Rational(1, 3), Rational(2, 7), Rational(1, 11))


Matrices = Callable[
    [Step, Mapping[str, Any]], tuple[Mapping[str, Any], Mapping[str, Iterable[Any]]]
]


class Equation(NamedTuple):
    fixed: Mapping[str, object]
    claimed: Expr
    actual: Expr
    given: Sequence[Basic] = ()
    shown: Counterexample | None = None
    """What to show if it fails, where its own sides would tell a reader little."""


def prove(equations: Iterable[Equation], statement: str, formula: Formula | None) -> Evidence:
    """Prove every equation. One that resists is searched for a counterexample."""
    undecided, count = None, 0
    for equation in equations:
        count += 1
        given = _conditions(equation, formula)
        # The first points can make a sum trivial, and failing to prove one is slow.
        first = _TRIES_ON_SUMS if S(equation.claimed).has(Sum) else 1
        if counterexample := _counterexample(equation, given, first):
            return Evidence(Kind.SYMBOLIC, Verdict.REFUTED, f"False: {statement}", counterexample)
        if not proves_equal(equation.claimed, equation.actual, given):
            if found := _counterexample(equation, given, _TRIES):
                return Evidence(Kind.SYMBOLIC, Verdict.REFUTED, f"False: {statement}", found)
            undecided = equation
    if undecided or not count:
        return Evidence(Kind.SYMBOLIC, Verdict.INCONCLUSIVE, f"Not decided: {statement}")
    return Evidence(Kind.SYMBOLIC, Verdict.AGREES, statement)


def _conditions(equation: Equation, formula: Formula | None) -> list[Basic]:
    """The record's domain and the equation's own, with the fixed values put in."""
    return [
        condition.subs(
            {s: equation.fixed[s.name] for s in condition.free_symbols if s.name in equation.fixed}
        )
        for condition in map(S, (*(formula.domain if formula else ()), *equation.given))
    ]


def _counterexample(
    equation: Equation, given: Sequence[Basic], tries: int
) -> Counterexample | None:
    """The first among some small values of the symbols."""
    claimed, actual = worked_out(S(equation.claimed)), worked_out(S(equation.actual))
    symbols = sorted(claimed.free_symbols | actual.free_symbols, key=str)
    choices = [map(Integer, range(1, 7)) if s.is_integer else _SHARES for s in symbols]
    points = (dict(zip(symbols, values, strict=True)) for values in product(*choices))
    for point in islice((point for point in points if allowed(point, given)), tries):
        if values := unequal_values(claimed, actual, point):
            where = {str(name): str(x) for name, x in [*equation.fixed.items(), *point.items()]}
            texts = (str(value.evalf(15)) for value in values)
            return equation.shown or Counterexample(where, next(texts), next(texts))
    return None


def scope_of(step: Step) -> str:
    """Where a step is checked, in words."""
    if not step.cases:
        return ", ".join(filter(None, ("for all parameters", method_of(step))))
    cases = f"at {_listed_cases(step)}"
    return f"{cases}, and in general by {step.theorem}" if step.theorem else cases


def _listed_cases(step: Step) -> str:
    """Name no combination of values that is not a case."""
    names = sorted({symbol for case in step.cases for symbol in case}, key=str)
    rows = dict.fromkeys(tuple(case.get(name, "any") for name in names) for case in step.cases)
    columns = [dict.fromkeys(column) for column in zip(*rows, strict=True)]
    if rows.keys() == set(product(*columns)):
        return "; ".join(
            f"{x} = {listed(values)}" for x, values in zip(names, columns, strict=True)
        )
    return f"({listed(names)}) = {listed(f'({listed(row)})' for row in rows)}"


@dataclass(frozen=True)
class Steps(Check):
    """The derivation steps of a record. Each piece of evidence has its step's number.

    If all agree and form an unbroken chain, the last has the record's id under `proves`.
    """

    formula: Formula
    matrices: Matrices | None = None
    """For a record on matrices: from a step and its case, symbolic values and index ranges."""

    def compares(self, profile: Profile) -> bool:
        """True steps may stand beside a wrong record. Only `proves` says that they lead to it."""
        return False

    def run(self, context: Context) -> Iterator[Evidence]:
        lemmas: list[Lemma] = []
        all_agree = True
        for number, step in enumerate(self.formula.steps, 1):
            evidence = self.checked(step, lemmas)
            agrees = evidence.verdict is Verdict.AGREES
            all_agree &= agrees
            if agrees and step.is_lemma:
                lemmas.append(Lemma.of(step, self.formula))
            details = {"step": number, **evidence.details}
            if number == len(self.formula.steps) and all_agree and is_unbroken(self.formula):
                details["proves"] = self.formula.id
            yield replace(evidence, details=details)

    def checked(self, step: Step, lemmas: list[Lemma]) -> Evidence:
        """One step, which may use the lemmas."""
        formula, statement = self.formula, f"{step.says} Checked {scope_of(step)}."
        if step.cases or self.matrices:
            cases = ({x: Rational(y) for x, y in case.items()} for case in step.cases or [{}])
            equations = (equation for case in cases for equation in self._equations(step, case))
            # The domain is about whole matrices, and does not apply to their entries.
            return prove(equations, statement, None if self.matrices else formula)
        left, right = (with_lemmas(S(x), step, formula, lemmas) for x in (step.left, step.right))
        whole = Equation({}, right, left, step.given)
        if not method_of(step):
            return prove([whole], statement, formula)
        if argument := argument_for(step, formula, left, right, lemmas):
            parts = (Equation(x.fixed, x.right, x.left, step.given) for x in argument.obligations)
            evidence = Evidence(Kind.SYMBOLIC, Verdict.AGREES, statement)
            if argument.obligations:
                evidence = prove(parts, statement, formula)
            if evidence.verdict is Verdict.AGREES:
                shown = {"says": argument.says, "latex": list(argument.latex)}
                return replace(evidence, details={"certificate": shown})
            if step.theorem:  # Its left side is a limit that no small case can evaluate.
                return evidence
        if not step.theorem and (
            found := _counterexample(whole, _conditions(whole, formula), _TRIES)
        ):
            return Evidence(Kind.SYMBOLIC, Verdict.REFUTED, f"False: {statement}", found)
        return Evidence(Kind.SYMBOLIC, Verdict.INCONCLUSIVE, f"Not decided: {statement}")

    def _equations(self, step: Step, case: Mapping[Symbol, Rational]) -> Iterator[Equation]:
        scope, sides = self.formula.scope_in(step), (S(step.right), S(step.left))
        fixed = {symbol.name: value for symbol, value in case.items()}
        record = replace(self.formula, definitions=self.formula.definitions + step.definitions)
        if step.network:
            weights = step.network(fixed).tolist()
            ones = [S.One] * len(weights)
            left = Explicit(record, {**fixed, "W": weights, "U": ones, "p": ones}).of(sides[1], {})
            yield Equation(fixed, scope.unfold(sides[0], case), left, step.given)
            return
        if self.matrices is None:
            right, left = (scope.unfold(side, case) for side in sides)
            yield Equation(fixed, right, left, step.given)
            return
        given, ranges = self.matrices(step, fixed)
        free = {symbol.name for side in sides for symbol in scope.free(side)}
        parts = (*sides, *(clause.value for clause in step.definitions))
        own = {x.name: x for part in parts for x in part.atoms(Symbol) if not scope.definition(x)}
        explicit = Explicit(record, {**own, **fixed, **given})
        varied = {name: values for name, values in ranges.items() if name in free}
        pairs: dict[tuple[Expr, Expr], None] = {}
        for chosen in product(*varied.values()):
            point = dict(zip(varied, chosen, strict=True))
            entries = (np.ravel(explicit.of(side, point)) for side in sides)
            pairs |= dict.fromkeys(zip(*entries, strict=True))
        yield from (Equation(fixed, *pair) for pair in pairs)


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
        yield prove(self._equations(sizes), statement, self.formula)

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
    """Equations about a record, made when the check runs. The statement says what they cover."""

    statement: str
    equations: Callable[[Formula], Iterable[Equation]]
    formula: Formula

    def run(self, context: Context) -> Iterator[Evidence]:
        yield prove(self.equations(self.formula), self.statement, self.formula)
