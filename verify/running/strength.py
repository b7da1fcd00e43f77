"""How strongly each claim of a run is established, from its steps and those that it rests on."""

from collections.abc import Iterable, Mapping, Sequence

from derivations.proofs.chain import records_used
from verify.checks.symbolic import Steps
from verify.core.claim import Claim
from verify.core.evidence import Verdict
from verify.reports.stored import Record


def foundations(claim: Claim) -> dict[str, list[str]]:
    """The claims and the theorems that its derivation uses. A record's claim has its id."""
    derived = [check.formula for check in claim.checks if isinstance(check, Steps)]
    theorems = (step.theorem for formula in derived for step in formula.steps if step.theorem)
    return {
        "rests_on": [record.id for formula in derived for record in records_used(formula)],
        "theorems": list(dict.fromkeys(theorems)),
    }


def with_strength(claims: Sequence[Record]) -> list[Record]:
    """The stored claims of a run, each with its `strength`."""
    by_id = {claim["id"]: claim for claim in claims}
    return [{**claim, "strength": _strength(claim, by_id)} for claim in claims]


def _strength(claim: Record, by_id: Mapping[str, Record]) -> str:
    """It is "proved-given" if something below it is only tested, or is not part of this run."""
    ids = _below(claim["rests_on"], by_id)
    below = [by_id[id] for id in ids if id in by_id]
    sound = all(other["verdict"] == Verdict.AGREES for other in (claim, *below))
    if not (sound and _is_derived(claim)) or claim["id"] in ids:
        return "tested"
    whole = len(below) == len(ids) and all(map(_is_derived, below))
    return "proved" if whole else "proved-given"


def _is_derived(claim: Record) -> bool:
    """By an unbroken chain to the claim's own record, or for a user's formula by one proof."""
    record = (claim["formula"] or {}).get("id")
    closed = any(item.get("proves", False) == record for item in claim["evidence"])
    return closed or claim.get("scope", {}).get("proved", False)


def _below(ids: Iterable[str], by_id: Mapping[str, Record]) -> set[str]:
    found, pending = set(), list(ids)
    while pending:
        if (id := pending.pop()) not in found:
            found.add(id)
            pending += by_id[id]["rests_on"] if id in by_id else []
    return found
