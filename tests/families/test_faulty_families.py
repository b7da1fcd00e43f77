"""A family that is wrong or half finished never agrees, and is told what it lacks."""

from dataclasses import dataclass, replace
from fractions import Fraction

import pytest
from gmpy2 import mpq
from sympy import Piecewise, Symbol

from derivations.record import Formula, Step
from derivations.sources import Source
from derivations.symbols import n
from numerics import family as registry
from numerics.courses import chain
from numerics.evaluation.quantity import from_record, standard
from numerics.family import Family, register
from numerics.model import Model, Role, Support, parameter
from numerics.parameters import Real
from numerics.simulation.simulator import Block
from verify.checks.cases import Cases
from verify.checks.claims import erratum, holds
from verify.checks.subject import Subject
from verify.core.claim import Finding
from verify.running.runner import run_claims


@dataclass(frozen=True)
class Coin(Model):
    """One unit fires, and a second follows with probability p."""

    name = "coin"
    p: Fraction = parameter(Real(0, 1), "chance", role=Role.COUPLING)

    def support(self, quantity):
        return Support(1, 2)


@dataclass(frozen=True)
class Tossing:
    model: Coin
    cap: int | None
    independent = True
    shortest_chunk = 1000

    def prepare(self):
        pass

    def chunk(self, rng, avalanches):
        sizes = 1 + (rng.random(avalanches) < float(self.model.p))
        yield Block(sizes, sizes, sizes > 2)


class Courses:
    rest = None

    def __init__(self, model, digits):
        self.p = mpq(model.p)

    def start(self, rest, most):
        return chain.Step([chain.Move(1, "first", mpq(1))])

    def step(self, state, most):
        p = self.p if state == "first" else mpq(0)
        moves = chain.Move(1, "second", p), chain.Move(0, None, 1 - p)
        return chain.Step([move for move in moves if move.chance])


def truth(model, quantity):
    return 1 + model.p if quantity.startswith("mean-") else {1: 1 - model.p, 2: model.p}


p = Symbol("p", nonnegative=True)
SIZE = Formula("coin/size", "P", Piecewise((1 - p, n < 2), (p, True)), Source(None, "ours"), (), n)
SWAPPED = replace(SIZE, expression=SIZE.expression.subs(p, 1 - p))
MEAN = Formula("coin/mean", "E[S]", 1 + p, SIZE.source, ())
WRONG_MEAN = replace(MEAN, expression=1 + 2 * p)


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    registry.families()
    monkeypatch.setattr(registry, "_registered", dict(registry._registered))


def coin(**parts):
    register(Family("coin", [Coin], **parts))


def judged(claim):
    (result,) = run_claims([claim], jobs=1).results
    assert not result.errors
    return result


@pytest.mark.parametrize(
    ("parts", "subject"),
    [
        ({}, Subject(SWAPPED, Coin, "size")),
        ({}, Subject(WRONG_MEAN, Coin, "mean-size")),
        ({"truth": truth, "simulator": Tossing}, Subject(WRONG_MEAN, Coin, "Var[S]")),
        (
            {"simulator": Tossing, "cases": {Coin: Cases(large=[Coin("1/3")])}},
            Subject(WRONG_MEAN, Coin, "mean-size"),
        ),
    ],
)
def test_a_record_that_met_only_itself_does_not_agree(parts, subject):
    coin(**parts)
    result = judged(holds("Wrong.", subject))
    assert result.verdict == "inconclusive"
    assert result.evidence[-1].summary.startswith("Nothing bears it out")


def test_true_steps_beside_a_record_do_not_bear_it_out():
    beside = Step("A square.", (p + 1) ** 2, p**2 + 2 * p + 1)
    assert judged(holds("Wrong.", replace(WRONG_MEAN, steps=(beside,)))).verdict == "inconclusive"


def test_an_enumeration_is_no_evidence_for_itself():
    coin(truth=truth)
    assert judged(holds("Itself.", Subject(None, Coin, "size"), id="x")).verdict == "inconclusive"


@pytest.mark.parametrize("parts", [{"truth": truth}, {"courses": Courses}, {"simulator": Tossing}])
@pytest.mark.parametrize(("record", "verdict"), [(SIZE, "agrees"), (SWAPPED, "refuted")])
def test_any_one_truth_decides(parts, record, verdict):
    coin(quantities={Coin: [standard("size", from_record(record))]}, **parts)
    assert judged(holds("Sizes.", Subject(record, Coin, "size"))).verdict == verdict


def test_an_erratum_asks_for_no_enumeration_where_there_is_none():
    coin(simulator=Tossing)
    subject = Subject(replace(MEAN, printed=p), Coin, "mean-size")
    claim = erratum("Printed.", subject, finding=Finding.SLIP, printed=[({"p": "1/2"}, "1/2")])
    assert [item.verdict for item in judged(claim).evidence] == ["refuted"]
