"""Inductions, inequalities and singularity analysis accept what is true, and nothing else."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import (
    Function,
    KroneckerDelta,
    Limit,
    Rational,
    S,
    Sum,
    binomial,
    ff,
    oo,
    pi,
    sqrt,
    symbols,
)

from derivations.determinant import COLUMN, ROW, Det
from derivations.ehe.chains import RING
from derivations.ehe.general import ASSEMBLY, W
from derivations.ehe.moments import VARIANCE
from derivations.notation.matrices import Transposed
from derivations.proofs.conditions import contradictory
from derivations.proofs.roots import UnitRoot
from derivations.proofs.singularities import TRANSFER, Coefficient, tree
from derivations.record import Formula, Step
from derivations.scope import Definition
from derivations.sources import Source
from derivations.symbols import N, alpha, j, k, m, n
from numerics.ehe.models import EHEHomogeneous
from verify.checks.symbolic import Steps
from verify.claims.ehe.general.in_symbols import in_symbols

D = Function("D")
x, z = symbols("x z")
DIAGONAL = KroneckerDelta(ROW, COLUMN)
PATH = 2 * DIAGONAL - KroneckerDelta(ROW, COLUMN + 1) - KroneckerDelta(ROW + 1, COLUMN)


def verdicts(*steps, domain=()):
    formula = Formula("test", "x", alpha, Source(None, "a test"), domain, steps=steps)
    return [evidence.verdict for evidence in Steps(formula).run(None)]


def induction(entry, closed_form):
    clause = Definition(D(m), Det(entry, m))
    return Step("", D(m), closed_form, definitions=(clause,), given=(m >= 0,), induction=(m,))


@pytest.mark.parametrize(
    ("entry", "closed_form", "verdict"),
    [
        (PATH, m + 1, "agrees"),
        (DIAGONAL + x, 1 + m * x, "agrees"),
        (PATH, 2 * m + 1, "refuted"),  # It obeys the recurrence, from another start.
        (PATH, 2**m, "refuted"),  # It has the right start.
        (PATH, m + 1 + ff(m, 8).expand(func=True), "inconclusive"),  # It is right up to m = 7.
        (PATH + KroneckerDelta(ROW, 9) * DIAGONAL, m + 1, "inconclusive"),
        (PATH + KroneckerDelta(ROW, COLUMN + 9), m + 1, "inconclusive"),
    ],
)
def test_an_induction_holds_at_every_size_or_not_at_all(entry, closed_form, verdict):
    assert verdicts(induction(entry, closed_form)) == [verdict]


def test_a_lemma_is_used_only_where_it_is_proved():
    lemma = induction(PATH, m + 1)

    def use(*given):
        return Step("", D(N - n), N - n + 1, definitions=lemma.definitions, given=given)

    assert verdicts(lemma, use(n <= N)) == ["agrees", "agrees"]
    assert verdicts(lemma, use())[1] != "agrees"
    assert verdicts(replace(lemma, right=2**m), use(n <= N))[1] != "agrees"
    other = Step("", D(N), N + 1, definitions=(Definition(D(m), Det(DIAGONAL, m)),))
    assert verdicts(lemma, other)[1] == "refuted"


@pytest.mark.parametrize(
    ("function", "root", "verdict"),
    [
        (N * alpha**2 - 1, 1 / sqrt(N), "agrees"),
        ((N * alpha - 1) * (alpha - N), 1 / N, "agrees"),
        ((N * alpha - 1) * (alpha - N), N, "refuted"),
        (N * alpha - 1, 1 / (N + 1), "refuted"),
        ((N * alpha - 1) * (N**2 * alpha - 1), 1 / N, "inconclusive"),  # Two roots lie inside.
        (50 * alpha - N, N / 50, "inconclusive"),  # It leaves the interval at N = 50.
        (N * alpha - 2, 2 / N, "inconclusive"),  # It is 1 at N = 2.
    ],
)
def test_a_root_must_be_the_only_one_between_0_and_1(function, root, verdict):
    assert verdicts(Step("", UnitRoot(function, alpha), root), domain=(N >= 2,)) == [verdict]


@pytest.mark.parametrize(
    ("exponent", "value", "verdict"),
    [
        (Rational(3, 2), 1 / sqrt(2 * pi), "agrees"),
        (Rational(3, 2), 1 / sqrt(pi), "refuted"),
        (Rational(7, 4), S.Zero, "refuted"),
        (Rational(5, 4), 1 / sqrt(2 * pi), "refuted"),
    ],
)
def test_the_transfer_theorem_gives_the_tail_of_the_borel_law(exponent, value, verdict):
    limit = Limit(n**exponent * Coefficient(tree(z), z, n), n, oo)
    assert verdicts(Step("", limit, value, theorem=TRANSFER)) == [verdict]


def test_a_term_beyond_the_expansion_is_not_decided():
    rest = Coefficient(tree(z), z, n) - n ** Rational(-3, 2) / sqrt(2 * pi)
    step = Step("", Limit(n ** Rational(5, 2) * rest, n, oo), S.Zero, theorem=TRANSFER)
    assert verdicts(step) != ["agrees"]


def test_a_point_that_a_certificate_leaves_out_is_tested():
    alternating = Sum((-1) ** k * binomial(N - 3, k), (k, 0, N - 3))
    step = Step("", alternating, S.Zero, certified=True)
    assert verdicts(step, domain=(N >= 3,)) == ["refuted"]
    assert verdicts(step, domain=(N >= 4,)) == ["agrees"]
    geometric = Step("", Sum(alpha**k, (k, 0, N - 1)), (1 - alpha**N) / (1 - alpha), certified=True)
    (evidence,) = Steps(replace(RING, domain=(), steps=(geometric,))).run(None)
    assert "both sides have a value" in evidence.details["certificate"]["latex"][-1]


@given(st.lists(st.tuples(*[st.integers(-3, 3)] * 3), max_size=4))
def test_conditions_with_a_solution_are_never_contradictory(rows):
    points = product(range(-4, 5), range(1, 5))
    if any(all(a * p + b * q > c for a, b, c in rows) for p, q in points):
        assert not contradictory([a * j + b * N > c for a, b, c in rows])


def test_a_miscount_of_the_assemblies_is_refuted():
    opening = next(step for step in RING.steps if step.network)
    miscounted = replace(opening, right=opening.right / n)
    assert Steps(RING).checked(miscounted, []).verdict == "refuted"


def test_eq_20_with_the_weights_transposed_is_no_identity():
    wrong = replace(ASSEMBLY, expression=ASSEMBLY.expression.xreplace({W: Transposed(W)}))
    assert [evidence.verdict for evidence in in_symbols(wrong, None)] == ["refuted"]


@pytest.mark.parametrize(("units", "coupling"), [(1, "1/2"), (3, "3/5"), (5, "5/7")])
def test_the_variance_equals_the_count_and_the_form_with_falling_factorials(units, coupling):
    a = Rational(coupling)
    mean = units / (units - (units - 1) * a)
    falling = sum(ff(units - 1, i) * (a / units) ** i for i in range(1, units))
    squares = mean * (1 - a) * units / a * (1 / (1 - a) - 1 - falling)
    counted = EHEHomogeneous.from_parameters({"N": units, "alpha": coupling}).enumerate("variance")
    assert VARIANCE.at(N=units, alpha=a) == squares - mean**2 == counted
