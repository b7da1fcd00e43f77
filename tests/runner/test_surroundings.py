"""Pool workers, logs in place of a terminal, and users' modules with our packages' names."""

import json
import os
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from verify.cli.terminal import Bar
from verify.running.results import Report

IN_A_POOL = """
import json, multiprocessing
import numerics, verify

def check():
    report = verify.run("mcculloch-pitts/two-nodes", "ehe/no-self/second-generation",
                        "levels/lemmas/stirling-shifted", jobs=2)
    return report.status, report.verdicts

def simulate_and_fit(jobs):
    sample = numerics.simulate(numerics.Levels(20, phi="0.2"), 20_000, jobs=jobs)
    return sample, verify.fit(sample.size.counts, bootstrap=39)

def plain(sample, fit):
    return sample.size.counts, fit.interval, fit.p_value

with multiprocessing.get_context("fork").Pool(1) as pool:
    checked, inside = pool.apply(check), pool.apply(simulate_and_fit, [2])
print(json.dumps([checked, plain(*inside), plain(*simulate_and_fit(1))]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="claims run in one process elsewhere")
def test_runs_simulations_and_fits_work_in_a_pool_worker():
    printed = subprocess.check_output([sys.executable, "-c", IN_A_POOL])
    (status, verdicts), inside, outside = json.loads(printed)
    assert status == 0
    assert len(verdicts) >= 6, "too few claims to be spread over processes"
    assert inside == outside


@pytest.fixture
def a_second_a_step(monkeypatch):
    ticks = count()
    monkeypatch.setattr("verify.cli.forecast.monotonic", lambda: next(ticks))


@pytest.mark.usefixtures("a_second_a_step")
class TestForecast:
    def logged(self, capsys, steps):
        with Bar("steps", sum(steps)) as bar:
            for amount in steps:
                bar.advance(amount)
        out, err = capsys.readouterr()
        assert out == ""
        return err.splitlines()

    def test_a_short_run_is_silent(self, capsys):
        assert self.logged(capsys, [1] * 60) == []

    def test_a_long_run_speaks_early_and_then_seldom(self, capsys):
        lines = self.logged(capsys, [1] * 10_000)
        assert lines[0].startswith("6 of 10,000 steps done; about 3 hours left")
        assert 5 < len(lines) < 12

    def test_resumed_work_does_not_count_as_pace(self, capsys):
        assert "about 10 minutes left" in self.logged(capsys, [10**6] + [1] * 600)[0]

    def test_a_simulation_of_years_says_so(self, cli, monkeypatch):
        advance, chunks = Bar.advance, count()

        def interrupting(bar, amount):
            advance(bar, amount)
            if next(chunks) == 5:
                raise KeyboardInterrupt

        monkeypatch.setattr(Bar, "advance", interrupting)
        ran = cli("simulate levels N=5 phi=0.2 --avalanches 1e15")
        assert ran.status == 130
        assert "avalanches done; about 60 years left." in ran.err

    def test_a_long_bootstrap_says_so_beside_its_json(self, cli):
        Path("sizes.txt").write_text("1\n" * 30 + "2\n" * 9 + "5\n" * 2)
        ran = cli("fit sizes.txt --xmin 1 --bootstrap 100 --json")
        assert ran.status == 0, ran.err
        assert "of 100 replicates done; about" in ran.err
        assert ran.json["bootstrap"] == 100


@pytest.mark.parametrize("file", ["numerics.py", "derivations.py", "numerics/__init__.py"])
@pytest.mark.parametrize("installed", [False, True])
def test_a_users_module_of_our_name_is_named_and_not_run(tmp_path, file, installed):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("raise SystemExit(9)")
    path = [str(Path(__file__).parents[2])]
    words = ["-m", "verify"]
    if installed:  # The script does not look in the current folder.
        path, words = [str(tmp_path), *path], ["-P", "-c", "from verify.cli import main; main()"]
    ran = subprocess.run(
        [sys.executable, *words, "list"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(path)},
        capture_output=True,
        text=True,
    )
    (message,) = ran.stderr.splitlines()
    assert ran.returncode == 2
    assert f"{tmp_path / file} hides" in message


def test_run_builds_its_json_once_and_prints_what_it_stored(cli, monkeypatch):
    built, to_json = [], Report.to_json
    monkeypatch.setattr(Report, "to_json", lambda report: built.append(1) or to_json(report))
    printed = cli("run ehe/homogeneous/from-rest --json").json
    assert built == [1]
    assert printed == json.loads(Path("reports/latest/report.json").read_text())
