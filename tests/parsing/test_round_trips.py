"""Printing and reading back keeps the value, and no text crashes the parser."""

from contextlib import suppress

import pytest
import sympy as sp
from gmpy2 import mpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from derivations.catalogue import formulas
from derivations.notation.operators import Operator
from derivations.printing import to_latex, to_text
from derivations.scope import Scope
from derivations.symbols import N, Ns, alpha, j, n
from numerics.errors import InputError
from numerics.evaluation.enclosure import Rounder
from verify.parsing import (
    Asked,
    Vocabulary,
    parse,
    parse_condition,
    parse_definitions,
    parse_equation,
)

NAMES = Vocabulary({"N": N, "Ns": Ns, "alpha": alpha}, n, ("k", "s"))
VALUES = {"N": 5, "Ns": 4, "M": 9, "L": 5, "n": 3, "k": 2, "t": 2, "l": 1, "lambda": 1}
VALUES |= {"a": 1, "o": 1, "r": 1, "m": 1, "j": 1, "alpha": mpq(2, 7)}


def value(expression, definitions=()):
    scope = Scope(definitions, expression)
    point = {
        symbol: mpq(VALUES.get(symbol.name, 2 if symbol.is_integer else mpq(1, 5)))
        for symbol in scope.free(expression)
    }
    return float(Rounder(scope, point, 15, 10**7).rounded(expression))


def cut_off(expression, definitions):
    """The value with endless ranges ended early, which is enough to compare two readings."""
    ends = {sp.oo: sp.S(6)}
    clauses = [clause._replace(value=clause.value.xreplace(ends)) for clause in definitions]
    return value(expression.xreplace(ends), clauses)


def grown(parts):
    unary = [
        *[sp.sqrt, sp.Abs, sp.floor, sp.atan, sp.cos, sp.erf, lambda x: -x, lambda x: x**-2],
        lambda x: sp.log(1 + x**2),
        lambda x: sp.Sum(x * j + j**2, (j, 1, n)) if not x.has(j) else x,
    ]
    binary = [
        *[sp.Add, sp.Mul, lambda x, y: x - y, lambda x, y: x / y, lambda x, y: x * y**n],
        lambda x, y: x * sp.binomial(N, n) / (y + sp.factorial(n)),
        lambda x, y: sp.Piecewise((x, (n < N) & (alpha > 1)), (y, True)),
    ]
    return st.builds(lambda f, x: f(x), st.sampled_from(unary), parts) | st.builds(
        lambda f, x, y: f(x, y), st.sampled_from(binary), parts, parts
    )


ATOMS = [n, N, Ns, alpha, sp.pi, sp.exp(-n), 2**n, sp.Max(n, N), sp.S(12), sp.Rational(-2, 3)]


@settings(max_examples=60)
@given(st.recursive(st.sampled_from(ATOMS), grown, max_leaves=6))
def test_printed_expressions_read_back(expression):
    try:
        expected = value(expression)
    except InputError:
        assume(False)
    for text in (str(expression), to_latex(expression)):
        read = parse(text, NAMES).expression
        assert value(read) == pytest.approx(expected), text
        # The user is shown what was understood, so that must be right too.
        for shown in (to_text(read), to_latex(read)):
            assert value(parse(shown, NAMES).expression) == pytest.approx(expected), shown


PIECES = r"""n k N_s alpha α e x dx 2 10 0 .5 1e3 + - * / ^ ** ! _ , . = < ( ) ( ) { } { } [ ] | & ~
\\ $ ² √ ' \frac \sqrt \binom \choose \sum_{k=1}^n \prod \int_0^1 \delta \log \quad \left \text{if}
\begin{cases} \end{cases} Sum( Piecewise( C( Max( Eq( Not( gamma True and (k,1,n) (n) f a
P(n)= O( \to \in ... ; % mod for large hyper( {}_2F_1( np.exp \{ \} \langle \propto oo , n=
\lim_{N\to oo} \underset{N\to oo} \xrightarrow (N,oo)"""
TEXTS = st.text(max_size=20) | st.builds(
    str.join, st.sampled_from(["", " "]), st.lists(st.sampled_from(PIECES.split()), max_size=9)
)


@settings(max_examples=200)
@given(TEXTS)
def test_any_text_is_read_or_refused(text):
    with suppress(InputError):
        assert isinstance(parse(text, NAMES).expression, sp.Expr)
    with suppress(InputError):
        assert isinstance(parse_condition(text, NAMES), sp.logic.boolalg.Boolean)
    for equation in (text, f"n, {text}", f"{text} = n"):
        with suppress(InputError):
            read = parse_equation(equation, NAMES, Asked("size", True, "size"))
            assert isinstance(read.expression, sp.Expr)
    for clause in (("f(m)", text), (text, "1")):
        with suppress(InputError):
            assert len(parse_definitions([clause], NAMES)[0]) == 1


def is_within_the_syntax(record):
    """It has no matrices or sets, no undefined function, and no clauses that call each other."""
    scope = record.scope
    parts = [record.expression, *(clause.value for clause in record.definitions)]
    return (
        all(symbol.is_commutative for symbol in record.symbols)
        and not any(part.has(Operator) for part in parts)
        and all(map(scope.definition, record.expression.atoms(sp.core.function.AppliedUndef)))
        and all(c.value.has(c.name.func) for c in record.definitions if scope.is_recursive(c))
    )


SCALAR = {id: record for id, record in formulas().items() if is_within_the_syntax(record)}


@pytest.mark.parametrize("record", SCALAR.values(), ids=SCALAR)
def test_records_read_back(record):
    names = Vocabulary({symbol.name: symbol for symbol in record.symbols}, record.variable)
    clauses = [(to_text(name), to_text(body)) for name, body in record.definitions]
    definitions, names = parse_definitions(clauses, names)
    read = parse(to_text(record.expression), names).expression
    assert cut_off(read, definitions) == pytest.approx(
        cut_off(record.expression, record.definitions)
    )


@pytest.mark.parametrize("text", ["n/sqrt(0.5)", "n/sqrt(1)", "N/(1^n)^2", "N/(n^0)^2", "n-(N-1)"])
def test_awkward_shapes_are_shown_truly(text):
    read = parse(text, NAMES).expression
    for shown in (to_text(read), to_latex(read)):
        assert value(parse(shown, NAMES).expression) == pytest.approx(value(read))
