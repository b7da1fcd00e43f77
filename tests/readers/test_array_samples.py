import io
import re
from collections import Counter

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from numerics.errors import InputError, TooLarge
from numerics.simulation.saving import FORMAT, saving
from numerics.simulation.simulator import Block
from verify.readers.arrays import open_arrays
from verify.readers.content import Content
from verify.readers.record import NEWEST_FORMAT
from verify.readers.samples import read_samples

SIZES = np.array([3, 1, 12])
PAIRS = np.array([[3, 2], [1, 1], [12, 5]])


def written(save, *arguments, **arrays):
    stream = io.BytesIO()
    save(stream, *arguments, **arrays)
    return stream.getvalue()


def save_mat73(stream, **arrays):
    with h5py.File(stream, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            file[name] = np.atleast_2d(array).T
            file[name].attrs["MATLAB_class"] = np.bytes_("double")


class Frame:
    columns = ("duration", "size")

    def __getitem__(self, name):
        return PAIRS[:, int(name == "duration")]


BINARY = {
    "npy": (written(np.save, SIZES.astype(">f4")), None),
    "npy table": (written(np.save, PAIRS), "1"),
    "npy fields": (written(np.save, np.rec.fromarrays(PAIRS.T, names="size,duration")), None),
    "npz": (written(np.savez, SIZES), None),
    "npz names": (written(np.savez, lifetime=SIZES + 1, Sizes=SIZES, junk=[{}]), None),
    "npz chosen": (written(np.savez, a=SIZES + 1, b=SIZES), "B"),
    "npz table": (written(np.savez, a=SIZES + 1, b=PAIRS), "b:1"),
    "mat": (written(savemat, {"found": SIZES * 1.0, "alpha": 0.9, "note": "x"}), None),
    "mat struct": (written(savemat, {"run": {"size": SIZES, "duration": SIZES + 1}}), None),
    "mat 7.3": (written(save_mat73, sizes=SIZES, durations=SIZES + 1), None),
    "mat 7.3 table": (written(save_mat73, found=PAIRS), "1"),
}


@pytest.mark.parametrize("form", BINARY)
def test_binary_files(read, form):
    data, column = BINARY[form]
    assert read(data, column=column).values.tolist() == [3, 1, 12]


@pytest.mark.parametrize("form", ["npy", "npz", "mat", "mat 7.3"])
def test_a_file_cut_short_is_called_damaged(read, form):
    with pytest.raises(InputError, match="damaged"):
        read(BINARY[form][0][:-9])


def test_pickled_arrays_stay_closed(read):
    for save in (np.save, np.savez):
        with pytest.raises(InputError, match="never opened"):
            read(written(save, np.array([1, 2], object)))


def test_a_declared_size_is_refused_before_reading(read):
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    with pytest.raises(TooLarge):
        read(written(np.lib.format.write_array_header_1_0, header))


def test_sparse_mat73_keeps_its_orientation():
    stream = io.BytesIO()
    with h5py.File(stream, "w") as file:
        group = file.create_group("W")
        group.attrs["MATLAB_sparse"] = 2
        group.update({"data": [7.0], "ir": [0], "jc": [0, 0, 1]})
    with open_arrays(Content("f", stream.getvalue(), "hdf5")) as arrays:
        assert arrays["W"].read().toarray().tolist() == [[0, 7], [0, 0]]


@pytest.mark.parametrize("suffix", [".csv", ".npz"])
def test_our_own_files_open_whole(tmp_path, suffix):
    path = tmp_path / f"run{suffix}"
    with saving(path, 6, {"model": 'a, "b" 1 # c'}) as add:
        for _ in range(2):
            add(Block(SIZES, SIZES + 1, SIZES > 10))
    samples = read_samples(path, prefer="duration")
    assert samples.values.tolist() == [4, 2, 13] * 2
    assert samples.censored.tolist() == [False, False, True] * 2
    assert samples.chain.tolist() == [0, 0, 0, 1, 1, 1]
    assert samples.metadata["model"] == 'a, "b" 1 # c'
    assert samples.metadata["format"] == FORMAT == NEWEST_FORMAT


def test_a_newer_npz_is_refused(read):
    with pytest.raises(InputError, match="format 2"):
        read(written(np.savez, metadata='{"format": 2}', size=SIZES))


@pytest.mark.parametrize(
    "source", [[3, 1.0, 12], SIZES[None], iter(SIZES), {"size": SIZES, "N": 5}, Frame()]
)
def test_python_objects(source):
    assert read_samples(source).values.tolist() == [3, 1, 12]


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (Counter({3: 2, 1: 1, 12: 5}), {}),
        ({"3": 2, "1": 1, "12": 5}, {}),
        ({"size": SIZES, "count": [2, 1, 5]}, {}),
        ({"found": PAIRS}, {"histogram": True}),
        ((SIZES, [2, 1, 5]), {"histogram": True}),
    ],
)
def test_python_histograms(source, options):
    samples = read_samples(source, **options)
    assert (samples.values.tolist(), samples.counts.tolist()) == ([3, 1, 12], [2, 1, 5])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([], "no values"),
        ([1, None], "value 2"),
        ([1, float("nan")], "value 2"),
        ([1, -1], "value 2: '-1' is negative"),
        (np.array([2**63], np.uint64), "limit"),
        ([1j], "complex"),
        ([[1], [2, 3]], "different lengths"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
        (PAIRS, "--column"),
        ({"a": SIZES, "b": SIZES}, "'a', 'b'"),
        ({"size": SIZES, "count": [1, 2]}, "3 values but 2"),
        ({1: 0}, "every count is 0"),
        (5, "not int"),
    ],
)
def test_bad_objects(source, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_samples(source)


@pytest.mark.parametrize("name", ["size", "count", "chain", "censored"])
def test_a_single_number_is_a_parameter_whatever_its_name(name):
    found = read_samples({name: 100, "avs": [3, 1, 1, 7]})
    assert (found.values.tolist(), found.has_sizes) == ([3, 1, 1, 7], False)
