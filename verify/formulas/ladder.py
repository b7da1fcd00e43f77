"""The ladder that a user's formula climbs, and what its rungs have to say."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from numerics.deadline import time_limit
from numerics.errors import InputError
from verify.checks.comparison import DIGITS
from verify.core.claim import Check, Context, Profile
from verify.core.evidence import Evidence, Kind, Verdict
from verify.core.scope import Scope
from verify.core.wording import counted
from verify.formulas import proof
from verify.formulas.comparer import Comparer
from verify.formulas.diagnosis import diagnose
from verify.formulas.examination import SECONDS, Examination
from verify.formulas.landmarks import WAVES, has_any
from verify.formulas.normalisation import normalisation
from verify.formulas.question import Question
from verify.formulas.rungs import climb, every_size
from verify.formulas.search import Search
from verify.formulas.setting import Setting
from verify.formulas.shrinking import smallest
from verify.formulas.simulation import TRIALS, simulation
from verify.formulas.values import Refutation

Findings = list[Evidence | str]


@dataclass(frozen=True)
class Ladder(Check):
    question: Question

    def statistical_tests(self, profile: Profile) -> int:
        return TRIALS

    def run(self, context: Context) -> Iterator[Evidence | str]:
        # The comparisons run first, since they give the smallest counterexample, and since a
        # proof need not be waited for where there is none to find.
        search = Search(self.question, context)
        examination = climb(Examination(search, context.profile))
        sums = list(normalisation(search, SECONDS[context.profile]))
        faults = [item for item in sums if item.verdict is Verdict.REFUTED]
        proved: Findings = []
        simulated: Findings = []
        if not (examination.refutation or faults):
            proof.prepare(search)
            simulated += simulation(examination, context)
            proved += proof.proof(examination, proof.SECONDS[context.profile])
            is_proved = any(isinstance(item, Evidence) for item in proved)
            if not is_proved and has_any(self.question.formula, *WAVES):
                every_size(examination)
        if examination.refutation:
            yield from _refutations(search, examination.refutation, context.profile)
        if examination.refutation or faults:
            yield from faults
        else:
            found = [*proved, *agreements(examination), *simulated]
            yield from [*found, *sums, *doubts(examination, found), *remarks(examination)]


def _refutations(search: Search, found: Refutation, profile: Profile) -> Iterator[Evidence]:
    smaller = smallest(search, found, profile)
    if not found.enumerated:
        found = smaller
    elif smaller.setting.size < found.setting.size:
        # The known law also reaches cases that enumeration skips, such as irrational ones.
        yield refuting(search, smaller, diagnose(search, smaller, profile))
        if not smaller.enumerated:
            yield refuting(search, found, [])
        return
    elif smaller.setting is found.setting and smaller.mismatch.at < found.mismatch.at:
        found = smaller
    yield refuting(search, found, diagnose(search, found, profile))


def refuting(search: Search, refutation: Refutation, hints: list[str], says: str = "") -> Evidence:
    """`says` is a first sentence in place of the usual one."""
    setting, mismatch = refutation.setting, refutation.mismatch
    options = ["--enumerate"] if refutation.enumerated else []
    found = search.subject.counterexample(setting.case, mismatch.at, *mismatch.texts, *options)
    if (labels := setting.known.labels) is not None:
        found = replace(found, parameters={**found.parameters, "node": labels[mismatch.at]})
    usual = f"Differs from {search.name_of_truth(refutation.enumerated)}."
    if mismatch.infinite:
        usual = "It is finite where the true value is infinite."
    sentences = [says or usual]
    if mismatch.fault:
        sentences += [f"The formula has no value there ({mismatch.fault})."]
    if mismatch.estimated:
        sentences += ["The error of a side is an estimate; the difference lies far beyond it."]
    return Evidence(
        Kind.EXACT if refutation.enumerated and mismatch.rational else Kind.NUMERIC,
        Verdict.REFUTED,
        " ".join([*sentences, *hints]),
        found,
        details={"diagnosis": hints, "enclosed": not mismatch.estimated},
        scope=Scope.spanning([search.coordinates(setting, mismatch.at)]),
    )


def agreements(examination: Examination) -> Iterator[Evidence]:
    search = examination.search
    for enumerated in (True, False):
        if results := examination.results(enumerated):
            truth = search.name_of_truth(enumerated)
            exactly = all(result.exactly for result in results)
            values = sum(len(set(result.telling)) for result in results)
            extent = f"{counted(values, 'value')} in {counted(len(results), 'case')}"
            yield Evidence(
                Kind.EXACT if exactly and enumerated else Kind.NUMERIC,
                Verdict.AGREES,
                f"Equal to {truth} {'as rationals' if exactly else _digits(results)}: {extent}.",
                details={"cases": len(results), "values": values},
                scope=Scope.spanning(
                    search.coordinates(result.setting, end(result.telling))
                    for result in results
                    for end in (min, max)
                ),
            )


def _digits(results: Sequence[Comparer]) -> str:
    digits = [result.digits for result in results]
    if min(digits) == DIGITS:
        return f"to {DIGITS} digits"
    if not any(result.exactly or result.most_digits == DIGITS for result in results):
        return f"to {min(digits)} digits, in float64"
    return f"to {DIGITS} digits, or {min(digits)} where only float64 reaches"


def doubts(examination: Examination, found: Findings) -> Iterator[Evidence]:
    evidence = [item for item in found if isinstance(item, Evidence)]
    if any(item.verdict is Verdict.REFUTED for item in evidence):
        return
    proved = any(item.scope and item.scope.proved for item in evidence)
    doubt = examination.obstacle or (
        None if proved else examination.unfelt_bound() or examination.untested
    )
    simulated = any(item.kind is Kind.STATISTICAL for item in evidence)
    if evidence and not (doubt or proved or simulated) and (name := examination.narrow):
        doubt = f"Too few values of {name} were within reach. Pin it, to ask about those alone."
    if doubt or not evidence:
        summary = doubt or "No case was within reach of both sides."
        yield Evidence(Kind.NUMERIC, Verdict.INCONCLUSIVE, summary)


def remarks(examination: Examination) -> Iterator[str]:
    describe, results = examination.search.describe, examination.results()
    if result := next((x for x in results if x.by_limit), None):
        point = describe(result.setting, result.by_limit[0])
        yield f"It has no value at some edges, such as {point}, but the right limit."
    if result := next((x for x in results if x.impossible), None):
        yield (
            "It says nothing where its left side is undefined or its condition has probability"
            f" zero, as at {describe(result.setting, result.impossible[0])}."
        )
    if narrowed := examination.past_the_end:
        yield (
            "It is claimed only as far as the model's values go, and does not hold past them,"
            f" as at {describe(*narrowed)}."
        )
    if invalid := examination.invalid:
        example = describe(min(invalid, key=lambda setting: setting.size))
        yield (
            f"Left out, as the model has no DOMAIN and makes an invalid draw there:"
            f" {counted(len(invalid), 'case')}, as {example}."
        )
    if skipped := examination.skipped:
        least = min(skipped, key=lambda setting: setting.size)
        example = describe(least)
        yield f"Out of reach of an exact comparison: {counted(len(skipped), 'case')}, as {example}."
        if examination.narrow or not results:
            yield from _why_not_exact(least)


def _why_not_exact(setting: Setting) -> Iterator[str]:
    """A user's model may have a draw that cannot be followed."""
    try:
        with time_limit(SECONDS["quick"] / 10):
            setting.known.logs([setting.ends[0]])
    except InputError as reason:
        yield f"The reason there: {str(reason).rstrip('.')}."
