"""Words to names: `nN` is two of them, `v^r` may be one, and `dx` ends an integral."""

import re
from collections.abc import Collection, Iterator, Sequence

from lark import Token

from verify.parsing.functions import CALLABLE, COMPARISONS, CONSTANTS, LETTERS
from verify.parsing.layout import commas, kind_at
from verify.parsing.source import Source, end, retyped, start, token
from verify.parsing.tokens import GREEK_NAMES
from verify.parsing.vocabulary import Vocabulary, key, unbraced

_LONGEST_RUN = 24


def named(
    tokens: Sequence[Token], source: Source, vocabulary: Vocabulary, local: Collection[str]
) -> list[Token]:
    """Turn each WORD into NAME and FUNCTION tokens. `local` are further names in reach."""
    tokens = list(_with_differentials(tokens))
    indices = {key(name) for name in (*local, *_indices(tokens))}
    # An alias counts inside a run of letters only if it also stands alone: `Ns` is no product.
    aliases = {found.value for found in tokens if vocabulary.is_alias(found.value)}
    known = indices | aliases | {key(name).partition("^")[0] for name in vocabulary.names}
    split: list[Token] = []
    for at, current in enumerate(tokens):
        raised = kind_at(tokens, at + 1) == "POWER"
        whole = _is_builtin(current) and not (raised and current.value in COMPARISONS)  # Ne^{-n}
        if current.type != "WORD" or whole or key(current) in known or current.value in GREEK_NAMES:
            split.append(current)
        else:
            split += _split(current, known | ({"pi", "e"} if raised else {"pi"}), source)
    split = list(_with_superscripts(split, vocabulary))
    return [
        _classified(split, at, vocabulary, indices) if current.type == "WORD" else current
        for at, current in enumerate(split)
    ]


def _is_builtin(word: str) -> bool:
    return unbraced(word) in CALLABLE or word in CONSTANTS


def _with_differentials(tokens: Sequence[Token]) -> Iterator[Token]:
    open_integrals, skip = 0, False
    for at, current in enumerate(tokens):
        open_integrals += current.type == "INTEGRAL"
        if skip:
            skip = False
        elif open_integrals and current.type == "WORD" and re.fullmatch(r"d.?(_.+)?", current):
            skip = current.value == "d" and kind_at(tokens, at + 1) == "WORD"
            name = tokens[at + 1].value if skip else current[1:]
            open_integrals -= bool(name)
            last = end(tokens[at + skip])
            yield token("DIFFERENTIAL", name, start(current), last) if name else current
        else:
            yield current


def _indices(tokens: Sequence[Token]) -> Iterator[str]:
    """The names that a sum, product or integral in this text seems to bind."""
    kinds = [found.type for found in tokens]
    for at, current in enumerate(tokens):
        before = kinds[max(at - 2, 0) : at]
        in_tuple = before == ["COMMA", "LPAR"] and kind_at(tokens, at + 1) == "COMMA"
        in_subscript = before == ["UNDER", "LBRACE"] and kind_at(tokens, at + 1) == "RELATION"
        between = kind_at(tokens, at - 1) == kind_at(tokens, at + 1) == "RELATION"
        between = between and "BIG" in kinds[max(at - 6, 0) : at]
        binds = in_subscript or between or (in_tuple and commas(tokens, at - 1) == 2)
        if current.type == "DIFFERENTIAL" or (current.type == "WORD" and binds):
            yield current.value


def _split(word: Token, known: Collection[str], source: Source) -> list[Token]:
    """A run of known names, as their product. Any other word stays whole."""
    readings = _readings(word.value, known) if len(word) <= _LONGEST_RUN else []
    if not readings:
        return [word]
    if len(readings) > 1:
        raise source.question(word, word, *("*".join(pieces) for pieces in readings))
    [pieces] = readings
    if pieces[-1].isdigit() and not source.is_latex:
        name, digits = "*".join(pieces[:-1]), pieces[-1]
        raise source.question(word, word, f"{name}*{digits}", f"{name}^{digits}")
    if not source.is_latex:
        source.notes.append(f"read {word} as {'*'.join(pieces)}")
    at, tokens = start(word), []
    for piece in pieces:
        last = min(at + len(piece), end(word))
        tokens.append(token("NUMBER" if piece.isdigit() else "WORD", piece, at, last))
        at = last
    return tokens


def _readings(word: str, known: Collection[str]) -> list[list[str]]:
    """Up to two ways to cut the word into known names, and perhaps a last number."""
    ways: dict[int, list[list[str]]] = {len(word): [[]]}
    for first in reversed(range(len(word))):
        ways[first] = []
        head, rest = word[:first], word[first:]
        if head.endswith("_") or head.count("{") > head.count("}") or not rest[0].isalnum():
            continue
        if rest.isdigit() and head[-1:].isalpha() and "_" not in head:
            ways[first].append([rest])
        for last in range(len(word), first, -1):
            if key(word[first:last]) in known:
                ways[first] += [[word[first:last], *tail] for tail in ways[last]]
        del ways[first][2:]
    return ways[0]


def _with_superscripts(tokens: Sequence[Token], vocabulary: Vocabulary) -> Iterator[Token]:
    at = 0
    while at < len(tokens):
        current, length = tokens[at], 1
        if current.type == "WORD" and (found := superscripted(tokens, at)):
            name, span = found
            if vocabulary.find(name) is not None:
                current = token("WORD", name, start(current), end(tokens[at + span - 1]))
                length = span
        yield current
        at += length


def superscripted(tokens: Sequence[Token], at: int) -> tuple[str, int] | None:
    """A name such as `P_0^r` or `P^{\\text{ring}}`, and how many tokens it takes."""
    kinds = [found.type for found in tokens[at + 1 : at + 5]]
    if kinds[:2] == ["POWER", "WORD"]:
        return f"{tokens[at]}^{tokens[at + 2]}", 3
    if kinds == ["POWER", "LBRACE", "WORD", "RBRACE"]:
        return f"{tokens[at]}^{tokens[at + 3]}", 5
    return None


def _classified(
    tokens: Sequence[Token], at: int, vocabulary: Vocabulary, indices: Collection[str]
) -> Token:
    name = unbraced(tokens[at])
    meaning = vocabulary.names.get(name) if _is_builtin(name) else vocabulary.find(name)
    bracket = kind_at(tokens, at + 1) in ("LPAR", "LSQB", "LBRACE")
    if meaning is not None and meaning.args:
        is_function = bracket or key(name) not in indices
    elif name not in CALLABLE:
        is_function = False
    elif meaning is not None or name in indices or name == "beta":
        # beta(1 - alpha) is a product, and beta(a, b) never is.
        is_function = bracket and commas(tokens, at + 1) > 0
    else:
        scripted = kind_at(tokens, at + 1) in ("POWER", "UNDER") and len(name) > 1
        is_function = bracket or scripted or name not in LETTERS
    return retyped(tokens[at], "FUNCTION" if is_function else "NAME", name)
