import pytest
from sympy import Rational

from derivations.scope import Scope
from derivations.symbols import N, alpha, n
from numerics.errors import InputError, TooLarge
from verify.parsing import Vocabulary, parse, parse_definitions

NAMES = Vocabulary({"N": N, "alpha": alpha}, n, ("k", "s"))
POINT = {N: Rational(4), n: Rational(3), alpha: Rational(3, 5)}


def value(text, clauses):
    definitions, names = parse_definitions(list(clauses.items()), NAMES)
    expression = parse(text, names).expression
    return Scope(definitions, expression).unfold(expression, POINT)


@pytest.mark.parametrize(
    ("text", "clauses", "expected"),
    [
        ("v(2)", {"v(m)": "5a m", "a": "sqrt(1-alpha^2)"}, 8),
        ("f(N)", {"f(n)": "Piecewise((1, n <= 0), (n f(n-1), True))"}, 24),
        (r"\sum_{k=0}^n x_1x_2", {"x_{1}": r"5k\alpha,", "x_2": "n - k"}, 12),
        (r"v^l(n)P_0^{l}", {"v^l(n)": "n + 1", "P_0^l": "N"}, 16),
        ("w/Z", {"w": "n^2", "Z": "Sum(w, (n, 1, N))"}, Rational(9, 30)),
        ("w k", {"w": "k + 1"}, 12),
        ("s + n", {"s": "N"}, 7),
        ("C(n) e", {"C(m)": "2m", "e": "N"}, 24),
    ],
)
def test_values(text, clauses, expected):
    assert value(text, clauses) == expected


@pytest.mark.parametrize(
    ("text", "clauses", "said"),
    [
        ("a", {"a": "b", "b": "a"}, "circle"),
        ("a", {"a": "a + 1"}, "a needs a"),
        ("f(1)", {"f(m)": "g(m)", "g(m)": "f(m)"}, "circle"),
        ("n", {"α": "1"}, "a parameter"),
        ("n", {"exp": "1"}, "built-in"),
        ("n", {"x_1": "1", "x1": "2"}, "twice"),
        ("n", {"f(m, m)": "1"}, "cannot define"),
        ("n", {"a": "alpah"}, "in the definition of a: unknown name"),
        ("x", {"x": "j alpha"}, "unknown name 'j'"),
        ("x n", {"x": "k alpha"}, "uses k and n"),
        ("f(1, 2)", {"f(m)": "m"}, "takes 1 argument,"),
        ("Sum(f(1), (n, 1, N))", {"f(m)": "m n"}, "Which is meant"),
    ],
)
def test_refusals(text, clauses, said):
    with pytest.raises(InputError, match=said):
        value(text, clauses)


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("n", {"a_0": "n"} | {f"a_{i + 1}": f"a_{i} + sin(a_{i})" for i in range(40)}),
        ("f(" * 30 + "n" + ")" * 30, {"f(m)": "sin(m) + cos(m)"}),
        ("9^a", {"a": "9^9"}),
        ("f(10^9)", {"f(m)": "m!"}),
    ],
)
def test_what_would_blow_up(text, clauses):
    with pytest.raises(TooLarge):
        value(text, clauses)
