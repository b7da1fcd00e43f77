import json

import numpy as np
import pytest

from numerics import EHEHomogeneous, EHERing, InputError, simulate
from numerics.simulation.chunks import Stream

RING = EHERing(12, "0.9")


@pytest.mark.parametrize("avalanches", [1, 63, 50_001])
def test_counts_do_not_depend_on_the_number_of_threads(avalanches):
    one, three = (simulate(RING, avalanches, seed=5, jobs=jobs) for jobs in (1, 3))
    assert one.avalanches == sum(one.size.counts.values()) == avalanches
    assert (one.size.counts, one.duration.counts) == (three.size.counts, three.duration.counts)


def test_streams_differ_by_seed_name_and_index():
    streams = [(Stream(0, "a"), 0), (Stream(1, "a"), 0), (Stream(0, "b"), 0), (Stream(0, "a"), 1)]
    assert len({stream.generator(index).random() for stream, index in streams}) == 4


def test_capped_avalanches_are_censored_and_not_dropped():
    free, capped = simulate(RING, 5000), simulate(RING, 5000, cap=4)
    assert capped.avalanches == 5000
    assert capped.censored == sum(c for size, c in free.size.counts.items() if size >= 4) > 0


def test_both_formats_hold_the_same_avalanches_in_order(tmp_path):
    sample = simulate(RING, 30_000, seed=2, save=tmp_path / "run.csv")
    simulate(RING, 30_000, seed=2, jobs=1, save=tmp_path / "run.npz")
    comment, header, *rows = (tmp_path / "run.csv").read_text().splitlines()
    table = np.loadtxt(rows, delimiter=",", dtype=int)
    with np.load(tmp_path / "run.npz") as stored:
        for place, name in enumerate(header.split(",")):
            assert (stored[name] == table[:, place]).all()
        metadata = json.loads(str(stored["metadata"]))
    assert metadata == json.loads(comment[1:])
    assert (metadata["format"], metadata["seed"], metadata["parameters"]["N"]) == (1, 2, "12")
    assert "numba" in metadata["versions"]
    assert np.bincount(table[:, 0])[1:].tolist() == list(sample.size.counts.values())


def test_an_interrupted_run_leaves_the_earlier_file(tmp_path):
    path = tmp_path / "run.csv"
    path.write_text("earlier")

    def interrupt(count):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(RING, 10**9, save=path, progress=interrupt)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_bad_file_name_is_refused_before_simulating(tmp_path):
    (tmp_path / "folder.csv").mkdir()
    for name, cause in (("run.txt", ".csv or .npz"), ("folder.csv", "not a regular file")):
        with pytest.raises(InputError, match=cause):
            simulate(RING, 10**14, save=tmp_path / name)


def test_chunks_have_a_bounded_length(monkeypatch):
    monkeypatch.setattr("numerics.simulation.driver.LONGEST_CHUNK", 500)
    lengths = []
    sample = simulate(EHEHomogeneous(5, "0.5"), 100_000, progress=lengths.append)
    assert max(lengths) < 1000
    assert len(sample.size.batches) == 64
