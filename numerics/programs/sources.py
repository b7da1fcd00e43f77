"""The code of a function, and its syntax tree if the source can be found and is what runs."""

import __future__

import ast
import builtins
import inspect
import linecache
import warnings
from collections.abc import Iterator
from copy import deepcopy
from functools import lru_cache
from types import CellType, CodeType, FunctionType
from typing import Any

UNKNOWN = object()


def uncompiled(value: Any) -> Any:
    """Without the wrapper of `numba.njit`."""
    return getattr(value, "py_func", value)


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """With those of its inner functions."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def names_in(code: CodeType) -> tuple[str, ...]:
    """The globals and the attributes that it mentions."""
    return tuple(name for each in codes_in(code) for name in each.co_names)


def outer_names(function: FunctionType) -> dict[str, Any]:
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    return {name: cell.cell_contents for name, cell in cells if cell != CellType()}


def names_seen_by(function: FunctionType) -> dict[str, Any]:
    """Those from outside. One is `UNKNOWN` if it or an inner function has a variable so named."""
    names = vars(builtins) | function.__globals__ | outer_names(function)
    local = {x for code in codes_in(function.__code__) for x in code.co_varnames + code.co_cellvars}
    return names | dict.fromkeys(local & names.keys(), UNKNOWN)


def value_of(node: ast.AST, names: dict[str, Any]) -> Any:
    """Of one of these names, or of an attribute of a module among them. Else it is `UNKNOWN`."""
    if isinstance(node, ast.Name):
        return names.get(node.id, UNKNOWN)
    if isinstance(node, ast.Attribute) and inspect.ismodule(owner := value_of(node.value, names)):
        return getattr(owner, node.attr, UNKNOWN)
    return UNKNOWN


@lru_cache(maxsize=32)
def _parsed(text: str) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def _module(filename: str) -> ast.Module:
    linecache.checkcache(filename)
    return _parsed("".join(linecache.getlines(filename)))


def _defines(node: ast.AST, code: CodeType) -> bool:
    if isinstance(node, ast.Lambda):
        return (node.lineno, "<lambda>") == (code.co_firstlineno, code.co_name)
    if isinstance(node, ast.FunctionDef):
        first = node.decorator_list[0] if node.decorator_list else node
        return (first.lineno, node.name) == (code.co_firstlineno, code.co_name)
    return False


@lru_cache(maxsize=256)
def _definition(module: ast.Module, code: CodeType) -> Any:
    found = [
        (statement, node)
        for statement in module.body
        if (statement.end_lineno or 0) >= code.co_firstlineno
        for node in ast.walk(statement)
        if _defines(node, code)
    ]
    if len(found) != 1:
        return None
    statement, node = found[0]
    flags = code.co_flags & __future__.annotations.compiler_flag
    # A notebook compiles each statement alone, which can give other bytecode.
    for unit in (ast.Module([statement], []), module):
        try:
            with warnings.catch_warnings(action="ignore"):
                compiled = compile(unit, code.co_filename, "exec", flags, dont_inherit=True)
        except SyntaxError:
            continue
        if code in codes_in(compiled):
            return node
    return None


def definition_of(code: CodeType) -> ast.FunctionDef | ast.Lambda | None:
    return deepcopy(_definition(_module(code.co_filename), code))


def assigned_to(name: str, filename: str) -> ast.expr | None:
    """The expression that a file gives to a name at its top level, if it does so once."""
    found = []
    for statement in _module(filename).body:
        if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
            targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
            for target in targets:
                pairs = [(target, statement.value)]
                if isinstance(target, ast.Tuple) and isinstance(statement.value, ast.Tuple):
                    pairs = list(zip(target.elts, statement.value.elts, strict=False))
                found += [value for x, value in pairs if isinstance(x, ast.Name) and x.id == name]
    return deepcopy(found[0]) if len(found) == 1 else None
