"""The verdict on one formula or one sample, for a terminal, a notebook or a failing test."""

from dataclasses import dataclass
from os import PathLike
from typing import Any

from derivations.printing import to_text
from verify.core.evidence import Counterexample, Evidence, Verdict
from verify.running.results import Report, Result


@dataclass(frozen=True, repr=False)
class Judgement:
    """The verdict on one formula or one sample, with its evidence.

    It is true only if the verdict is `agrees`. Printing it shows what the command would print.

    Examples
    --------
    >>> import verify
    >>> result = verify.check_formula("ehe-homogeneous", "mean-size", "3", N=4, alpha="2/3")
    >>> bool(result), result.status
    (False, 1)
    """

    _report: Report
    _as_read: str = ""
    """A user's formula with its relation and its O(…), which the claim's record lacks."""

    @property
    def _result(self) -> Result:
        return self._report.results[0]

    @property
    def verdict(self) -> Verdict:
        """The `Verdict` that the evidence adds up to."""
        return self._result.verdict

    @property
    def evidence(self) -> tuple[Evidence, ...]:
        """The `Evidence` of each check."""
        return self._result.evidence

    @property
    def counterexample(self) -> Counterexample | None:
        """The first `Counterexample` that was found, or None."""
        return next((item.counterexample for item in self.evidence if item.counterexample), None)

    @property
    def scope(self) -> dict[str, Any]:
        """Whether it is `proved`, and the least and greatest value `tested` of each name."""
        return self._result.scope.to_json()

    @property
    def notes(self) -> tuple[str, ...]:
        """How the input was read, and which checks decided nothing."""
        return (*self._report.notes, *self._result.notes)

    @property
    def status(self) -> int:
        """The exit status of the command."""
        return self._report.status

    def __bool__(self) -> bool:
        return self.verdict is Verdict.AGREES

    def __repr__(self) -> str:
        claim = self._result.claim
        lines = [claim.statement]
        if formula := claim.formula:
            lines.append(f"Formula: {self._as_read or to_text(formula.expression)}")
            lines += [f"  where  {to_text(name)} = {to_text(x)}" for name, x in formula.definitions]
        lines += ["", *self._result.lines(), *(f"note: {note}" for note in self.notes)]
        verdict = f"{self.verdict}, {self._result.scope}" if self._result.bearing else self.verdict
        return "\n".join([*lines, "", f"Verdict: {verdict}"])

    def _repr_html_(self) -> str:
        return self._report._repr_html_()

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        (claim,) = self._report.to_json()["claims"]
        found = [item["counterexample"] for item in claim["evidence"] if "counterexample" in item]
        counterexample = {"counterexample": found[0]} if found else {}
        return claim | counterexample | {"notes": list(self.notes), "scope": self.scope}

    def write(self, folder: str | PathLike[str]) -> None:
        """Write the same four reports as `verify run` into `folder`."""
        self._report.write(folder)


def assert_agrees(result: Judgement | Report) -> None:
    """Fail a test, showing the evidence, unless a formula or a sample agrees.

    Given the report of a claim file or a run, every verdict must be as expected.

    Parameters
    ----------
    result
        What `check_formula`, `check_samples`, `check_file`, `check_network` or `run` returned.

    Raises
    ------
    AssertionError
        If it does not agree. An inconclusive verdict fails too.

    Examples
    --------
    >>> import verify
    >>> result = verify.check_formula("ehe-homogeneous", "mean-size", "2", N=4, alpha="2/3")
    >>> verify.assert_agrees(result)
    """
    __tracebackhide__ = True
    if result.status:
        raise AssertionError(f"\n{result!r}")
