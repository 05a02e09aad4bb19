"""Python plug-ins that overrun their limit, and the one that runs PyVRP."""

import json
import os
import subprocess
import sys

import pytest

import travis
from tests.experiments.kit import ENVIRONMENT, rows
from tests.programs.conftest import PRELUDE, survivors
from tests.support import EXAMPLE_1, ROOT
from travis.plugins import load_plugin

pytestmark = pytest.mark.usefixtures("own_catalogue")
FIRST = EXAMPLE_1.sites[1].demand
LATE = """
import travis

def solve(task, options, control):
    plan = travis.Plan((travis.Tour(1, (1,)),))
    yield travis.Step(1, "Serve one", travis.Outcome.BEST, best=plan)
    {}

travis.register_solver("late", solve, models=["svesp"])
"""


def write_late(folder, line):
    travis.write(EXAMPLE_1, folder / "day.txt")
    (folder / "late.py").write_text(PRELUDE + LATE.format(line))
    return folder / "late.py"


def test_the_command_ends_a_plug_in_that_hangs(tmp_path):
    write_late(tmp_path, "child(); time.sleep(1000)")
    line = "solve day.txt --model svesp --plugin late.py --solver late --time-limit 0.1 --json"
    done = subprocess.run(
        [sys.executable, "-m", "travis", *line.split()],
        cwd=tmp_path,
        env=os.environ | ENVIRONMENT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0
    assert json.loads(done.stdout)["objective"] == FIRST
    assert "late overran its time limit of 0.1 s, and was ended" in done.stderr
    assert not survivors(tmp_path)


def test_python_is_told_of_a_plug_in_that_was_late(tmp_path):
    load_plugin(write_late(tmp_path, "time.sleep(0.6)"))
    with pytest.warns(travis.Notice, match="late overran its time limit of 0.1 s, and took"):
        solution = travis.solve(EXAMPLE_1, "svesp", "late", time_limit=0.1)
    assert solution.objective == FIRST


def test_an_experiment_goes_on_in_a_fresh_process(command, tmp_path):
    write_late(tmp_path, "print(os.getpid(), file=open('pids', 'a'), flush=True); time.sleep(1000)")
    (tmp_path / "plan.toml").write_text(
        'model = "svesp"\nsolvers = ["late"]\nplugins = ["late.py"]\nfiles = ["day.txt"]\n'
        "seeds = [1, 2]\ntime_limit = 0.1\n"
    )
    answer = command("experiment plan.toml -o out --jobs 1")
    assert "runs with a warning: 2" in answer.err
    assert [float(row["objective"]) for row in rows(tmp_path / "out")] == [FIRST, FIRST]
    assert len(set((tmp_path / "pids").read_text().split())) == 2
    assert not survivors(tmp_path)


def test_the_pyvrp_plug_in_solves_both_problems_and_repeats():
    pytest.importorskip("pyvrp", reason="PyVRP is not installed")
    load_plugin(ROOT / "assets" / "solvers" / "pyvrp_plugin.py")
    for instance in (travis.generate(n=12, seed=3), travis.generate("loading", n=8, seed=1)):
        first, second = (travis.solve(instance, solver="pyvrp", iterations=30) for _ in range(2))
        assert first.plan.served
        assert first.plan == second.plan


def test_the_pyvrp_plug_in_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvrp", None)
    load_plugin(ROOT / "assets" / "solvers" / "pyvrp_plugin.py")
    with pytest.raises(travis.Unsupported, match="pip install pyvrp"):
        travis.solve(EXAMPLE_1, solver="pyvrp")
