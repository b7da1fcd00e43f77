"""A user's function, rewritten so that no float arises unnoticed and paths can merge.

The names in angle brackets, which no source can hold, are supplied by `hooks.py`.
"""

import ast
from collections import Counter, defaultdict
from fractions import Fraction
from math import isfinite
from typing import Any

import numpy as np

from numerics.programs.following.liveness import Liveness, read_in, reads_in
from numerics.programs.following.reals import from_exact
from numerics.programs.following.refusals import unfollowed
from numerics.programs.sources import value_of

_SUMMABLE = {"binomial", "poisson", "geometric", "negative_binomial"}
_DRAWS = {*_SUMMABLE, "random", "uniform", "integers", "choice", "hypergeometric", "multinomial"}
_METHODS = ("mean", "round", "clip", "fill")
_LOOK_UPS = (LookupError, IndexError, KeyError, StopIteration)
_ORDERS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge"}


def _name(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def _hook(name: str, *arguments: Any) -> ast.Call:
    """It stands at the line of its first argument. Any that is no node becomes a constant."""
    nodes = [x if isinstance(x, ast.expr) else ast.Constant(x) for x in arguments]
    call = ast.Call(_name(f"<{name}>"), nodes, [])
    return ast.copy_location(call, nodes[0]) if nodes else call


def _method(owner: str, name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Attribute(_name(owner), name, ast.Load()), list(arguments), [])


def _assignment(name: str, value: ast.expr) -> ast.Assign:
    return ast.Assign([ast.Name(name, ast.Store())], value)


def _holds(node: ast.AST, *kinds: type) -> bool:
    return any(isinstance(part, kinds) for part in ast.walk(node))


def _is_repeatable(node: ast.expr) -> bool:
    return not _holds(node, ast.Call, ast.NamedExpr)


def _calls_method(node: ast.AST, names: set[str]) -> bool:
    return isinstance(node, ast.Call) and getattr(node.func, "attr", None) in names


def _may_draw(node: ast.AST) -> bool:
    """A guess, which costs only time if it is wrong."""
    return any(
        getattr(part, "attr", None) in _DRAWS or (isinstance(part, ast.Name) and "rng" in part.id)
        for part in ast.walk(node)
    )


class Rewriter(ast.NodeTransformer):
    """`literals` gathers the exact numbers that the new code needs among its globals.

    `names` has the values of the names that it takes from outside.
    """

    def __init__(self, names: dict[str, Any], literals: dict[str, Any]) -> None:
        self._names, self._literals = names, literals
        self._only_summed: dict[str, str] = {}

    def function(self, node: ast.FunctionDef | ast.Lambda) -> ast.FunctionDef:
        """Without decorators, annotations and defaults, which have had their effect."""
        if isinstance(node, ast.Lambda):
            body: list[ast.stmt] = [ast.Return(node.body)]
            node = ast.copy_location(ast.FunctionDef("<lambda>", node.args, body, []), node)
        node.decorator_list, node.args.defaults = [], []
        node.args.kw_defaults = [None] * len(node.args.kwonlyargs)
        parameters = [part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)]
        self._find_only_summed(node)
        _Streaks().visit(node)
        self._add_meetings(node, parameters)
        return ast.fix_missing_locations(self.visit(node))

    def _find_only_summed(self, function: ast.FunctionDef) -> None:
        reads, sums = Counter(reads_in(function)), defaultdict(list)
        for part in ast.walk(function):
            kind, operand = self._reduction(part)
            if isinstance(operand, ast.Name):
                sums[operand.id].append(kind)
        self._only_summed = {x: min(kinds) for x, kinds in sums.items() if len(kinds) == reads[x]}

    def _add_meetings(self, function: ast.FunctionDef, parameters: list[str]) -> None:
        if _holds(function, ast.Yield, ast.YieldFrom):
            return
        drawing = {loop for loop in Liveness(function).loops if _may_draw(loop)}
        if not drawing:
            return
        # As a variable, an iterator is compared with all the others.
        for place, loop in enumerate(sorted(drawing, key=lambda x: (x.lineno, x.col_offset))):
            if isinstance(loop, ast.For):
                made = _assignment(f"<loop {place}>", _hook("iter", loop.iter))
                _insert(function, loop, 0, made)
                loop.iter = _name(f"<loop {place}>")
        for place, (loop, (inside, after)) in enumerate(Liveness(function).loops.items()):
            if loop in drawing:
                loop.body.insert(0, ast.copy_location(_meeting(2 * place, inside), loop))
                _insert(function, loop, 1, _meeting(2 * place + 1, after))
        call = _assignment("<this call>", _hook("call", *map(_name, parameters)))
        function.body.insert(0, call)

    def _reduction(self, node: ast.AST) -> tuple[str, ast.expr | None]:
        """Whether a call is a plain "sum" or "count_nonzero", and of what."""
        match node:
            case ast.Call(ast.Attribute(array, "sum"), [], []):
                return "sum", array
            case ast.Call(callee, [array], []):
                target = value_of(callee, self._names)
                if any(target is known for known in (sum, np.sum, np.count_nonzero)):
                    return target.__name__, array
        return "", None

    def _pooled(self, node: Any, reduction: str) -> ast.expr:
        """An array of draws of which only the sum matters."""
        if reduction == "sum" and _calls_method(node, _SUMMABLE):
            pooled = _hook("summed", node.func, *node.args)
            pooled.keywords = node.keywords
            return pooled
        is_order = isinstance(node, ast.Compare) and type(node.ops[0]) in _ORDERS
        if reduction and is_order and len(node.ops) == 1 and _calls_method(node.left, {"random"}):
            return _hook("counted", node.left, *node.comparators, _ORDERS[type(node.ops[0])])
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        reduction, operand = self._reduction(node)
        is_builtin = value_of(node.func, self._names) is sum
        if is_builtin and isinstance(operand, ast.GeneratorExp | ast.ListComp):
            is_simple = len(operand.generators) == 1 and not _holds(operand, ast.NamedExpr)
            if is_simple and _may_draw(operand):
                return self.generic_visit(_running_sum(operand))
        elif operand is not None and node.args:
            node.args[0] = self._pooled(operand, reduction)
        elif operand is not None:
            node.func.value = self._pooled(operand, reduction)  # type: ignore[attr-defined]
        self.generic_visit(node)
        if isinstance(node.func, ast.Attribute) and node.func.attr in _METHODS:
            node.func = _hook("method", node.func.value, node.func.attr)
        return node

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        target = node.targets[0]
        if len(node.targets) == 1 and isinstance(target, ast.Name):
            node.value = self._pooled(node.value, self._only_summed.get(target.id, ""))
        self.generic_visit(node)
        for part in [part for target in node.targets for part in ast.walk(target)]:
            if isinstance(part, ast.Subscript) and isinstance(part.ctx, ast.Store):
                part.value = _hook("into", part.value)
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.annotation = ast.Constant(None)
        return self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if not isinstance(node.value, float) or not isfinite(node.value):
            return node
        name, digits = f"<{node.value!r}>", repr(node.value)
        # So many digits are a rounded value that was pasted in, such as 0.36787944117144233.
        is_meant = len(digits.partition("e")[0].replace(".", "").strip("0")) <= 12
        self._literals[name] = from_exact(Fraction(digits) if is_meant else node.value)
        return ast.copy_location(_name(name), node)

    def _operand(self, operator: ast.operator, node: ast.expr) -> ast.expr:
        if isinstance(operator, ast.Div):
            return _hook("divisor", node)
        if isinstance(operator, ast.Pow) and not isinstance(node, ast.Constant):
            return _hook("exponent", node)
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.Add) and type(node.left) is type(node.right) is ast.Compare:
            return _hook("truths", node.left, node.right)
        node.right = self._operand(node.op, node.right)
        return node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.Invert):
            return _hook("inverted", node.operand)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        self.generic_visit(node)
        node.value = self._operand(node.op, node.value)
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load):
            node.value = _hook("owner", node.value, ast.unparse(node))
        return node

    def _counting_rounds(self, node: ast.For | ast.While) -> ast.AST:
        self.generic_visit(node)
        node.body.insert(0, ast.Expr(_method("<paths>", "tick")))
        return node

    visit_For = visit_While = _counting_rounds

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.AST:
        self.generic_visit(node)
        node.body.insert(0, ast.Expr(_hook("caught")))
        return node

    def visit_Try(self, node: ast.Try) -> ast.AST:
        if any(_holds(part, ast.Return, ast.Break, ast.Continue) for part in node.finalbody):
            raise unfollowed("a jump out of `finally` cannot be followed")
        if not all(self._is_failed_look_up(handler.type) for handler in node.handlers):
            node.body.insert(0, ast.Expr(_hook("catching")))
        return self.generic_visit(node)

    def _is_failed_look_up(self, caught: ast.expr | None) -> bool:
        if isinstance(caught, ast.Tuple):
            return all(map(self._is_failed_look_up, caught.elts))
        return caught is not None and value_of(caught, self._names) in _LOOK_UPS

    def _refuse(self, node: ast.AST) -> ast.AST:
        raise unfollowed(f"`{ast.unparse(node).splitlines()[0]}` cannot be followed")

    visit_ClassDef = visit_MatchClass = visit_TryStar = _refuse

    def visit_MatchValue(self, node: ast.MatchValue) -> ast.AST:
        return node


class _Streaks(ast.NodeTransformer):
    """`while rng.random() < p: k += 1` is one geometric draw."""

    def visit_While(self, node: ast.While) -> ast.AST:
        match node:
            case ast.While(
                ast.Compare(ast.Call(ast.Attribute(_, "random") as draw, [], []), [op], [bound]),
                [ast.AugAssign(ast.Name(counter), ast.Add(), ast.Constant(int(1))) as addition],
                [],
            ) if type(op) in _ORDERS and counter not in read_in(bound) and _is_repeatable(bound):
                addition.value = _hook("streak", draw, bound, _ORDERS[type(op)])
                return ast.copy_location(addition, node)
        return self.generic_visit(node)


def _meeting(place: int, live: frozenset[str]) -> ast.stmt:
    names: Any = tuple(sorted(live))
    meet = _method("<this call>", "meet", ast.Constant(place), _hook("locals"), ast.Constant(names))
    return ast.If(_method("<this call>", "is_fresh"), [ast.Expr(meet)], [])


def _insert(function: ast.AST, loop: ast.stmt, offset: int, statement: ast.stmt) -> None:
    """Put a statement before a loop, or after it."""
    for node in ast.walk(function):
        for body in (getattr(node, "body", None), getattr(node, "orelse", None)):
            if isinstance(body, list) and loop in body:
                body.insert(body.index(loop) + offset, ast.copy_location(statement, loop))
                return


def _running_sum(terms: ast.GeneratorExp | ast.ListComp) -> ast.Call:
    clause = terms.generators[0]
    items, clause.iter = clause.iter, _name("<items>")
    parameters = ast.arguments([], [ast.arg("<items>")], None, [], [], None, [])
    maker = ast.Lambda(parameters, ast.GeneratorExp(terms.elt, [clause]))
    names = tuple(sorted(read_in(maker.body) - {"<items>"}))
    return _hook("sum", ast.copy_location(maker, terms), items, _hook("locals"), names)
