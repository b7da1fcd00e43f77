"""Rows that sum up a table, such as `Total,31`."""

import re
from dataclasses import replace

from numerics.errors import excerpt
from verify.readers.table import Table

TOTAL = r"(?:grand |sub-?)?totals?|sum|summe|gesamt"

_AVERAGE = r"mean|average|avg|median|mittelwert"
_OTHER = r"all|count|n|min(?:imum)?|max(?:imum)?|std?\.? ?dev\.?|std|sd|sem|var(?:iance)?|\d\d%"
_LABEL = (
    r'(?i)\n[ \t",;|]*+(?=[a-z]|\d\d%)(?P<quoted>(?<="))?+'
    rf"(?P<word>(?P<total>{TOTAL})|(?P<average>{_AVERAGE})|{_OTHER})(?: size| duration)?[:=]?"
)
_MOST_ROWS = 20


def without_summaries(table: Table, first_line: int, labelled: bool, notes: list[str]) -> Table:
    """Cut off the summaries at the end of the data, and ask about any that could be data.

    `labelled` says that other rows open with a word too, which could be one such as "max".
    """
    text, start = table.text, table.offset(first_line)
    if all(text.find(letter, start) < 0 for letter in "amnstAMNST%"):
        return table  # Every label has one of these, and they are quick to look for.
    # Among other labels, "mean field" is one more.
    after = rf'(?(quoted)") *{re.escape(table.delimiter)}' if labelled else r'"?[ \t,;|]'
    summary = re.compile(f"{_LABEL}{after}.*")
    end, last = len(text.rstrip(' \t\n,;|"')), list[re.Match[str]]()
    while len(last) < _MOST_ROWS and (cut := text.rfind("\n", start, end)) >= 0:
        if not (row := summary.match(text, cut)):
            break
        last.insert(0, row)
        end = cut
        while end > start and text[end - 1] in ' \t\n,;|"':
            end -= 1
    above = summary.finditer(text, max(start - 1, 0), end)
    words = {row["word"] for row in last}
    doubts = (row for row in above if row["total"] or row["word"] in words or not labelled)
    doubtful = next(doubts, None)
    plain = len(words) == len(last) and any(row["total"] or row["average"] for row in last)
    if last and labelled and not plain:
        doubtful = last[0]
    if doubtful:
        raise table.error(
            _line(text, doubtful),
            f"{excerpt(doubtful[0].strip())} may sum up other rows. If it does, delete it or put "
            "# before it; if it is data, give it another label.",
        )
    notes += [
        f"Line {_line(text, row)} was skipped as a summary: {excerpt(row[0].strip())}."
        for row in last
    ]
    return replace(table, text=text[: last[0].start() + 1]) if last else table


def _line(text: str, row: re.Match[str]) -> int:
    return text.count("\n", 0, row.start()) + 2
