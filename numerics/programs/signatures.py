"""The parameters of a user's model, as its functions declare them."""

import inspect
from collections.abc import Callable
from typing import Any

from numerics.programs.program import ModelFault, Program, name_of
from numerics.programs.sources import uncompiled

MAX_PARAMETERS = 20

_WHOLE = {"int", "int32", "int64", "integer"}


def parameters_of(program: Program) -> list[inspect.Parameter]:
    """Those of `start`, once it is clear that the other functions take them too."""
    leading = ["rng", "state"] if program.rest else ["rng"]
    every = list(_signature(program.start, "start").parameters.values())
    own, where = every[len(leading) :], name_of(program.start)
    kept = _signature(program.rest, "rest").parameters if program.rest else {}
    if len(every) < len(leading) or any(x.name in kept for x in every[: len(leading)]):
        raise ModelFault(f"{where} must take {' and '.join(leading)}, and then the parameters")
    if not program.rest and own and own[0].name == "state":
        raise ModelFault(f"{where} takes a state, so the model needs rest(...) to give the first")
    if any(x.kind not in (x.POSITIONAL_OR_KEYWORD, x.KEYWORD_ONLY) for x in own):
        raise ModelFault(f"{where} must name each parameter, with no *, ** or /")
    if len(own) > MAX_PARAMETERS:
        raise ModelFault(f"{where} has {len(own)} parameters; the limit is {MAX_PARAMETERS}")
    names = [x.name for x in own]
    _check_call(program.step, "step", ["rng", "state"], names)
    if program.rest:
        _check_call(program.rest, "rest", [], names)
    return own


def is_whole(parameter: inspect.Parameter) -> bool:
    """An annotation may be text, as after `from __future__ import annotations`."""
    annotation = getattr(parameter.annotation, "__name__", parameter.annotation)
    return isinstance(annotation, str) and annotation.rpartition(".")[2] in _WHOLE


def _signature(function: Callable[..., Any], role: str) -> inspect.Signature:
    if not inspect.isfunction(uncompiled(function)):
        raise ModelFault(f"{role} must be a function, not {type(function).__name__}")
    return inspect.signature(function)


def _check_call(
    function: Callable[..., Any], role: str, leading: list[str], names: list[str]
) -> None:
    signature = _signature(function, role)
    try:
        signature.bind(*leading, **dict.fromkeys(names))
    except TypeError:
        call = f"{role}({', '.join([*leading, *names])})"
        raise ModelFault(
            f"{name_of(function)} must take the call {call}, with the names of start"
        ) from None
