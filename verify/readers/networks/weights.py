"""Text cells as weights, and the choice of the column or attribute that holds them."""

import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from numerics.errors import InputError, TooLarge, excerpt, unknown_name
from numerics.networks.edges import Edges, as_float, read_term
from verify.readers.networks.draft import Codes, Reading, matching
from verify.readers.numerals import DECIMAL_MARKS, MISSING, NumberColumn, is_number

MAX_SYMBOLIC_WEIGHTS = 2500

_FLOAT_DIGITS = 15  # A decimal this short is what its float prints as.
_WORDS = {"inf": np.inf, "infinity": np.inf, "-inf": -np.inf, "true": 1.0, "false": 0.0}
_NOT_PLAIN = re.compile(r"[^-+\d.,eE]|^[-+.,eE]*$|^[eE]")
# Not o or l, which pass for digits.
_EVIDENT_SYMBOL = re.compile(
    r"(?:[a-km-np-zα-ω]|alpha|beta|gamma|delta)(?:_\w+|\d*)|[WJ]_?\d+|w\w\w"
)
_WEIGHT_NAMES = (r"(?:edge)?weights?", r"w|value|strength|\w*weights?\w*", r"syn(?:apse)?count")
_SELDOM_WEIGHTS = (
    r"\w*(?:delay|latency|distance|length|time|timestamp|year|layer|subject)(?:[mµu]?[ms])?"
)
_NOT_WEIGHTS = r"id|edgeid|key|index|label|name|type|sourceid|targetid|"


def is_numeric(cell: str) -> bool:
    """Whether a cell is a number or a fraction."""
    return all(is_number(part.strip()) for part in cell.split("/", 1))


def is_value(cell: str) -> bool:
    """Whether a cell is a number, or stands where one is lacking."""
    return is_numeric(cell) or bool(MISSING.fullmatch(cell)) or cell.lower() in _WORDS


def is_symbol(cell: str, evident: bool = False) -> bool:
    try:
        name = read_term(cell)[1]
    except InputError:
        return False
    return name is not None and not (evident and not _EVIDENT_SYMBOL.fullmatch(name))


def folded(name: str) -> str:
    """A column's name without case, punctuation or a unit in brackets."""
    return re.sub(r"[(\[].*|[\W_]", "", name.casefold())


def is_weight(name: str) -> bool:
    return any(re.fullmatch(pattern, folded(name)) for pattern in _WEIGHT_NAMES)


def choose_weight(names: Sequence[str], numeric: Sequence[str], reading: Reading) -> str | None:
    """The column or attribute with the weights, or None if each edge counts as 1."""
    if reading.weight:
        if asked := matching(reading.weight, names):
            return asked
        if reading.weight.lower() != "none":
            raise unknown_name(f"weight in {reading.name}:", reading.weight, [*names, "none"])
        found = []
    else:
        named = ([n for n in names if re.fullmatch(p, folded(n))] for p in _WEIGHT_NAMES)
        others = [name for name in numeric if not re.fullmatch(_NOT_WEIGHTS, folded(name))]
        found = next(filter(None, named), others)
    if len(found) > 1 or any(re.fullmatch(_SELDOM_WEIGHTS, folded(name)) for name in found):
        raise reading.error(
            f"the weights could be {' or '.join(map(excerpt, found[:10]))}. "
            "Choose with --weight NAME, or give --weight none to count each edge as 1."
        )
    unused = ", ".join(excerpt(name) for name in names[:10] if name not in found)
    chosen = f"The weights are from {excerpt(found[0])}" if found else "Each edge has weight 1"
    reading.notes.append(f"{chosen}{f'; not used: {unused}' * bool(unused)}.")
    return found[0] if found else None


class WeightCells(Codes):
    """The cells of a file's weights. Each distinct text is read once."""

    def __init__(self, reading: Reading, commas_likely: bool = False) -> None:
        self.reading, self.commas_likely = reading, commas_likely

    def edges(
        self,
        sources: np.ndarray,
        targets: np.ndarray,
        positions: np.ndarray,
        lines: np.ndarray | None = None,
    ) -> Edges:
        """Edge k has the cell that is numbered `positions[k]`, from line `lines[k]`."""
        cells = [cell.strip() for cell in self]
        first_lines = np.zeros(len(cells), np.int64)
        if lines is not None:
            first_lines[positions[::-1]] = lines[::-1]
        words = {k: cell for k, cell in enumerate(cells) if _NOT_PLAIN.search(cell)}
        words = {k: cell for k, cell in words.items() if not is_number(cell)}
        numerals = ["0" if k in words else cell for k, cell in enumerate(cells)]
        values, written = self._numbers(numerals, first_lines)
        names: dict[int, str] = {}
        for k, cell in words.items():
            if MISSING.fullmatch(cell) or cell.lower() in _WORDS:
                values[k] = _WORDS.get(cell.lower(), np.nan)
                continue
            try:
                written[k], name = read_term(cell)
                values[k] = as_float(written[k])
            except InputError:
                raise self._error(
                    first_lines[k], f"the weight {excerpt(cell)} is not a number"
                ) from None
            if name:
                names[k] = name
        if names:
            self._admit_symbols(names, cells, values, positions, first_lines)
        order = positions.tolist() if written else []
        return Edges(
            sources,
            targets,
            values[positions],
            {edge: written[k] for edge, k in enumerate(order) if k in written},
            {edge: names[k] for edge, k in enumerate(order) if k in names} if names else {},
        )

    def _error(self, line: int, message: str) -> InputError:
        return self.reading.error(message.replace("--decimal", "--weight-decimal"), line)

    def _numbers(
        self, cells: list[str], lines: np.ndarray
    ) -> tuple[np.ndarray, dict[int, str | Fraction]]:
        if not cells:
            return np.empty(0), {}
        mark = DECIMAL_MARKS.get(self.reading.weight_decimal or "")
        if not (mark or self.commas_likely or "," in "".join(cells)):
            mark = "."
        column = NumberColumn(self._error, mark)
        column.add(cells, np.arange(len(cells)), lines)
        values = column.finish()
        self.reading.notes.extend(column.notes())
        for k in np.flatnonzero(np.abs(values) < 1e-300):
            if re.match(r"[^eEdD]*[1-9]", cells[k]):
                raise self._error(lines[k], f"the weight {excerpt(cells[k])} is below 1e-300")
        grouping = ".'’ " if column.mark == "," else ",'’ "
        plain = str.maketrans({",": ".", "−": "-", "d": "e", "D": "e"} | dict.fromkeys(grouping))
        odd = bool(re.search(r"[^-+\d.eE]", "".join(cells))) or column.mark == ","
        return values, {
            k: cell.translate(plain) if odd else cell
            for k, cell in enumerate(cells)
            if len(cell) > _FLOAT_DIGITS
        }

    def _admit_symbols(
        self,
        names: dict[int, str],
        cells: list[str],
        values: np.ndarray,
        positions: np.ndarray,
        lines: np.ndarray,
    ) -> None:
        """Unasked, only where every weight is a symbol: among numbers, a name may be a typo."""
        count, first = int(np.count_nonzero(values[positions])), min(names)
        evident = all(_EVIDENT_SYMBOL.fullmatch(name) for name in names.values())
        evident &= int(np.count_nonzero(values)) == len(names) and count <= MAX_SYMBOLIC_WEIGHTS
        if not (evident or self.reading.symbolic):
            raise self._error(
                lines[first],
                f"the weight {excerpt(cells[first])} is not a number. "
                "If it is a symbol, give --symbolic.",
            )
        if count > MAX_SYMBOLIC_WEIGHTS:
            raise TooLarge(f"a symbolic network has up to {MAX_SYMBOLIC_WEIGHTS:,} edges")
