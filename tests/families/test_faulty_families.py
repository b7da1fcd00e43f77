"""A family that is wrong or half finished never agrees, and is told what it lacks."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq
from sympy import Piecewise, Symbol

from derivations.record import Formula, Step
from derivations.sources import Source
from derivations.symbols import n
from numerics import BrokenModel, InputError, law, simulate, value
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
from verify.claims.catalogue import all_claims, ids_matching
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


@pytest.mark.parametrize(
    ("quantity", "found", "fault"),
    [
        ("size", {1: Fraction(1, 2), 3: Fraction(1, 2)}, "1/2 at 3, which `support` leaves out"),
        ("duration", {0: Fraction(1)}, "1 at 0, which `support` leaves out"),
        ("size", {1: 0.5, 2: 0.5}, "a float where a Fraction is due"),
        ("size", None, "no mapping"),
        ("mean-size", {1: Fraction(1)}, "a dict where a Fraction is due"),
    ],
)
def test_a_faulty_truth_is_named(quantity, found, fault):
    coin(truth=lambda model, quantity: found)
    with pytest.raises(BrokenModel, match=fault):
        Coin("1/2").enumerate(quantity)


ONES, NO = np.ones(10, int), np.zeros(10, bool)


@pytest.mark.parametrize(
    ("block", "fault"),
    [
        ((ONES, ONES, NO), "the type Block"),
        (Block(ONES, ONES[1:], NO), "one length"),
        (Block(ONES, ONES, ONES), "booleans for censored"),
        (Block(ONES / 2, ONES, NO), "int64"),
        (Block(ONES, -ONES, NO), "none below 0"),
        (Block(ONES[:0], ONES[:0], NO[:0]), "no avalanches"),
    ],
)
def test_a_faulty_simulator_is_named(block, fault):
    coin(simulator=type("Faulty", (Tossing,), {"chunk": lambda self, rng, avalanches: [block]}))
    with pytest.raises(BrokenModel, match=f"Faulty.chunk .*{fault}"):
        simulate(Coin("1/2"), 10)


def test_a_simulator_is_told_what_it_lacks():
    coin(simulator=lambda model, cap: object())
    with pytest.raises(BrokenModel, match="of coin has no independent and no shortest_chunk"):
        Coin("1/2").simulator()


def test_a_duration_law_may_have_any_letter(monkeypatch):
    monkeypatch.setattr(Coin, "support", lambda self, of: Support(1, 2 if of == "duration" else 9))
    coin(quantities={Coin: [standard("duration", from_record(SIZE))]})
    assert law(Coin("1/3"), "duration").exact([2, 3]) == {2: Fraction(1, 3), 3: 0}


@pytest.mark.parametrize(
    ("name", "build", "fault"),
    [
        ("size", from_record(MEAN), "must have a variable"),
        ("mean-size", from_record(SIZE), "must have no variable"),
        ("size", SIZE, "needs from_record"),
        ("sizes", from_record(SIZE), "Did you mean 'size'"),
    ],
)
def test_a_row_that_does_not_fit_its_record_is_refused(name, build, fault):
    with pytest.raises(InputError, match=fault):
        standard(name, build)


def test_a_symbol_that_is_no_parameter_is_named():
    stray = replace(MEAN, expression=1 + Symbol("q"))
    coin(quantities={Coin: [standard("mean-size", from_record(stray))]})
    with pytest.raises(BrokenModel, match="coin/mean has the symbol q"):
        value(Coin("1/2"), "mean-size")


@pytest.mark.parametrize(
    ("parts", "fault"),
    [
        ({"models": Coin}, "must be a list"),
        ({"models": [Model]}, "needs a name"),
        ({"models": [type("Two", (Coin,), {"q": parameter(Real(0, 1), "")})]}, "needs @dataclass"),
        ({"models": [Coin], "quantities": []}, "must be a dict"),
    ],
)
def test_a_faulty_declaration_is_refused(parts, fault):
    with pytest.raises(InputError, match=fault):
        Family("coin", **parts)


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        ("CLAIMS = [()]", "CLAIMS holds a tuple"),
        ("\n{}['key']", r"KeyError: 'key' \(.*\.py, line 2\)"),
    ],
)
def test_claims_that_do_not_load_are_placed(tmp_path, monkeypatch, code, fault):
    (tmp_path / f"{tmp_path.name}.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    coin(claims=tmp_path.name, place=0)
    with pytest.raises(BrokenModel, match=fault):
        all_claims()


def test_a_failure_to_load_is_laid_to_the_family_that_failed():
    fault = "^missing:FAMILY did not load: ModuleNotFoundError"
    with pytest.raises(BrokenModel, match=fault), registry.loading("a sound family"):
        registry.loaded("missing:FAMILY")


def test_a_list_is_no_pattern():
    with pytest.raises(InputError, match="a pattern is a text, not a list"):
        ids_matching([["coin"]], ["coin/size"])
