import pytest

from verify.formulas import examination, rungs, simulation


@pytest.fixture(autouse=True)
def short_ladder(steady_clock, monkeypatch):
    """The same rungs, with fewer cases and avalanches."""
    monkeypatch.setattr(rungs, "SWEEP", 12)
    monkeypatch.setitem(rungs.RANDOM, "quick", 6)
    monkeypatch.setitem(examination.SECONDS, "quick", 0.7)
    monkeypatch.setitem(simulation.FIRINGS, "quick", 10**6)
