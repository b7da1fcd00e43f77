"""The two ways to make a claim: that something holds, and that a printed form does not."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from derivations.record import Formula
from derivations.sources import Source
from numerics.evaluation.records import value_of
from numerics.family import family_of
from numerics.model import Model
from verify.checks.comparison import Enumerated, Normalised, SameAs, SameInEveryArithmetic
from verify.checks.computed import Illustrated
from verify.checks.rows import AlongRows, Evaluate
from verify.checks.statistical.simulated import Simulated
from verify.checks.subject import Subject
from verify.checks.symbolic import Steps
from verify.checks.transcription import Printed, Transcribed
from verify.core.claim import Check, Claim, Finding
from verify.core.evidence import Verdict

About = Subject | Formula | Source
Covers = Iterable[str | Source]


def holds(
    statement: str,
    about: About,
    *checks: Check,
    id: str | None = None,
    source: Source | None = None,
    covers: Covers = (),
    derived: bool = True,
    finding: Finding | None = None,
) -> Claim:
    """A claim that is expected to agree, with `checks` and every generic check that applies.

    Parameters
    ----------
    about
        A record brings its derivation steps. A subject also brings enumeration, normalisation,
        the three arithmetics and simulation, as far as it has cases for them. A check that is
        given takes the place of the generic one of its kind, on the same subject. A check along
        rows is one of this record.
    id, source
        By default, the record's.
    covers
        Further numbered items that the checks test. A name is one of the claim's own paper.
    derived
        False where the record's steps belong to another claim.
    finding
        By default it is `corrected` for a record with a printed form, `new` if no paper is
        cited, and otherwise `holds`. Give `new` where a claim cites a paper, but states
        what the paper does not.
    """
    formula, source = _record(about), about if isinstance(about, Source) else source
    if formula:
        checks = tuple(
            check.about(formula) if isinstance(check, AlongRows | Illustrated) else check
            for check in checks
        )
    own = {(type(check), getattr(check, "subject", None) is about) for check in checks}
    stepped = any(isinstance(check, Steps) for check in checks)
    steps = [Steps(formula)] if formula and formula.steps and derived and not stepped else []
    usual = (check for check in _usual(about) if (type(check), True) not in own)
    claim = _claim(statement, formula, (*steps, *checks, *usual), id, source, covers)
    return replace(claim, finding=finding or _usual_finding(claim))


def erratum(
    statement: str,
    about: About,
    *checks: Check,
    finding: Finding,
    printed: Printed = (),
    evaluate: Evaluate | None = None,
    id: str | None = None,
    correction: str | None = None,
    covers: Covers = (),
    repeats: str | None = None,
) -> Claim:
    """A claim that what the source prints holds, which is expected to be refuted.

    Parameters
    ----------
    about, checks
        As for the corrected form. Each check is turned on the printed one.
    finding
        `error` only if a result changes; otherwise `slip`, `caveat` or `not-reproduced`.
    repeats
        The id of the erratum where the same fault first occurs.
    printed, evaluate
        What the source's form gives at some points, which guards our typing of it. By default
        it is evaluated as in the first check along rows.
    id, correction
        Of this claim and of the one that holds instead, where there is no record to give them.
    """
    formula, source = None, about if isinstance(about, Source) else None
    if corrected := _record(about):
        if not printed:
            raise ValueError(f"the printed form of {corrected.id} needs a value from its source")
        if isinstance(about, Subject):
            same = SameAs(about, "the corrected form", about.predict)
            counted = [Enumerated(about)] if _is_enumerable(about) else []
            checks = (*counted, same, *checks)
        formula, correction = corrected.as_printed(), correction or corrected.id
        turned = [check.about(formula) for check in checks]
        usual = next((c.evaluate for c in checks if isinstance(c, AlongRows)), value_of)
        checks = (Transcribed(formula, printed, evaluate or usual), *turned)
    claim = _claim(statement, formula, checks, id, source, covers)
    return replace(
        claim, expected=Verdict.REFUTED, correction=correction, finding=finding, repeats=repeats
    )


def with_erratum(
    statement: str,
    about: Subject | Formula,
    *checks: Check,
    fault: str,
    finding: Finding,
    further: Iterable[Check] = (),
    covers: Covers = (),
    faulty: Covers | None = None,
    **printed_form: Any,
) -> tuple[Claim, Claim]:
    """A corrected record and its printed form, which both meet `checks`.

    Parameters
    ----------
    fault, finding, printed_form
        The erratum's statement, its finding and its other arguments. A caveat needs no
        correction, so the record beside one is `new`.
    further
        Checks of the corrected form alone, such as that a bound is as sharp as it can be.
    faulty
        Those of `covers` that share the fault; by default all.
    """
    steps_first = sorted([*checks, *further], key=lambda check: not isinstance(check, Steps))
    instead = Finding.NEW if finding is Finding.CAVEAT else Finding.CORRECTED
    faulty = covers if faulty is None else faulty
    return (
        holds(statement, about, *steps_first, covers=covers, finding=instead),
        erratum(fault, about, *checks, finding=finding, covers=faulty, **printed_form),
    )


def _usual_finding(claim: Claim) -> Finding:
    if claim.formula and claim.formula.printed is not None:
        return Finding.CORRECTED
    return Finding.HOLDS if claim.cited and claim.cited.paper else Finding.NEW


def _record(about: About) -> Formula | None:
    if isinstance(about, Subject):
        return about.formula
    return about if isinstance(about, Formula) else None


def _usual(subject: About) -> Iterator[Check]:
    if not isinstance(subject, Subject):
        return
    cases, (family, _) = subject.cases("quick"), family_of(subject.model)
    if cases.small and _is_enumerable(subject):
        yield Enumerated(subject)
    if subject.asked.is_law and any(_is_bounded(subject, model) for model in cases.large):
        yield Normalised(subject)
    if cases.large:
        yield SameInEveryArithmetic(subject)
    if subject.asked.simulated and family.simulator:
        yield Simulated(subject)


def _is_enumerable(subject: Subject) -> bool:
    family, _ = family_of(subject.model)
    return bool(family.courses if subject.asked.counting else family.truth)


def _is_bounded(subject: Subject, model: Model) -> bool:
    return model.support(subject.asked.observable or "size").last is not None


def _claim(
    statement: str,
    formula: Formula | None,
    checks: tuple[Check, ...],
    id: str | None,
    source: Source | None,
    covers: Covers,
) -> Claim:
    if (id := id or (formula.id if formula else None)) is None:
        raise ValueError(f"a claim without a record needs an id: {statement}")
    cited = source or (formula.source if formula else None)
    paper = cited.paper if cited else None
    items = tuple(Source(paper, item) if isinstance(item, str) else item for item in covers)
    return Claim(id, statement, checks, formula, source=source, covers=items)
