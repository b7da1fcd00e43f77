"""All that is asked of a sample: a law, a mean or another statement, with its columns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from verify.core.claim import Context
from verify.core.evidence import Evidence, Verdict, combine
from verify.samples.judging import Judging
from verify.samples.posed import Posed
from verify.samples.question import Question
from verify.samples.statements import StatementQuestion


@dataclass(frozen=True, eq=False)
class Inquiry:
    """Where there are two `columns`, the sizes come first. Without `posed`, the one is judged."""

    columns: Mapping[str, Question]
    posed: Posed | None = None

    @property
    def first(self) -> Question:
        return next(iter(self.columns.values()))

    @cached_property
    def statement(self) -> StatementQuestion | None:
        return StatementQuestion(self.posed, self.columns) if self.posed else None

    def without_zeros(self) -> Self:
        kept = np.any([x.samples.values != 0 for x in self.columns.values()], axis=0)
        return replace(self, columns={k: x.without_zeros(kept) for k, x in self.columns.items()})

    def capped(self, cap: int) -> Self:
        """The cap is on the first column, and censors the whole row."""
        capped = self.first.capped(cap)
        columns = {name: x.censored_like(capped) for name, x in self.columns.items()}
        return replace(self, columns=columns | {capped.variable: capped})

    def findings(self, context: Context) -> Iterator[Evidence | str]:
        if self.statement:
            yield from self.statement.findings(context)
            return
        judging = Judging(self.first, context)
        yield from (evidence := judging.evidence())
        verdict = combine(item.verdict for item in evidence)
        if verdict is Verdict.INCONCLUSIVE and (advice := judging.advice()):
            yield advice


def refutes(finding: Evidence | str) -> bool:
    return isinstance(finding, Evidence) and finding.verdict is Verdict.REFUTED
