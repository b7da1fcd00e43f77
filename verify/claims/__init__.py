"""The built-in claims. Any module below here that lists `CLAIMS` is found."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cache
from importlib import import_module
from pkgutil import walk_packages

from numerics.catalogue import FAMILIES
from numerics.errors import InputError, excerpt, nearest
from verify.claim import Claim


@cache
def all_claims() -> dict[str, Claim]:
    """Every claim by id, family by family."""
    names = [module.name for module in walk_packages(__path__, f"{__name__}.")]
    order = {family: place for place, family in enumerate(FAMILIES)}
    found: dict[str, Claim] = {}
    for name in sorted(names, key=lambda name: order.get(name.split(".")[2], len(order))):
        for claim in getattr(import_module(name), "CLAIMS", ()):
            if found.setdefault(claim.id, claim) is not claim:
                raise RuntimeError(f"two claims have the id {claim.id}")
    return found


def select(patterns: Sequence[str]) -> list[Claim]:
    """The claims that match any pattern, or all. A pattern that matches nothing is an error."""
    claims = all_claims()
    for pattern in patterns:
        if not any(_matches(id, pattern) for id in claims):
            raise _no_match(pattern)
    return [c for id, c in claims.items() if not patterns or any(_matches(id, p) for p in patterns)]


def claim_named(name: str) -> Claim:
    if name in all_claims():
        return all_claims()[name]
    matching = select([name])
    if len(matching) > 1:
        ids = ", ".join(claim.id for claim in matching[:8]) + ", …" * (len(matching) > 8)
        raise InputError(f"{excerpt(name)} matches {len(matching)} claims; name one: {ids}")
    return matching[0]


def _matches(id: str, pattern: str) -> bool:
    """A pattern is a glob for whole parts of the path."""
    return fnmatchcase(f"/{id}/", f"*/{pattern.strip('/')}/*")


def _no_match(pattern: str) -> InputError:
    parts = [id.split("/") for id in all_claims()]
    depth = pattern.strip("/").count("/") + 1
    known = {"/".join(path[i : i + depth]) for path in parts for i in range(len(path))}
    suggestion = nearest(pattern, sorted(known))
    hint = f"Did you mean '{suggestion}'?" if suggestion else "`verify list` shows them all."
    return InputError(f"no claim matches {excerpt(pattern)}. {hint}")
