import pytest

from verify.formulas import ladder, simulation


@pytest.fixture(autouse=True)
def short_ladder(monkeypatch):
    """The same rungs, with fewer cases and avalanches."""
    monkeypatch.setattr(ladder, "SWEEP", 12)
    monkeypatch.setitem(ladder.RANDOM, "quick", 6)
    monkeypatch.setitem(ladder.SECONDS, "quick", 0.7)
    monkeypatch.setitem(simulation.FIRINGS, "quick", 10**6)
