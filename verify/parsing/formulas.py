"""From text to a formula or a condition."""

from dataclasses import dataclass

from sympy import Expr
from sympy.logic.boolalg import Boolean

from verify.parsing.binding import resolve
from verify.parsing.limits import check_size, shallow
from verify.parsing.reader import Reader
from verify.parsing.source import Source
from verify.parsing.syntax import condition_tree, formula_tree
from verify.parsing.vocabulary import Vocabulary


@dataclass(frozen=True)
class Parsed:
    expression: Expr
    notes: tuple[str, ...] = ()
    """What was left out or interpreted, to be shown to the user."""


def parse(text: str, vocabulary: Vocabulary) -> Parsed:
    """Read a formula, or raise `InputError`.

    Examples
    --------
    >>> from derivations.symbols import alpha, n
    >>> parse("P(k) = 2k(1 − α)", Vocabulary({"alpha": alpha}, n, ["k"]))
    Parsed(expression=2*n*(1 - alpha), notes=('left out the left-hand side P(k) =', 'read k as the size n'))
    """  # noqa: E501
    source = Source(text)
    with shallow():
        expression = Reader(source, vocabulary).value(formula_tree(source, vocabulary))
        check_size(expression, vocabulary.scope)
        expression = resolve(expression, vocabulary, source.notes)
    return Parsed(expression, tuple(dict.fromkeys(source.notes)))


def parse_condition(text: str, vocabulary: Vocabulary) -> Boolean:
    """Read a condition such as ``1 <= n <= N and alpha < 1``. A comma also means "and"."""
    source = Source(text)
    with shallow():
        condition = Reader(source, vocabulary).condition(condition_tree(source, vocabulary))
        check_size(condition, vocabulary.scope)
        return resolve(condition, vocabulary, source.notes)
