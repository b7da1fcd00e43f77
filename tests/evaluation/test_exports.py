import numpy as np
import pytest
import sympy as sp

from numerics import Branching, EHEHomogeneous, EHERing, InputError, law, value


def test_scipy_export_keeps_a_heavy_tail():
    model = EHEHomogeneous(10**5, "0.99")
    exported = law(model).to_scipy()
    assert exported.mean() == pytest.approx(float(value(model, "mean-size")), rel=1e-10)
    tail = law(model).pmf(range(99_001, 10**5 + 1)).sum()
    assert 0 < tail < 1e-20
    assert exported.sf(99_000) == pytest.approx(tail, rel=1e-10, abs=0)
    assert exported.cdf(exported.ppf(0.9)) >= 0.9 > exported.cdf(exported.ppf(0.9) - 1)


def test_scipy_export_without_a_largest_value_claims_no_mean():
    exported = law(Branching("inf", "0.5")).to_scipy()
    assert exported.pmf([1, 2]) == pytest.approx([np.exp(-0.5), 0.5 * np.exp(-1)])
    assert np.isnan(exported.mean())


def test_sympy_export():
    expression = law(EHERing(5, "2/3")).to_sympy()
    (n,) = expression.free_symbols
    assert sp.simplify(expression.subs(n, 2)) == sp.Rational(16, 55)
    with pytest.raises(InputError, match="recurrence"):
        law(EHEHomogeneous(5, "2/3"), "duration").to_sympy()
