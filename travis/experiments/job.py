"""One run as a worker gets it, complete in itself, and the record that the worker sends back."""

import dataclasses
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from travis import api
from travis.core.errors import TravisError
from travis.core.version import __version__
from travis.core.words import encodable
from travis.experiments.provenance import travis_digest
from travis.formats import catalogue as formats
from travis.formats import solution_file
from travis.plugins import Plugin, install
from travis.programs import solver as programs
from travis.programs.command import Command
from travis.solvers.driving.search_thread import Policy, SearchThread
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request

CURVE_POINTS = 32


@dataclass(frozen=True)
class Job:
    """`key` is a digest of everything that decides the result. `file` is the stored name of `text`,
    the instance.

    `source` is the digest of Travis's source that the worker must have, if any.
    """

    key: str
    file: str
    text: str
    model: str
    settings: Mapping[str, Any]
    solver: str
    options: Mapping[str, Any]
    limits: Limits
    plugin: Plugin | None = None
    version: str = __version__
    source: str = ""
    program: Command | None = None


def execute(job: Job) -> str:
    """Run the job and return its record: a solution file with the further key `run`, or that key
    alone on failure.
    """
    if job.version != __version__:
        raise TravisError(
            f"a worker has Travis {__version__}, but this is Travis {job.version}; install the same"
        )
    if job.source and job.source != _own_source():
        raise TravisError(
            "a worker's Travis has other source code than the one that began this experiment; "
            "install the same everywhere, and edit none of it during a run"
        )
    try:
        return _solve(job)
    except (Exception, SystemExit) as error:
        return failure(
            job,
            str(error) if isinstance(error, TravisError) else f"{type(error).__name__}: {error}",
        )


def spoils_worker(record: str) -> bool:
    """Whether the run left a plug-in at work in its process, which must then take no other."""
    return "abandoned" in json.loads(record)["run"]


def failure(job: Job, message: str) -> str:
    return json.dumps({"run": _about(job) | {"error": encodable(message)}})


def _solve(job: Job) -> str:
    if job.plugin is not None:
        install(job.plugin)
    task = Task(api.adjusted(_instance(job.text), job.settings), job.model)
    solver = programs.install(job.program).name if job.program else job.solver
    curve: list[tuple[float, float]] = []

    def note_best() -> None:
        assert search is not None and search.last is not None
        best = search.last.best_value
        if best is not None and (not curve or float(best) != curve[-1][1]):
            curve.append((search.control.elapsed, float(best)))

    request = Request(task, solver, job.options, job.limits)
    thread = SearchThread(request, Policy(may_block=True, after_step=note_best))
    search = thread.search
    assert search is not None  # this policy sets it up at once
    thread.resume()
    thread.wait(None)
    solution = dataclasses.replace(thread.solution(), solver=job.solver)
    problem = search.problem
    about = _about(job) | {"cut_short": search.control.interrupted}
    if thread.abandoned:
        about["abandoned"] = True
    if solution.plan is not None and solution.objective is not None:
        parts = problem.check(task.instance, task.model, solution.plan).parts
        curve.append((solution.seconds, float(solution.objective)))
        about["curve"] = [(round(seconds, 6), value) for seconds, value in _thinned(curve)]
        about["served"] = len({site for _, site in problem.arcs(solution.plan)} - {0})
        about["parts"] = {name: float(value) for name, value in parts.items()}
    return json.dumps(json.loads(solution_file.dumps(solution)) | {"run": about})


def _about(job: Job) -> dict[str, Any]:
    limits = dataclasses.asdict(job.limits)
    return {"version": job.version, "instance": job.file, "solver": job.solver, "limits": limits}


@cache
def _own_source() -> str:
    """Read once, because this process goes on running what it has imported."""
    return travis_digest()


@lru_cache(maxsize=2)
def _instance(text: str) -> Any:
    return formats.loads(text)


def _thinned(curve: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """At most `CURVE_POINTS` of the improvements, with the first and the last two."""
    if len(curve) <= CURVE_POINTS:
        return curve
    return [
        *(curve[k * (len(curve) - 2) // (CURVE_POINTS - 2)] for k in range(CURVE_POINTS - 1)),
        curve[-1],
    ]
