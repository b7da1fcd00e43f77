"""What a name means where a clause is used, and the other names of the variable."""

from collections.abc import Mapping

from sympy import Basic, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits

from numerics.errors import InputError, unknown_name
from verify.parsing import nodes
from verify.parsing.vocabulary import Vocabulary


def resolve(expression: Basic, vocabulary: Vocabulary, notes: list[str]) -> Basic:
    """Bind every name of a whole formula, or say which one is left over."""
    expression = captured(expression, {}, vocabulary, notes)
    free = vocabulary.scope.free(expression)
    loose = sorted(free - set(vocabulary.declared.values()), key=str)
    aliases = {vocabulary.index(a): a for a in vocabulary.aliases if vocabulary.is_alias(a)}
    for symbol in loose:
        if symbol not in aliases:
            error = unknown_name("name", symbol.name, vocabulary.names)
            raise InputError(f"{error} A definition uses it, and no sum around that binds it.")
    variable = vocabulary.variable
    if not loose or variable is None:
        return expression
    names = [aliases[symbol] for symbol in loose]
    meaning = f"the {'duration' if variable.name == 't' else 'size'} {variable}"
    if len(names) > 1 or variable in free:
        both = " and ".join([*names, variable.name] if variable in free else names)
        raise InputError(
            f"the formula uses {both}. Does {names[0]} mean {meaning}, or something else? "
            f"Write {variable} throughout, or define {names[0]} or sum over it."
        )
    if any(loose[0] in found.variables for found in expression.atoms(ExprWithLimits)):
        raise InputError(
            f"{names[0]} is the index of a sum, and also stands outside it. Does it mean {meaning} "
            f"there, or should the sum reach further? Write {variable}, or add brackets."
        )
    notes.append(f"read {names[0]} as {meaning}")
    return captured(expression, {loose[0].name: variable}, vocabulary, [])


def captured(
    node: Basic, indices: Mapping[str, Symbol], vocabulary: Vocabulary, notes: list[str]
) -> Basic:
    """Give each clause the `indices` around its use, as a reader of a paper would.

    An index that shadows a declared name is a symbol of its own, so a clause that uses the name
    is written out there.
    """
    if isinstance(node, ExprWithLimits):
        [(index, *ends)] = node.limits
        body = captured(node.function, {**indices, index.name: index}, vocabulary, notes)
        ends = [captured(end, indices, vocabulary, notes) for end in ends]
        return nodes.over(node.func, body, index, *ends)
    clause = vocabulary.scope.definition(node)
    if clause and indices:
        free = sorted(vocabulary.scope.free(clause.value, frozenset([clause])), key=str)
        outer = [symbol for symbol in free if symbol not in clause.name.args]
        shadowed = [symbol for symbol in outer if _meaning(symbol, indices, vocabulary) != symbol]
        if shadowed and node.args:
            raise InputError(
                f"{clause.name} uses {shadowed[0]}, which has another meaning where it is called. "
                f"Which is meant? Pass {shadowed[0]} as an argument, or rename one of them."
            )
        if shadowed:
            notes.append(f"inside the sum over {shadowed[0]}, read {node} with that {shadowed[0]}")
            return captured(clause.value, indices, vocabulary, notes)
    if isinstance(node, Symbol):
        return _meaning(node, indices, vocabulary)
    parts = tuple(captured(part, indices, vocabulary, notes) for part in node.args)
    return node if parts == node.args else nodes.rebuilt(node, parts)


def _meaning(symbol: Symbol, indices: Mapping[str, Symbol], vocabulary: Vocabulary) -> Symbol:
    names = [name for name, declared in vocabulary.declared.items() if declared == symbol]
    return indices.get(vocabulary.index(names[0]).name if names else symbol.name, symbol)
