"""The functions and constants that a formula may name."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Basic, Expr, S

from verify.parsing import nodes


class Builtin(NamedTuple):
    build: Callable[..., Basic]
    least: int = 1
    most: int = 1


def _held(function: type, least: int = 1, most: int | None = None) -> Builtin:
    return Builtin(partial(nodes.call, function), least, most or least)


def _reciprocal(function: type) -> Builtin:
    return Builtin(lambda x: nodes.reciprocal(nodes.call(function, x)))


def _ratio(above: type, below: type) -> Builtin:
    return Builtin(lambda x: nodes.divide(nodes.call(above, x), nodes.call(below, x)))


def _log(x: Expr, base: Expr | None = None) -> Expr:
    natural = nodes.call(sympy.log, x)
    return natural if base is None else nodes.divide(natural, _log(base))


def _gamma(*arguments: Expr) -> Expr:
    return nodes.call(sympy.gamma if len(arguments) == 1 else sympy.uppergamma, *arguments)


def _falling(x: Expr, count: Expr) -> Expr:
    return nodes.multiply(nodes.call(sympy.binomial, x, count), nodes.call(sympy.factorial, count))


def _rising(x: Expr, count: Expr) -> Expr:
    return _falling(nodes.add(x, count, S.NegativeOne), count)


COMPARISONS = ("Eq", "Ne", "Lt", "Le", "Gt", "Ge")
_SPELLINGS = {
    **{
        name: _held(getattr(sympy, name))
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc", "factorial")
    },
    "exp Exp": _held(sympy.exp),
    "log": Builtin(_log, 1, 2),
    "ln": Builtin(_log),
    "log2": Builtin(lambda x: _log(x, S(2))),
    "log10": Builtin(lambda x: _log(x, S(10))),
    "sqrt Sqrt": Builtin(lambda x: nodes.root(x, S(2))),
    "cbrt": Builtin(lambda x: nodes.root(x, S(3))),
    "root": Builtin(nodes.root, 2, 2),
    "pow Pow": Builtin(nodes.power, 2, 2),
    "Rational": Builtin(nodes.divide, 2, 2),
    "asin arcsin": _held(sympy.asin),
    "acos arccos": _held(sympy.acos),
    "atan arctan": _held(sympy.atan),
    "cot": _ratio(sympy.cos, sympy.sin),
    "coth": _ratio(sympy.cosh, sympy.sinh),
    "sec": _reciprocal(sympy.cos),
    "csc": _reciprocal(sympy.sin),
    "sech": _reciprocal(sympy.cosh),
    "csch": _reciprocal(sympy.sinh),
    "binomial Binomial binom choose comb nchoosek C": _held(sympy.binomial, 2),
    "FallingFactorial ff": Builtin(_falling, 2, 2),
    "RisingFactorial rf": Builtin(_rising, 2, 2),
    "gamma Gamma": Builtin(_gamma, 1, 2),
    "uppergamma": _held(sympy.uppergamma, 2),
    "lowergamma": _held(sympy.lowergamma, 2),
    "loggamma lgamma gammaln": _held(sympy.loggamma),
    "beta Beta B": _held(sympy.beta, 2),
    "zeta": _held(sympy.zeta, 1, 2),
    "LambertW lambertw W": _held(sympy.LambertW, 1, 2),
    "W_0": _held(sympy.LambertW),
    "expint": _held(sympy.expint, 2),
    **{f"bessel{letter}": _held(getattr(sympy, f"bessel{letter}"), 2) for letter in "ijky"},
    "Abs abs": _held(sympy.Abs),
    "floor Floor": _held(sympy.floor),
    "ceiling ceil Ceiling": _held(sympy.ceiling),
    "Max max": _held(sympy.Max, 2, 100),
    "Min min": _held(sympy.Min, 2, 100),
    "KroneckerDelta delta": _held(sympy.KroneckerDelta, 2),
    **{name: _held(getattr(sympy, name), 2) for name in COMPARISONS},
}
FUNCTIONS = {name: builtin for names, builtin in _SPELLINGS.items() for name in names.split()}

RANGES = {
    "Sum": sympy.Sum,
    "sum": sympy.Sum,
    "Product": sympy.Product,
    "product": sympy.Product,
    "prod": sympy.Product,
    "Integral": sympy.Integral,
    "integral": sympy.Integral,
    "integrate": sympy.Integral,
}
CONNECTIVES = {"And": sympy.And, "Or": sympy.Or, "Not": sympy.Not}
CALLABLE = {*FUNCTIONS, *RANGES, *CONNECTIVES, "Piecewise"}

CONSTANTS = {
    **dict.fromkeys(["e", "E"], S.Exp1),
    **dict.fromkeys(["pi", "Pi"], S.Pi),
    **dict.fromkeys(["oo", "inf", "infinity"], S.Infinity),
    "EulerGamma": S.EulerGamma,
}
LETTERS = {"e", "E", "B", "C", "W", "W_0", "gamma", "Gamma", "beta", "zeta", "delta"}
"""Built-in names that are also plain letters, so that a clause may take them over."""
