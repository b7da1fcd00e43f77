"""Integrals and special functions in the generic evaluator."""

from fractions import Fraction

import pytest
import sympy as sp
from sympy import Integral, Rational, exp, oo, pi, sqrt

from derivations.algebra import proves_equal
from derivations.record import Formula
from derivations.sources import Source
from numerics.errors import InputError, TooLarge, Undefined
from numerics.evaluation.closed_form import ClosedForm
from numerics.model import Support

x, y, a = sp.symbols("x y a")
n = sp.Symbol("n", integer=True, positive=True)
QUARTER = Rational(1, 4)


def form(expression, variable=None):
    record = Formula("test", "f", expression, Source(None, "test"), (), variable)
    return ClosedForm(record, {"a": Fraction(3, 2)}, Support(1, None) if variable else None)


def agrees(expression, expected, digits):
    (value,) = form(expression).precise(digits)
    expected = expected.subs(a, Rational(3, 2)).evalf(digits + 10)
    return abs(sp.Float(value, digits + 10) / expected - 1) < sp.Float(10) ** -digits


@pytest.mark.parametrize(
    ("integral", "expected"),
    [
        (Integral(x**2, (x, 0, a)), a**3 / 3),
        (Integral(x**2, (x, a, 0)), -(a**3) / 3),
        (Integral(x ** (QUARTER - 1) * exp(-x), (x, 0, oo)), sp.gamma(QUARTER)),
        (Integral(1 / sqrt(1 - x**2), (x, -1, 1)), pi),
        (Integral(exp(-a * x**2), (x, -oo, oo)), sqrt(pi / a)),
        (Integral(exp(x), (x, -oo, sqrt(2))), exp(sqrt(2))),
        (Integral(1 / sqrt(a - x**2), (x, -sqrt(a), sqrt(a))), pi),
        (Integral(sqrt(sp.tan(x)), (x, pi / 2, 0)), -pi / sqrt(2)),
        (Integral(x**-a, (x, 1, oo)), sp.Integer(2)),
        (Integral(exp(-x), (x, 500, 600)), exp(-500) - exp(-600)),
    ],
    ids=str,
)
def test_integrals_give_every_digit(integral, expected):
    assert agrees(integral, expected, 25)


@pytest.mark.parametrize(
    "special",
    [
        sp.uppergamma(QUARTER, a),
        sp.lowergamma(QUARTER, a),
        sp.besseli(1, a),
        sp.besselj(QUARTER, a),
        sp.besselk(QUARTER, a),
        sp.bessely(0, a),
        sp.expint(QUARTER, a),
        sp.zeta(a),
        sp.zeta(a, 3 * QUARTER),
        sp.LambertW(a),
        sp.LambertW(-a / 10, -1),
        sp.beta(a, QUARTER),
        sp.loggamma(a),
        sp.tanh(a),
        sp.hyper([1, QUARTER], [a], -a),
        sp.hyper([], [a], a),
        sp.hyper([1, 1, QUARTER], [a, 3], a / 2),
        sp.hyper([1, 1, QUARTER], [a, 3], 2 * a / 3),
        sp.Mod(sp.exp(a), -a),
    ],
    ids=str,
)
def test_special_functions_take_sympys_arguments(special):
    assert agrees(special, special, 20)


@pytest.mark.parametrize(
    "expression", [sp.Mod(n - 5, 3), sp.Mod(n, a) + 1, sp.hyper([-n, a], [QUARTER], -a)], ids=str
)
def test_remainders_and_polynomial_series_are_the_same_in_every_arithmetic(expression):
    law, sizes = form(expression, n), [1, 2, 7]
    expected = [sp.hyperexpand(expression.subs({a: Rational(3, 2), n: size})) for size in sizes]
    assert law.exact(sizes) == expected
    assert law.precise(20, sizes) == pytest.approx(list(map(float, expected)))
    assert law.logs(sizes).values == pytest.approx(list(map(float, expected)))


def test_a_high_order_gets_more_digits_and_only_a_pole_has_no_value():
    below, middle, above = (sp.bessely(order, a) for order in (2999, 3000, 3001))
    assert agrees((below + above) / middle, 6000 / a, 20)
    with pytest.raises(Undefined, match="infinite"):
        form(sp.bessely(3000, a - Rational(3, 2))).precise(20)


def test_one_over_a_pole_of_the_gamma_function_is_zero():
    past_the_end = sp.Sum(1 / (sp.factorial(x) * sp.gamma(n - x + 1)), (x, -1, n + 50))
    assert form(past_the_end, n).exact([3]) == [Fraction(8, 6)]
    assert form(past_the_end, n).precise(20, [3]) == pytest.approx([8 / 6])
    with pytest.raises(Undefined, match="division by zero"):
        form(1 / sp.factorial(1 / (2 * a - 3))).precise(20)


def test_a_series_that_ends_does_not_go_on_past_a_zero_over_zero():
    ending = sp.hyper([-2], [-3], -sqrt(a))
    assert agrees(ending, 1 - 2 * sqrt(a) / 3 + a / 6, 20)
    with pytest.raises(Undefined):
        form(sp.hyper([-3], [-2], -sqrt(a))).precise(20)


@pytest.mark.parametrize(
    ("integral", "value"),
    [
        (Integral(exp(-(x**2)) + exp(-((2 * x - 1000) ** 2)), (x, -oo, oo)), 3 * sqrt(pi) / 2),
        (Integral(1 / (1 + (x - 500 * a) ** 2), (x, oo, -oo)), -pi),
        (Integral(abs(x - Rational(1, 3)), (x, 0, 1)), Rational(5, 18)),
        (Integral(sp.Piecewise((1, x < a), (0, True)), (x, 0, 2)), Rational(3, 2)),
        (Integral(sp.Piecewise((1, (x > pi) & (x < 3 * pi / 2)), (0, True)), (x, oo, 0)), -pi / 2),
        (Integral(sp.Piecewise((1, abs(x - 90) < a), (0, True)), (x, 0, oo)), 3),
        (Integral(sp.floor(1 - 2 * x) + x % a, (x, -1, 2)), Rational(3, 4)),
        (Integral(sp.Min(1, a * x), (x, 0, 2)), Rational(5, 3)),
        (Integral(1 / sqrt(abs(x)), (x, -1, 1)), 4),
        (Integral(sp.log(x) / (x**2 - 1), (x, 0, oo)), pi**2 / 4),
    ],
    ids=str,
)
def test_an_integral_is_cut_at_a_peak_a_kink_or_a_step(integral, value):
    assert form(integral).precise(20)[0] == pytest.approx(float(value), rel=1e-14)


def test_an_integral_may_depend_on_the_size():
    law = form(Integral(x**n * exp(-x), (x, 0, oo)), n)
    assert law.logs([1, 5]).values == pytest.approx([1, 120], rel=1e-13)


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        (Integral(1 / x, (x, 0, 1)), "diverges"),
        (Integral(1 / sqrt(x), (x, 1, oo)), "diverges"),
        (Integral(x / (1 + x**2), (x, -oo, oo)), "diverges"),
        (Integral(a, a), "both of its ends"),
        (sp.Sum(1 / n**2, (n, 1, oo)), "not settled"),
        (sp.Sum(sp.binomial(2 * n, n) / 3**n, (n, 0, oo)), "seems to diverge"),
        (sp.Sum(2**-n + sp.Rational(1, 10**600), (n, 0, oo)), "seems to diverge"),
        (sp.Sum(2**-n + 1 / (10**600 * (n + 1)), (n, 0, oo)), "seems to diverge"),
        (sp.LambertW(-a), "not real"),
        (sp.zeta(2 * a / 3), "zeta"),
        (sp.hyper([1, 1, QUARTER], [], a), "diverges"),
    ],
    ids=str,
)
def test_what_has_no_value_is_refused(expression, cause):
    with pytest.raises(InputError, match=cause):
        form(expression).precise(10)


@pytest.mark.parametrize(
    "expression",
    [
        Integral(abs(x**2 - Rational(1, 3)), (x, 0, 1)),
        Integral(exp(x * y * a), (x, 0, 1), (y, 0, 1), (a, 0, 1)),
        sp.besseli(10**9, a),
    ],
    ids=str,
)
def test_work_is_limited(expression):
    with pytest.raises(TooLarge):
        form(expression).precise(15, work=50_000)


def test_gamma_identities_are_proved_and_near_misses_are_not():
    assert proves_equal(sp.gamma(-QUARTER) * sp.gamma(QUARTER), -4 * sqrt(2) * pi)
    assert proves_equal(sp.lowergamma(QUARTER, a) + sp.uppergamma(QUARTER, a), sp.gamma(QUARTER))
    assert not proves_equal(sp.gamma(-QUARTER) * sp.gamma(QUARTER), 4 * sqrt(2) * pi)
