"""A real scheduler and two worker processes, on loopback."""

import contextlib
import json
import os
import socket
import subprocess
import sys

import pytest

from tests.experiments.kit import ENVIRONMENT, logged, logging_probe, rows, run, start, stored, wait_for, write_plan
from travis.core.errors import InputError
from travis.experiments import cluster

pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextlib.contextmanager
def dask(role, folder, *words):
    folder.mkdir()
    command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *map(str, words)]
    environment = os.environ | ENVIRONMENT | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    with subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_campaign_survives_a_worker_and_stops_cleanly_without_its_scheduler(tmp_path):
    log, out, card = tmp_path / "log", tmp_path / "out", tmp_path / "scheduler.json"
    plan = write_plan(tmp_path / "plan", logging_probe(log, 0.2), count=14)
    with contextlib.ExitStack() as stack:
        scheduler = stack.enter_context(dask("scheduler", tmp_path / "s", "--port", 0, "--scheduler-file", card))
        joining = ("--scheduler-file", card, "--nthreads", 1, "--no-nanny")
        workers = [stack.enter_context(dask("worker", tmp_path / name, *joining)) for name in "ab"]
        wait_for(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        with contextlib.closing(cluster.Cluster(address)) as connection:
            wait_for(lambda: connection.size == 2)
        # The workers live in other folders, where these relative paths lead nowhere.
        with start("experiment", "plan/plan.toml", "-o", "out", "--scheduler", address, cwd=tmp_path) as process:
            wait_for(lambda: [int(pid) for pid, _, _ in logged(log)].count(workers[0].pid) >= 2)
            workers[0].kill()
            assert len(stored(out)) < 14
            _, said = process.communicate(timeout=120)
        assert process.returncode == 0, said
        assert {(int(pid), qt) for pid, _, qt in logged(log)} == {(worker.pid, "False") for worker in workers}
        remote = [(row["instance"], row["status"], row["objective"]) for row in rows(out)]

        with start("experiment", plan, "-o", tmp_path / "cut", "--scheduler", address) as process:
            wait_for(lambda: stored(tmp_path / "cut"))
            scheduler.kill()
            _, said = process.communicate(timeout=120)
        assert process.returncode == 3 and "the same command resumes" in said
    run(write_plan(tmp_path / "plan", count=14), tmp_path / "local")
    assert remote == [(row["instance"], "feasible", row["objective"]) for row in rows(tmp_path / "local")]


def test_an_address_without_a_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            cluster.Cluster(address)
