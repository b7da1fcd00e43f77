"""What the records of one module have in common, stated once."""

from dataclasses import dataclass
from typing import Any

from sympy import Basic, Expr, S

from derivations.record import Formula
from derivations.scope import Definition, Scope
from derivations.sources import Paper, Source


@dataclass(frozen=True)
class Chapter:
    """The start of some records' ids, their paper, their usual domain, and their notation."""

    path: str
    paper: Paper | None
    domain: tuple[Basic, ...] = ()
    clauses: tuple[Definition, ...] = ()

    def record(
        self,
        name: str,
        label: str,
        expression: Expr,
        where: str,
        domain: tuple[Basic, ...] | None = None,
        **more: Any,
    ) -> Formula:
        """A `Formula` with those clauses that it needs, unless it names its own `definitions`."""
        domain = self.domain if domain is None else domain
        parts = expression, more.get("printed", S.One), *domain
        more.setdefault("definitions", tuple(Scope(self.clauses, S.One).used_by(*parts)))
        source = Source(self.paper, where)
        return Formula(f"{self.path}/{name}", label, expression, source, domain, **more)
