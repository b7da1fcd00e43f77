"""A claim is proved only by an unbroken chain, and is never stronger than what it rests on."""

from dataclasses import replace

import pytest
from sympy import Function, Rational, Sum, Symbol

from derivations import formulas
from derivations.ehe.moments import ABEL_IDENTITY
from derivations.proofs.chain import is_unbroken, records_used
from derivations.record import Formula, Step, at_each
from derivations.scope import Definition
from derivations.sources import Source
from derivations.symbols import N, n
from verify.checks.claims import holds
from verify.checks.computed import Computed, fact
from verify.claims.catalogue import all_claims
from verify.running.runner import run_claims
from verify.running.strength import foundations

SOURCE = Source(None, "a test")
P = Function("P")
LAW = Formula("law", "P(S = n)", 2 * n / (N * (N + 1)), SOURCE, (n <= N,), variable=n)
MEANING, MEAN = Sum(n * P(n), (n, 1, N)), (2 * N + 1) / 3
SUMMED = Step("Sum.", MEANING, MEAN, definitions=LAW.called(P(n)), uses=(LAW,), certified=True)
DERIVED = Formula("mean", "E[S]", MEAN, SOURCE, (), steps=(SUMMED,), meaning=MEANING)


def saying(truth):
    return Computed(lambda context: [fact(truth, "A fact.")])


def stored(*claims):
    return run_claims(claims, jobs=1).to_json()["claims"]


def with_step(**changes):
    return replace(DERIVED, steps=(replace(SUMMED, **changes),))


def test_a_chain_from_a_tested_claim_is_proved_given_that_claim():
    base, mean = stored(holds("", LAW, saying(True)), holds("", DERIVED))
    assert (base["strength"], base["rests_on"]) == ("tested", [])
    assert (mean["strength"], mean["rests_on"], mean["theorems"]) == ("proved-given", ["law"], [])
    assert set(mean["formula"]["steps"][0]["certificate"]) == {"says", "latex"}


def test_what_is_not_in_the_run_is_given():
    assert stored(holds("", DERIVED))[0]["strength"] == "proved-given"


def test_a_chain_from_proved_claims_alone_is_proved():
    name = Symbol("A")
    clauses, doubled = ABEL_IDENTITY.called(name), 2 * ABEL_IDENTITY.expression
    step = Step("Double.", 2 * name, doubled, definitions=clauses, uses=(ABEL_IDENTITY,))
    twice = Formula("twice", "2A", doubled, SOURCE, (), steps=(step,), meaning=2 * name)
    claims = stored(holds("", ABEL_IDENTITY), holds("", twice))
    assert [claim["strength"] for claim in claims] == ["proved", "proved"]


@pytest.mark.parametrize(
    "check",
    [saying(False), Computed(lambda context: [1 / 0]), Computed(lambda context: [])],
    ids=["refuted", "crashed", "inconclusive"],
)
def test_nothing_is_proved_from_a_claim_that_does_not_agree(check):
    assert stored(holds("", LAW, check), holds("", DERIVED))[1]["strength"] == "tested"


@pytest.mark.parametrize("check", [saying(False), Computed(lambda context: [1 / 0])])
def test_a_claim_that_fails_another_check_is_not_proved(check):
    assert stored(holds("", DERIVED, check))[0]["strength"] == "tested"


def test_a_claim_that_does_not_check_the_steps_is_tested():
    (claim,) = stored(holds("", DERIVED, saying(True), derived=False))
    assert (claim["strength"], claim["rests_on"]) == ("tested", [])


_BEYOND = Sum(n * P(n), (n, 1, N + 1))
_BEYOND_VALUE = (N + 2) * (2 * N + 3) / (3 * N)
_TWICE = (Definition(P(n), 2 * LAW.expression),)
BROKEN = {
    "no meaning": replace(DERIVED, meaning=None),
    "another meaning": replace(DERIVED, meaning=Sum(n**2 * P(n), (n, 1, N))),
    "steps that end elsewhere": replace(DERIVED, expression=MEAN + 1),
    "a true equation beside it": with_step(left=(4 * N**2 - 1) / (6 * N - 3), certified=False),
    "only cases": with_step(cases=at_each(N, (1, 2, 3)), certified=False),
    "only part of the domain": with_step(given=(N >= 2,)),
    "a record that is not named": with_step(uses=()),
    "not the record's expression": replace(
        with_step(definitions=_TWICE, right=2 * MEAN), expression=2 * MEAN
    ),
    "a record outside its domain": replace(
        with_step(left=_BEYOND, right=_BEYOND_VALUE), meaning=_BEYOND, expression=_BEYOND_VALUE
    ),
    "a name with two meanings": replace(
        DERIVED, steps=(SUMMED, Step("", P(1), 4 / (N * (N + 1)), definitions=_TWICE))
    ),
}


@pytest.mark.parametrize("formula", BROKEN.values(), ids=BROKEN)
def test_true_steps_with_a_broken_link_leave_it_tested(formula):
    (claim,) = stored(holds("", formula, saying(True)))
    assert (claim["verdict"], claim["strength"]) == ("agrees", "tested")


def test_a_wrong_closed_form_is_refuted():
    wrong = MEAN + (N - 1) * (N - 2) * Rational(1, 100)
    (claim,) = stored(holds("", replace(with_step(right=wrong), expression=wrong)))
    assert (claim["verdict"], claim["strength"]) == ("refuted", "tested")
    assert claim["evidence"][0]["counterexample"]["parameters"] == {"N": "3"}


def test_a_claim_cannot_rest_on_itself():
    own = replace(DERIVED, id="law")
    assert stored(holds("", own))[0]["strength"] == "tested"


EQ_20, EQ_24 = "ehe/general/assembly", "ehe/steps/general"
BASES = {
    "ehe/homogeneous/abel-identity": set(),
    "ehe/homogeneous/size": {EQ_20},
    "ehe/homogeneous/total": {EQ_20},
    "ehe/homogeneous/mean-size": {EQ_20},
    "ehe/homogeneous/variance": {EQ_20},
    "ehe/no-self/size": {EQ_20},
    "ehe/two-subnets/size": {EQ_20},
    "ehe/ring/size": {EQ_20},
    "ehe/line/size": {EQ_20, "ehe/general/starts"},
    "ehe/homogeneous/critical-alpha": {EQ_24},
    "ehe/no-self/critical-alpha": {EQ_24},
    "levels/tail/constant": {"levels/limit/size-binomial"},
}


def unproved_below(id):
    claim = all_claims()[id]
    if not is_unbroken(claim.formula):
        return {id}
    return set().union(*map(unproved_below, foundations(claim)["rests_on"]))


@pytest.mark.parametrize("id", BASES)
def test_what_the_headline_results_rest_on(id):
    assert unproved_below(id) == BASES[id]


def test_each_record_that_is_used_is_the_one_that_its_claim_checks():
    claims = all_claims()
    for formula in formulas().values():
        named = {record for step in formula.steps for record in step.uses}
        assert named == set(records_used(formula)), formula.id
        assert all(claims[record.id].formula is record for record in named), formula.id
        assert formula.meaning is None or is_unbroken(formula), formula.id
