"""An experiment's folder. Every file appears whole or not at all, so a kill at any moment leaves it
sound.

campaign.json    the current plan, spelt out
instances/       each instance, named by its content
runs/KEY.json    each run's solution file, named by everything that decided it
earlier/NAME/    an experiment's folder too: what stood here before Travis's code changed
"""

import contextlib
import hashlib
import json
import sqlite3
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from travis.core.errors import InputError
from travis.core.files import delete, read_bytes, write_atomically
from travis.experiments.campaign import Campaign, Case, Run
from travis.experiments.plan import read_text
from travis.formats import catalogue as formats
from travis.formats import solution_file
from travis.problems.catalogue import problem_of
from travis.solvers.catalogue import PROGRAM
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request

FORMAT = "travis-campaign/1"
_PLAIN = ("title", "about", "labels", "baseline", "group_by", "maximises", "notices")
_REPLAY_SLOWDOWN = 20
"""A replay ends by its iteration count. Its time limit only has to outlast a slower machine."""


class Result(NamedTuple):
    """A record without its plan. `curve` holds seconds and the best value by then."""

    status: str
    version: str
    error: str = ""
    objective: float | None = None
    bound: float | None = None
    seconds: float | None = None
    iterations: int | None = None
    served: int | None = None
    parts: Mapping[str, float] = {}
    curve: tuple[tuple[float, float], ...] = ()
    warning: str = ""

    @classmethod
    def of(cls, record: str | bytes) -> "Result":
        data = json.loads(record)
        run = data["run"]
        if "error" in run:
            return cls("error", run["version"], run["error"])
        stated = data["objective"], data["bound"], round(data["seconds"], 6), data["iterations"]
        curve = tuple((seconds, value) for seconds, value in run.get("curve", ()))
        return cls(
            data["status"],
            run["version"],
            "",
            *stated,
            run.get("served"),
            run.get("parts", {}),
            curve,
            data.get("warning", ""),
        )


class Outdated(NamedTuple):
    """A folder's last campaign, if other code ran it: how many runs it has, and
    where it is kept.
    """

    runs: int
    archive: Path


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest = path / "campaign.json"
        self.table = path / "results.csv"
        self.report = path / "report.html"
        self.instances = path / "instances"
        self.runs = path / "runs"

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Hold the folder for writing.

        SQLite's lock works on every platform and ends with the process.
        """
        if self.manifest.exists():
            self._manifest()
        elif theirs := [path.name for path in (self.table, self.report) if path.exists()]:
            raise InputError(
                f"{self.path}: holds a {theirs[0]} that no experiment wrote; choose another folder"
            )
        with contextlib.ExitStack() as stack:
            try:
                self.path.mkdir(parents=True, exist_ok=True)
                lock = stack.enter_context(
                    contextlib.closing(sqlite3.connect(self.path / ".lock", timeout=1))
                )
                lock.execute("PRAGMA journal_mode = OFF")
                lock.execute("BEGIN IMMEDIATE")
                for folder in (self.instances, self.runs, self.path):
                    folder.mkdir(exist_ok=True)
                    for draft in folder.glob("." + "[0-9a-f]" * 12 + ".tmp"):
                        draft.unlink()
            except (OSError, sqlite3.Error) as error:
                if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                    raise InputError(
                        f"{self.path}: another experiment is running in this folder"
                    ) from None
                cause = getattr(error, "strerror", None) or error
                raise InputError(f"{self.path}: cannot be used as a folder: {cause}") from None
            yield

    def adopt(self, campaign: Campaign) -> None:
        """Make this the folder's plan.

        The tables of another plan go at once; its runs stay, should it return.
        """
        if outdated := self.outdated(campaign):
            self._copy_to(Folder(outdated.archive))
        data = {
            "format": FORMAT,
            "code": campaign.code,
            **{name: getattr(campaign, name) for name in _PLAIN},
        }
        text = json.dumps(data | {"cases": campaign.cases, "runs": campaign.runs})
        _keep(self.manifest, text, self.table, self.report)
        for file, instance in {job.file: job.text for job in campaign.jobs.values()}.items():
            _keep(self.instances / file, instance)

    def outdated(self, campaign: Campaign) -> Outdated | None:
        """No plan leads back to the runs of other code, so `adopt` keeps their campaign whole."""
        try:
            earlier = self.campaign()
        except InputError:
            return None
        if earlier.code == campaign.code:
            return None
        runs = sum(self.record(key).is_file() for key in {run.key for run in earlier.runs})
        name = hashlib.sha256(read_bytes(self.manifest)).hexdigest()[:8]
        return Outdated(runs, self.path / "earlier" / name) if runs else None

    def campaign(self) -> Campaign:
        """The plan that ran here last."""
        data = self._manifest()
        try:
            cases = [Case(*case) for case in data["cases"]]
            runs = [Run(*run) for run in data["runs"]]
            return Campaign(
                **{name: data[name] for name in _PLAIN},
                cases=cases,
                runs=runs,
                code=data.get("code", ""),
            )
        except (KeyError, TypeError) as error:
            raise InputError(f"{self.manifest}: is damaged: {error!r}") from None

    def store(self, key: str, record: str) -> Result:
        write_atomically(self.record(key), record + "\n")
        return Result.of(record)

    def record(self, key: str) -> Path:
        return self.runs / f"{key}.json"

    def results(self, campaign: Campaign) -> dict[str, Result]:
        """What is stored of the campaign's runs, by key. A damaged record counts as missing."""
        found = {}
        for run in campaign.runs:
            with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
                found[run.key] = Result.of(self.record(run.key).read_bytes())
        return found

    def request(self, run: Run) -> Request:
        """What repeats a stored run, step for step."""
        text = read_text(self.record(run.key))
        try:
            about = json.loads(text)["run"]
            file = self.instances / Path(about["instance"]).name
            limits = Limits.build(about["limits"])
        except (ValueError, LookupError, TypeError) as error:
            raise InputError(f"{self.record(run.key)}: is damaged: {error!r}") from None
        if "error" in about:
            raise InputError(f"This run failed, so there is nothing to replay: {about['error']}")
        instance = formats.loads(read_text(file))
        solution = solution_file.loads(text)
        if solution.solver == PROGRAM and "command" in solution.options:
            raise InputError(
                "A program made this run, and Travis runs no command that a result names:"
                f" {solution.options['command']}. To step through it, choose Solve → Use a program."
            )
        if limits.time_limit is not None:
            iterations = solution.iterations if about["cut_short"] else limits.iterations
            limits = replace(
                limits, time_limit=_REPLAY_SLOWDOWN * (limits.time_limit + 1), iterations=iterations
            )
        task = Task(problem_of(instance).adjust(instance, solution.settings), solution.model)
        return Request(task, solution.solver, solution.options, limits)

    def _copy_to(self, archive: "Folder") -> None:
        campaign = self.campaign()
        files = [self.manifest, self.table, self.report]
        files += [self.instances / Path(case.file).name for case in campaign.cases]
        files += [self.record(Path(run.key).name) for run in campaign.runs]
        with archive.locked():
            for file in filter(Path.is_file, dict.fromkeys(files)):
                write_atomically(archive.path / file.relative_to(self.path), read_bytes(file))

    def _manifest(self) -> dict[str, Any]:
        if not self.manifest.is_file():
            raise InputError(
                f"{self.path}: is not an experiment's folder: it has no {self.manifest.name}"
            )
        try:
            data: dict[str, Any] = json.loads(read_text(self.manifest))
            kind = data["format"]
        except (ValueError, LookupError, TypeError):
            raise InputError(
                f"{self.manifest}: is damaged; delete it and {self.table.name} and"
                f" {self.report.name}, and run the plan again: the finished runs are kept"
            ) from None
        if kind != FORMAT:
            raise InputError(
                f"{self.manifest}: has the format {kind}, from a newer Travis; this one reads"
                f" {FORMAT}"
            )
        return data


def _keep(path: Path, text: str, *derived: Path) -> None:
    """Write the file unless it holds that text already, and first delete what was derived from the
    old one.
    """
    with contextlib.suppress(OSError):
        if path.read_bytes() == text.encode():
            return
    for old in derived:
        delete(old)
    write_atomically(path, text)
