"""What a claim rests on: its steps, other claims, cited theorems and tests."""

from collections import Counter
from collections.abc import Mapping, Sequence

from verify.core.wording import counted
from verify.reports.stored import (
    Record,
)

_STEP_COUNTS = {
    "proved": "proved for all parameters",
    "theorem": "taken from a named theorem and checked on cases",
    "cases": "checked on cases only",
}
_STRENGTHS = {
    "proved": "Proved",
    "proved-given": "Proved, given what it assumes",
    "tested": "Tested, not proved",
}
_APPLIED = "That a cited theorem applies is argued in words, and at most checked on cases"


def basis_words(step: Record) -> str:
    """What a step that holds rests on."""
    basis, detail = step.get("basis") or "", str(step.get("detail") or "")
    cases, found, theorem = detail.partition(", and in general by ")
    if basis == "theorem":
        if found:
            return f"by {theorem}; checked {cases}"
        return detail if ", by " in detail else f"by theorem {detail}".strip()
    if basis == "cases":
        return f"checked only {detail or 'on cases'}"
    return f"equation proved {detail}".strip() if basis == "proved" else f"{basis}: {detail}"


def steps_summary(steps: Sequence[Record]) -> str | None:
    """One sentence on the steps that hold, if there are any."""
    bases = Counter(step.get("basis") for step in steps if step["verdict"] == "agrees")
    parts = [f"{count} {_STEP_COUNTS.get(str(b), f'by {b}')}" for b, count in bases.items()]
    return f"Steps of the derivation: {', '.join(parts)}." if parts else None


def support_of(claim: Record, by_id: Mapping[str, Record]) -> Record | None:
    """`strength` in words, and `clauses`: words, each with the claims or names that follow them.

    A claim outside the run has an id only. What does not agree has no support to show.
    """
    strength = claim.get("strength")
    if strength not in _STRENGTHS or claim["standing"] != "agrees":
        return None
    clauses: dict[str, list[Record]] = {}
    steps = claim["formula"]["steps"]
    if strength == "tested" and (proved := sum(step.get("basis") == "proved" for step in steps)):
        part = f"{proved} of {counted(len(steps), 'step')}"
        clauses[f"Equations are proved in {part}, but not that they lead to the claim"] = []
    for other in _foundations(claim, by_id):
        clauses.setdefault(_use(other, strength), []).append(other | {"stated": _stated(other)})
    if theorems := claim.get("theorems"):
        clauses[f"Cites {'; '.join(theorems)}"] = []
        if strength != "tested":
            clauses[_APPLIED] = []
    if kinds := dict.fromkeys(item["kind"] for item in claim["evidence"] if "step" not in item):
        clauses[f"{'Evidence' if strength == 'tested' else 'Also tested'}: {', '.join(kinds)}"] = []
    return {"strength": _STRENGTHS[strength], "clauses": clauses}


def _foundations(claim: Record, by_id: Mapping[str, Record]) -> list[Record]:
    """The claims that it uses, and through those proved from others, all that they assume."""
    found: dict[str, Record] = {}
    pending = list(claim.get("rests_on") or ())
    while pending:
        if (name := pending.pop(0)) not in found:
            found[name] = other = by_id.get(name, {"id": name})
            if other.get("strength") == "proved-given":
                below = other.get("rests_on") or ()
                pending += [id for id in below if by_id.get(id, {}).get("strength") != "proved"]
    return list(found.values())


def _stated(other: Record) -> str:
    """Where a paper has it, which tells a reader more than its id does."""
    source = other.get("source") or {}
    return str(source.get("where") or "") if other.get("mark") == "holds" else ""


def _use(other: Record, strength: str) -> str:
    if "anchor" not in other:
        return "Uses, from outside this run:" if strength == "proved" else "Assumes, not run here:"
    if other["standing"] != "agrees":
        return "Assumes, though this run does not bear it out:"
    if other.get("strength") == "proved":
        return "Uses, as proved:"
    if other.get("strength") == "proved-given":
        return "Uses, as proved from what is assumed:"
    return "Assumes, as only tested:"
