"""The Markdown report: one page if that fits on GitHub, otherwise a front page and further ones."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from markupsafe import Markup

from verify.reports.storage import FIGURE_FOLDER, OUR_MARK, PAGE_FOLDER
from verify.reports.stored import (
    Record,
)
from verify.reports.templating import markdown_environment
from verify.reports.text import slug, tidied

PAGE_BRACES = 1500
"""By public accounts, GitHub stops typesetting a page after about 2,000 opening braces."""
PAGE_BYTES = 300_000
"""Well within the 1 MiB of a step summary."""
_FRONT = "report.md"
_ROWS = 20
# Escaping spells out control characters, so no text of a report can imitate these two.
_TARGET, _LINK = re.compile("\x01(.*?)\x01"), re.compile("\x02(.*?)\x02")


@dataclass
class _Page:
    path: str
    title: str
    blocks: list[str]


def markdown_pages(values: Record) -> tuple[str, dict[str, str]]:
    """The front page, and the further pages by their paths."""
    blocks = _Blocks(values)
    front, chapters, end = list(blocks.front()), list(blocks.chapters()), blocks.of("about")
    whole = [*front, *(block for *_, parts in chapters for part in parts for block in part), end]
    if _fits(whole):
        return _linked([_Page(_FRONT, "", whole)])[_FRONT], {}
    first, *overflow = _packed([[block] for block in front])
    if overflow:
        chapters.insert(0, ("summary", "Summary", overflow))
    pages = [page for chapter in chapters for page in _pages(*chapter)]
    for page, following in zip(pages, [*pages[1:], None], strict=True):
        way = blocks.of("navigation", page, following)
        page.blocks = [OUR_MARK, way, *page.blocks, way]
    written = _linked([_Page(_FRONT, "", [*first, blocks.of("contents", pages), end]), *pages])
    return written.pop(_FRONT), written


class _Blocks:
    """The report in pieces. A page may end after any of them."""

    def __init__(self, values: Record) -> None:
        self._values = values
        self._macros = cache(self._load)

    def _load(self, typeset: bool) -> Any:
        environment = markdown_environment(self._values)
        environment.filters["target"] = lambda name: Markup(f"\x01{name}\x01")
        environment.filters["address"] = lambda name: Markup(f"\x02{name}\x02")
        environment.globals.update(most_rows=_ROWS, folder=FIGURE_FOLDER, typeset=typeset)
        return environment.get_template("report.md.jinja").module

    def of(self, macro: str, *arguments: Any) -> str:
        """A piece that would overfill a page on its own loses its formulas."""
        for typeset in (True, False):
            block = str(getattr(self._macros(typeset), macro)(*arguments))
            if _fits([block]):
                break
        return block

    def front(self) -> Iterator[str]:
        yield self.of("opening")
        yield from (self.of("note", note) for note in self._values["report"].get("notes") or ())
        for place, claim in enumerate(self._values["attention"]):
            yield self.of("notice", claim, place == 0)
        yield self.of("summary")

    def chapters(self) -> Iterator[tuple[str, str, list[list[str]]]]:
        """Each chapter's file name, title and parts. A part stays on one page if it can."""
        values = self._values
        if values["sections"]:
            parts = [part for section in values["sections"] for part in self._faults(section)]
            yield "findings", "Findings in full", parts
        if coverage := values["coverage"]:
            texts = [[self.of("covered", text)] for text in coverage["texts"] if text["in_run"]]
            yield "coverage", "Coverage", _headed(self.of("coverage_heading"), texts)
        if values["built_in"]:
            for family in values["families"]:
                yield f"claims-{slug(family.key)}", family.title, self._family(family)
        elif parts := [part for family in values["families"] for part in self._family(family)]:
            yield "claims", "Claims", parts

    def _faults(self, section: Record) -> list[list[str]]:
        parts = []
        for name, faults in section["papers"]:
            if section["mark"] == "slip":
                entries = [[self.of("slips", faults)]]
            else:
                entries = [[self.of("entry", fault)] for fault in faults]
            parts += _headed(self.of("subheading", name), entries)
        return _headed(self.of("section_heading", section), parts)

    def _family(self, family: Any) -> list[list[str]]:
        parts = []
        for heading, claims in family.topics:
            rows = range(0, len(claims), 100)
            index = [[self.of("index", claims[start : start + 100])] for start in rows]
            parts += _headed(self.of("subheading", heading), [*index, *map(self._card, claims)])
        return _headed(self.of("family_heading", family), parts)

    def _card(self, claim: Record) -> list[str]:
        steps = enumerate(claim["formula"]["steps"], 1)
        return [
            self.of("card", claim),
            *(self.of("step", number, step) for number, step in steps),
            *(self.of("evidence", item) for item in claim["shown_evidence"]),
            self.of("remarks", claim),
        ]


def _headed(heading: str, parts: list[list[str]]) -> list[list[str]]:
    """A heading stays with what follows it."""
    first, *rest = parts or [[]]
    return [[heading, *first], *rest]


def _fits(blocks: Sequence[str]) -> bool:
    braces = sum(block.count("{") for block in blocks)
    return braces <= PAGE_BRACES and sum(len(block.encode()) for block in blocks) <= PAGE_BYTES


def _packed(parts: Sequence[list[str]]) -> list[list[str]]:
    pages: list[list[str]] = []
    for part in parts:
        for piece in [part] if _fits(part) else [[block] for block in part]:
            if pages and _fits(pages[-1] + piece):
                pages[-1] += piece
            else:
                pages.append(list(piece))
    return pages


def _pages(name: str, title: str, parts: Sequence[list[str]]) -> list[_Page]:
    packed = _packed(parts)
    if len(packed) == 1:
        return [_Page(f"{PAGE_FOLDER}/{name}.md", title, packed[0])]
    return [
        _Page(f"{PAGE_FOLDER}/{name}-{number}.md", f"{title}, {number} of {len(packed)}", blocks)
        for number, blocks in enumerate(packed, 1)
    ]


def _linked(pages: Sequence[_Page]) -> dict[str, str]:
    """The pages' texts, with each link led to the file that holds its target."""
    texts = {page.path: "\n\n".join(page.blocks) for page in pages}
    homes = {name: path for path, text in texts.items() for name in _TARGET.findall(text)}

    def address(page: str, link: re.Match[str]) -> str:
        """Of an anchor, or of a file by its path in the report's folder."""
        name = link[1]
        file = homes.get(name, name)
        way = posixpath.relpath(file, posixpath.dirname(page) or ".")
        return f"{'' if file == page else way}#{name}" if name in homes else way

    return {
        path: tidied(_LINK.sub(partial(address, path), _TARGET.sub(r'<a name="\1"></a>', text)))
        for path, text in texts.items()
    }
