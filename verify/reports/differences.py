"""Colouring what differs between a printed formula and its correction."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from verify.reports.atoms import Atom, sides, written
from verify.reports.stored import (
    Record,
)

COLOUR = r"\color{red}"
"""MathJax, TeX and the MathML converter all read it."""

_LEAST_SHARED = 0.4
"""Parts that share less than this are coloured whole, since what they share is chance."""
_LARGE_FACTOR = 4
_SIGNS = {"+", "-", r"\cdot"}


class _Pair(NamedTuple):
    """Two pieces of coloured LaTeX, and the number of atoms that they have in common."""

    old: str
    new: str
    shared: int = 0


def store_differences(claims: Sequence[Record]) -> None:
    """Give `difference` to each stored claim whose formula compares with its correction's."""
    formulas = {claim["id"]: claim["formula"] for claim in claims}
    for claim in claims:
        if found := difference(claim["formula"] or {}, formulas.get(claim["correction"]) or {}):
            claim["difference"] = found


def difference(printed: Record, corrected: Record) -> Record | None:
    """`latex` and `definitions` of two stored formulas, coloured. None if they do not compare."""
    old, new = ([f.get("latex") or "", *(f.get("definitions") or ())] for f in (printed, corrected))
    if not old[0] or _subject(old[0]) != _subject(new[0]):
        return None
    places = {_subject(equation): place for place, equation in enumerate(new) if place}
    pairs = [(i, places[_subject(x)]) for i, x in enumerate(old) if i and _subject(x) in places]
    for i, j in [(0, 0), *pairs]:
        old[i], new[j] = coloured(old[i], new[j])
    if not any(COLOUR in equation for equation in old + new):
        return None
    return {
        side: {"latex": latex, "definitions": definitions}
        for side, (latex, *definitions) in (("printed", old), ("corrected", new))
    }


def _subject(equation: str) -> str:
    return equation.partition("=")[0]


def coloured(old: str, new: str) -> tuple[str, str]:
    """Both equations with what the other lacks in colour, or as they are if one cannot be read."""
    try:
        (old_left, old_right), (new_left, new_right) = sides(old), sides(new)
        pair = _compare(old_right, new_right)
    except (ValueError, RecursionError):
        return old, new
    return written(old_left) + pair.old, written(new_left) + pair.new


def _compare(old: Sequence[Atom], new: Sequence[Atom]) -> _Pair:
    moved = _moved_factors(old, new)
    pair = _compare_but(old, new, moved)
    if moved and COLOUR not in pair.old + pair.new:  # The order alone differs, as of matrices.
        return _compare_but(old, new, set())
    return pair


def _moved_factors(old: Sequence[Atom], new: Sequence[Atom]) -> set[str]:
    """The large factors that two products have in common, wherever the printer has put them."""
    if any(atom.shape[0] in ("+", "-") for atom in (*old, *new)):
        return set()
    a, b = (Counter(x.key for x in side if x.size >= _LARGE_FACTOR) for side in (old, new))
    return {key for key in a if a[key] == b[key]}


def _compare_but(old: Sequence[Atom], new: Sequence[Atom], moved: set[str]) -> _Pair:
    def painted(atoms: Sequence[Atom]) -> str:
        runs = groupby(atoms, lambda atom: atom.key in moved)
        return "".join((written if kept else _paint)(list(run)) for kept, run in runs)

    pieces, i, j = [], 0, 0
    for next_i, next_j, pair in _aligned(old, new, moved):
        pieces += [_Pair(painted(old[i:next_i]), painted(new[j:next_j])), pair]
        i, j = next_i + 1, next_j + 1
    pieces.append(_Pair(painted(old[i:]), painted(new[j:])))
    shared = sum(p.shared for p in pieces) + sum(atom.size for atom in old if atom.key in moved)
    fewer, more = sorted(sum(atom.size for atom in side) for side in (old, new))
    # A whole denominator in common, say, is no chance.
    whole_slot = len(old) == len(new) == 1 and set(old[0].slots) & set(new[0].slots)
    if shared < min(fewer, _LEAST_SHARED * more) and not whole_slot:
        return _Pair(_paint(old), _paint(new))
    return _Pair("".join(p.old for p in pieces), "".join(p.new for p in pieces), shared)


def _aligned(
    old: Sequence[Atom], new: Sequence[Atom], moved: set[str]
) -> tuple[tuple[int, int, _Pair], ...]:
    """The pairing, in order, that shares most. A tie goes to atoms that keep their places.

    `difflib` matches equal items only, while two fractions may be alike in part.
    """
    row: list[tuple[tuple[int, int], tuple]] = [((0, 0), ())] * (len(new) + 1)
    for i, a in enumerate(old):
        above, row = row, row[:1]
        for j, b in enumerate(new):
            options = [above[j + 1], row[j]]
            if a.shape == b.shape and not moved & {a.key, b.key} and (pair := _within(a, b)).shared:
                (shared, kept), path = above[j]
                options.append(((shared + pair.shared, kept + (i == j)), (*path, (i, j, pair))))
            row.append(max(options, key=lambda option: option[0]))
    return row[-1][1]


def _within(old: Atom, new: Atom) -> _Pair:
    """Two atoms of one shape. Brackets or a fraction bar alone are nothing in common."""
    if old.key == new.key:
        return _Pair(str(old), str(new), old.size)
    slots = [_compare(a, b) for a, b in zip(old.slots, new.slots, strict=True)]
    shared = sum(slot.shared for slot in slots)
    if not (shared or old.shape[0][0].isalpha()):
        return _Pair("", "")
    return _Pair(old.filled([s.old for s in slots]), new.filled([s.new for s in slots]), shared + 1)


def _paint(sequence: Sequence[Atom]) -> str:
    if not (latex := written(sequence).strip()):
        return written(sequence)
    # An empty group keeps the space around a sign at the edge.
    before, after = ("{}" if sequence[end].shape[0] in _SIGNS else "" for end in (0, -1))
    return f"{{{COLOUR}{before} {latex}{after}}} "
