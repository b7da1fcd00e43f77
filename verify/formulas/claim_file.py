"""Reading a TOML file of claims. docs/formulas.md describes the format."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numerics.catalogue import models
from numerics.errors import InputError, TooLarge, excerpt, unknown_name
from numerics.files import read_small
from numerics.model import Model
from numerics.parameters import Choice
from verify.core.claim import Claim
from verify.core.evidence import Verdict
from verify.formulas.claims import claim_for
from verify.formulas.question import one_or_more, pose
from verify.models.naming import is_model_file

FORMAT = 1
MAX_BYTES = 1 << 20
MAX_CLAIMS = 500

_FILE_KEYS = {"format": int, "title": str, "claim": list}
_CLAIM_KEYS: dict[str, Any] = {
    **dict.fromkeys(("id", "statement", "model", "quantity", "formula", "expected"), str),
    **dict.fromkeys(("parameters", "definitions"), dict),
    **dict.fromkeys(("domain", "limit"), list | str),
    "asymptotic": bool,
}
_LOST_BACKSLASH = re.compile(r"[\x08\f]|\t(?:imes|ext|frac|o\b)|\right")
_TYPE_NAMES = {int: "a whole number", str: "a string", dict: "a table", bool: "true or false"}


@dataclass(frozen=True)
class ClaimFile:
    title: str
    claims: list[Claim]
    notes: list[str]


def read_claim_file(path: Path, plugins: Mapping[str, type[Model]] = {}) -> ClaimFile:
    content = _load(path)
    version = content.get("format", FORMAT)
    if version != FORMAT:
        raise InputError(f"{path} has format {excerpt(version)}; this release reads {FORMAT}")
    try:
        _check_keys(content, _FILE_KEYS)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    entries = content.get("claim", [])
    if not entries or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f"{path} holds no claims: each starts with a line [[claim]]")
    if len(entries) > MAX_CLAIMS:
        raise TooLarge(f"{path} holds {len(entries)} claims; the limit is {MAX_CLAIMS}")
    claims: dict[str, Claim] = {}
    notes: list[str] = []
    for number, entry in enumerate(entries, 1):
        id = str(entry.get("id", f"{path.stem}/{number}"))
        try:
            if id in claims:
                raise InputError("an earlier claim has the same id")
            claims[id], read = _claim(id, entry, path.parent, plugins)
        except InputError as error:
            raise InputError(f"{path}, claim {number} ({excerpt(id)}): {error}") from None
        notes += [f"{id}: {note}" for note in read]
    return ClaimFile(content.get("title", path.name), list(claims.values()), notes)


def _load(path: Path) -> dict[str, Any]:
    data = read_small(path, "claim file", MAX_BYTES)
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return tomllib.loads(text, parse_float=str)  # As text, 0.9 stays exactly 9/10.
    except UnicodeError:
        raise InputError(f"{path} is not in UTF-8 or UTF-16; save it as UTF-8") from None
    except RecursionError:
        raise TooLarge(f"{path} is nested too deeply") from None
    except ValueError as error:
        hint = " LaTeX goes in 'single quotes', which keep backslashes." if "\\" in text else ""
        raise InputError(f"{path} is not valid TOML: {error}.{hint}") from None


def _check_keys(table: Mapping[str, Any], types: Mapping[str, Any]) -> None:
    for key, value in table.items():
        if key not in types:
            raise unknown_name("key", key, types)
        if not isinstance(value, types[key]):
            raise InputError(f"{key} must be {_TYPE_NAMES.get(types[key], 'a list')}")


def _claim(
    id: str, entry: dict[str, Any], folder: Path, plugins: Mapping[str, type[Model]]
) -> tuple[Claim, list[str]]:
    _check_keys(entry, _CLAIM_KEYS)
    if missing := [key for key in ("model", "formula") if key not in entry]:
        raise InputError(f"it needs {' and '.join(missing)}")
    if _LOST_BACKSLASH.search(entry["formula"]):
        raise InputError(
            "LaTeX goes in 'single quotes': double ones turn \\f, \\b and \\t into controls"
        )
    parameters = dict(entry.get("parameters", {}))
    if "network" in parameters:
        parameters["network"] = str(folder / str(parameters["network"]))
    limits = one_or_more(entry.get("limit", []))
    question = pose(
        _model(entry["model"], plugins),
        entry.get("quantity"),
        entry["formula"],
        parameters,
        [(name, str(text)) for name, text in entry.get("definitions", {}).items()],
        one_or_more(entry.get("domain", [])),
        limits if limits or entry.get("asymptotic") else None,
        id,
    )
    expected = Verdict(Choice(tuple(Verdict)).read(entry.get("expected", "agrees"), "expected"))
    claim = claim_for(question, entry.get("statement", ""), expected)
    return claim, list(question.notes)


def _model(name: str, plugins: Mapping[str, type[Model]]) -> type[Model]:
    """By name alone: a file that a claim file points to is never run."""
    known = models() | dict(plugins)
    if found := plugins.get(Path(name).stem) if is_model_file(name) else known.get(name):
        return found
    hint = "A claim file runs no code, so supply a model of your own with --plugin FILE.py."
    raise InputError(f"{unknown_name('model', name, known)} {hint}")
