"""Finding the formula in a pasted equation: no left-hand side, number or full stop."""

import re
from collections.abc import Sequence
from itertools import pairwise

from lark import Token

from verify.parsing.functions import CALLABLE, LETTERS
from verify.parsing.layout import OPENING, kind_at, outermost
from verify.parsing.source import Source, end, start

_SPACING = ("GAP", "NEWLINE", "AMPERSAND")
_ARITHMETIC = {"SIGN", "TIMES", "SLASH", "BANG", "FRAC", "SQRT", "BIG", "INTEGRAL", "COMMA"}
_EQUATION_NUMBER = re.compile(r"\((?:[A-Z]\.?)?[0-9]+(?:\.[0-9]+)*[a-z]?\)")


def without_ending(tokens: Sequence[Token], source: Source) -> list[Token]:
    kept = _trimmed(tokens)
    bracket = max((at for at, found in enumerate(kept) if found.type == "LPAR"), default=0)
    if bracket == 0:
        return kept
    before, number = kept[bracket - 1], source.quote(kept[bracket], kept[-1])
    if not _EQUATION_NUMBER.fullmatch(number):
        return kept
    if before.type in ("GAP", "STOP", "COMMA"):
        source.notes.append(f"left out the equation number {number}")
        return _trimmed(kept[:bracket])
    spaced = source.text[end(before) : start(kept[bracket])][-1:].isspace()
    operator = before.type in {*_ARITHMETIC, "POWER", "RELATION"} - {"BANG"}
    if spaced and not operator and before.value not in CALLABLE and "." not in number:
        raise source.error(
            f"is {number} an equation number or a factor? Leave it out, or write *{number}.",
            kept[bracket],
        )
    return kept


def _trimmed(tokens: Sequence[Token]) -> list[Token]:
    kept = list(tokens)
    while kept and kept[-1].type in (*_SPACING, "STOP", "COMMA"):
        kept.pop()
    return kept


def right_hand_side(tokens: Sequence[Token], source: Source) -> list[Token]:
    """The last side of an equation, or of a chain of them."""
    signs = [at for at in outermost(tokens) if _is_equals(tokens, at)]
    sides = [list(tokens[a + 1 : b]) for a, b in pairwise([-1, *signs, len(tokens)])]
    if not signs:
        return sides[0]
    for side, sign in zip(sides[1:-1], signs[1:], strict=True):
        _refuse_second_equation(side, tokens[sign], source)
    label = [found for found in sides[0] if found.type not in _SPACING]
    if label and not _is_label(label):
        raise source.error(
            "the left-hand side must only name the quantity, as in P(n) = …; solve for it", label[0]
        )
    if label:
        source.notes.append(
            f"left out the left-hand side {source.quote(label[0], tokens[signs[0]])}"
        )
    if len(sides) > 2 and sides[-1] and sides[-1][0].value == r"\mathbb":
        source.notes.append(f"left out {source.quote(tokens[signs.pop()], tokens[-1])}")
        sides.pop()
    for side in filter(None, map(_trimmed, sides[1:-1])):
        skipped = source.quote(side[0], side[-1])
        source.notes.append(f"read only the last side of the equation, and not {skipped}")
    return _trimmed(sides[-1])


def _is_equals(tokens: Sequence[Token], at: int) -> bool:
    if tokens[at].type == "NOT":  # a tilde between two things
        return kind_at(tokens, at - 1) in ("WORD", "RPAR", "RSQB")
    return tokens[at].value in ("=", "==", "≈")


def _is_label(side: Sequence[Token]) -> bool:
    outside = [side[at] for at in outermost(side)]
    if side[0].type in {"NUMBER", *OPENING} - {"LBRACE"} or side[0].value in CALLABLE - LETTERS:
        return False
    raised = any(a.type == "POWER" and b.type in ("NUMBER", "LPAR") for a, b in pairwise(outside))
    return not raised and not any(found.type in _ARITHMETIC for found in outside)


def _refuse_second_equation(side: Sequence[Token], sign: Token, source: Source) -> None:
    """In `P = a x, a = 2` the last side is not the formula."""
    last = max((at for at, found in enumerate(side) if found.type not in _SPACING), default=0)
    for at in outermost(side[: last + 1]):
        what = side[at].type
        new_line = "\n" in source.text[end(side[at - 1]) : start(side[at])] if at else False
        rest = [found for found in side[at : last + 1] if found.type not in _SPACING]
        parted = (new_line or what in ("NEWLINE", "GAP")) and at and rest and _is_label(rest)
        if parted or what in ("COMMA", "STOP", "IF", "WHERE", "AND", "RELATION"):
            raise source.error(
                "this looks like a second equation; give definitions and conditions separately",
                sign,
            )
