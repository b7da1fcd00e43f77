"""Turning values and users' text into text that is safe in each format."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

# Controls, direction overrides, lone surrogates and the two characters that XML forbids.
_INVISIBLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_MARKDOWN_SYNTAX = re.compile(r"[\\`*_\[\]<>&|~#]|^[-+=]|:(?=\S)|(?<=www)\.")


def visible(value: object) -> str:
    """Spell out the characters that would be hidden, or would break a document."""
    return _INVISIBLE.sub(lambda found: ascii(found[0])[1:-1], str(value))


def one_line(value: object) -> str:
    return re.sub(r"[\n\t ]+", " ", visible(value)).strip()


def tidied(document: str) -> str:
    """Without the runs of blank lines that a template leaves."""
    return re.sub(r"\n{3,}", "\n\n", document).strip() + "\n"


def shorten(value: object, length: int) -> str:
    """Cut the middle out: the end of a long fraction says as much as its start."""
    text = str(value)
    return text if len(text) <= length else f"{text[: length // 2]}…{text[-(length // 2) :]}"


def markdown_text(value: object) -> str:
    escaped = _MARKDOWN_SYNTAX.sub(r"\\\g<0>", one_line(value))
    escaped = re.sub(r"^(\d+)([.)])(?= |$)", r"\1\\\2", escaped)  # It would open a list.
    # GitHub looks for maths after it has removed backslashes.
    return escaped.replace("$", "<span>$</span>")


def fenced(content: object, language: str = "text") -> str:
    """A Markdown code block that its content cannot close."""
    text = visible(content).strip("\n")
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"


def unique(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names in order, with a number after each repeat."""
    seen, result = set(taken), []
    for name in names:
        candidate, copy = name, 1
        while candidate in seen:
            copy += 1
            candidate = f"{name}-{copy}"
        seen.add(candidate)
        result.append(candidate)
    return result


def slug(name: str) -> str:
    """A name fit for a link and a file."""
    return re.sub(r"[^a-z0-9]+", "-", name.lower())[:100].strip("-") or "claim"


def number(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def capitalised(text: str) -> str:
    """For the start of a line. An id or a path stays as it is."""
    return text[0].upper() + text[1:] if re.match("[a-z]+ ", text) else text


def tally(found: Iterable[object], words: Mapping[str, str]) -> str:
    """How often each of the keys is found, before its words. Those that never are stay out."""
    counts = Counter(found)
    return ", ".join(f"{counts[key]:,} {text}" for key, text in words.items() if counts[key])
