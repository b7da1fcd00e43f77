"""The content of report.json, and the words for its parts."""

import json
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

Record = dict[str, Any]
_Item = TypeVar("_Item")
_Key = TypeVar("_Key")


def plain(content: Record) -> Record:
    """A copy in JSON's own types. NumPy's become Python's, and NaN and infinity become null."""
    text = json.dumps(content, default=lambda value: value.tolist())
    return json.loads(text, parse_constant=lambda name: None)


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    """In the order in which the keys first occur."""
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def is_built_in(report: Record) -> bool:
    """Only a run of the built-in claims stores its coverage of the papers."""
    return bool(report.get("coverage"))


def citation(source: Record, finding: str | None) -> str:
    """A corrected form is not what the paper has at that place."""
    text = source.get("text") or ""
    return f"in place of {text}" if finding == "corrected" and source.get("paper") else text


def reference(paper: Record) -> str:
    year = f" ({paper['year']})" if paper.get("year") else ""
    work = ", ".join(str(paper[key]) for key in ("title", "version") if paper.get(key))
    parts = (f"{paper.get('authors') or ''}{year}", work)
    return " ".join(f"{part.rstrip('.')}." for part in parts if part)


def counterexample_text(example: Record) -> str:
    point = point_text(example)
    values = f"claimed {example.get('claimed')}, actual {example.get('actual')}"
    return f"{point}: {values}" if point else values


def point_text(example: Record) -> str:
    parameters = example.get("parameters") or {}
    return ", ".join(f"{name} = {value}" for name, value in parameters.items())
