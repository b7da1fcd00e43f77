"""Notation that people read in two ways. Each gets a question, never a guess."""

import re
from collections.abc import Sequence
from itertools import pairwise

from lark import Token, Tree

from numerics.errors import InputError
from verify.parsing.limits import MAX_DEPTH, too_deep
from verify.parsing.source import Node, Source, end, kind, parts_of, start

_OPERATORS = ("TIMES", "SLASH", "SIGN")


def head(node: Node) -> Node:
    """A factor without its powers and factorials."""
    return (parts_of(node, "factor") or [node])[0]


def is_bare_call(node: Node) -> bool:
    """A function without a bracket, as in `log n`."""
    return isinstance(node, Tree) and node.data == "call" and kind(node.children[-1]) != "group"


def check_neighbours(source: Source, left: Node, right: Node) -> None:
    """Two factors with no operator between them."""
    a, b = source.quote(left), source.quote(right)
    touching = end(left) == start(right)
    if touching and b[:1] == "[" and (a == "E" or (a == "N" and source.is_mathematica)):
        meaning = "a mean" if a == "E" else "a numerical value"
        raise source.question(left, right, f"{a}*{b}", f"{meaning}, which is not read here")
    # People who type `e^-sigma n` mostly mean n to be in the exponent.
    if kind(right) == "NAME" and re.fullmatch(r"e\^-\\?\w+", a):
        raise source.question(left, right, f"e^({a[2:]}*{b})", f"{a}*{b}")
    if kind(left) == "NUMBER":
        if kind(head(right)) == "NUMBER":
            raise source.question(left, right, f"{a}{b}", f"{a}*{b}")
        if _is_number_fraction(right):
            raise source.question(left, right, f"{a} + {b}", f"{a}*{b}")
        sign = source.text[end(right) : end(right) + 1]
        if touching and b in ("e", "E") and sign in ("-", "+", "−"):
            readings = f"{a}*10^({sign}…)", f"{a}*e^({sign}…)", f"{a}*e {sign} …"
            raise source.question(left, right, *readings)
    script = parts_of((parts_of(left, "factor") or [left])[-1], "script")
    if script and touching and not source.is_latex:
        exponent = script[-1]
        if isinstance(exponent, Token) and kind(head(right)) in ("NAME", "NUMBER", "call"):
            base, power = source.quote(left, script[0]), source.quote(script[1], exponent)
            raise source.question(left, right, f"{base}({power}*{b})", f"({a})*{b}")


def _is_number_fraction(node: Node) -> bool:
    if not isinstance(node, Tree) or node.data != "stacked" or node.children[0] != "/":
        return False
    return {*map(kind, node.scan_values(bool))} <= {"FRAC", "LBRACE", "RBRACE", "NUMBER"}


def check_divisor(source: Source, row: Sequence[Node], slash: int, after: int) -> None:
    """The divisor runs up to `after`, where a factor without an operator may or may not join it."""
    dividend = source.quote(row[slash - 1], row[after - 1])
    if found := re.fullmatch(r"(.*)\^(-\d+|1)/(\d+)", dividend):
        base, above, below = found.groups()
        readings = f"{base}^({above}/{below})", f"{base}^({above})/{below}"
        raise source.question(row[slash - 1], row[after - 1], *readings)
    if after < len(row) and kind(row[after]) not in _OPERATORS:
        a, b = source.quote(row[0], row[slash - 1]), source.quote(row[slash + 1], row[after - 1])
        c = source.quote(row[after])
        raise source.question(row[0], row[after], f"{a}/({b}*{c})", f"({a}/{b})*{c}")


def check_modulus(source: Source, row: Sequence[Node], sign: int, after: int) -> None:
    """Python's % binds like a product. For `mod`, and for `% 2n`, there is no such rule."""
    if after < len(row) and (row[sign] == "mod" or kind(row[after]) not in _OPERATORS):
        raise _unbracketed_modulus(source, row[0], row[-1])


def check_modulus_reach(source: Source, whole: Node, later: Sequence[Node]) -> None:
    """`n + 1 mod 2` may reduce the whole sum, and `n = 1 mod 2` is a congruence."""
    if any("mod" in parts_of(part, "term") for part in later):
        raise _unbracketed_modulus(source, whole, whole)


def _unbracketed_modulus(source: Source, first: Node, last: Node) -> InputError:
    written = source.quote(first, last)
    return source.error(f"how far does the modulus reach in {written}? Write Mod(a, b).", first)


def check_bare_argument(source: Source, row: Sequence[Node], call: int, after: int) -> None:
    """Where does the argument end in `log 2n`, `log n/2` or `log n+1`?"""
    name, argument = source.quote(row[call]), source.quote(row[call + 1], row[after - 1])
    if after == len(row):
        sign = source.text[end(row[-1]) : end(row[-1]) + 1]
        if sign not in ("+", "-", "−") or source.is_latex:
            return
        more, last = f" {sign} …", row[-1]
    elif kind(row[after]) == "TIMES" or kind(head(row[after])) == "call":
        return
    else:
        last = row[after + (kind(row[after]) == "SLASH")]
        more = ("/" if kind(row[after]) == "SLASH" else "*") + source.quote(last)
    readings = f"{name}({argument}{more})", f"{name}({argument}){more}"
    raise source.question(row[call], last, *readings)


def check_script(source: Source, script: Tree) -> None:
    """LaTeX raises one character, so that x^12 prints as x¹2."""
    mark, value = script.children[0], script.children[-1]
    if source.is_latex and mark != "**" and kind(value) == "NUMBER" and len(str(value)) > 1:
        digits = source.quote(script.children[1], value)
        readings = f"{mark}{{{digits}}}", f"{mark}{{{digits[0]}}} {digits[1:]}"
        raise source.question(script, script, *readings)


def check_postfixes(source: Source, factor: Tree) -> None:
    base, *marks = factor.children
    if len(marks) > MAX_DEPTH:
        raise too_deep()
    if kind(base) == "call" and _has_hidden_bracket(base):
        name, inner = source.quote(base.children[0]), source.quote(base.children[-1].children[1])
        mark = source.quote(marks[0])
        raise source.question(base, marks[0], f"{name}({inner}){mark}", f"{name}({inner}{mark})")
    for before, after in pairwise(marks):
        whole = source.quote(base, before)
        if kind(before) == kind(after) == "BANG":
            double = f"the double factorial (write it with Product or gamma) of {whole[:-1]}"
            raise source.question(base, after, f"({whole})!", double)
        if not isinstance(before, Tree):
            continue
        bracketed = kind(before.children[-1]) == "group"
        closed = bracketed and (source.is_latex or start(before) == end(before.children[0]))
        matlab = before.children[0] == ".^"  # There, powers are taken from the left.
        if (
            kind(after) == "BANG"
            or closed
            or matlab
            or (source.is_latex and before.children[0] != "**")
        ):
            lower, upper = source.quote(base), source.quote(before.children[1], after)
            readings = f"({whole}){source.quote(after)}", f"{lower}^({upper})"
            raise source.question(base, after, *readings)


def _has_hidden_bracket(call: Tree) -> bool:
    r"""Braces do not print, so that \ln{n}^2 looks like the logarithm of n²."""
    if is_bare_call(call):
        return False
    opening, inner, *_ = call.children[-1].children
    return kind(opening) == "LBRACE" and kind(inner) != "group"
