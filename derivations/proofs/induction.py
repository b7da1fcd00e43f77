"""Determinants of every size, by induction.

If the last row and column vanish outside the last two places, Laplace's expansion gives
D(m) = a D(m − 1) − b D(m − 2). Where they do not, subtracting the row and the column before them
may make them. The recurrence is read off the entries at a symbolic size, so nobody types it.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from sympy import Add, Dummy, Expr, Integer, Symbol, factor

from derivations.determinant import COLUMN, ROW, Det
from derivations.printing import to_latex
from derivations.proofs.argument import Argument, Obligation
from derivations.proofs.chain import Lemma
from derivations.proofs.conditions import Facts, follows, values
from derivations.scope import unfolded

_i, _j = Dummy("i", integer=True), Dummy("j", integer=True)


def by_induction(own: Lemma, sizes: Sequence[Symbol], lemmas: Sequence[Lemma]) -> Argument | None:
    """A minor may be a smaller case of the determinant itself, or of an earlier lemma's."""
    if not isinstance(own.left, Det):
        return None
    obligations, shown = [], []
    for point in product(map(Integer, (0, 1)), repeat=len(sizes)):
        base = dict(zip(sizes, point, strict=True))
        fixed = {size.name: x for size, x in base.items()}
        obligations.append(Obligation(unfolded(own.left, base), unfolded(own.right, base), fixed))
    for size in sizes:
        found = next(_recurrences(own, size, sizes, lemmas), None)
        if found is None:
            return None
        from_two = {size: Dummy(size.name, integer=True, nonnegative=True) + 2}
        expanded = Add(*(weight * lemma.right.xreplace(at) for weight, lemma, at in found))
        obligations.append(Obligation(own.right.xreplace(from_two), expanded.xreplace(from_two)))
        named = sum(factor(weight) * lemma.call.xreplace(at) for weight, lemma, at in found)
        shown.append(rf"{to_latex(own.call)} = {to_latex(named)}, \quad {to_latex(size >= 2)}")
    says = (
        "Laplace's expansion, read off the entries at a symbolic size, gives what follows. The"
        f" closed form obeys it, and is right at {', '.join(map(str, sizes))} = 0 and 1."
    )
    return Argument(says, shown, obligations)


_Term = tuple[Expr, Lemma, dict[Symbol, Expr]]


def _recurrences(
    own: Lemma, size: Symbol, sizes: Sequence[Symbol], lemmas: Sequence[Lemma]
) -> Iterator[list[_Term]]:
    facts = [size >= 2, *(other >= 0 for other in sizes)]
    if not follows(own.left.args[1] >= 2, facts):
        return
    for matrix, subtracted in product((own.left, _reversed(own.left)), (0, 1)):
        if weights := _expansion(matrix, subtracted, facts):
            first, second = (_minor(matrix, own, size, less, lemmas, facts) for less in (1, 2))
            if first and second:
                yield [(weights[0], *first), (weights[1], *second)]


def _entry(matrix: Det, row: Expr, column: Expr) -> Expr:
    return matrix.args[0].xreplace({ROW: row, COLUMN: column})


def _reversed(matrix: Det) -> Det:
    size = matrix.args[1]
    return Det(_entry(matrix, size + 1 - ROW, size + 1 - COLUMN), size)


def _expansion(matrix: Det, subtracted: int, facts: Facts) -> tuple[Expr, Expr] | None:
    """The weights of the two leading minors, if the last row and column allow no others."""
    last = matrix.args[1]

    def in_row(column: Expr) -> Expr:
        return _entry(matrix, last, column) - subtracted * _entry(matrix, last - 1, column)

    def in_column(row: Expr) -> Expr:
        return _entry(matrix, row, last) - subtracted * _entry(matrix, row, last - 1)

    far = [*facts, _i >= 1, _i <= last - 2]
    if not values(in_row(_i), far) | values(in_column(_i), far) <= {0}:
        return None
    corner = values(in_row(last) - subtracted * in_row(last - 1), facts)
    beside = values(in_row(last - 1) * in_column(last - 1), facts)
    return (corner.pop(), -beside.pop()) if len(corner) == len(beside) == 1 else None


def _minor(
    matrix: Det, own: Lemma, size: Symbol, less: int, lemmas: Sequence[Lemma], facts: Facts
) -> tuple[Lemma, dict[Symbol, Expr]] | None:
    """The known determinant that is left without the last rows and columns."""
    order = matrix.args[1] - less
    inside = [*facts, _i >= 1, _i <= order, _j >= 1, _j <= order]
    candidates = [(own, {size: size - less})] + [
        (lemma, {lemma.left.args[1]: order})
        for lemma in lemmas
        if isinstance(lemma.left, Det) and lemma.left.args[1:] == lemma.call.args
    ]
    for lemma, at in candidates:
        smaller = lemma.left.xreplace(at)
        known = [*facts, *own.conditions]
        applies = all(follows(x.xreplace(at), known) for x in lemma.conditions)
        if applies and (smaller.args[1] - order).expand() == 0:
            for other in (smaller, _reversed(smaller)):
                if values(_entry(matrix, _i, _j) - _entry(other, _i, _j), inside) <= {0}:
                    return lemma, at
    return None
