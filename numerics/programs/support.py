"""The least and the largest size and duration of a user's model, as far as they can be found."""

import ast
from collections.abc import Hashable
from contextlib import suppress
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import Any

from numerics.courses.chain import Chain, Move
from numerics.deadline import check_time, time_limit
from numerics.errors import TooLarge
from numerics.model import Support
from numerics.programs.sources import definition_of, uncompiled

_SECONDS = 2.0


@lru_cache(maxsize=64)
def always_fires(start: Any) -> bool:
    """Whether every `return` in it has a positive number for the firings."""
    if (definition := definition_of(uncompiled(start).__code__)) is None:
        return False
    returns = [node.value for node in ast.walk(definition) if isinstance(node, ast.Return)]
    results = [definition.body] if isinstance(definition, ast.Lambda) else returns
    firsts = [x.elts[0] if isinstance(x, ast.Tuple) and x.elts else None for x in results]
    return all(isinstance(x, ast.Constant) and x.value for x in firsts)


def explored(chain: Chain) -> dict[str, Support]:
    """By `size` and `duration`. It is empty if the states are too many, or form a cycle."""
    with suppress(TooLarge, CycleError), time_limit(_SECONDS):
        first, moves = _every_move(chain)
        size: dict[Hashable, int] = {}
        duration: dict[Hashable, int] = {}
        graph = {state: [move.state for move in onward] for state, onward in moves.items()}
        for state in TopologicalSorter(graph).static_order():
            size[state] = max((x.firings + size[x.state] for x in moves[state]), default=0)
            duration[state] = max((1 + duration[x.state] for x in moves[state]), default=0)
        firing = [move for move in first if move.firings]
        least = int(len(firing) == len(first))
        return {
            "size": Support(least, max((x.firings + size[x.state] for x in firing), default=0)),
            "duration": Support(least, max((1 + duration[x.state] for x in firing), default=0)),
        }
    return {}


def _every_move(chain: Chain) -> tuple[list[Move], dict[Hashable, list[Move]]]:
    """Those of first generations, and for each state those that go on from it."""
    first: list[Move] = []
    moves: dict[Hashable, list[Move]] = {}
    rest = chain.rest
    waiting = [(False, rest)]
    seen = set(waiting)
    while waiting:
        check_time()
        is_running, state = waiting.pop()
        found = (chain.step if is_running else chain.start)(state, None).moves
        if is_running:
            moves[state] = [move for move in found if move.firings]
            if any(move.state == state for move in moves[state]):
                raise CycleError
        else:
            first += found
        reached = {(x.firings > 0, x.state) for x in found if x.firings or rest is not None}
        waiting += reached - seen
        seen |= reached
    return first, moves
