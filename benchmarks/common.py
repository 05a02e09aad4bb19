"""What the benchmark scripts share: their flags, the public data, warm kernels and the table they
print.
"""

import argparse
import csv
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from travis.problems.base import Solution
from travis.problems.catalogue import problem_of
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request, Search

T = TypeVar("T")
R = TypeVar("R")


def parser(description: str | None) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(description=description)
    flags.add_argument(
        "--data", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "data"
    )
    flags.add_argument("--jobs", type=int, default=1, help="runs side by side, one core each")
    flags.add_argument("--every", type=int, default=1, help="measure only every k-th case")
    return flags


def references(data: Path, folder: str) -> list[dict[str, str]]:
    path = data / folder / "references.csv"
    if not path.is_file():
        sys.exit(f"skipped: {path} is absent; name the folder of public data with --data")
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def solve(
    instance: Any, model: str, solver: str, options: dict[str, Any] | None = None, **limits: Any
) -> Solution:
    """One checked run, after a short one that loads the kernels."""
    warm = Task(problem_of(instance).sample(), model)
    Search(Request(warm, solver, limits=Limits(iterations=3, time_limit=1))).run()
    return Search(Request(Task(instance, model), solver, options or {}, Limits(**limits))).run()


def each(function: Callable[[T], R], cases: Iterable[T], jobs: int) -> list[R]:
    if jobs == 1:
        return list(map(function, cases))
    with ProcessPoolExecutor(jobs) as pool:
        return list(pool.map(function, cases))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, ready for the docs."""
    for row in (header, ["---"] * len(header), *rows):
        print(
            "| "
            + " | ".join(f"{cell:,.3f}" if isinstance(cell, float) else str(cell) for cell in row)
            + " |"
        )
    print(flush=True)
