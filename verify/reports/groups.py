"""Claims grouped for reading, by model family and topic."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from operator import itemgetter

from verify.reports.marks import TRUE
from verify.reports.outline import OUTLINES, Outline
from verify.reports.stored import (
    Record,
    grouped,
)

_FURTHER = "Further claims"


@dataclass(frozen=True)
class MainResult:
    sentence: str
    claims: Sequence[Record]

    @property
    def remark(self) -> str:
        """What keeps it from being the paper's result as printed."""
        marks = Counter(claim["mark"] for claim in self.claims)
        return ", ".join(
            mark if marks[mark] == len(self.claims) else f"in part {mark}"
            for mark in ("corrected", "new")
            if marks[mark]
        )


@dataclass(frozen=True)
class Family:
    key: str
    outline: Outline
    claims: Sequence[Record]

    @property
    def title(self) -> str:
        return self.outline.title

    @property
    def counts(self) -> Counter[str]:
        """Each claim falls under one count."""
        return Counter(claim["mark"] for claim in self.claims)

    @property
    def topics(self) -> list[tuple[str, list[Record]]]:
        """Headings with their claims. A lone topic needs no heading."""
        outlined = {**self.outline.topics, _FURTHER: "*"}.items()
        globs = [(heading, glob) for heading, text in outlined for glob in text.split()]

        def place(claim: Record) -> int:
            return next(i for i, (_, glob) in enumerate(globs) if fnmatchcase(_name(claim), glob))

        found = grouped(sorted(self.claims, key=place), lambda claim: globs[place(claim)][0])
        return [(heading if len(found) > 1 else "", own) for heading, own in found.items()]

    @property
    def holds(self) -> list[MainResult]:
        """The main results that this run bears out."""
        true = {_name(claim): claim for claim in self.claims if claim["mark"] in TRUE}
        return [
            MainResult(sentence, [true[name] for name in names.split()])
            for sentence, names in self.outline.holds.items()
            if true.keys() >= set(names.split())
        ]


def _name(claim: Record) -> str:
    return str(claim["id"].partition("/")[2])


def families_of(claims: Sequence[Record], built_in: bool) -> list[Family]:
    """A user's claims may have our ids, so they get a family's title and nothing else of it."""
    families = []
    for key, own in grouped(claims, itemgetter("family")).items():
        outline = OUTLINES.get(key.replace("_", "-"), Outline(key))
        families.append(Family(key, outline if built_in else Outline(outline.title), own))
    return families
