"""The "where" clauses of a formula."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from sympy import Function, S, Symbol
from sympy.core.function import AppliedUndef

from derivations.scope import Definition
from numerics.errors import InputError, TooLarge, excerpt, placed
from verify.parsing.binding import captured
from verify.parsing.functions import CALLABLE, CONSTANTS, LETTERS
from verify.parsing.limits import check_size, shallow
from verify.parsing.reader import Reader
from verify.parsing.remainder import refuse_remainder
from verify.parsing.source import MAX_LENGTH, Source
from verify.parsing.syntax import tokens_of, tree
from verify.parsing.tokens import tokenise
from verify.parsing.vocabulary import Vocabulary, key, unbraced
from verify.parsing.words import superscripted

MAX_CLAUSES = 100
_USUAL_INDICES = ("i", "j", "k", "m")


def parse_definitions(
    clauses: Sequence[tuple[str, str]], vocabulary: Vocabulary
) -> tuple[tuple[Definition, ...], Vocabulary]:
    """Read clauses such as ``("a", "sqrt(1 - alpha^2)")`` or ``("v(m)", "a^m")``, in any order.

    Returns them as given, and the vocabulary that knows them too.
    """
    if len(clauses) > MAX_CLAUSES or sum(len(str(text)) for _, text in clauses) > MAX_LENGTH:
        raise TooLarge(f"definitions are limited to {MAX_CLAUSES}, and {MAX_LENGTH:,} characters")
    heads = [_head(left) for left, _ in clauses]
    # The names come first, since any clause may use any other.
    draft = vocabulary
    for name, formals in heads:
        _check_free(name, draft)
        left = Function(name)(*map(draft.index, formals)) if formals else Symbol(name)
        draft = _enlarged(draft, [Definition(left, S.Zero)])
    read = [_read(*head, text, draft) for head, (_, text) in zip(heads, clauses, strict=True)]
    draft = _enlarged(vocabulary, read)
    _refuse_cycles(read, draft)
    definitions = tuple(_bound(clause, draft) for clause in read)
    return definitions, _enlarged(vocabulary, definitions)


def _enlarged(vocabulary: Vocabulary, definitions: Sequence[Definition]) -> Vocabulary:
    return replace(vocabulary, definitions=(*vocabulary.definitions, *definitions))


@contextmanager
def _inside(name: str) -> Iterator[None]:
    with placed(f"in the definition of {name}"), shallow():
        yield


def _head(text: str) -> tuple[str, list[str]]:
    """The name and the formal arguments."""
    tokens = tokenise(Source(text))
    if tokens and tokens[0].type == "WORD":
        name, length = superscripted(tokens, 0) or (tokens[0].value, 1)
        rest = tokens[length:]
        formals = [found.value for found in rest[1::2]]
        shape = ["LPAR", *["WORD", "COMMA"] * len(formals)][:-1] + ["RPAR"] * bool(formals)
        if [found.type for found in rest] == shape and len({*map(key, formals)}) == len(formals):
            return unbraced(name), formals
    raise InputError(f"cannot define {excerpt(text)}: give a name such as a, P_0 or v(m, k)")


def _check_free(name: str, vocabulary: Vocabulary) -> None:
    meaning = vocabulary.find(name)
    if meaning is not None and vocabulary.scope.definition(meaning):
        raise InputError(f"{name} is defined twice")
    if meaning is not None or any(s.name == name for s in vocabulary.declared.values()):
        raise InputError(f"cannot define {name}: it is a parameter or the variable")
    if name in {*CALLABLE, *CONSTANTS} - LETTERS:
        raise InputError(f"cannot define {name}: it is a built-in name")


def _read(name: str, formals: Sequence[str], text: str, vocabulary: Vocabulary) -> Definition:
    indices = {formal: vocabulary.index(formal) for formal in formals}
    with _inside(name):
        source = Source(text)
        reader = Reader(source, vocabulary, in_clause=True)
        usual = [index for index in _USUAL_INDICES if vocabulary.find(index) is None]
        with reader.binding(indices):
            local = [*formals, *(usual if source.is_latex else ())]
            value = reader.value(tree(tokens_of(source), source, vocabulary, local))
        refuse_remainder(value)
    left = vocabulary.names[name]
    return Definition(left.func(*indices.values()) if formals else left, value)


def _refuse_cycles(definitions: Sequence[Definition], vocabulary: Vocabulary) -> None:
    uses = {}
    for name, value in definitions:
        with _inside(name.name):
            found = value.atoms(Symbol, AppliedUndef)
        used = {part.name for part in found if vocabulary.scope.definition(part)}
        uses[name.name] = sorted(used - {name.name} if name.args else used)
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        circle = " needs ".join(reversed(error.args[1]))
        raise InputError(f"the definitions go round in a circle: {circle}") from None


def _bound(clause: Definition, vocabulary: Vocabulary) -> Definition:
    with _inside(clause.name.name):
        check_size(clause.name, vocabulary.scope)
        formals = {formal.name: formal for formal in clause.name.args}
        return Definition(clause.name, captured(clause.value, formals, vocabulary, []))
