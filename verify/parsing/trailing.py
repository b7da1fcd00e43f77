"""What trails a formula: conditions such as `n = 1, 2, …`, and limits such as `N → ∞`."""

import re
from collections.abc import Sequence
from itertools import pairwise

import sympy
from lark import Token
from sympy import Basic, Expr, S, Symbol

from numerics.errors import InputError
from verify.parsing import nodes
from verify.parsing.binding import resolve
from verify.parsing.framing import PAUSES
from verify.parsing.functions import COMPARISONS
from verify.parsing.layout import outermost, split_at, unbracketed
from verify.parsing.reader import Reader
from verify.parsing.source import Node
from verify.parsing.syntax import tree

_FILLERS = ("all", "every", "each", "any", "the", "limit", "valid")
_PARITIES = {"even": S.Zero, "odd": S.One}
_NATURALS = {r"\mathbb{N}": S.One, r"\mathbb{N}_0": S.Zero, r"\mathbb{N}_{0}": S.Zero}

Part = list[Token]


class Trailing:
    def __init__(self, reader: Reader) -> None:
        self._reader, self._source = reader, reader.source
        self.conditions: list[Basic] = []
        self.limits: list[tuple[Symbol, Expr]] = []

    def read(self, tokens: Sequence[Token]) -> None:
        parts = _parts(tokens)
        while parts:
            part, further = parts.pop(0), []
            if (inner := unbracketed(part)) != part:
                self.read(inner)
                continue
            while part[1:2] == ["="] and parts and _continues_a_list(parts[0]):
                further.append(parts.pop(0))
            if further or (part[1:2] == ["="] and any(t.type == "DOTS" for t in part)):
                self._listed(self._name(part[:1]), [part[2:], *further])
            else:
                self._remark(part)

    def _remark(self, part: Part) -> None:
        second = part[1].type if len(part) > 2 else ""
        words = [found for found in part if found.value not in ("large", "is", *_PARITIES)]
        parity = [_PARITIES[found.value] for found in part if found.value in _PARITIES]
        if second == "ARROW":
            self._limit(self._name(part[:1]), part[2:])
        elif (second == "MUCH" and part[2:] == ["1"]) or (len(words) == 1 and "large" in part):
            self.limits.append((self._name(words[:1]), S.Infinity))
        elif len(words) == len(parity) == 1:
            self._in_steps(self._name(words), parity[0], S(2))
        elif second == "IN":
            self._member(self._name(part[:1]), part[2:])
        elif len(part) == 1 and part[0].type == "WORD":  # "for all n" restricts nothing
            self._name(part)
            if not self._source.text[: part[0].start_pos].rstrip("}$ \\,;").endswith("all"):
                raise self._unread(part[0])
        elif _continues_a_list(part):
            raise self._unread(part[0])
        else:
            if part[1:2] == ["="]:
                self._name(part[:1])
            self.conditions.append(self._reader.condition(self._tree(part)))

    def _limit(self, name: Symbol, target: Part) -> None:
        bare = [found for found in target if found.type not in ("LBRACE", "RBRACE")]
        side = bare[-1].value if len(bare) > 2 and bare[-2:] in (["^", "+"], ["^", "-"]) else ""
        value = self._value(bare[:-2] if side else target)
        if not (value.is_Rational or value is S.Infinity):
            raise self._source.error("a limit must be a number or ∞", target[0])
        self.limits.append((name, value))
        if side:
            self._require(sympy.Gt if side == "+" else sympy.Lt, name, value)

    def _member(self, name: Symbol, members: Part) -> None:
        spelt = self._source.quote(members[0], members[-1]).replace(" ", "")
        items = split_at(members[1:-1], ("COMMA",))
        if spelt in _NATURALS and name.is_integer:
            self._require(sympy.Ge, name, _NATURALS[spelt])
        elif members[0].type in ("LSET", "LBRACE") and unbracketed(members) != members:
            self._listed(name, items)
        elif members[0].value in "([" and members[-1].value in ")]" and len(items) == 2:
            self._require(sympy.Gt if members[0] == "(" else sympy.Ge, name, self._value(items[0]))
            self._require(sympy.Lt if members[-1] == ")" else sympy.Le, name, self._value(items[1]))
        else:
            raise self._unread(members[0])

    def _listed(self, name: Symbol, items: Sequence[Part]) -> None:
        """`1, 2, 5`, or `1, 3, …` with or without a last value."""
        runs: list[list[Expr]] = [[]]
        for item in items:
            for place, piece in enumerate(split_at(item, ("DOTS",))):
                if place:
                    runs.append([])
                if piece:
                    runs[-1].append(self._value(piece))
        if not name.is_integer or not runs[0] or len(runs) > 2:
            raise InputError(f"cannot read the values listed for {name}; give a range with < or ≤")
        if len(runs) == 1:
            written = self._source.quote(items[0][0], items[-1][-1]) if all(items) else ""
            if re.fullmatch(r"\d{1,3}(,\d{3})+", written):
                readings = written.replace(",", ""), written.replace(",", ", ")
                raise self._source.question(items[0][0], items[-1][-1], *readings)
            options = [nodes.call(sympy.Eq, name, value) for value in runs[0]]
            self.conditions.append(nodes.call(sympy.Or, *options) if options[1:] else options[0])
            return
        first, last = runs
        steps = {_step(a, b) for run in runs for a, b in pairwise(run)} or {S.One}
        step = steps.pop()
        if steps or not (step.is_Integer and step > 0):
            raise InputError(f"the values listed for {name} do not rise in equal steps")
        self._require(sympy.Ge, name, first[0])
        if last:
            self._require(sympy.Le, name, last[-1])
        if step > 1:
            self._in_steps(name, first[0], step)

    def _in_steps(self, name: Symbol, first: Expr, step: Expr) -> None:
        offset = nodes.add(name, nodes.negative(first))
        self._require(sympy.Eq, nodes.call(sympy.Mod, offset, step), S.Zero)

    def _require(self, relation: type, left: Expr, right: Expr) -> None:
        if right is not S.Infinity:
            self.conditions.append(nodes.call(relation, left, right))

    def _name(self, part: Part) -> Symbol:
        vocabulary, spelling = self._reader.vocabulary, part[0].value
        if vocabulary.find(spelling) is None and not vocabulary.is_alias(spelling):
            raise self._source.error(
                f"{spelling[:60]} is no parameter, so this looks like a second equation; give a "
                "definition separately, as with --where",
                part[0],
            )
        name = resolve(self._value(part), vocabulary, [])
        if name not in vocabulary.declared.values():
            raise self._unread(part[0])
        return name

    def _value(self, part: Part) -> Expr:
        return self._reader.value(self._tree(part))

    def _tree(self, part: Part) -> Node:
        return tree(part, self._source, self._reader.vocabulary)

    def _unread(self, where: Token) -> InputError:
        return self._source.error(
            "after the formula, only conditions such as n < N or n = 1, 2, … and limits such as "
            "N → ∞ are read",
            where,
        )


def _parts(tokens: Sequence[Token]) -> list[Part]:
    """An `and` parts two remarks, unless an `or` binds more loosely still."""
    parts = []
    for part in split_at(tokens, (*PAUSES, "IF", "WHERE")):
        has_or = any(part[at].type in ("OR", "BAR") for at in outermost(part))
        for piece in [part] if has_or else split_at(part, ("AND",)):
            while piece and (piece[0].value in _FILLERS or piece[0].type == "IN"):
                piece = piece[1:]
            if piece:
                parts.append(piece)
    return parts


def _continues_a_list(part: Part) -> bool:
    """Whether it is a value, with nothing that compares it."""
    words = ("large", *COMPARISONS, *_PARITIES)
    return not any(t.type in ("RELATION", "ARROW", "IN", "MUCH") or t.value in words for t in part)


def _step(before: Expr, after: Expr) -> Expr:
    """The difference of two values such as N − 1 and N, or NaN if it is no plain number."""
    (a, rest_of_a), (b, rest_of_b) = before.as_coeff_add(), after.as_coeff_add()
    return b - a if rest_of_a == rest_of_b else S.NaN
