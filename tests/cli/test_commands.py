import json
import subprocess
import sys
from pathlib import Path

import pytest


def test_run_is_the_default_and_writes_every_report(cli):
    ran = cli("ehe/ring --seed 7 --json")
    assert ran.status == 0
    assert ran.json == json.loads(Path("reports/latest/report.json").read_text())
    claims = {claim["id"]: claim for claim in ran.json["claims"]}
    assert {"exact", "statistical"} <= {
        item["kind"] for item in claims["ehe/ring/size"]["evidence"]
    }
    assert claims["ehe/ring/volume/printed"]["verdict"] == "refuted"
    for name in ("report.html", "report.md", "junit.xml"):
        assert "ehe/ring/size" in Path("reports/latest", name).read_text()


def test_a_counterexample_s_command_prints_its_actual_value(cli):
    (claim,) = cli("run ehe/no-self/second-generation/printed --json").json["claims"]
    for item in claim["evidence"]:
        found = item["counterexample"]
        assert (
            cli(found["command"].removeprefix("verify"), "--exact").out.strip() == found["actual"]
        )


@pytest.mark.parametrize(
    ("line", "key", "expected"),
    [
        (
            "ehe-homogeneous size N=4 alpha=2/3 --exact --at 1:2,9",
            "values",
            {"1": "25/54", "2": "2/9", "9": "0"},
        ),
        ("ehe-ring duration N=5 alpha=2/3 --exact --at 5", "values", {"5": "2/55"}),
        ("ehe-line size N=5 alpha=2/3 --enumerate --at 5", "values", {"5": "1/60"}),
        (
            "ehe-homogeneous size N=1e5 alpha=0.997 --at 1e5",
            "values",
            {"100000": "1.09288342709924e-133"},
        ),
        ("ehe-no-self critical-alpha N=10 --digits 20", "value", "0.81818181818181818182"),
        (
            "ehe-two-subnets composition Ns=2 alpha=.4 beta=.4 n=2 --exact",
            "values",
            {"0": "1/6", "1": "2/3", "2": "1/6"},
        ),
    ],
)
def test_eval(cli, line, key, expected):
    assert cli(f"eval {line} --json").json[key] == expected


def test_eval_prints_a_long_law_whole(cli):
    rows = [
        line.split("\t") for line in cli("eval ehe-ring size N=5000 alpha=0.5").out.splitlines()
    ]
    assert len(rows) == 5000
    assert int(rows[-1][1].partition("e")[2]) < -2000


def test_simulate(cli):
    found = cli("simulate ehe-torus L=5 l=1 alpha=0.9 --avalanches 1e3 --cap 20 --json").json
    assert found["avalanches"] == sum(found["size"].values()) + found["censored"] == 1000
    assert "1,000 avalanches" in cli("simulate ehe-line N=30 alpha=0.9 --avalanches 1000").out


def test_list_and_show(cli):
    assert "ehe/line/size" in cli("list line").out
    assert "ehe/ring/size" not in cli("list line").out
    assert "critical-alpha" in cli("list --models").out
    assert "Eq. 78" in cli("show ehe/ring/size").out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("eval ehe-rng size N=5 alpha=0.5", "Did you mean 'ehe-ring'"),
        ("eval ehe-ring sise N=5 alpha=0.5", "Did you mean 'size'"),
        ("eval ehe-ring size N=5 alpah=0.5", "Did you mean 'alpha'"),
        ("eval ehe-ring size N=5 alpha=1", "[0, 1)"),
        ("eval ehe-ring size N=2.5 alpha=0.5", "whole number from 3"),
        ("eval ehe-ring size N=5", "needs alpha"),
        ("eval ehe-ring size N 5", "name=value"),
        ("eval ehe-ring size N=5 N=6", "twice"),
        ("eval ehe-ring size N=5 alpha=0.5 u0=0.5", "(0, 0.5)"),
        ("eval ehe-ring size N=5 alpha=0.5 --at 3:1", "FIRST:LAST"),
        ("eval ehe-ring size N=5 alpha=0.5 --at 1:1e12", "up to"),
        ("eval ehe-ring size N=5 alpha=0.5 --exact --digits 3", "not both"),
        ("eval ehe-ring size N=1e12 alpha=0.5", "--at"),
        ("eval ehe-ring size N=1e6 alpha=0.5 --exact", "leaving out --exact"),
        ("eval ehe-torus size L=50 l=1 alpha=0.5", "simulate"),
        ("eval ehe-torus mean-size L=4 l=2 alpha=0.5", "from 1 to 1"),
        ("eval ehe-two-subnets size Ns=3 alpha=0.5 beta=0.5", "alpha + beta"),
        ("eval ehe-no-self critical-alpha N=2", "N >= 3"),
        ("simulate ehe-ring N=5 alpha=0.5 --avalanches 0", "--avalanches"),
        ("run ehe/rnig", "Did you mean 'ehe/ring'"),
        ("run --seed -1", "--seed"),
        ("simulat", "verify simulate"),
        ("show ehe/ring", "name one"),
    ],
)
def test_bad_input_names_its_cause(cli, line, cause):
    ran = cli(line)
    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err


def test_an_unusable_folder_is_refused_before_the_run(cli):
    Path("taken").write_text("mine")
    assert "not a folder" in cli("--out taken").err
    assert Path("taken").read_text() == "mine"


@pytest.mark.parametrize(
    ("line", "shown", "unused"),
    [
        ("--help", "Exit status", "numpy sympy rich"),
        ("list", "ehe/ring/size", "numpy sympy"),
        ("formula ehe-homogeneous mean-size 1/(1-alpha)", "refuted", "scipy.linalg"),
    ],
)
def test_a_command_loads_only_what_it_needs(cli, line, shown, unused):
    expected = cli(line).out
    code = (
        "import sys; from verify.cli import status_of; status_of(sys.argv[1:]);"
        "print(*sys.modules, file=sys.stderr)"
    )
    command = [sys.executable, "-c", code, *line.split()]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert shown in ran.stdout
    assert ran.stdout == expected
    assert not {"numba", "matplotlib", *unused.split()} & set(ran.stderr.split())


def test_running_out_of_memory_is_named(cli, monkeypatch):
    def exhausted(name):
        raise MemoryError

    monkeypatch.setattr("verify.claims.catalogue.claim_named", exhausted)
    ran = cli("show ehe/ring/size")
    assert (ran.status, ran.err) == (2, "verify: out of memory\n")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("eval ehe-ring mean-size N=4 alpha=1/2 --at 1", "--at does not apply"),
        ("eval ehe-ring size N=4 alpha=1/2 --undirected", "applies only with network=FILE"),
        ("formula claims.toml --asymptotic", "belong inside the claim file"),
        ("formula claims.toml --undirected", "belong inside the claim file"),
        ("formula ehe-ring mean-size 1 + alpha", "'single quotes'"),
        ("network edges.csv alpha=1/2 --describe", "takes no parameters"),
        ("report missing.json", "cannot read missing.json"),
        ("show ehe/ring/size --latex --json", "not both"),
        ("simulate ehe-ring N=4 alpha=1/2 --at 1", "goes with --estimate"),
        ("simulate ehe-ring N=4 alpha=1/2 --estimate E[S] --plot a.svg", "nothing to plot"),
    ],
)
def test_options_that_do_not_fit_are_refused(cli, line, cause):
    ran = cli(line)
    assert ran.status == 2
    assert cause in ran.err
