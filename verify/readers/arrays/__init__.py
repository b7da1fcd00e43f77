"""Named arrays from NumPy, MATLAB, Octave, HDF5 and Parquet files. Nothing is unpickled."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from numerics.errors import excerpt, placed
from verify.readers.arrays.hdf5 import hdf5_variables, open_hdf5
from verify.readers.arrays.matlab import matlab_variables
from verify.readers.arrays.numpy_files import npy_variables, npz_variables
from verify.readers.arrays.octave import octave_variables
from verify.readers.arrays.parquet import parquet_variables
from verify.readers.arrays.variables import Named, Variable, limit
from verify.readers.content import Content, damage_reported

MAX_ARRAYS = 10_000

_FORMATS: dict[str, Callable[[Any], Named]] = {
    "npy": npy_variables,
    "npz": npz_variables,
    "tvb": npz_variables,
    "mat": matlab_variables,
    "hdf5": hdf5_variables,
    "octave": octave_variables,
    "parquet": parquet_variables,
}


@contextmanager
def open_arrays(content: Content) -> Iterator[dict[str, Variable]]:
    """A file's variables, oriented as their author saw them. Read them within the block.

    An NPY file's array is named "", and a field of a struct `struct.field`. Only a variable that
    is read can fail or be too large, so none spoils the others.
    """
    variables: dict[str, Variable] = {}
    kind = f"{content.kind.upper()} file"

    def read(name: str, variable: Variable) -> Any:
        place = f"{content.name}, {excerpt(name)}" if name else content.name
        with damage_reported(content.name, kind), placed(place):
            return variable.read_within_limits()

    with ExitStack() as opened:
        with damage_reported(content.name, kind), placed(content.name):
            file = opened.enter_context(content.open())
            if content.kind == "hdf5":
                file = opened.enter_context(open_hdf5(file))
            for name, variable in _FORMATS[content.kind](file):
                variables[name] = replace(variable, read=partial(read, name, variable))
                limit(len(variables), MAX_ARRAYS, "arrays")
        yield variables
