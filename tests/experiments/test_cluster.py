"""A real scheduler and two worker processes, on loopback."""

import contextlib
import json
import os
import socket
import subprocess
import sys

import psutil
import pytest

from tests.experiments.kit import (
    ENVIRONMENT,
    logged,
    logging_probe,
    rows,
    run,
    start,
    stored,
    wait_for,
    write_plan,
)
from travis.core.errors import InputError
from travis.experiments import cluster, pool

distributed = pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextlib.contextmanager
def dask(role, folder, *words):
    folder.mkdir()
    command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *map(str, words)]
    environment = os.environ | ENVIRONMENT | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stderr=subprocess.DEVNULL
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def runs_on(worker, log):
    children = {child.pid for child in psutil.Process(worker.pid).children()}
    return sum(int(pid) in children for pid, _, _ in logged(log))


@pytest.fixture(scope="module")
def address():
    """Of a scheduler with one worker, both in this process."""
    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, **settings
    ) as local:
        yield local.scheduler_address


def test_a_campaign_survives_a_worker_and_stops_cleanly_without_its_scheduler(tmp_path):
    log, out, card = tmp_path / "log", tmp_path / "out", tmp_path / "scheduler.json"
    plan = write_plan(tmp_path / "plan", logging_probe(log, 0.2), count=14)
    with contextlib.ExitStack() as stack:
        scheduler = stack.enter_context(
            dask("scheduler", tmp_path / "s", "--port", 0, "--scheduler-file", card)
        )
        joining = ("--scheduler-file", card, "--nthreads", 1, "--no-nanny")
        workers = [stack.enter_context(dask("worker", tmp_path / name, *joining)) for name in "ab"]
        wait_for(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        with contextlib.closing(cluster.Cluster(address)) as connection:
            wait_for(lambda: connection.size == 2)
        # The workers live in other folders, where these relative paths lead nowhere.
        with start(
            "experiment", "plan/plan.toml", "-o", "out", "--scheduler", address, cwd=tmp_path
        ) as process:
            wait_for(lambda: runs_on(workers[0], log) >= 2)
            workers[0].kill()
            assert len(stored(out)) < 14
            _, said = process.communicate(timeout=120)
        assert process.returncode == 0, said
        assert runs_on(workers[1], log) >= 2 and {qt for _, _, qt in logged(log)} == {"False"}
        assert len({pid for pid, _, _ in logged(log)}) == 2
        remote = [(row["instance"], row["status"], row["objective"]) for row in rows(out)]

        with start("experiment", plan, "-o", tmp_path / "cut", "--scheduler", address) as process:
            wait_for(lambda: stored(tmp_path / "cut"))
            scheduler.kill()
            _, said = process.communicate(timeout=120)
        assert process.returncode == 3 and "the same command resumes" in said
    run(write_plan(tmp_path / "plan", count=14), tmp_path / "local")
    assert remote == [
        (row["instance"], "feasible", row["objective"]) for row in rows(tmp_path / "local")
    ]


def test_a_hung_run_is_ended_and_its_worker_goes_on(tmp_path, address, monkeypatch):
    log = tmp_path / "log"
    run(write_plan(tmp_path, count=1), tmp_path / "warm", scheduler=address)
    with monkeypatch.context() as impatient:
        impatient.setattr(pool, "GRACE_SECONDS", 3)
        seizing = f'[{{solver = "probe", options = {{log = "{log}", fault = "seize"}}}}]'
        hanging = write_plan(tmp_path, seizing, "time_limit = 0.1", count=1)
        run(hanging, tmp_path / "hung", scheduler=address)
    ((pid, _, _),) = logged(log)
    assert "far beyond its time limit" in rows(tmp_path / "hung")[0][
        "error"
    ] and not psutil.pid_exists(int(pid))

    solvers = '[{solver = "probe", label = "dies", options = {fault = "die"}}, "probe"]'
    run(write_plan(tmp_path, solvers, count=1), tmp_path / "after", scheduler=address)
    outcomes = [(row["status"], row["error"]) for row in rows(tmp_path / "after")]
    assert outcomes == [("error", "its process died, with exit status 7"), ("feasible", "")]


def test_another_version_of_dask_is_named_with_the_remedy(address, monkeypatch):
    ours = distributed.__version__
    real = distributed.Client.get_versions

    def versions(client):
        found = real(client)
        found["scheduler"]["packages"]["distributed"] = "2023.1.0"
        return found

    monkeypatch.setattr(distributed.Client, "get_versions", versions)
    message = (
        f"the scheduler has Dask 2023.1.0, but this machine has {ours}; .*pip install dask=={ours}"
    )
    with pytest.raises(InputError, match=message):
        cluster.Cluster(address)


def test_an_address_without_a_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            cluster.Cluster(address)
