"""Enclosures, and the digits that they vouch for."""

from fractions import Fraction
from functools import partial

import pytest
import sympy as sp
from flint import arb
from gmpy2 import mpq
from sympy import Eq, Integral, Piecewise, Rational, Sum, exp, oo

from derivations.record import Formula
from derivations.scope import Definition, Scope
from derivations.sources import Source
from numerics.deadline import OutOfTime, time_limit
from numerics.errors import TooLarge, Undefined
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.enclosure import Conditions, Encloser
from numerics.evaluation.records import value_of
from numerics.precision import has_digits

x, k, m, a = sp.symbols("x k m a")
q, f, spike = sp.symbols("q f spike", cls=sp.Function)
CLAUSES = (
    Definition(q(m), Piecewise((0, Eq(m, 0)), (exp(a * (q(m - 1) - 1)), True))),
    Definition(f(x), 1 - 2 * x**2 + exp(-400)),
    Definition(spike(x), sp.KroneckerDelta(x, 777) + Piecewise((1, abs(x + 99) < a), (0, True))),
)


def form(expression, value="1/2"):
    record = Formula("test", "f", expression, Source(None, "test"), (), None, CLAUSES)
    return ClosedForm(record, {"a": Fraction(value)})


def enclosed(expression):
    return form(expression).encloser(20, 10**6)(expression, {}, partial(has_digits, digits=20))


def close(value, expected):
    return abs(sp.Float(value, 30) / expected.evalf(30) - 1) < 1e-14


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (exp(exp(-1000 * a)) - 1, exp(-500)),
        (sp.log(1 + exp(-1000 * a)), exp(-500)),
        (f(sp.sqrt(a)), exp(-400)),
        (Sum((-1000 * a) ** k / sp.factorial(k), (k, 0, oo)), exp(-500)),
        (Piecewise((1, 1 + exp(-1000 * a) > 1), (2, True)), sp.S.One),
        (sp.floor(sp.log(16 * a) / sp.log(2)), sp.S(3)),
    ],
    ids=str,
)
def test_what_cancels_at_two_precisions_keeps_its_digits(expression, expected):
    assert close(form(expression).precise(15)[0], expected)


def test_a_recursion_goes_deeper_than_the_stack():
    later, earlier = (form(q(t) - q(t - 1)).precise(15)[0] for t in (601, 600))
    assert close(later / earlier, Rational(1, 2))


def test_an_exact_zero_is_zero():
    assert form(exp(a) - exp(1 - a)).precise(15) == [0]


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (sp.binomial(k, 1200) / 2 ** (k + 1), sp.S.One),
        (a**k + exp(-1500) * 1500**k / sp.factorial(k), sp.S(3)),
        (a**k + sp.KroneckerDelta(k, 777), sp.S(3)),
    ],
    ids=str,
)
def test_a_series_is_summed_through_its_bulk(term, expected):
    assert close(form(Sum(term, (k, 0, oo))).precise(15)[0], expected)


def test_a_series_whose_bulk_is_out_of_reach_has_no_value():
    with pytest.raises(TooLarge, match="bulk"):
        form(Sum(sp.binomial(k, 10**5) / 2 ** (k + 1), (k, 0, oo))).precise(15)
    assert form(Sum(k * a**k, (k, 1, oo)), 0).precise(15) == [0]


def test_only_what_arb_bounds_counts_as_enclosed():
    spike = enclosed(Integral(exp(-(10**8) * (x - a / 3) ** 2), (x, 0, 1)))
    assert close(spike.value, sp.sqrt(sp.pi) / 10**4)
    assert not spike.estimated
    assert enclosed(Integral(1 / sp.sqrt(x), (x, 0, a))).estimated
    assert enclosed(Sum(a**k, (k, 0, oo))).estimated


def test_counted_work_heeds_a_time_limit():
    with pytest.raises(OutOfTime), time_limit(0):
        form(Sum(exp(a * k), (k, 1, 10**5))).precise(15)


@pytest.mark.parametrize(
    ("condition", "at", "expected"),
    [
        (2 * sp.log(a) < 3, 0, True),
        (sp.log(a) > -1000, 0, False),
        (exp(-1000 * a) + 1 > 1, 1, True),
        (Eq(sp.floor(sp.log(a) / sp.log(10)), 15), 10**15, True),
    ],
    ids=str,
)
def test_rounding_does_not_decide_a_condition(condition, at, expected):
    assert Conditions(Scope((), condition), {a: mpq(at)}).holds(condition) is expected


def test_a_value_keeps_its_digits_where_many_cancel():
    assert close(value_of(exp(exp(-a)) - 1, {"a": 80}, 30), exp(-80))


def test_an_estimate_inside_an_integral_does_not_pass_for_analytic():
    nested = Integral(1 / sp.sqrt(x), (x, 0, k), (k, 1, 4))
    enclose = Encloser(Scope((), nested), {}, 8, 10**7)
    assert enclose(nested, {}, partial(has_digits, digits=2)).ball.contains(arb(28) / 3)


def test_one_condition_may_guard_another():
    guarded = sp.Piecewise((1, (a > 1) & (1 / (a - 1) > 3)), (2, True))
    assert form(guarded, "1").exact() == [2]
    with pytest.raises(Undefined):
        form(guarded.subs(a > 1, a > 0), "1").exact()


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (Integral(spike(2 * m), (m, -oo, 0)), Rational(1, 2)),
        (Sum(2**-k + spike(k), (k, 0, oo)), sp.S(3)),
        (Sum(2**-k + sp.KroneckerDelta(k, a**-9), (k, 0, oo)), sp.S(3)),
        (Sum(Piecewise((a ** (k / 50), Eq(k % 50, 0)), (0, True)), (k, 0, oo)), sp.S(2)),
    ],
    ids=str,
)
def test_a_far_part_is_found_behind_a_definition_a_parameter_or_a_gap(expression, expected):
    assert close(form(expression).precise(15)[0], expected)
