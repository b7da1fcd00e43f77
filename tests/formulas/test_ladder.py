import pytest
import sympy as sp

from numerics import EHEHomogeneous, InputError
from verify import assert_agrees, check_formula

ABELIAN = "C(N,n) (n alpha/N)^(n-1) (1-n alpha/N)^(N-n-1) (1-alpha)/(N-(N-1)alpha)"
MEAN = "N/(N-(N-1)alpha)"


def abelian(formula, **options):
    return check_formula("ehe-homogeneous", "size", formula, **options)


def test_the_abelian_law_in_latex_climbs_every_rung():
    result = abelian(
        r"P(n) = \binom{N}{n} \left(\frac{n\alpha}{N}\right)^{n-1}"
        r"\left(1 - \frac{n\alpha}{N}\right)^{N-n-1} \frac{1-\alpha}{N - (N-1)\alpha}"
    )
    assert_agrees(result)
    assert {"exact", "numeric", "statistical"} <= {item.kind for item in result.evidence}


@pytest.mark.parametrize(
    ("model", "quantity", "formula", "options"),
    [
        ("ehe-homogeneous", "size", f"{ABELIAN} * alpha (N-n)/(alpha (N-n))", {}),
        ("ehe-homogeneous", "mean-size", "Sum(((N-1)alpha/N)^k, (k,0,oo))", {}),
        ("ehe-homogeneous", "mean-size", "exp(log(N) - log(N-(N-1)alpha))", {}),
        (
            "ehe-ring",
            "duration",
            "(1-alpha) d(N-1)/d(N)",
            {
                "where": {"d(m)": "((1+a)^m-(1-a)^m)/2^m", "a": "sqrt(1-alpha^2)"},
                "assume": "t = 1",
            },
        ),
        ("ehe-two-subnets", "mean-size", "2 Ns/(2 Ns - (2 Ns - 1) 2 alpha)", {"beta": "alpha"}),
        ("levels", "size", "C(N,n) (n+1)^(n-1) (N-n)^(N-n) / (N+1)^N", {"phi": 0}),
        (EHEHomogeneous(4, "2/3"), "mean-size", 2, {}),
        ("ehe-homogeneous", "volume", 1 - sp.Symbol("alpha"), {}),
    ],
)
def test_right_formulas_agree_in_disguise(model, quantity, formula, options):
    assert_agrees(check_formula(model, quantity, formula, **options))


@pytest.mark.parametrize(
    ("formula", "point", "hint"),
    [
        (f"{ABELIAN} * (1+1e-12)", {"N": "1"}, "1 + 1.0e-12 times"),
        (f"{ABELIAN} * (2+alpha)", {"N": "1"}, "normalisation"),
        (f"{ABELIAN} * Piecewise((2, n=N), (1, True))", {"n": "1"}, "only at n=N"),
        (f"{ABELIAN} * (1 + 1e-12 KroneckerDelta(n, 1234))", {"N": "1234", "n": "1234"}, "n=1234"),
        (f"{ABELIAN} * Piecewise((1+1e-12, N > 7*11*13), (1, True))", {"N": "1002"}, "factor"),
        (f"{ABELIAN} * Piecewise((1+1e-20, alpha > 0.99995), (1, True))", {}, ""),
        (f"{ABELIAN} * (1 + 1e-40 Product(N-k, (k,1,10)))", {"N": "11"}, ""),
        (f"{ABELIAN} / (N-n)", {"N": "1"}, ""),
        (ABELIAN.replace("n", "(n+1)"), {}, "shifted by one"),
    ],
)
def test_wrong_formulas_are_refuted_at_their_smallest_case(formula, point, hint):
    result = abelian(formula)
    assert result.verdict == "refuted"
    assert point.items() <= result.counterexample.parameters.items()
    assert result.counterexample.claimed != result.counterexample.actual
    assert hint in repr(result)


def test_a_law_may_not_be_negative():
    assert abelian(f"(-1)^n {ABELIAN}", N=4).evidence[-1].summary == "Takes a negative value."


def test_diagnoses_name_another_law_and_a_forgotten_pin():
    assert "size of ehe-homogeneous" in repr(check_formula("ehe-no-self", "size", ABELIAN))
    assert "phi=0" in repr(
        check_formula("levels", "size", "C(N,n) (n+1)^(n-1) (N-n)^(N-n)/(N+1)^N")
    )


def test_simulation_refutes_where_nothing_exact_reaches():
    result = check_formula("ehe-torus", "mean-duration", "1/(1-alpha)", L=40, l=2, alpha="0.9")
    assert (result.verdict, result.evidence[0].kind) == ("refuted", "statistical")


def test_what_cannot_be_decided_is_inconclusive():
    assert check_formula("ehe-torus", "volume", "alpha", L=1000, l=2).verdict == "inconclusive"
    halves = check_formula("ehe-homogeneous", "mean-size", f"{MEAN} * Sum(2/N, (k, 1, N/2))")
    assert halves.verdict == "inconclusive"
    assert not halves


def test_the_assertion_shows_the_evidence_and_html_stays_text():
    result = check_formula("ehe-homogeneous", "mean-size", "1/(1-alpha)")
    with pytest.raises(AssertionError, match=r"counterexample: N=1 alpha=0.5: claimed 2, actual 1"):
        assert_agrees(result)
    assert "<math" in result._repr_html_()


@pytest.mark.parametrize(
    ("quantity", "formula", "options", "cause"),
    [
        ("mean-size", "n", {}, "not a distribution"),
        ("size", "n", {"alpha": 2}, r"\[0, 1\)"),
        ("size", "n", {"alfa": "0.5"}, "alpha"),
        ("size", "n", {"assume": "alpha > 3"}, "domain"),
        ("size", "n", {"n": 3}, "n is not a parameter"),
        ("size", "n", {"limit": ["N", "N"]}, "one limit only"),
        ("size", "n", {"limit": "M"}, "unknown parameter to take a limit in"),
        ("size", "n", {"limit": "N=3"}, "a whole number grows"),
        ("size", 0.5, {}, "text or a SymPy expression"),
        ("size", "9^9^9", {}, "."),
        ("size", "n", {"N": 5, "asymptotic": True}, "nothing here can grow"),
    ],
)
def test_bad_questions_are_refused(quantity, formula, options, cause):
    with pytest.raises(InputError, match=cause):
        check_formula("ehe-homogeneous", quantity, formula, **options)


def test_irrational_arguments_and_ends_of_sums():
    formula = "f(sqrt(2) alpha) + Sum(1, (k, 1, floor(sqrt(3)))) - 1"
    assert_agrees(
        check_formula("ehe-homogeneous", "volume", formula, where={"f(x)": "1-x/sqrt(2)"})
    )


def test_a_per_node_quantity_is_compared_at_every_node():
    pair = [[0, 0.5], [0.5, 0]]
    assert_agrees(check_formula("ehe", "mean-size-from", "1 + alpha", network=pair))
    refuted = check_formula("ehe", "mean-size-from", "1", network=[[0, 0], [0.5, 0]])
    assert refuted.counterexample.parameters["node"] == "1"
