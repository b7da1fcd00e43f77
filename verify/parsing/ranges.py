"""Reading sums, products and integrals."""

from collections.abc import Sequence

import sympy
from lark import Tree
from sympy import Expr, S, Symbol

from verify.parsing import ambiguity, nodes
from verify.parsing.functions import RANGES
from verify.parsing.reading import Reading
from verify.parsing.source import Node, end, items, kind, parts_of, start


def read_call(reader: Reading, call: Tree, arguments: Sequence[Node]) -> Expr:
    """`Sum(f, (j, a, b), (k, c, d))`, where the last range is the outermost."""
    name, (body, *ranges) = str(call.children[0]), arguments
    triples = [ranges] if len(ranges) == 3 and kind(ranges[0]) == "NAME" else [*map(items, ranges)]
    if not triples or any(len(triple) != 3 or kind(triple[0]) != "NAME" for triple in triples):
        raise reader.source.error(f"write this as {name}(term, (k, first, last))", call)
    if all(kind(part.children[0]) == "LBRACE" for part in ranges if isinstance(part, Tree)):
        triples.reverse()  # Mathematica's {k, a, b} has the outermost first.
    return _nested(reader, RANGES[name], body, triples)


def _nested(reader: Reading, operator: type, body: Node, triples: Sequence[Sequence[Node]]) -> Expr:
    if not triples:
        return reader.value(body)
    name, *ends = triples[-1]
    index = reader.vocabulary.index(str(name))
    if operator is sympy.Integral:
        index = Symbol(index.name, real=True)
    with reader.binding({str(name): index}):
        term = _nested(reader, operator, body, triples[:-1])
    return nodes.over(operator, term, index, *map(reader.value, ends))


def read_integral(reader: Reading, node: Tree) -> Expr:
    _, *scripts, body, variable = node.children
    lower, upper = _bounds(reader, node, scripts)
    if lower is None or upper is None:
        raise reader.source.error(r"an integral needs both ends, as in \int_0^1", node)
    return _nested(reader, sympy.Integral, body, [(variable, lower, upper)])


def read_big_operator(reader: Reading, node: Tree) -> Expr:
    """A sum or product sign. Its term runs to the next plus or minus."""
    sign, *scripts, body = node.children
    name, first, last = _range(reader, node, *_bounds(reader, node, scripts))
    index = reader.vocabulary.index(name)
    with reader.binding({name: index}):
        term = reader.value(body)
    if row := parts_of(body, "term"):
        _check_reach(reader, node, row, name)
        bound = scripts[-1].children[-1]
        if kind(bound) != "group" and kind(row[0]) == "SIGN" and end(bound) == start(body):
            raise reader.source.error("put the end of this range in braces, as in ^{N-1}", bound)
    return nodes.over(RANGES[str(sign)], term, index, first, last)


def _bounds(
    reader: Reading, node: Tree, scripts: Sequence[Tree]
) -> tuple[Node | None, Node | None]:
    found = {}
    for script in scripts:
        ambiguity.check_script(reader.source, script)
        mark, value = script.children
        if kind(mark) in found or len(items(value)) > 1:
            raise reader.source.error("give one lower and one upper end", node)
        found[kind(mark)] = items(value)[0]
    return found.get("UNDER"), found.get("POWER")


def _range(
    reader: Reading, node: Tree, lower: Node | None, upper: Node | None
) -> tuple[str, Expr, Expr]:
    below, above = parts_of(lower, "comparison"), parts_of(upper, "comparison")
    signs = below[1::2]
    if signs == ["="] and kind(below[0]) == "NAME" and upper is not None:
        last = above[2] if len(above) == 3 and above[:2] == below[:2] else upper
        return str(below[0]), reader.value(below[2]), reader.value(last)
    if upper is None and signs == [">="] and kind(below[0]) == "NAME":
        return str(below[0]), reader.value(below[2]), S.Infinity
    if upper is None and len(signs) == 2 and {*signs} <= {"<", "<="} and kind(below[2]) == "NAME":
        first, last = reader.value(below[0]), reader.value(below[4])
        if signs[0] == "<":
            first = nodes.add(nodes.call(sympy.floor, first), S.One)
        if signs[1] == "<":
            last = nodes.add(nodes.call(sympy.ceiling, last), S.NegativeOne)
        return str(below[2]), first, last
    raise reader.source.error(r"give the index and both ends, as in \sum_{k=0}^{n}", node)


def _check_reach(reader: Reading, node: Tree, row: Sequence[Node], index: str) -> None:
    """Ask if the last factor may be meant to stand outside, where that changes the value."""
    source, last, before = reader.source, row[-1], kind(row[-2])
    divides = before == "SLASH"
    if divides:
        doubtful = kind(last) == "big"
    else:
        is_product = node.children[0] == "Product"
        rest = any(_mentions(reader, factor, index) for factor in row[:-1])
        doubtful = is_product and rest and not _mentions(reader, last, index)
    if doubtful:
        sign = source.quote(node, node.children[-2])
        inner = source.quote(row[0], row[-3 if before in ("SLASH", "TIMES") else -2])
        outer = ("/" if divides else "*") + source.quote(last)
        raise source.question(node, node, f"({sign} {inner}){outer}", f"{sign} ({inner}{outer})")


def _mentions(reader: Reading, node: Node, index: str) -> bool:
    if isinstance(node, Tree):
        bounds = (items(bound.children[1])[0] for bound in parts_of(node, "big")[1:-1])
        rebinds = any(parts_of(bound, "comparison")[:1] == [index] for bound in bounds)
        return not rebinds and any(_mentions(reader, part, index) for part in node.children)
    if node.type not in ("NAME", "FUNCTION"):
        return False
    meaning = reader.vocabulary.find(node.value)
    if meaning is None or node.value == index:
        return node.value == index
    return reader.vocabulary.index(index) in reader.vocabulary.scope.free(meaning)
