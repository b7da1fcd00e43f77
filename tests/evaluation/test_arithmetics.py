from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from derivations.record import Formula
from derivations.sources import Source
from derivations.symbols import alpha, k, n
from numerics import EHEHomogeneous, EHELine, EHERing, InputError, TooLarge, law, value
from numerics.errors import Undefined
from numerics.evaluation.closed_form import ClosedForm
from numerics.evaluation.text import exact_text, log_texts
from numerics.evaluation.wide import Logs
from numerics.model import Support


def closed_form(expression, coupling="1/3", last=12):
    formula = Formula("test", "f", expression, Source(None, "a test"), (), variable=n)
    return ClosedForm(formula, {"alpha": Fraction(coupling)}, Support(1, last))


positive = st.recursive(
    st.sampled_from([n, alpha, sp.Rational(7, 3), n + 1, sp.factorial(n), sp.binomial(2 * n, n)]),
    lambda part: st.one_of(
        st.builds(lambda a, b: a + b, part, part),
        st.builds(lambda a, b: a / b, part, part),
        st.builds(lambda a, power: a**power, part, st.sampled_from([n, -2, n - 3])),
        st.builds(lambda a: sp.Sum(a / (k + 1), (k, 0, n)), part),
        st.builds(lambda a, b: sp.Piecewise((a, n < 4), (b, True)), part, part),
    ),
    max_leaves=4,
)


@given(positive, positive)
def test_every_arithmetic_agrees_with_sympy(same_in_every_arithmetic, first, second):
    prediction = closed_form(first - second, last=5)
    expected = (first - second).subs({alpha: sp.Rational(1, 3), n: 5}).doit()
    assert prediction.exact([5]) == [Fraction(expected.p, expected.q)]
    if all(prediction.exact(range(1, 6))):
        assert same_in_every_arithmetic(prediction)


def test_cancellation_in_floats_is_noticed_and_redone():
    logs = closed_form((1 + alpha) ** n - 1, "1e-30").logs([3])
    assert logs.values == pytest.approx([3e-30], rel=1e-12, abs=0)


@pytest.mark.parametrize("model", [EHERing, EHELine])
@pytest.mark.parametrize("coupling", [1 - Fraction(1, 10**120), Fraction(1, 10**400)])
def test_extreme_couplings_keep_their_digits(model, coupling):
    sizes = law(model(6, coupling))
    for (size, exact), log in zip(sizes.exact().items(), sizes.log_pmf(), strict=True):
        precise = sizes.precise(25, [size])[size]
        assert abs(precise * exact.denominator / exact.numerator - 1) < 1e-25
        assert log == pytest.approx(float(precise.context.log(precise)), abs=1e-6)


def test_global_precision_is_left_alone():
    before = mpmath.mp.dps
    value(EHEHomogeneous(7, 0), "critical-alpha").precise(500)
    assert mpmath.mp.dps == before


def test_a_law_is_zero_outside_its_support():
    sizes = law(EHEHomogeneous(3, "1/2"))
    assert sizes.exact([0, 4]) == {0: 0, 4: 0}
    assert sizes.pmf([0, 4]).tolist() == [0, 0]
    with pytest.raises(InputError, match="whole numbers"):
        sizes.pmf([1.5])


@pytest.mark.parametrize("far", [1e19, 2**63, np.inf])
def test_a_point_that_would_wrap_round_is_refused(far):
    with pytest.raises(TooLarge, match="below 2"):
        law(EHEHomogeneous(3, "1/2")).pmf([far])


def test_what_has_no_value_says_so():
    with pytest.raises(Undefined, match="division by zero"):
        closed_form(1 / (n - 2)).logs([1, 2])


def test_work_is_refused_before_it_starts():
    with pytest.raises(TooLarge):
        law(EHEHomogeneous(10**6, "0.9999")).exact()
    with pytest.raises(TooLarge):
        closed_form(sp.Sum(k**n, (k, 1, 10**12))).precise(10, [1])


def test_text_of_huge_fractions_and_tiny_floats():
    assert exact_text(Fraction(1, 10**5000)) == "1/1" + "0" * 5000
    log = np.array([-1000 * np.log(10), np.log(0.99999999), -np.inf])
    logs = Logs(np.array([1.0, -1.0, 0.0]), log, np.array([1e-5, 1e-5, 0]))
    assert log_texts(logs) == ["1.000e-1000", "-1.000e0", "0"]
