"""The front page in a few lines, for a terminal."""

from collections import Counter
from collections.abc import Iterator
from textwrap import fill

from verify.reports.marks import FAULTS, TRUE, words_of
from verify.reports.overview import overview, tile_words
from verify.reports.stored import (
    Record,
)

_WIDTH = 80


def screen_lines(report: Record) -> Iterator[str]:
    values = overview(report)
    for paper in values["papers"]:
        counts = Counter(claim["mark"] for claim in paper.claims if claim["mark"] in TRUE)
        counts.update({mark: len(paper.faults[mark]) for mark in ("slip", "caveat")})
        told = (mark for mark in (*TRUE, *FAULTS) if counts[mark])
        yield paper.name or "Other claims"
        if totals := ", ".join(f"{counts[mark]} {tile_words(mark, counts[mark])}" for mark in told):
            yield _wrapped(totals)
        for mark in ("error", "refuted", "not-reproduced"):
            if places := [fault.claim["place"] for fault in paper.faults[mark]]:
                words = tile_words(mark, len(places)) if mark == "error" else words_of(mark)
                yield _wrapped(f"{words}: {'; '.join(places)}")
    yield f"\n{fill(values['headline'], _WIDTH)}"


def _wrapped(text: str) -> str:
    return fill(text, _WIDTH, initial_indent="  ", subsequent_indent="    ")
