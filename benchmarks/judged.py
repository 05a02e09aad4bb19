"""Runs of `auto` on the public files with products, lines and shifts, confirmed by the judge."""

import subprocess
import sys
import tempfile
import warnings
from argparse import ArgumentParser, Namespace
from pathlib import Path

import travis
from benchmarks.common import parser
from travis.formats import solution_file
from travis.problems.base import Solution
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.problem import PROBLEM

ROUNDING = 1e-3
"""The references have three decimals at most."""


def flags(description: str | None) -> ArgumentParser:
    given = parser(description)
    given.add_argument("--seconds", type=float, default=10)
    given.add_argument("--seed", type=int, default=1)
    return given


def with_records(given: ArgumentParser) -> ArgumentParser:
    default = Path(tempfile.gettempdir()) / "travis-records"
    given.add_argument(
        "--records", type=Path, default=default, help="where plans that beat a record are saved"
    )
    return given


def compile_kernels() -> None:
    travis.solve(PROBLEM.later_sample(), iterations=3)


def judged_run(given: Namespace, path: Path, seconds: float) -> tuple[Instance, Solution]:
    """One run on one thread. A plan that the judge does not accept ends the benchmark."""
    with warnings.catch_warnings(action="ignore"):  # the readers' advice on rounding
        instance = travis.read(path, problem="perishable")
    solution = travis.solve(instance, time_limit=seconds, seed=given.seed)
    if solution.plan is None:
        sys.exit(f"{path.name}: no plan was found")
    command = [sys.executable, str(given.data.parent / "tools" / "judge"), str(path), "-"]
    text = solution_file.dumps(solution)
    verdict = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if verdict.returncode:
        sys.exit(f"{path.name}: {verdict.stderr.strip()}")
    return instance, solution


def gap(solution: Solution, reference: float) -> float:
    """In per cent of the reference, for an objective that is minimised."""
    return 100 * (objective(solution) / reference - 1)


def objective(solution: Solution) -> float:
    assert solution.objective is not None
    return float(solution.objective)


def keep_if_record(given: Namespace, path: Path, solution: Solution, record: float) -> bool:
    """Save a plan that beats the published record, under the instance's name and its objective."""
    if objective(solution) >= record - ROUNDING:
        return False
    given.records.mkdir(parents=True, exist_ok=True)
    travis.write(solution, given.records / f"{path.stem}-{objective(solution):.3f}.json")
    return True
