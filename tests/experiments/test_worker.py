"""A parent's pipes close in no fixed order when it dies, so each is closed here on its own."""

import json
import os
import pickle
import subprocess
import sys

import pytest

from tests.experiments.kit import ENVIRONMENT, write_plan
from travis.experiments.campaign import expand
from travis.experiments.plan import read_plan


@pytest.fixture
def job(tmp_path):
    (only,) = expand(read_plan(write_plan(tmp_path, count=1))).jobs.values()
    return pickle.dumps(only)


@pytest.fixture(params=["", "1"], ids=["buffered", "unbuffered"])
def worker(request):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    environment = os.environ | ENVIRONMENT | {"PYTHONUNBUFFERED": request.param}
    with subprocess.Popen(
        [sys.executable, "-m", "travis.experiments.worker"], 0, env=environment, **pipes
    ) as process:
        yield process
        process.kill()


def test_a_worker_ends_quietly_when_nobody_takes_its_record(worker, job):
    worker.stdout.close()
    worker.stdin.write(job)
    assert worker.wait(120) == 0
    assert worker.stderr.read().splitlines() == [b"chatter on standard output"]


def test_a_worker_ends_quietly_in_the_middle_of_receiving_a_job(worker, job):
    assert worker.communicate(job[: len(job) // 2], timeout=120) == (b"", b"")
    assert worker.returncode == 0


def test_a_run_is_kept_when_nobody_reads_what_its_solver_prints(worker, job):
    worker.stderr.close()
    for _ in range(2):
        worker.stdin.write(job)
        assert json.loads(worker.stdout.readline())["status"] == "feasible"
