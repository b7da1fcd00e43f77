import time
from itertools import count
from pathlib import Path
from textwrap import dedent

import pytest

from verify.formulas import examination, rungs, simulation


@pytest.fixture
def short_ladder(monkeypatch):
    """The same rungs, with fewer cases and avalanches.

    The clock moves by a fixed step at each look, so a time limit allows the same work anywhere.
    """
    monkeypatch.setattr(time, "process_time", count(step=1e-3).__next__)
    monkeypatch.setattr(rungs, "SWEEP", 6)
    monkeypatch.setitem(rungs.RANDOM, "quick", 6)
    monkeypatch.setitem(examination.SECONDS, "quick", 0.3)
    monkeypatch.setitem(simulation.FIRINGS, "quick", 10**5)


@pytest.fixture
def uncompiled(monkeypatch):
    """Spares the seconds that numba takes, where compiling is not what is tested."""
    from numerics.programs.simulating import simulator

    def refuse(*_):
        raise simulator.NotCompiled("the test says so")

    monkeypatch.setattr(simulator, "Compiled", refuse)


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Save a model file in the folder where commands run."""
    monkeypatch.chdir(tmp_path)

    def save(text, name="mine.py"):
        Path(name).write_text(dedent(text).lstrip("\n"))
        return name

    return save
