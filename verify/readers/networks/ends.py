"""Which columns of an edge list hold the source and the target."""

import re
from collections.abc import Sequence
from itertools import combinations

from numerics.errors import InputError, excerpt
from verify.readers.cells import Row
from verify.readers.networks.draft import Reading, matching
from verify.readers.networks.weights import folded, is_numeric, is_value

_ENDS = (
    "sources?|src|from|pre|presyn|presynaptic|origin|sender|sending",
    "targets?|tgt|trg|dst|dest|destination|to|post|postsyn|postsynaptic|receiver|receiving",
)
_NOUN = "(?:node|neuron|cell|unit|vertex|region|area|body|root|pt|id|name|index|idx|label)*"
_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\dA-Z_]*")
_MOST_COLUMNS = 200


def names_ends(cells: Sequence[str], reading: Reading) -> bool:
    """Whether cells are a header by their names alone. Two labels such as `pre-SMA` are not."""
    cells = cells[:_MOST_COLUMNS]
    asked = [end for end in (reading.source, reading.target) if end and not end.isdecimal()]
    if asked and all(end.casefold() in map(str.casefold, cells) for end in asked):
        return True
    if any(map(is_numeric, cells)):
        return False
    sources, targets = ({_rest(cells[k], end) for k in _named(cells, end)} for end in _ENDS)
    return bool(sources & targets)


def choose_ends(
    header: list[str], names: dict[int, str], rows: list[Row], reading: Reading
) -> tuple[int, int]:
    """By the options, else by the header, else the first two columns if no others fit as well."""
    sources, targets = (
        [_asked(reading.name, option, names)] if option else _named(header, end)
        for option, end in zip((reading.source, reading.target), _ENDS, strict=True)
    )
    if len(sources) == len(targets) == 1 and sources != targets:
        return sources[0], targets[0]
    first, second = list(names)[:2]
    if len(names) == 2 and len(sources + targets) == 1:
        return (first, second) if sources == [first] or targets == [second] else (second, first)
    misplaced = sources not in ([], [first]) or targets not in ([], [second])
    if doubt := {*sources, *targets} if misplaced else _rivals(list(names), rows, bool(header)):
        listing = ", ".join(excerpt(names[k]) for k in sorted({first, second, *doubt})[:12])
        raise reading.error(
            f"the ends of the edges could be in {listing}. Choose two columns with "
            "--source and --target, by name or by number from 1."
        )
    if not (sources or targets or reading.layout) and _are_unlike(first, second, rows):
        raise InputError(
            f"{reading.name} has names beside numbers where both ends of an edge would be, like "
            "a table of nodes or a part of a matrix. If it is an edge list, give --layout edges."
        )
    return first, second


def _are_unlike(first: int, second: int, rows: list[Row]) -> bool:
    """Whether one end holds only numbers, while the other or the index before them has none."""
    full = [row.cells for row in rows if len(row.cells) > second]
    columns = [[cells[k] for cells in full] for k in range(second + 1)]
    numbers = any(all(map(is_numeric, columns[k])) for k in (first, second))
    return len(full) > 2 and numbers and any(not any(map(is_value, cells)) for cells in columns)


def names_target(corner: str) -> bool:
    """Whether the corner of a matrix names the target first, as `post` or `to \\ from` does."""
    parts = [re.split(r"[\\/]", corner)[0], *_WORD.findall(corner[:100])]
    for part in parts:
        source, target = (bool(_named([part], end)) for end in _ENDS)
        if source != target:
            return target
    return False


def _named(cells: Sequence[str], end: str) -> list[int]:
    """The columns that are named for one end most plainly."""
    names = [cell[:100] for cell in cells[:_MOST_COLUMNS]]
    for fits in (
        lambda name: re.fullmatch(end, folded(name)),
        lambda name: re.fullmatch(f"{_NOUN}(?:{end}){_NOUN}", folded(name)),
        lambda name: any(re.fullmatch(end, word.lower()) for word in _WORD.findall(name)),
    ):
        if found := [k for k, name in enumerate(names) if fits(name)]:
            return found
    return []


def _rest(name: str, end: str) -> str:
    """What a name says beside its end and words such as "id"."""
    if re.fullmatch(f"{_NOUN}(?:{end}){_NOUN}", folded(name[:100])):
        return ""
    words = map(str.lower, _WORD.findall(name[:100]))
    return "".join(word for word in words if not re.fullmatch(end, word))


def _asked(file: str, option: str, names: dict[int, str]) -> int:
    if option.isdecimal() and int(option[:9]) - 1 in names:
        return int(option) - 1
    if found := matching(option, names.values()):
        return next(k for k, name in names.items() if name == found)
    listing = ", ".join(map(excerpt, list(names.values())[:12]))
    raise InputError(f"{file} has no column {excerpt(option)}. Its columns are {listing}.")


def _rivals(columns: list[int], rows: list[Row], has_header: bool) -> set[int]:
    """Other columns that share labels, as those of sources and targets do."""
    cells = {k: {row.cells[k] for row in rows if k < len(row.cells)} for k in columns[:12]}
    shared = {(j, k): (cells[j] & cells[k]) - {""} for j, k in combinations(cells, 2)}
    linked = bool(shared.pop((columns[0], columns[1])))
    if linked and has_header:
        return set()
    # Whole numbers may agree by chance, as a weight does with a node.
    numbers_count = not linked and len(columns) > 3
    return {
        k
        for pair, labels in shared.items()
        if any(not is_value(label) or (numbers_count and label.isdecimal()) for label in labels)
        for k in pair
    }
