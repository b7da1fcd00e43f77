"""Which limit a question is about, and what is tied to it."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from numerics.errors import InputError, excerpt, unknown_name
from numerics.model import Role, Support
from numerics.parameters import as_text, exact_number
from verify.formulas.question import Question
from verify.formulas.remarks import split_limit
from verify.formulas.ties import tie_of_variable


class Limit(NamedTuple):
    name: str
    target: Fraction | float = math.inf

    @property
    def grows(self) -> bool:
        return self.target == math.inf

    def __str__(self) -> str:
        return f"{self.name} → {'∞' if self.grows else as_text(self.target)}"


def in_words(limits: Sequence[Limit]) -> str:
    return ", then ".join(map(str, limits))


def read_limits(question: Question, support: Support | None) -> tuple[Limit, ...]:
    """`N`, `n=inf` or `alpha=1`. By default the size of the network grows, or else the variable."""
    variable = question.variable
    sizes = [name for name in question.wholes if question.declared[name].role is Role.SIZE]
    is_free = (tie := tie_of_variable(question)) is None
    leading = [x for x in question.wholes if tie is not None and x in map(str, tie.free_symbols)]
    if question.limits:
        limits = [_read(question, text) for text in question.limits]
    elif question.relation == "∝" and variable in question.mentioned and is_free:
        # At one size, any formula at all is proportional to a law.
        limits = [*map(Limit, sizes[:1]), Limit(variable)]
    else:
        limits = [Limit([*sizes, *leading, variable][0])]
    names = [limit.name for limit in limits]
    if len(set(names)) < len(names):
        raise InputError("a letter has one limit only")
    if variable in names and not is_free:
        raise InputError(f"{variable} is tied, so it has no limit of its own")
    is_bounded = support is None or (support.last is not None and not sizes)
    if variable in names and variable not in question.searched and is_bounded:
        raise InputError(
            "nothing here can grow: leave the network's size unpinned, or name a limit such as"
            " --limit alpha=1"
        )
    if names == [variable] and sizes and sizes[0] not in question.mentioned:
        limits.insert(0, Limit(sizes[0]))  # A tail needs a network that is large enough to hold it.
    return tuple(limits)


def _read(question: Question, text: str) -> Limit:
    variable = question.variable
    name, target = split_limit(text)
    if name not in (*question.searched, variable):
        raise unknown_name("parameter to take a limit in", name, [*question.searched, variable])
    grows = target.lower() in ("", "inf", "oo", "infinity", "∞")
    if grows != (name in (*question.wholes, variable)):
        raise InputError(
            f"in the limit {excerpt(text)}, a whole number grows (as in N=inf) and a real"
            " parameter tends to a number (as in alpha=1)"
        )
    return Limit(name, math.inf if grows else exact_number(target, name))
