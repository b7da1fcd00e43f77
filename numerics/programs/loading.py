"""Running a model file, which happens only where the user has named it."""

import linecache
import sys
from difflib import get_close_matches
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from numerics.errors import InputError
from numerics.files import read_small
from numerics.programs.program import ModelFault, Program, running

MAX_BYTES = 1 << 20


def module_from(path: Path) -> ModuleType:
    """As a script does, it can import the modules beside it."""
    data = read_small(path, "model file", MAX_BYTES)
    filename = str(path.resolve())
    try:
        source = decode_source(data)
        code = compile(source, filename, "exec", dont_inherit=True)
    except SyntaxError as error:
        line = f", line {error.lineno}" if error.lineno else ""
        raise ModelFault(f"{path.name}{line}: {type(error).__name__}: {error.msg}") from None
    except (ValueError, RecursionError, MemoryError) as error:
        raise ModelFault(f"{path.name} cannot be read as Python: {error}") from None
    # Without a time of change, these lines stay as they were run, whatever becomes of the file.
    lines = [f"{line}\n" for line in source.split("\n")]
    linecache.cache[filename] = len(source), None, lines, filename
    module = ModuleType(f"_model_{path.stem}")
    module.__file__ = filename
    folder = str(Path(filename).parent)
    sys.path.append(folder)
    known = set(sys.modules)
    # A dataclass looks its module up by name. Afterwards no name leads to it, so that its
    # functions travel whole to a cluster.
    sys.modules[module.__name__] = module
    try:
        with running(filename):
            exec(code, vars(module))
    finally:
        sys.modules.pop(module.__name__, None)
        _forget(set(sys.modules) - known, Path(folder))
        sys.path.remove(folder)
    return module


def _forget(names: set[str], folder: Path) -> None:
    """Drop the modules beside a model, since another model's may have the same names."""
    beside = []
    for name in names:
        top = name.partition(".")[0]
        module = sys.modules[name]
        place = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), "")
        is_beside = Path(place) == folder / f"{top}.py" or Path(place).is_relative_to(folder / top)
        if is_beside and top in names:
            beside.append(name)
    for name in beside:
        del sys.modules[name]


def program_in(module: ModuleType) -> Program:
    if missing := [name for name in ("start", "step") if not hasattr(module, name)]:
        raise InputError(
            f"{Path(str(module.__file__)).name} defines no {' and no '.join(missing)}. A model file"
            " has start(rng, ...) and step(rng, state, ...), which return the firings and the state"
        )
    return Program(module.start, module.step, getattr(module, "rest", None))


def domain_in(module: ModuleType) -> Any:
    """A misspelt name is refused, or the search would try values that were not meant."""
    texts = [name for name, value in vars(module).items() if isinstance(value, str)]
    misspelt = get_close_matches("DOMAIN", map(str.upper, texts), cutoff=0.8)
    if misspelt and not hasattr(module, "DOMAIN"):
        name = next(name for name in texts if name.upper() == misspelt[0])
        raise InputError(
            f"{Path(str(module.__file__)).name} defines {name} but no DOMAIN."
            " Rename it if it says which parameters are valid, and otherwise add a DOMAIN"
        )
    return getattr(module, "DOMAIN", None)
