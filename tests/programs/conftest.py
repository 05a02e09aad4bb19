import shlex
import sys
import textwrap

import psutil
import pytest

import travis
from tests.cli.conftest import command  # noqa: F401
from tests.experiments.conftest import own_catalogue  # noqa: F401
from tests.support import EXAMPLE_1

PRELUDE = """
import json, os, signal, subprocess, sys, time

def say(*customers, **more):
    print(json.dumps({"tours": [{"vehicle": 1, "customers": customers}], **more}))

def child():
    nap = subprocess.Popen(["sleep", "100"], start_new_session=True)
    with open("pids", "a") as pids:
        print(nap.pid, file=pids)
"""


@pytest.fixture
def program(tmp_path):
    """Writes `day.txt` and a program of these lines, and gives its command."""
    travis.write(EXAMPLE_1, tmp_path / "day.txt")

    def write(body, name="my solver.py"):
        (tmp_path / name).write_text(PRELUDE + textwrap.dedent(body))
        return shlex.join([sys.executable, "-S", str(tmp_path / name)])

    return write


def survivors(folder):
    """Which of the processes that `child` started are still there after a while."""
    pids = list(map(int, (folder / "pids").read_text().split()))
    assert pids
    found = [psutil.Process(pid) for pid in pids if psutil.pid_exists(pid)]
    for _ in range(100):
        found = [each for each in psutil.wait_procs(found, 0.05)[1] if each.status() != "zombie"]
    return found
