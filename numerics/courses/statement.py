"""What a statement means: a function of a few moments, once its letters have values."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from operator import add, mul, sub, truediv
from typing import Any, Literal, NamedTuple

from numerics.courses.moment import Factor, Fate, Moment
from numerics.errors import InputError, TooLarge, Undefined

MAX_POWER = 64
MAX_TERMS = 500
_LONGEST_NUMBER = 64_000  # bits

Polynomial = dict[Moment, Fraction]
"""Moments with their coefficients."""
Values = Mapping[str, Any]

CERTAIN = Moment()
_ONE = {CERTAIN: Fraction(1)}
_NEGATED: Any = {"=": ["<", ">"], "<": [">="], "<=": [">"], ">": ["<="], ">=": ["<"]}
_OPERATIONS: Any = {"+": add, "-": sub, "*": mul, "/": truediv, "^": pow}


class Term(NamedTuple):
    """An operator of `+ - * / ^` with two terms, or a `number`, `letter` or `count`."""

    kind: str
    parts: tuple[Any, ...]

    def walk(self) -> Iterator["Term"]:
        yield self
        for part in self.parts:
            if isinstance(part, Term):
                yield from part.walk()

    @property
    def is_random(self) -> bool:
        return any(term.kind == "count" for term in self.walk())

    @property
    def letters(self) -> list[str]:
        return [term.parts[0] for term in self.walk() if term.kind == "letter"]

    def value(self, values: Values) -> Any:
        """Of a term that is not random: a fraction or inf."""
        if self.kind in ("number", "letter"):
            value = self.parts[0] if self.kind == "number" else values[self.parts[0]]
            return value if value == math.inf else Fraction(value)
        left, right = (part.finite(values) for part in self.parts)
        if (self.kind == "/" and not right) or (self.kind == "^" and right < 0 and not left):
            raise Undefined("the statement divides by zero")
        if self.kind == "^":
            bits = max(left.numerator.bit_length(), left.denominator.bit_length())
            if right.denominator != 1 or abs(right) * bits > _LONGEST_NUMBER:
                raise InputError("in a statement, a number's exponent is whole and moderate")
        return _OPERATIONS[self.kind](left, right)

    def finite(self, values: Values) -> Fraction:
        if (value := self.value(values)) == math.inf:
            raise InputError("a statement can compare with inf, but not calculate with it")
        return value


class Comparison(NamedTuple):
    counted: Term
    relation: Literal["=", "<", "<=", ">", ">="]
    limit: Term


class Recipe(NamedTuple):
    """The mean of `product`, less the product of the means of `centred`, all given `condition`."""

    product: Polynomial
    centred: tuple[Polynomial, ...]
    condition: Moment | None
    """None if it cannot hold. Every other moment here includes it as a factor."""

    @property
    def moments(self) -> list[Moment]:
        """Those that `value` needs."""
        every = (self.product, *self.centred, [self.condition] if self.condition else [])
        return list(dict.fromkeys(m for part in every for m in part if m != CERTAIN))

    def value(self, means: Mapping[Moment, Any], number: Callable[[Fraction], Any]) -> Any:
        """In any arithmetic, into which `number` turns a coefficient."""

        def mean(polynomial: Polynomial) -> Any:
            terms = (number(c) * (1 if m == CERTAIN else means[m]) for m, c in polynomial.items())
            total = sum(terms, number(Fraction(0)))
            if self.condition is None or self.condition == CERTAIN:
                return total
            return total * means[self.condition] ** -1

        if not self.centred:
            return mean(self.product)
        return mean(self.product) - mean(self.centred[0]) * mean(self.centred[1])


@dataclass(frozen=True)
class Statement:
    text: str
    """In one spelling, which reads back as the same statement."""
    head: Literal["P", "E", "Var", "Cov"]
    bodies: tuple[Term, ...]
    event: tuple[Comparison, ...]
    given: tuple[Comparison, ...]

    def __str__(self) -> str:
        return self.text

    @property
    def pattern(self) -> str:
        """The text with a dot for each letter, by which a named quantity is recognised."""
        return re.sub(r"\w+", lambda word: "·" if word[0] in self.letters else word[0], self.text)

    @property
    def latex(self) -> str:
        text = re.sub(r"[A-Za-z]\w+", lambda word: rf"\mathrm{{{word[0]}}}", self.text)
        text = re.sub(r"\^(\d+|\([^()]*\))", r"^{\1}", text.replace(r"\mathrm{inf}", r"\infty "))
        for plain, typeset in ((">=", r"\ge "), ("<=", r"\le "), ("|", r"\mid "), ("*", r"\,")):
            text = text.replace(plain, typeset)
        return text.replace("_", r"\_")

    @cached_property
    def letters(self) -> list[str]:
        return list(dict.fromkeys(letter for term in self._terms for letter in term.letters))

    @cached_property
    def compared(self) -> dict[str, str]:
        """The letters that a count is compared with, each with that count's `S`, `T` or `Z`."""
        comparisons = (*self.event, *self.given)
        return {x: each.counted.parts[0] for each in comparisons for x in each.limit.letters}

    @cached_property
    def generations(self) -> list[Term]:
        """What stands in each Z(…)."""
        return [x for term in self._terms if term.kind == "count" for x in term.parts[1:]]

    @cached_property
    def places(self) -> list[str]:
        """The letters that number a generation."""
        return [x for term in self.generations for x in term.letters]

    @cached_property
    def bases(self) -> list[str]:
        """The letters in the base of a generating function."""
        powers = (term.parts for term in self._terms if term.kind == "^")
        return [x for base, exponent in powers if exponent.is_random for x in base.letters]

    @cached_property
    def powers(self) -> list[str]:
        """The letters in the exponent of a count."""
        powers = (term.parts for term in self._terms if term.kind == "^")
        return [x for base, exponent in powers if base.is_random for x in exponent.letters]

    @cached_property
    def counts(self) -> set[str]:
        """Which of `S`, `T` and `Z` it is about."""
        return {term.parts[0] for term in self._terms if term.kind == "count"}

    def is_law_in(self, letter: str) -> bool:
        """Whether its values over this letter are the chances of all values of one count."""
        uses = [term for term in self._terms if term == Term("letter", (letter,))]
        only = len(self.event) == 1 and self.event[0].relation == "="
        return only and uses == [self.event[0].limit]

    @cached_property
    def _terms(self) -> list[Term]:
        sides = (side for c in (*self.event, *self.given) for side in (c.counted, c.limit))
        return [term for whole in (*self.bodies, *sides) for term in whole.walk()]

    def at(self, values: Values) -> Recipe:
        """What it means where its letters have these values."""
        condition = _event(self.given, values)
        given = {condition: Fraction(1)} if condition else {}
        if self.head == "P":
            event = _event(self.event, values)
            return Recipe(_times({event: Fraction(1)} if event else {}, given), (), condition)
        first, last = (_polynomial(self.bodies[end], values) for end in (0, -1))
        if self.head == "E":
            return Recipe(_times(first, given), (), condition)
        centred = (_times(first, given), _times(last, given))
        return Recipe(_times(first, centred[1]), centred, condition)

    def complement(self, values: Values) -> Recipe:
        """One less a probability, as the chances that each comparison is the first to fail."""
        failures = (
            _event((*self.given, *self.event[:place], each._replace(relation=opposite)), values)
            for place, each in enumerate(self.event)
            for opposite in _NEGATED[each.relation]
        )
        product = dict.fromkeys(filter(None, failures), Fraction(1))
        return Recipe(product, (), _event(self.given, values))


def _event(comparisons: tuple[Comparison, ...], values: Values) -> Moment | None:
    found: Moment | None = CERTAIN
    for count, relation, limit in comparisons:
        x = limit.value(values)
        if x != math.inf:
            least = {"=": math.ceil(x), ">=": math.ceil(x), ">": math.floor(x) + 1}.get(relation, 0)
            most = {"=": math.floor(x), "<=": math.floor(x), "<": math.ceil(x) - 1}.get(relation)
            part: Moment | None = _of_count(count, Factor(least=max(least, 0), most=most), values)
        elif count.parts[0] == "Z":
            part = CERTAIN if "<" in relation else None
        else:
            fate = {"<": Fate.ENDS, "<=": Fate.ANY, ">": None}.get(relation, Fate.ENDLESS)
            part = Moment(fate=fate) if fate else None
        found = found.times(part) if found and part else None
    return found


def _of_count(count: Term, factor: Factor, values: Values) -> Moment:
    if count.parts[0] != "Z":
        return Moment(size=factor) if count.parts[0] == "S" else Moment(duration=factor)
    place = count.parts[1].finite(values)
    if place < 1 or place.denominator != 1:
        raise Undefined(f"generations are numbered 1, 2, 3, …, so there is no Z({place})")
    if factor == Factor(most=0):  # It has ended, which every source can tell.
        return Moment(duration=Factor(most=int(place) - 1))
    return Moment(generations=((int(place), factor),))


def _polynomial(term: Term, values: Values) -> Polynomial:
    if not term.is_random:
        return {CERTAIN: term.finite(values)}
    if term.kind == "count":
        return {_of_count(term, Factor(power=1), values): Fraction(1)}
    left, right = term.parts
    if term.kind == "^":
        return _power(left, right, values)
    if term.kind == "/":
        right = Term("/", (Term("number", (1,)), right))
    ours, theirs = _polynomial(left, values), _polynomial(right, values)
    if term.kind in "*/":
        return _times(ours, theirs)
    sign = 1 if term.kind == "+" else -1
    total = {m: ours.get(m, 0) + sign * theirs.get(m, Fraction(0)) for m in ours | theirs}
    return {moment: coefficient for moment, coefficient in total.items() if coefficient}


def _power(base: Term, exponent: Term, values: Values) -> Polynomial:
    if exponent.is_random:
        if (number := base.finite(values)) < 0:
            raise InputError(f"the base of a generating function cannot be negative, as {number}")
        return _times({_of_count(exponent, Factor(base=number), values): Fraction(1)}, _ONE)
    power = exponent.finite(values)
    if not 0 <= power <= MAX_POWER or power.denominator != 1:
        raise InputError(f"a moment's power is a whole number from 0 to {MAX_POWER}, not {power}")
    return reduce(_times, [_polynomial(base, values)] * int(power), _ONE)


def _times(ours: Polynomial, theirs: Polynomial) -> Polynomial:
    product: Polynomial = defaultdict(Fraction)
    for first, a in ours.items():
        for second, b in theirs.items():
            if moment := first.times(second):
                product[moment] += a * b
        if len(product) > MAX_TERMS:
            raise TooLarge(f"a statement may expand to {MAX_TERMS} terms")
    return {moment: coefficient for moment, coefficient in product.items() if coefficient}
