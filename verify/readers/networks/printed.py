"""Tuples, dictionaries and nested lists, as Python and networkx print them, made plain cells."""

import re
from dataclasses import replace

from numerics.errors import excerpt
from verify.readers.networks.draft import Reading, matching
from verify.readers.networks.weights import choose_weight

_TUPLE = r"""\((?: ?(?:[-+\d.]+|'[^'"\n]*'),)+ ?(?:[-+\d.]+|'[^'"\n]*')?\)"""
_TUPLE_ENDS = re.compile(rf"^({_TUPLE})([ \t,;|]+)({_TUPLE})(?![^\s,;|])", re.MULTILINE)
_DICTIONARY = re.compile(r"\{(?:'[^{\n]*)?\}$", re.MULTILINE)
_ATTRIBUTE = re.compile(r"[{ ]'([^'\n]{1,100})': (?:np\.\w+\()?([-\d]?)")


def without_python_syntax(text: str, reading: Reading, notes: list[str]) -> tuple[str, Reading]:
    """The text as a table, and the options that are left to apply to it."""
    if "(" in text:  # The nodes of a grid.
        text = _TUPLE_ENDS.sub(r'"\1"\2"\3"', text)
    if re.match(r"\s*\[\s*\[", text):  # A matrix.
        text = re.sub(r"[\[\]]", "", re.sub(r"\]\s*,?\s*\[", "\n", text))
    if "{" not in text or not _DICTIONARY.search(text):
        return text, reading
    attributes = dict.fromkeys(_ATTRIBUTE.findall(text))
    names = list(dict.fromkeys(name for name, _ in attributes))
    numeric = list(dict.fromkeys(name for name, digit in attributes if digit))
    asked = matching(reading.weight or "", names)
    if reading.weight and not (asked or reading.weight.isdecimal()):
        numeric = []  # The option names a column of the table, or none.
    if chosen := choose_weight(names, numeric, replace(reading, weight=asked, notes=[])):
        value = rf"'{re.escape(chosen)}': (?:np\.\w+\()?([^,)}}\n]+)"
        text = re.sub(rf"(?m)\{{[^{{\n]*{value}[^{{\n]*\}}$", r"\1", text)
        notes.append(f"The last column holds the attribute {excerpt(chosen)}.")
        reading = replace(reading, weight=None) if asked else reading
    return _DICTIONARY.sub("1", text), reading
