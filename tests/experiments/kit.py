"""A solver without kernels that can log, wait, fail and die on request, and helpers to run plans
with it.
"""

import csv
import os
import subprocess
import sys
import time

from tests.support import ROOT
from travis.experiments.campaign import expand
from travis.experiments.folder import Folder
from travis.experiments.plan import read_plan
from travis.experiments.runner import Resources, Runner

PROBE = """
import ctypes, os, random, sys, time
from dataclasses import dataclass
import travis

@dataclass(frozen=True)
class Options(travis.Options):
    tries: int = 20
    log: str = ""
    pause: float = 0.0
    fault: str = ""

def solve(task, options, control):
    print("chatter on standard output")
    if options.log:
        with open(options.log, "a") as file:
            file.write(f"{os.getpid()} {task.instance.generated.replace(' ', ',')}:{control.seed} {'PySide6' in sys.modules}\\n")
    time.sleep(options.pause)
    if options.fault == "seize":  # the interpreter's lock is kept, so only a kill ends it
        ctypes.PyDLL(None).sleep(3600)
    if options.fault == "raise":
        raise KeyError("<b>lost</b>")
    if options.fault == "die":
        os._exit(7)
    rng, best, value = random.Random(control.seed), travis.Plan(), 0
    for iteration in range(1, options.tries + 1):
        route = sorted({*best.served, rng.choice(task.instance.customers)})
        plan = travis.Plan((travis.Tour(1, route * 2 if options.fault == "cheat" else route),))
        report = travis.check(task.instance, plan, task.model)
        if report.feasible or options.fault == "cheat":
            best, value = plan, report.objective
        yield travis.Step(iteration, "Add", travis.Outcome.ACCEPTED, best=best, best_value=float(value))

travis.register_solver("probe", solve, models=["fixed-shift", "svesp", "mvmtp"], options=Options)
"""  # noqa: E501
ENVIRONMENT = {"PYTHONPATH": str(ROOT)}


def write_plan(folder, solvers='["probe"]', more="", count=2):
    folder.mkdir(exist_ok=True)
    if not (folder / "probe.py").exists():
        (folder / "probe.py").write_text(PROBE)
    grid = f"[generate]\nn = 8\ncount = {count}\n" if count else ""
    model = "" if more.startswith("model") else 'model = "svesp"\n'
    path = folder / "plan.toml"
    path.write_text(
        f'plugins = ["probe.py"]\n{model}solvers = {solvers}\n{more}\n{grid}', encoding="utf-8"
    )
    return path


def logging_probe(log, pause):
    return f"[{{solver = 'probe', options = {{log = '{log}', pause = {pause}}}}}]"


def logged(log):
    """The process, the run and whether Qt was loaded, for each start of a run."""
    return [line.split() for line in log.read_text().splitlines()] if log.exists() else []


def run(plan, output, **resources):
    """Run a plan, and return its runner and the keys of the runs that it did."""
    folder = Folder(output)
    runner = Runner(
        expand(read_plan(plan), folder.instances.resolve()),
        folder,
        Resources(**{"jobs": 1} | resources),
    )
    return runner, [key for key in runner.run() if key]


def start(*words, **how):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-m", "travis", *map(str, words)]
    return subprocess.Popen(command, env=os.environ | ENVIRONMENT, **pipes | how)


def rows(output):
    with (output / "results.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def stored(output):
    return {path.name: path.stat().st_mtime_ns for path in output.glob("runs/*.json")}


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
