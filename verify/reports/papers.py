"""What a run found in each paper: what holds, and its faults, the weightiest first."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from verify.core.wording import counted
from verify.reports.groups import Family, MainResult
from verify.reports.marks import FAULTS, TRUE
from verify.reports.outline import WEIGHTIEST
from verify.reports.stored import (
    Record,
    grouped,
    is_built_in,
)
from verify.reports.text import tally

_TRUE_COUNTS = {
    "holds": "as printed",
    "agrees": "with agreeing checks",
    "corrected": "in a corrected form",
    "new": "added here",
}
_STRENGTHS = {
    "proved": "proved outright",
    "proved-given": "proved from tested claims",
    "tested": "only tested",
}


@dataclass(frozen=True)
class Fault:
    """An erratum, caveat or failed replication, with the places where it recurs."""

    claim: Record
    recurrences: Sequence[Record]

    @property
    def mark(self) -> str:
        """A slip that changes a result further on is an error."""
        return str(min((c["mark"] for c in (self.claim, *self.recurrences)), key=FAULTS.index))

    @property
    def rank(self) -> tuple[int, int, bool]:
        """Main results first, then what recurs most, then what has a number of its own."""
        ids = {claim["id"] for claim in (self.claim, *self.recurrences)}
        place = next((i for i, name in enumerate(WEIGHTIEST) if name in ids), len(WEIGHTIEST))
        numbered = str(self.claim["source"].get("where")).startswith(("Theorem", "Eq", "Table"))
        return place, -len(self.recurrences), not numbered


@dataclass(frozen=True)
class Paper:
    """A paper together with its preprint. A user's claims make one paper with no `texts`."""

    texts: Sequence[Record]
    claims: Sequence[Record]
    holds: Sequence[MainResult]
    unchecked: Sequence[str] = ()
    """The places of the results that no claim tests."""

    @property
    def name(self) -> str:
        if not self.texts:
            return ""
        years = " and ".join(str(text.get("year")) for text in self.texts)
        return f"{self.texts[0].get('authors')} ({years})"

    @property
    def true_counts(self) -> str:
        """How many claims hold, and in what way."""
        true = [claim for claim in self.claims if claim["mark"] in TRUE]
        if not true:
            return "None of the claims in this run."
        ways = tally((claim["mark"] for claim in true), _TRUE_COUNTS)
        sentence = f"{len(true):,} of {counted(len(self.claims), 'claim')}: {ways}."
        strengths = [claim.get("strength") for claim in true]
        if None in strengths:
            return sentence
        ours = tally(strengths, _STRENGTHS)
        return f"{sentence} In our own checks, whatever the paper proves: {ours}."

    @cached_property
    def faults(self) -> dict[str, list[Fault]]:
        """By mark."""
        ranked = sorted(_faults(self.claims), key=lambda fault: fault.rank)
        return {mark: [fault for fault in ranked if fault.mark == mark] for mark in FAULTS}


def _faults(claims: Sequence[Record]) -> Iterator[Fault]:
    faulty = {claim["anchor"]: claim for claim in claims if claim["mark"] in FAULTS}

    def origin(claim: Record) -> str:
        chain = [claim["anchor"]]
        while (first := faulty[chain[-1]]["first"]) and first["anchor"] in faulty.keys() - chain:
            chain.append(first["anchor"])
        return str(chain[-1])

    for anchor, members in grouped(faulty.values(), origin).items():
        yield Fault(faulty[anchor], [claim for claim in members if claim["anchor"] != anchor])


def papers_of(report: Record, families: Sequence[Family]) -> list[Paper]:
    """Also gives each claim its `place`: where it stands, in few words."""
    texts = (report.get("papers") or {}) if is_built_in(report) else {}

    def cited(claim: Record) -> Record:
        return texts.get(claim["source"].get("paper")) or {}

    # What cites no paper goes with the authors whom its family cites most.
    members: dict[str | None, list[Record]] = defaultdict(list)
    holds: dict[str | None, list[MainResult]] = defaultdict(list)
    for family in families:
        counts = Counter(text.get("authors") for text in map(cited, family.claims) if text)
        usual = max(counts, key=counts.__getitem__, default=None)
        holds[usual] += family.holds
        for claim in (claim for _, topic in family.topics for claim in topic):
            members[cited(claim).get("authors") if cited(claim) else usual].append(claim)
    papers = []
    for authors, claims in members.items():
        own = [text for text in texts.values() if text.get("authors") == authors]
        own.sort(key=lambda text: str(text.get("year")))
        for claim in claims:
            claim["place"] = _place(claim, cited(claim), own)
        papers.append(Paper(own, claims, holds[authors], _unchecked(report, own)))
    return papers


def _place(claim: Record, text: Record, own: Sequence[Record]) -> str:
    if text and (where := claim["source"].get("where")):
        return _within(str(where).split(", with ")[0], text, own)
    return str(claim["source"].get("text") or claim["id"])


def _within(where: str, text: Record, own: Sequence[Record]) -> str:
    return where if text == own[0] else f"{where} of the {text.get('year')}"


def _unchecked(report: Record, own: Sequence[Record]) -> list[str]:
    return [
        _within(item["name"], covered["paper"], own)
        for covered in report.get("coverage") or ()
        if covered["paper"] in own
        for item in covered["items"]
        if item["status"] == "not checked"
    ]
