"""Saving avalanches in order, with what is needed to draw them again."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from numerics.errors import InputError, TooLarge
from numerics.files import replacing, versions
from numerics.simulation.simulator import Block

FORMAT = 1
COLUMNS = ("size", "duration", "censored", "chain")
MAX_NPZ_AVALANCHES = 200_000_000


@contextmanager
def saving(
    path: Path, avalanches: int, metadata: Mapping[str, Any]
) -> Iterator[Callable[[Block], None]]:
    """Give a function to call with each chunk. The file appears only when all went well."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".npz"):
        raise InputError(f"cannot save as {path}: the name must end in .csv or .npz")
    if suffix == ".npz" and avalanches > MAX_NPZ_AVALANCHES:
        raise TooLarge(f"an .npz file holds up to {MAX_NPZ_AVALANCHES:,} avalanches; use .csv")
    header = json.dumps({"format": FORMAT, **metadata, "versions": versions()})
    chains = count()
    kept: list[tuple[Any, ...]] = []
    with replacing(path) as stream:

        def add(block: Block) -> None:
            columns = (*block, np.full(len(block.size), next(chains)))
            if suffix == ".npz":
                kept.append(columns)
            else:
                numbers = np.column_stack(columns).ravel().tolist()
                stream.write(("%d,%d,%d,%d\n" * len(block.size) % tuple(numbers)).encode())

        if suffix == ".csv":
            stream.write(f"# {header}\n{','.join(COLUMNS)}\n".encode())
        yield add
        if suffix == ".npz":
            arrays: Any = dict(
                zip(COLUMNS, map(np.concatenate, zip(*kept, strict=True)), strict=True)
            )
            np.savez_compressed(stream, metadata=header, **arrays)
