"""Claims grouped for reading: by model family and topic, and errata by paper."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from verify.reports.outline import OUTLINES, Outline

Record = dict[str, Any]

_FURTHER = "Further claims"


@dataclass(frozen=True)
class Family:
    outline: Outline
    claims: Sequence[Record]

    @property
    def title(self) -> str:
        return self.outline.title

    @property
    def counts(self) -> Counter[str]:
        """Each claim falls under one count."""
        return Counter(claim["standing"] for claim in self.claims)

    @property
    def topics(self) -> list[tuple[str, list[Record]]]:
        """Headings with their claims. A lone topic needs no heading."""
        left, found = list(self.claims), []
        for heading, globs in {**self.outline.topics, _FURTHER: "*"}.items():
            members: list[Record] = []
            for glob in globs.split():
                members += [claim for claim in left if fnmatchcase(_name(claim), glob)]
                left = [claim for claim in left if not fnmatchcase(_name(claim), glob)]
            if members:
                found.append((heading, members))
        return found if len(found) > 1 else [("", members) for _, members in found]

    @property
    def holds(self) -> list[tuple[str, Record]]:
        return self._borne_out(self.outline.holds, "agrees")

    @property
    def fails(self) -> list[tuple[str, Record]]:
        return self._borne_out(self.outline.fails, "refuted")

    def _borne_out(self, findings: Mapping[str, str], standing: str) -> list[tuple[str, Record]]:
        settled = {_name(claim): claim for claim in self.claims if claim["standing"] == standing}
        return [
            (sentence, settled[names.split()[0]])
            for sentence, names in findings.items()
            if settled.keys() >= set(names.split())
        ]


def _name(claim: Record) -> str:
    return str(claim["id"].partition("/")[2])


def families_of(claims: Sequence[Record], built_in: bool) -> list[Family]:
    """A user's claims may have our ids, so they get a family's title and nothing else of it."""
    members: dict[str, list[Record]] = {}
    for claim in claims:
        members.setdefault(claim["family"], []).append(claim)
    outlines = (OUTLINES.get(key.replace("_", "-"), Outline(key)) for key in members)
    return [
        Family(outline if built_in else Outline(outline.title), own)
        for outline, own in zip(outlines, members.values(), strict=True)
    ]


def errata_by_paper(
    report: Mapping[str, Any], families: Sequence[Family]
) -> list[tuple[str, list[Record]]]:
    """Each paper's name with its errata, the main findings first. Without a paper it is empty."""
    main = [claim for family in families for _, claim in family.fails]
    places = {claim["anchor"]: place for place, claim in enumerate(main)}
    papers: dict[str, list[Record]] = {}
    for claim in (c for family in families for _, topic in family.topics for c in topic):
        if claim["expected"] == "refuted":
            paper = (report.get("papers") or {}).get(claim["source"].get("paper"))
            papers.setdefault(short_citation(paper or {}), []).append(claim)
    return [
        (name, sorted(errata, key=lambda claim: places.get(claim["anchor"], len(main))))
        for name, errata in papers.items()
    ]


def short_citation(paper: Mapping[str, Any]) -> str:
    year = f" ({paper['year']})" if paper.get("year") else ""
    return f"{paper.get('authors') or ''}{year}"
