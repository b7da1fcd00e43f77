import json
import shutil
import time
import timeit
from fractions import Fraction
from typing import NamedTuple

import pytest
from hypothesis import settings

from verify.cli import status_of
from verify.core.claim import Context

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in this process, in an empty folder. Text is split at spaces."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        status = status_of([*line.split(), *map(str, more)])
        out, err = capsys.readouterr()
        assert "Traceback" not in err, err
        return Ran(status, out, err)

    return run


@pytest.fixture
def steady_clock():
    """Limits on CPU time allow a slow machine as much work as an ordinary one."""
    from verify.formulas import proof

    def chore():
        return sum(Fraction(k % 7, 1 + k % 5) for k in range(1000))

    ordinary_seconds, real = 0.0025, time.process_time
    seconds = min(timeit.repeat(chore, timer=time.thread_time, repeat=2, number=1))
    slowness, start = max(seconds / ordinary_seconds, 1), real()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time, "process_time", lambda: start + (real() - start) / slowness)
        patch.setitem(proof.SECONDS, "quick", proof.SECONDS["quick"] * slowness)  # another process
        yield


@pytest.fixture(scope="session")
def same_in_every_arithmetic():
    """Whether a prediction's exact, high-precision and float64 values agree."""
    from verify.checks.comparison import across_arithmetics
    from verify.checks.equality import compare
    from verify.checks.rows import Row

    def same(prediction):
        pairs = across_arithmetics(prediction)
        rows = (Row({}, actual, claimed, tolerance=most) for _, claimed, actual, most in pairs)
        return compare("itself", rows).verdict == "agrees"

    return same


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    names = ["chromium", "chromium-browser", "google-chrome"]
    if not (chromium := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("no Chromium on PATH")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def context():
    return Context("test", "quick", seed=0, jobs=1, level=1e-5)
