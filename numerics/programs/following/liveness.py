"""Which variables may still be read, at the top of each loop's body and after the loop."""

import ast
from collections.abc import Iterator

Names = frozenset[str]

_NONE: Names = frozenset()


def reads_in(node: ast.AST) -> Iterator[str]:
    for part in ast.walk(node):
        if isinstance(part, ast.Name) and not isinstance(part.ctx, ast.Store):
            yield part.id
        elif isinstance(part, ast.AugAssign) and isinstance(part.target, ast.Name):
            yield part.target.id


def read_in(node: ast.AST) -> Names:
    return frozenset(reads_in(node))


def _bound_by(target: ast.expr) -> Names:
    if isinstance(target, ast.Tuple | ast.List):
        return _NONE.union(*map(_bound_by, target.elts))
    return frozenset([target.id]) if isinstance(target, ast.Name) else _NONE


class Liveness:
    """`loops` leaves out those in `try`, `with`, `match` and inner functions."""

    def __init__(self, function: ast.FunctionDef) -> None:
        self.loops: dict[ast.For | ast.While, tuple[Names, Names]] = {}
        self._block(function.body, _NONE, (_NONE, _NONE))

    def _block(self, body: list[ast.stmt], live: Names, jumps: tuple[Names, Names]) -> Names:
        for statement in reversed(body):
            live = self._before(statement, live, jumps)
        return live

    def _before(self, node: ast.stmt, live: Names, jumps: tuple[Names, Names]) -> Names:
        """`jumps` are what is live after a `break` and after a `continue`."""
        match node:
            case ast.Assign():
                return live.difference(*map(_bound_by, node.targets)) | read_in(node)
            case ast.AugAssign() | ast.Expr() | ast.AnnAssign():
                return live | read_in(node)
            case ast.Return():
                return read_in(node)
            case ast.Break():
                return jumps[0]
            case ast.Continue():
                return jumps[1]
            case ast.If():
                either = (self._block(body, live, jumps) for body in (node.body, node.orelse))
                return read_in(node.test).union(*either)
            case ast.For() | ast.While():
                return self._loop(node, live, jumps)
        return live.union(read_in(node), *jumps)

    def _loop(self, node: ast.For | ast.While, live: Names, jumps: tuple[Names, Names]) -> Names:
        head = self._block(node.orelse, live, jumps)
        if isinstance(node, ast.For):
            bound, head = _bound_by(node.target), head | read_in(node.iter) | read_in(node.target)
        else:
            bound, head = _NONE, head | read_in(node.test)
        while True:
            inside = self._block(node.body, head, (live, head))
            if inside - bound <= head:
                self.loops[node] = inside, live
                return head
            head |= inside - bound
