import pytest

from verify import check_formula

TAIL = "sqrt(phi) gamma(1/4)/(2^(7/4) pi) * n^(-5/4)"


@pytest.mark.parametrize(
    ("model", "quantity", "formula", "options", "verdict"),
    [
        ("ehe-homogeneous", "size", "(n alpha)^(n-1) exp(-n alpha)/n!", {}, "agrees"),
        ("ehe-homogeneous", "size", "(n alpha)^(n-1) exp(-n)/n!", {}, "refuted"),
        ("ehe-homogeneous", "critical-alpha", "1-1/sqrt(N)", {}, "agrees"),
        ("ehe-homogeneous", "critical-alpha", "(1-1/sqrt(N))/N", {}, "refuted"),
        ("ehe-homogeneous", "mean-size", "1.000001/(1-alpha)", {}, "refuted"),
        ("ehe-homogeneous", "mean-size", "N", {}, "refuted"),
        ("ehe-homogeneous", "mean-size", "N", {"limit": "alpha=1"}, "agrees"),
        ("ehe-homogeneous", "mean-size", "N/(N-(N-1)alpha)", {}, "agrees"),
        ("ehe-homogeneous", "mean-size", "(1+1/log(N))/(1-alpha)", {}, "inconclusive"),
        ("levels", "size", TAIL, {"N": "inf", "phi": 1}, "agrees"),
        ("levels", "size", f"{TAIL}/e", {"N": "inf", "phi": 1}, "refuted"),
    ],
)
def test_limits(model, quantity, formula, options, verdict):
    result = check_formula(model, quantity, formula, asymptotic=True, **options)
    assert result.verdict == verdict, result
