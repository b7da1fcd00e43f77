"""A real scheduler and worker processes, on the loopback interface."""

import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from numerics import EHEHomogeneous, InputError, Levels, simulate

distributed = pytest.importorskip("distributed")


def test_counts_equal_the_local_ones_even_if_a_worker_is_killed(tmp_path):
    with ExitStack() as stack:
        cluster = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0"
            )
        )
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1"]
        command += ["--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        workers = [
            subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in range(2)
        ]
        for worker in workers:
            stack.callback(worker.wait)
            stack.callback(worker.kill)
        cluster.wait_for_workers(2, timeout=120)
        chunks = []

        def kill_midway(count):
            chunks.append(count)
            if len(chunks) == 10:
                workers[0].kill()

        model = EHEHomogeneous(50, "0.9")
        remote = simulate(model, 1_000_001, seed=3, scheduler=address, progress=kill_midway)
        local = simulate(model, 1_000_001, seed=3, jobs=1)
        assert len(chunks) > 20
        assert (remote.size.counts, remote.duration.counts) == (
            local.size.counts,
            local.duration.counts,
        )

        model = Levels(100, phi="0.2")
        simulate(model, 5000, scheduler=address, save=tmp_path / "remote.csv")
        simulate(model, 5000, save=tmp_path / "local.csv")
        assert (tmp_path / "remote.csv").read_text() == (tmp_path / "local.csv").read_text()


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr("numerics.simulation.workers._CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            simulate(EHEHomogeneous(5, "0.5"), 10, scheduler=address)
