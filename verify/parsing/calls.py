"""Reading a function applied to its arguments."""

from collections.abc import Sequence

import sympy
from lark import Tree
from sympy import Basic, Expr, S

from verify.parsing import nodes, ranges
from verify.parsing.functions import CALLABLE, CONNECTIVES, FUNCTIONS, RANGES, REFUSED, Builtin
from verify.parsing.reading import Reading
from verify.parsing.source import Node, items, kind, parts_of


def read_call(reader: Reading, call: Tree) -> Basic:
    name, last = str(call.children[0]), call.children[-1]
    if kind(last) != "group":
        return _kronecker(reader, call)
    arguments = items(last)
    if len(call.children) == 2 and name not in reader.vocabulary.names:
        if name in RANGES:
            return ranges.read_call(reader, call, arguments)
        if name == "Piecewise":
            return nodes.cases([_case(reader, row) for row in arguments])
        if name == "numpy.where" and len(arguments) == 3:
            chosen, other = map(reader.value, arguments[1:])
            return nodes.cases([(chosen, reader.condition(arguments[0])), (other, S.true)])
        if name in CONNECTIVES and (len(arguments) == 1) == (name == "Not"):
            return nodes.call(CONNECTIVES[name], *map(reader.condition, arguments))
    return applied(reader, call, [reader.value(argument) for argument in arguments])


def applied(reader: Reading, call: Tree, arguments: Sequence[Expr]) -> Basic:
    """The function's value, with the base of `log_2` or the power of `sin^2`."""
    name, source = str(call.children[0]), reader.source
    scripts = {kind(s.children[0]): s for s in call.children if kind(s) == "script"}
    if len(scripts) < sum(kind(part) == "script" for part in call.children):
        raise source.error(f"{name} has two subscripts or two powers", call)
    function = _function(reader, call, len(arguments))
    if "UNDER" in scripts:
        if name != "log" or len(scripts["UNDER"].children) > 2:
            raise source.error(f"{name} takes no such subscript", scripts["UNDER"])
        arguments = [*arguments, reader.value(scripts["UNDER"].children[1])]
    if not function.least <= len(arguments) <= function.most:
        counts = " to ".join(map(str, sorted({function.least, function.most})))
        plural = "s" if function.most > 1 else ""
        raise source.error(f"{name} takes {counts} argument{plural}, not {len(arguments)}", call)
    value = function.build(*arguments)
    if "POWER" not in scripts:
        return value
    exponent = reader.exponent(scripts["POWER"])
    if exponent is S.NegativeOne or not isinstance(value, Expr):
        raise source.question(call, call, f"1/{name}(…)", f"the inverse function of {name}")
    return nodes.power(value, exponent)


def _function(reader: Reading, call: Tree, count: int) -> Builtin:
    name, source, vocabulary = str(call.children[0]), reader.source, reader.vocabulary
    clause = vocabulary.names.get(name) if name in CALLABLE else vocabulary.find(name)
    if clause is not None and clause.args:
        return Builtin(clause.func, len(clause.args), len(clause.args))
    if name in REFUSED:
        raise source.error(REFUSED[name], call)
    if name not in FUNCTIONS:
        raise source.error(f"{name} takes a list of arguments in brackets", call)
    if name == "gamma" and not _is_spelt_out(source.quote(call.children[0])):
        return FUNCTIONS["lowergamma"]  # the small Greek letter
    if name == "gamma" and count == 2:
        source.notes.append("read gamma(s, x) as the upper incomplete gamma function")
    return FUNCTIONS[name]


def _is_spelt_out(gamma: str) -> bool:
    return gamma.rpartition(".")[2] == "gamma"


def _kronecker(reader: Reading, call: Tree) -> Expr:
    name, *scripts = call.children
    if name == "delta" and len(scripts) == 1 and scripts[0].children[:-1] == ["_"]:
        pair = items(scripts[0].children[-1])
        if len(pair) == 1:
            pair = parts_of(pair[0], "term")
        if len(pair) == 2 and kind(pair[0]) != "SIGN":
            return nodes.call(sympy.KroneckerDelta, *map(reader.value, pair))
    raise reader.source.error(f"{name} needs its arguments, as in {name}(…)", call)


def _case(reader: Reading, row: Node) -> tuple[Basic, Basic]:
    pair = items(row)
    if len(pair) != 2:
        raise reader.source.error("write each case as (value, condition)", row)
    return reader.value(pair[0]), reader.condition(pair[1])
