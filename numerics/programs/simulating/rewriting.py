"""A user's functions, and the helpers that they call, rewritten so that numba is safe on them."""

import ast
import inspect
import math
from itertools import count
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np

from numerics.programs.following.guard import Guard, is_chance
from numerics.programs.program import name_of
from numerics.programs.simulating import guards
from numerics.programs.sources import (
    UNKNOWN,
    codes_in,
    definition_of,
    names_seen_by,
    uncompiled,
    value_of,
)

_TURNS = "_turns_"
_METHODS = {name for name in dir(np.random.Generator) if not name.startswith("_")}
_TO_INTEGER = (int, round, math.floor, math.ceil, math.trunc)
_READ_TO_THE_END = (sum, tuple, list, min, max, sorted)


class NotCompiled(Exception):
    """It says why the model runs as Python."""


class Rewriter:
    def __init__(self, home: Any) -> None:
        self._guard = Guard(home)
        self._done: dict[Any, Any] = {}
        self.makes_tuples = False
        """Whether the code calls `tuple`, so that its states may be lists when compiled."""

    def is_helper(self, value: Any) -> bool:
        value = uncompiled(value)
        return inspect.isfunction(value) and self._guard.is_users(value)

    def compiled(self, function: Any) -> Any:
        """It takes a counter of the turns of its loops, before its own arguments."""
        function = uncompiled(function)
        if function not in self._done:
            namespace: dict[str, Any] = {"__name__": "_compiled_model"}
            names = _unambiguous_names(function)
            self._done[function] = None
            body = _Body(self, function, names, namespace)
            tree = ast.Module([body.rewritten(_definition(function))], [])
            code = compile(ast.fix_missing_locations(tree), function.__code__.co_filename, "exec")
            exec(code, namespace)
            made = namespace[function.__code__.co_name]
            made.__defaults__ = _defaults(function)
            self._done[function] = namespace[made.__name__] = numba.njit(boundscheck=True)(made)
        if self._done[function] is None:
            raise NotCompiled(f"{name_of(function)} calls itself")
        return self._done[function]


def _unambiguous_names(function: FunctionType) -> dict[str, Any]:
    own, names = function.__code__, names_seen_by(function)
    used = {x for code in codes_in(own) for x in code.co_names + code.co_freevars}
    for name in used - {*own.co_varnames, *own.co_cellvars}:
        if names.get(name) is UNKNOWN:
            raise NotCompiled(f"{name_of(function)} uses {name} for two things")
    return names


def _defaults(function: FunctionType) -> tuple[Any, ...]:
    named = function.__kwdefaults__ or {}
    is_complete = len(named) == function.__code__.co_kwonlyargcount
    return (*(function.__defaults__ or ()), *named.values()) if is_complete else ()


def _definition(function: FunctionType) -> ast.FunctionDef:
    if not isinstance(node := definition_of(function.__code__), ast.FunctionDef):
        raise NotCompiled(f"{name_of(function)} is not a def whose source can be read")
    return node


class _Body(ast.NodeTransformer):
    """Puts what the rewritten function needs into `namespace`."""

    def __init__(
        self, rewriter: Rewriter, function: Any, names: dict[str, Any], namespace: dict[str, Any]
    ) -> None:
        self._rewriter, self._names, self._namespace = rewriter, names, namespace
        self._file, self._numbers = Path(function.__code__.co_filename).name, count()

    def rewritten(self, node: ast.FunctionDef) -> ast.FunctionDef:
        given = node.args
        if given.vararg or given.kwarg:
            raise self._refusal(node, "a function takes * or **")
        names = [_TURNS, *(x.arg for x in (*given.posonlyargs, *given.args, *given.kwonlyargs))]
        node.args = ast.arguments([], [ast.arg(name) for name in names], None, [], [], None, [])
        node.decorator_list, node.returns = [], None
        self.generic_visit(node)
        return node

    def _place(self, node: Any) -> str:
        return f"{self._file}, line {node.lineno}"

    def _refusal(self, node: ast.AST, reason: str) -> NotCompiled:
        return NotCompiled(f"{self._place(node)}: {reason}")

    def _name_for(self, value: Any) -> ast.Name:
        self._namespace[name := f"_given_{next(self._numbers)}_"] = value
        return ast.Name(name, ast.Load())

    def _call(self, function: Any, like: ast.AST, *arguments: Any, named: Any = ()) -> ast.Call:
        call = ast.Call(self._name_for(function), list(arguments), list(named))
        return ast.copy_location(call, like)

    def _check_use(self, node: ast.expr) -> None:
        if is_chance(value := value_of(node, self._names)):
            raise self._refusal(node, f"it uses {ast.unparse(node)}")
        if self._rewriter.is_helper(value):
            raise self._refusal(node, f"the function {ast.unparse(node)} is used as a value")

    def visit_Name(self, node: ast.Name) -> ast.AST:
        self._check_use(node)
        if (value := value_of(node, self._names)) is not UNKNOWN:
            self._namespace[node.id] = value
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        self._check_use(node)
        if node.attr in _METHODS and value_of(node, self._names) is UNKNOWN:
            raise self._refusal(node, f"{ast.unparse(node)} is not compiled")
        return self.generic_visit(node)

    def _refuse(self, node: ast.AST) -> None:
        raise self._refusal(node, f"{ast.unparse(node).split()[0].rstrip(':')} is not compiled")

    # A try would catch what a guard raises.
    visit_Global = visit_Nonlocal = visit_Try = visit_With = _refuse

    def visit_Call(self, node: ast.Call) -> ast.AST:
        target, callee = value_of(node.func, self._names), node.func
        if target in _READ_TO_THE_END and node.args and type(node.args[0]) is ast.GeneratorExp:
            listed = ast.ListComp(node.args[0].elt, node.args[0].generators)
            node.args[0] = ast.copy_location(listed, node)
        given = node.args = list(map(self.visit, node.args))
        named = node.keywords = list(map(self.visit, node.keywords))
        if self._rewriter.is_helper(target):
            helper, turns = self._rewriter.compiled(target), ast.Name(_TURNS, ast.Load())
            return self._call(helper, node, turns, *given, named=named)
        if target is UNKNOWN and isinstance(callee, ast.Attribute):
            if callee.attr == "choice" and len(given) > 1:
                raise self._refusal(node, "rng.choice is compiled only for one item")
            if callee.attr in guards.DRAWS:
                rng = self.visit(callee.value)
                return self._call(guards.DRAWS[callee.attr], node, rng, *given, named=named)
            if callee.attr in guards.UNGUARDED_DRAWS:
                callee.value = self.visit(callee.value)
                return node
        if target is tuple:
            self._rewriter.makes_tuples = True
            return self._call(guards.as_tuple, node, *given)
        node.func = self.visit(callee)
        if target in _TO_INTEGER and given:
            given[0] = self._call(guards.moderate, node, given[0])
        elif getattr(target, "__module__", None) == "math":
            return self._call(guards.finite, node, node)
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        guard = guards.OPERATIONS.get(type(node.op).__name__)
        return self._call(guard, node, node.left, node.right) if guard else node

    def visit_AugAssign(self, node: ast.AugAssign) -> Any:
        self.generic_visit(node)
        guard, target = guards.IN_PLACE.get(type(node.op).__name__), node.target
        if not guard or isinstance(target, ast.Attribute):
            return node
        before: list[ast.stmt] = []
        if isinstance(target, ast.Subscript):
            # An index may hold a draw, so it is worked out once.
            if any(isinstance(x, ast.Slice) for x in ast.walk(target.slice)):
                return node
            target.value = self._kept(target.value, before)
            target.slice = self._kept(target.slice, before)
            old: ast.expr = ast.Subscript(target.value, target.slice, ast.Load())
        else:
            old = ast.Name(target.id, ast.Load())
        assignment = ast.Assign([target], self._call(guard, node, old, node.value))
        return [ast.copy_location(statement, node) for statement in (*before, assignment)]

    def _kept(self, value: ast.expr, statements: list[ast.stmt]) -> ast.expr:
        if isinstance(value, ast.Name):
            return value
        name = f"_kept_{next(self._numbers)}_"
        statements.append(ast.Assign([ast.Name(name, ast.Store())], value))
        return ast.Name(name, ast.Load())

    def _count_turns(self, node: ast.For | ast.While) -> ast.AST:
        self.generic_visit(node)
        endless = f"{self._name_for(guards.Endless).id}({self._place(node)!r})"
        counting = ast.parse(
            f"{_TURNS}[0] += 1\nif {_TURNS}[0] > {guards.MOST_TURNS}: raise {endless}"
        )
        for part in ast.walk(counting):
            ast.copy_location(part, node)
        node.body[:0] = counting.body
        return node

    visit_For = visit_While = _count_turns
