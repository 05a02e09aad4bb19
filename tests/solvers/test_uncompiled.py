"""With the compiler off, numpy checks every index, and nothing has to be compiled first."""

import os
import subprocess
import sys

from tests.support import ROOT

EVERY_SOLVER = """
import travis
from travis.problems.catalogue import problem_with
from travis.solvers.catalogue import entries

for entry in entries():
    for model in entry.models if entry.name != "auto" else ():
        instance = problem_with(model).sample()
        solution = travis.solve(instance, model, entry.name, iterations=8, seed=1)
        print(entry.name, model, solution.status, travis.check(instance, solution).feasible)
"""


def test_every_solver_finds_a_checked_plan_as_plain_python():
    done = subprocess.run(
        [sys.executable, "-c", EVERY_SOLVER],
        cwd=ROOT,
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    runs = done.stdout.splitlines()
    assert len(runs) > 30
    assert [run for run in runs if not run.endswith(("feasible True", "optimal True"))] == []
