"""NPY and NPZ."""

import zipfile
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import IO

import numpy as np

from numerics.errors import InputError
from verify.readers.arrays.variables import PICKLED, Named, Variable


def npy_variables(stream: IO[bytes]) -> Named:
    yield "", _variable(lambda: nullcontext(stream))


def npz_variables(stream: IO[bytes]) -> Named:
    archive = zipfile.ZipFile(stream)
    members = [name for name in archive.namelist() if name.endswith(".npy")]
    if not members:
        raise InputError("it is a zip archive with no NumPy array. Unpack the file that you mean.")
    for member in members:
        yield member.removesuffix(".npy"), _variable(partial(archive.open, member))


def _variable(open_stream: Callable[[], AbstractContextManager[IO[bytes]]]) -> Variable:
    layout = np.lib.format

    def read() -> np.ndarray:
        with open_stream() as stream:
            stream.seek(0)
            return layout.read_array(stream, allow_pickle=False)

    with open_stream() as stream:
        old = layout.read_magic(stream) == (1, 0)
        read_header = layout.read_array_header_1_0 if old else layout.read_array_header_2_0
        shape, _, dtype = read_header(stream)
    return Variable.unreadable(PICKLED) if dtype.hasobject else Variable(shape, dtype, read)
