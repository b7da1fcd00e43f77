"""Parameters whose value is a file."""

import os
import shlex
from collections.abc import Mapping
from typing import Any

from numerics.errors import InputError, excerpt


def with_files(values: Mapping[str, Any], **reading: Any) -> dict[str, Any]:
    """`values`, with a path under "network" read as `read_network(path, **reading)` reads it.

    The path may carry its options, as `str(network)` gives them: `w.csv --rows target`.
    A matrix or a graph passes through, except that `rows="target"` turns a matrix round.
    """
    source = values.get("network")
    reading = {name: value for name, value in reading.items() if value is not None}
    if isinstance(source, str | os.PathLike):
        return {**values, "network": _read(os.fspath(source), reading)}
    if not reading:
        return dict(values)
    from numerics.networks.network import Network
    from verify.readers.networks.draft import Options

    given = Options.of(**reading)
    if source is not None and given == Options(rows=given.rows):
        return {**values, "network": Network.of(source, given.rows)}
    if words := given.words():
        raise InputError(f"{' '.join(words)} applies only with network=FILE")
    return dict(values)


def network_notes(values: Mapping[str, Any]) -> tuple[str, ...]:
    """How the network among `values` was read, with any warning."""
    return tuple(getattr(values.get("network"), "notes", ()))


def _read(text: str, reading: dict[str, Any]) -> Any:
    from verify.readers.networks import read_network
    from verify.readers.networks.draft import Options

    path, dashes, rest = text.partition(" --")
    if not dashes or os.path.exists(text) or not (path == "-" or os.path.exists(path)):
        return read_network(text, **reading)
    try:
        words = shlex.split(dashes + rest)
    except ValueError:
        raise InputError(f"a quotation mark is not closed in {excerpt(text)}") from None
    return read_network(path, **Options.options_in(words) | reading)
