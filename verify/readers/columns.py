"""What the names of columns or arrays mean, and which of them hold the sample."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from numerics.errors import InputError, excerpt, nearest
from verify.readers.content import Source
from verify.readers.lookalikes import COUNTS_ALONE, SIZES_NEEDED

_SYNONYMS = {
    "size": "size sizes s sz größe groesse grösse taille tamaño",
    "duration": "duration durations dur lifetime lifetimes length lengths dauer durée duración",
    "count": "count counts freq frequency frequencies occurrences anzahl häufigkeit",
    "share": "p prob probability probabilities pmf pdf cdf ccdf density proportion fraction "
    "percent percentage",
    "value": "value values x k data sample samples",
    "index": "index idx id no nr row unnamed",
    "censored": "censored",
    "chain": "chain",
    "other": "t time start end n d bin trial run subject day frame",
}
_ROLES = {word.casefold(): role for role, words in _SYNONYMS.items() for word in words.split()}
_FILLERS = {"avalanche", "avalanches", "aval", "av", "cascade", "event", "burst", "of", "in"}
_UNITS = {"ms", "sec", "seconds", "bins", "steps", "frames", "generations", "spikes", "neurons"}
_SPIKE_TIMES = re.compile(r"(?:spike|spk|firing)[\W_]*(?:time|train)|time[\W_]*stamp")
_CLOCK = re.compile(r"(?:t|times?)(?:[\W_]+(?:[mµu]?s|sec|seconds)\W*)?")
_SPIKER = re.compile(
    r"(?:neuron|unit|cell|channel|electrode|cluster|sender|gid)s?[\W_]*(?:id|index)?"
)
_EITHER_QUANTITY = re.compile(r"length|^s$")  # Some call a size a length, and s may be seconds.
QUANTITIES = ("size", "duration")


@dataclass(frozen=True)
class Request(Source):
    """A sample with the options of `read_samples`, and `decimal` as the mark itself."""

    column: str | None
    prefer: str | None
    whole: bool
    histogram: bool | None
    decimal: str | None
    header: bool | None
    delimiter: str | None
    sheet: str | None

    def check_name(self, name: str, what: str) -> None:
        """For values that were not chosen by the user, and may be named as the other quantity."""
        wanted = self.prefer or "size"
        if role(name) not in set(QUANTITIES) - {wanted}:
            return
        if self.prefer and not _EITHER_QUANTITY.search(_fold(name)):
            remedy = "" if what == "row" else " or choose it with --column"
            raise self.error(
                f"{wanted}s are needed, and its {what} {excerpt(name)} holds {role(name)}s. If "
                f"they are {wanted}s all the same, rename it{remedy}."
            )
        self.notes.append(f"No {what} is named as the {wanted}.")


@dataclass
class Choice:
    """The position of the column for each field of `Samples` that the source has.

    `named` says that the values' name tells what they are, and `may_be_padded` that other columns
    stand beside them, which may be longer.
    """

    positions: dict[str, int]
    could_be_counts: bool = False
    named: bool = False
    may_be_padded: bool = False
    has_sizes: bool = False


def role(name: str) -> str | None:
    """What a name stands for, whatever its case, units or prefix.

    >>> role("Avalanche_Size"), role("results.lifetime (ms)"), role("bin size")
    ('size', 'duration', None)
    """
    name = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name[:200])
    name = re.sub(r"(?<=\s)[(\[].*|[(\[]\w{2,}[)\]]|^[\w.]+\.(?=[^\W\d])", "", name)
    words = [word for word in re.findall(r"[^\W_]+", _fold(name)) if word not in _FILLERS]
    has_unit = len(words) == 2 and words[1] in _UNITS and _ROLES.get(words[0]) in QUANTITIES
    if has_unit or (len(words) == 2 and words[0] == "unnamed"):
        words.pop()
    if words in (["life", "time"], ["duration", "s"]):
        return "duration"
    if words in (["p", "s"], ["p", "n"], ["p", "t"]):
        return "share"
    return _ROLES.get(words[0]) if len(words) == 1 else None


class Columns:
    """The columns or arrays of a source, as `what` calls them. `names` has "" for none."""

    def __init__(self, names: Sequence[str], request: Request, what: str = "column") -> None:
        self.names, self.request, self.what = names, request, what
        self.roles = dict(enumerate(map(role, names[:10_000])))
        # Beside any other name than S, a column T may well hold times.
        if "S" in names and "T" in names and not self._having("duration"):
            self.roles[names.index("T")] = "duration"

    def choose(self, numeric: Sequence[int]) -> Choice:
        """Pick the values and the columns that go with them."""
        names, roles, request, what = self.names, self.roles, self.request, self.what
        extras = {kind: index for index, kind in roles.items() if kind in ("censored", "chain")}
        data = [
            index
            for index in numeric
            if index not in extras.values() and (roles.get(index) != "index" or len(numeric) == 1)
        ]
        if request.histogram is None and request.column is None:
            self._refuse_spikes(data)
        if request.histogram and len(data) == 1 and data != [0] and roles[0] == "index":
            values = 0  # As pandas writes value_counts().
        elif request.column is not None:
            values = self._find(request.column)
        else:
            values = self._values(data)
        if request.histogram is None:
            self._refuse_spikes([values])
        others = [index for index in data if index != values]
        counts = self._counts(values, others)
        choice = Choice({"values": values}, may_be_padded=len(names) > 1)
        choice.named = roles.get(values) in (*QUANTITIES, "value")
        choice.has_sizes = "size" in roles.values()
        choice.positions |= {kind: index for kind, index in extras.items() if index != values}
        if len(names) > 1 or names[values]:
            request.notes.append(f"The values are {what} {self._label(values)}.")
        if request.column is None:
            request.check_name(names[values], what)
        if counts is not None:
            choice.positions["counts"] = counts
            request.notes.append(f"How often each occurred is {what} {self._label(counts)}.")
        elif request.histogram is None and names[values]:
            choice.could_be_counts = any(roles.get(index) not in QUANTITIES for index in others)
        return choice

    def index_or_values(self, counts: int) -> InputError:
        return self.request.error(
            f"{self._label(counts)} may count the values in the first column, as pandas' "
            "value_counts() does. Give --histogram if so, or --no-histogram if each row is one "
            "observation."
        )

    def _find(self, column: str) -> int:
        """The position of the column that the user named or numbered."""
        names, what = self.names, self.what
        if column.isdecimal() and len(column) < 10 and 1 <= int(column) <= len(names):
            return int(column) - 1
        for same in (
            lambda at: names[at] == column,
            lambda at: _fold(names[at]) == _fold(column),
            lambda at: _fold(names[at]).endswith("." + _fold(column)),
            lambda at: self.roles.get(at) == role(column) and role(column) in QUANTITIES,
        ):
            matches = list(filter(same, range(len(names))))
            if len(matches) > 1:
                raise self._question(matches, f"{excerpt(column)} fits more than one {what}")
            if matches:
                return matches[0]
        close = nearest(column, names[:1000])
        hint = f" Did you mean {excerpt(close)}?" if close else ""
        raise self.request.error(
            f"there is no {what} {excerpt(column)}.{hint} "
            f"--column takes: {self._listing(range(len(names)))}."
        )

    def _refuse_spikes(self, among: Sequence[int]) -> None:
        """Refuse columns that only say when neurons fired, and which."""
        folded = {index: _fold(self.names[index]).rpartition(".")[2] for index in among[:100]}
        times = [index for index, name in folded.items() if not _SPIKER.fullmatch(name)]
        if len(times) != 1:
            return
        name = folded[times[0]]
        if _SPIKE_TIMES.search(name) or (len(folded) > 1 and _CLOCK.fullmatch(name)):
            raise self.request.error(f"{self._label(times[0])} holds spike times. {SIZES_NEEDED}")

    def _values(self, data: list[int]) -> int:
        roles, request, what = self.roles, self.request, self.what
        preferred = self._having(wanted := request.prefer or "size")
        if len(preferred) > 1:
            raise self._question(preferred, f"more than one {what} is a {wanted}")
        if preferred:
            return preferred[0]
        if any(roles.get(index) == "count" for index in data):  # Shares only repeat the counts.
            data = [index for index in data if roles.get(index) != "share"]
        if not data:
            raise request.error(f"no {what} holds numbers")
        uncounted = [index for index in data if roles.get(index) != "count"]
        if len(data) == 1:
            if uncounted or request.histogram is False:
                return data[0]
            if roles[0] == "index":
                raise self.index_or_values(data[0])
            raise request.error(
                f"{self._label(data[0])} holds counts without values. {COUNTS_ALONE}"
            )
        if len(data) == 2 and len(uncounted) == 1:
            name = _fold(self.names[uncounted[0]])
            other = roles.get(uncounted[0]) == "other" and name != "n"
            if request.histogram or not (
                other or _CLOCK.fullmatch(name) or _SPIKER.fullmatch(name)
            ):
                return uncounted[0]
        if len(data) == 2 and request.histogram:
            return data[0]
        raise self._question(data, f"{len(data):,} {what}s could hold the values")

    def _counts(self, values: int, others: list[int]) -> int | None:
        request, what = self.request, self.what
        if request.histogram is False:
            return None
        named = [index for index in self._having("count") if index != values]
        if len(named) == 1:
            return named[0]
        if len(others) == 1:
            if not named and _fold(self.names[others[0]]) == "n":
                return others[0]
            if not named and self.roles.get(others[0]) == "share":
                raise request.error(
                    f"{what} {self._label(others[0])} looks like probabilities, but counts are "
                    "needed, since every error depends on how many avalanches there were. Put how "
                    f"often each value occurred in a {what} named 'count'."
                )
            if request.histogram and self.roles.get(others[0]) != "share":
                return others[0]
        if named or request.histogram:
            raise request.error(
                f"a histogram needs one {what} of counts beside the values: name it 'count', "
                "or give --no-histogram if each row is one observation."
            )
        return None

    def _having(self, kind: str) -> list[int]:
        return [index for index, found in self.roles.items() if found == kind]

    def _question(self, among: Sequence[int], cause: str) -> InputError:
        message = f"{cause}: {self._listing(among)}. Choose one with --column"
        if len(among) == 2:
            message += ", or give --histogram if they are values and their counts"
            if self.what == "column" and not any(self.names):
                message += ", or --decimal comma if a line like 1,5 is one number"
        return self.request.error(message + ".")

    def _listing(self, among: Sequence[int]) -> str:
        return ", ".join(map(self._label, among[:12])) + ", …" * (len(among) > 12)

    def _label(self, index: int) -> str:
        return excerpt(self.names[index]) if self.names[index] else str(index + 1)


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
