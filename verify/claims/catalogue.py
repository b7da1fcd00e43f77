"""Every claim of the suite, by id."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from fnmatch import fnmatchcase
from importlib import import_module
from pkgutil import walk_packages
from typing import TYPE_CHECKING

from numerics.errors import InputError, excerpt, nearest
from numerics.family import families, loading

if TYPE_CHECKING:
    from verify.core.claim import Claim

_OF_NO_FAMILY = "verify.claims.fit"


def all_claims() -> dict[str, Claim]:
    """Every claim by id, family by family."""
    found: dict[str, Claim] = {}
    for root in _roots():
        for claim in _listed_below(root):
            if found.setdefault(claim.id, claim) is not claim:
                raise InputError(f"two claims have the id {claim.id}")
    return found


def are_all_built_in() -> bool:
    """Whether no outside family brings claims."""
    return all(root.startswith(f"{__package__}.") for root in _roots())


def _roots() -> list[str]:
    return [*(family.claims for family in families() if family.claims), _OF_NO_FAMILY]


def _listed_below(root: str) -> Iterator[Claim]:
    from verify.core.claim import Claim

    with loading(f"the claims in {root}"):
        below = walk_packages(getattr(import_module(root), "__path__", ()), f"{root}.")
        for name in (root, *(module.name for module in below)):
            for claim in getattr(import_module(name), "CLAIMS", ()):
                if not isinstance(claim, Claim):
                    raise InputError(f"{name}.CLAIMS holds a {type(claim).__name__}, not a claim")
                yield claim


def select(patterns: Sequence[str]) -> list[Claim]:
    claims = all_claims()
    return [claims[id] for id in ids_matching(patterns, claims)]


def ids_matching(patterns: Sequence[str], ids: Collection[str]) -> list[str]:
    """Those that match any pattern, or all. A pattern that matches nothing is an error."""
    for pattern in patterns:
        if not isinstance(pattern, str):
            raise InputError(f"a pattern is a text, not a {type(pattern).__name__}; pass each one")
        if not any(_matches(id, pattern) for id in ids):
            raise _no_match(pattern, ids)
    return [id for id in ids if not patterns or any(_matches(id, p) for p in patterns)]


def claim_named(name: str) -> Claim:
    if claim := all_claims().get(name):
        return claim
    matching = select([name])
    if len(matching) > 1:
        ids = ", ".join(claim.id for claim in matching[:8]) + (", …" if len(matching) > 8 else "")
        raise InputError(f"{excerpt(name)} matches {len(matching)} claims; name one: {ids}")
    return matching[0]


def _matches(id: str, pattern: str) -> bool:
    """A pattern is a glob for whole parts of the path."""
    return fnmatchcase(f"/{id}/", f"*/{pattern.strip('/')}/*")


def _no_match(pattern: str, ids: Collection[str]) -> InputError:
    parts = [id.split("/") for id in ids]
    depth = pattern.strip("/").count("/") + 1
    known = {"/".join(path[i : i + depth]) for path in parts for i in range(len(path))}
    suggestion = nearest(pattern, sorted(known))
    hint = f"Did you mean '{suggestion}'?" if suggestion else "`verify list` shows them all."
    return InputError(f"no claim matches {excerpt(pattern)}. {hint}")
