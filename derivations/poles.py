"""The points of a domain at which an expression, as written, has a pole or a jump."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sympy import (
    And,
    Basic,
    Dummy,
    Eq,
    Expr,
    Le,
    Lt,
    Or,
    Product,
    S,
    Sum,
    binomial,
    expand,
    factorial,
    ff,
    gamma,
    rf,
)

from derivations.signs import is_nonnegative, is_positive, possible_zeros

_Given = Sequence[Basic]
_Ranges = Sequence[tuple[Expr, Expr, Expr]]
"""The index and the ends of each sum or product around a part, the innermost first."""
_Test = Callable[[binomial, _Ranges], bool]


class Singular(NamedTuple):
    where: Basic
    jumps: bool = False
    """Whether there may be a value there that is not the limit. At a pole there is none."""


def singular_points(expression: Expr, given: _Given, stays_whole: _Test) -> list[Singular]:
    """Conditions, of which one holds at each such point. They may hold at others too.

    `stays_whole` says whether the lower argument of a binomial is held at whole numbers while
    the other symbols move. The binomial is then a polynomial in its upper argument.
    """
    found = _singular(expression, given, (), stays_whole)
    return [point for point in dict.fromkeys(found) if point.where != S.false]


def _singular(
    part: Basic, given: _Given, ranges: _Ranges, stays_whole: _Test
) -> Iterator[Singular]:
    if isinstance(part, Sum | Product):
        *inner, (written, first, last) = part.limits
        index = Dummy(written.name, integer=True)
        body = (part.func(part.function, *inner) if inner else part.function).subs(written, index)
        within = (*given, Le(first, index), Le(index, last))
        yield from _singular(body, within, ((index, first, last), *ranges), stays_whole)
        return
    for argument in part.args:
        yield from _singular(argument, given, ranges, stays_whole)
    if part.is_Pow:
        jumps = not part.exp.is_integer and bool(part.exp.free_symbols)
        yield from (Singular(c, jumps) for c in _zero_base(part.base, part.exp, given, ranges))
    elif isinstance(part, gamma | factorial):
        argument = part.args[0] + (1 if isinstance(part, factorial) else 0)
        yield from map(Singular, _not_positive(argument, given, ranges))
    elif isinstance(part, binomial) and not stays_whole(part, ranges):
        yield from (Singular(c, True) for c in _not_positive(part.args[0] + 1, given, ranges))
    elif isinstance(part, ff | rf):
        found = _singular(as_binomial(part), given, ranges, stays_whole)
        yield from (Singular(point.where, True) for point in found)


def as_binomial(call: Expr) -> Expr:
    """A falling or rising factorial, where its length is not negative."""
    start, length = call.args
    top = start if isinstance(call, ff) else start + length - 1
    return binomial(top, length, evaluate=False) * factorial(length)


def _zero_base(base: Expr, exponent: Expr, given: _Given, ranges: _Ranges) -> Iterator[Basic]:
    if exponent.is_integer:
        if is_nonnegative(exponent, given):
            return
        given = (*given, Lt(exponent, 0))
        for index, *ends in ranges[:1]:
            # Often the exponent is negative at one end of the range only.
            for end, outwards in zip(ends, (-1, 1), strict=True):
                if is_nonnegative(outwards * (index - end), given):
                    base, ranges = base.xreplace({index: end}), ranges[1:]
                    break
    elif exponent.is_number and exponent.is_positive:
        return
    for zero in possible_zeros(base, given):
        for span in ranges:
            zero = Product(zero, span) if zero.has(span[0]) else zero
        yield Eq(zero, 0, evaluate=not zero.has(Product, Sum))


def _not_positive(argument: Expr, given: _Given, ranges: _Ranges) -> Iterator[Basic]:
    if is_positive(argument, given) or argument.is_integer is False:
        return
    if not ranges:
        yield And(Le(argument, 0), Eq(argument % 1, 0)) if argument.is_real else Le(argument, 0)
        return
    (index, first, last), outer = ranges[0], ranges[1:]
    if expand(argument).diff(index).has(index):
        yield S.true
        return
    ends = (argument.xreplace({index: end}) for end in (first, last))
    yield Or(*(c for end in ends for c in _not_positive(end, given, outer)))
