"""The user's text, and the messages that point into it."""

import re
from typing import Any

from lark import Token, Tree

from numerics.errors import InputError, TooLarge

MAX_LENGTH = 20_000
_CONTEXT = 45

NAMED_CHARACTER = r"\\\[[A-Z][A-Za-z]+\]"
"""Mathematica's way to write a Greek letter."""
_LATEX = re.compile(rf"(?!{NAMED_CHARACTER})\\|\$|[\^_]\s*\{{")
_MATHEMATICA = re.compile(rf"{NAMED_CHARACTER}|[A-Z][a-z]{{2,}}\[")

Node = Tree | Token


def start(node: Node) -> int:
    while isinstance(node, Tree):
        node = node.children[0]
    return node.start_pos or 0


def end(node: Node) -> int:
    while isinstance(node, Tree):
        node = node.children[-1]
    return node.end_pos or 0


def token(kind: str, value: str, first: int, last: int) -> Token:
    return Token(kind, value, start_pos=first, end_pos=last)


def retyped(old: Token, kind: str, value: str | None = None) -> Token:
    return token(kind, old.value if value is None else value, start(old), end(old))


def kind(node: Node) -> str:
    return str(node.type if isinstance(node, Token) else node.data)


def parts_of(node: Node | None, rule: str) -> list[Any]:
    """There are none unless this rule of the grammar made the node."""
    return node.children if isinstance(node, Tree) and node.data == rule else []


class Source:
    def __init__(self, text: str) -> None:
        if not isinstance(text, str):
            raise InputError(f"a formula must be text, not {type(text).__name__}")
        if len(text) > MAX_LENGTH:
            raise TooLarge(f"a formula is limited to {MAX_LENGTH:,} characters")
        self.text = text
        self.is_latex = bool(_LATEX.search(text))
        self.is_mathematica = bool(_MATHEMATICA.search(text)) and not self.is_latex
        self.notes: list[str] = []

    def quote(self, first: Node, last: Node | None = None) -> str:
        """The text from one node to another, on one line and cut short."""
        text = " ".join(_printable(self.text[start(first) : end(last or first)]).split())
        return text if len(text) <= 100 else f"{text[:60]} … {text[-30:]}"

    def error(self, message: str, where: Node | int) -> InputError:
        at = where if isinstance(where, int) else start(where)
        line_start = self.text.rfind("\n", 0, at) + 1
        place = f"character {at - line_start + 1}"
        if "\n" in self.text.strip():
            line = self.text.count("\n", 0, at) + 1
            place = f"line {line}, {place}"
        before, after = self.text[line_start:at], self.text[at:].partition("\n")[0]
        before = before if len(before) <= _CONTEXT else "…" + before[-_CONTEXT:]
        after = after if len(after) <= _CONTEXT else after[:_CONTEXT] + "…"
        shown = f"  {_printable(before + after)}\n  {' ' * len(before)}^"
        return InputError(f"{message} (at {place})\n{shown}")

    def question(self, first: Node, last: Node, *readings: str) -> InputError:
        choices = " or ".join(readings)
        return self.error(
            f"does {self.quote(first, last)} mean {choices}? Write the one that you mean.", first
        )


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def items(node: Node) -> list[Node]:
    """What a bracket lists. LaTeX may wrap the bracket in braces."""
    if not (parts := parts_of(node, "group")):
        return [node]
    inner = parts[1::2]
    return items(inner[0]) if len(inner) == 1 and kind(parts[0]) == "LBRACE" else inner
