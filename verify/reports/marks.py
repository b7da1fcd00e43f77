"""The one word that stands beside a claim, in every format."""

from enum import StrEnum

MARKS = {
    "holds": "holds",
    "agrees": "agrees",
    "corrected": "corrected form",
    "new": "added here",
    "error": "error",
    "refuted": "refuted",
    "not-reproduced": "not reproduced",
    "slip": "slip",
    "caveat": "caveat",
    "unexpected": "unexpected",
    "inconclusive": "inconclusive",
    "crashed": "crashed",
}
"""Each mark with its words, in the order of a table's columns."""

TRUE = ("holds", "corrected", "new", "agrees")
FAULTS = ("error", "refuted", "not-reproduced", "slip", "caveat")
"""The weightiest first. `refuted` is an erratum that has no finding."""

MEANINGS = {
    "holds": "It holds as the source has it.",
    "corrected": "It holds in place of what the source prints.",
    "new": "The papers do not state it, though it may be known elsewhere.",
    "error": "It does not hold, and that changes a result.",
    "slip": "It does not hold as printed, but no result changes.",
    "caveat": "It is a stated approximation, or a remark that is no fault.",
    "not-reproduced": "Our run does not give the published result.",
}


class Outcome(StrEnum):
    AS_EXPECTED = "as expected"
    UNEXPECTED = "unexpected"
    CRASHED = "crashed"
    INCONCLUSIVE = "inconclusive"


def outcome_of(verdict: str, expected: str, crashed: bool) -> Outcome:
    if verdict not in (expected, "inconclusive"):
        return Outcome.UNEXPECTED
    if crashed:
        return Outcome.CRASHED
    return Outcome.AS_EXPECTED if verdict == expected else Outcome.INCONCLUSIVE


def mark_of(outcome: str, verdict: str, finding: str | None) -> str:
    """A finding is declared beforehand, so it counts only if the run bears it out."""
    if outcome != "as expected":
        return str(outcome)
    if finding not in MEANINGS or (finding in TRUE and verdict != "agrees"):
        return str(verdict)
    return str(finding)


def words_of(mark: str) -> str:
    return MARKS.get(mark, mark)
