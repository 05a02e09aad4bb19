"""Unsaved work, kept on disk so that it outlives a killed process.

Each window owns a snapshot and a lock beside it. A snapshot whose lock can be taken has lost its
window.
"""

import json
import secrets
import threading
import time
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from travis.core.errors import InputError
from travis.core.files import fingerprint, state_folder, write_atomically
from travis.formats import catalogue
from travis.gui.background import Worker
from travis.gui.document.document import Document
from travis.gui.document.state import RunBest, State
from travis.planner.project.contents import NO_PROJECT, Project
from travis.problems.catalogue import problem_of
from travis.problems.fields import Node
from travis.solvers.protocol import Pins

FORMAT = "travis-recovery/1"
MILLISECONDS = 700
RUN_SECONDS = 2.0
LARGE_RUN_SECONDS = 10.0
"""How often a run's better plans are copied. The copying takes time from the search."""


class Snapshot(NamedTuple):
    state: State
    path: Path | None
    title: str
    fingerprint: str | None = None  # of the file at `path`, as the window knew it
    earlier: State | None = None  # other unsaved work, which goes one Undo behind `state`
    project: Project = NO_PROJECT


def dumps(snapshot: Snapshot) -> str:
    data = {
        "format": FORMAT,
        "title": snapshot.title,
        "path": snapshot.path and str(snapshot.path),
        "fingerprint": snapshot.fingerprint,
        **_encode(snapshot.state),
    }
    if snapshot.earlier:
        data["earlier"] = _encode(snapshot.earlier)
    if snapshot.project != NO_PROJECT:
        from travis.planner.project.file import encode_project  # not needed to start the window

        data["project"] = encode_project(snapshot.project)
    return json.dumps(data)


def read(path: Path) -> Snapshot:
    try:
        data = json.loads(path.read_bytes())
        if data["format"] != FORMAT:
            raise InputError(f"it has the format {data['format']}, of a newer Travis")
        file = data["path"] and Path(data["path"])
        known = data.get("fingerprint")
        if file and "fingerprint" not in data and _is_older(file, path):
            known = fingerprint(file)  # the first release's copies have only their date to go by
        earlier = _decode(data["earlier"]) if "earlier" in data else None
        return Snapshot(_decode(data), file, data["title"], known, earlier, _project(data))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: cannot be recovered: {error}") from error


def _project(data: dict[str, Any]) -> Project:
    from travis.planner.project.file import decode_project

    return decode_project(Node(data)["project"]) if "project" in data else NO_PROJECT


def _encode(state: State) -> dict[str, object]:
    problem = problem_of(state.instance)
    plan = None
    if state.plan is not None:
        complete = problem.complete(state.instance, state.model, state.plan)
        plan = problem.encode(complete, problem.settings(state.instance))
    return {
        "model": state.model,
        "instance": catalogue.dumps(state.instance),
        "plan": plan,
        "by_hand": state.by_hand,
        "costly": state.costly,
        "pins": sorted(state.pins.customers),
        "pinned_tours": [tour.customers[0] for tour in state.pins.tours],
    }


def _decode(data: dict[str, Any]) -> State:
    instance = catalogue.loads(data["instance"])
    plan = None if data["plan"] is None else problem_of(instance).decode(data["plan"])[0]
    tours = tuple(
        tour for tour in getattr(plan, "tours", ()) if tour.customers[0] in data["pinned_tours"]
    )
    pins = Pins(frozenset(data["pins"]), tours)
    return State(
        instance,
        data["model"],
        plan,
        pins,
        by_hand=data["by_hand"],
        costly=data.get("costly", False),
    )


def _with_run(snapshot: Snapshot, best: RunBest, plan_unsaved: bool) -> Snapshot:
    """The run's best plan goes on top if it is for the document as it is, and otherwise behind."""
    if (found := best.state()) is None:
        return snapshot
    if best.current:
        return snapshot._replace(state=found, earlier=snapshot.state if plan_unsaved else None)
    return snapshot._replace(earlier=found)


def _is_older(file: Path, copy: Path) -> bool:
    return file.is_file() and file.stat().st_mtime <= copy.stat().st_mtime


def describe(path: Path) -> str:
    """Which work a snapshot holds, so that nobody discards it blindly."""
    try:
        kept = datetime.fromtimestamp(path.stat().st_mtime)
        return (
            f"your work on {json.loads(path.read_bytes())['title']}, and kept a copy at"
            f" {kept:%Y-%m-%d %H:%M}"
        )
    except (OSError, ValueError, KeyError, TypeError):
        return "your work, and kept a copy"


def _lock(snapshot: Path) -> QLockFile:
    lock = QLockFile(str(snapshot.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


class Recovery(QObject):
    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.worker = Worker(self)
        self.path = state_folder() / "recovery" / f"{secrets.token_hex(8)}.json"
        self._lock = _lock(self.path)
        self._writing = threading.Lock()
        self._closed = False
        self._kept: State | None = None
        self._kept_project = NO_PROJECT
        self._kept_best: object = None
        self._next_best = 0.0
        self._timer = QTimer(self, singleShot=True, interval=MILLISECONDS)
        self._timer.timeout.connect(self._keep)
        document.changed.connect(self.request)
        self.worker.failed.connect(
            lambda reason: document.refused.emit(f"no recovery copy was kept: {reason}")
        )

    def orphans(self) -> list[Path]:
        """The snapshots of windows that are gone, the newest first."""
        found = []
        for lock in self.path.parent.glob("*.lock"):
            if lock.stem != self.path.stem and (taken := _lock(lock)).tryLock(0):
                taken.unlock()
        for path in self.path.parent.glob("*.json"):
            if not path.with_suffix(".lock").exists():
                found.append(path)
        return sorted(found, key=lambda path: path.stat().st_mtime, reverse=True)

    def adopt(self, orphan: Path) -> None:
        """Make a recovered snapshot this window's own, so that the work is always on disk."""
        with self._writing:
            self._lock.tryLock(0)
            orphan.replace(self.path)

    def close(self) -> None:
        self._closed = True
        self._timer.stop()
        self.worker.shutdown()
        self._write(None)
        self._lock.unlock()

    def request(self) -> None:
        """Bring the copy up to date soon."""
        if not self._timer.isActive() and not self._closed:
            self._timer.start()

    def _keep(self) -> None:
        document = self.document
        if document.dragging:  # writing would take time from the drag, whose end comes here again
            return
        state = document.state if document.modified or document.plan_unsaved else None
        best = next(iter(document.run_bests()), None)
        key = best and (best.run, best.value, best.current)
        same = state is self._kept and document.project is self._kept_project
        if same and key == self._kept_best and (state or best or not self.path.exists()):
            return
        if same and best and time.monotonic() < self._next_best:
            self.request()
            return
        self._kept = state
        self._kept_project = document.project
        self._kept_best = key
        if best:
            self._next_best = time.monotonic() + (
                LARGE_RUN_SECONDS if document.large else RUN_SECONDS
            )
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            self.worker.failed.emit(f"{self.path.parent}: {error.strerror}")
            return
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        snapshot = Snapshot(
            document.state,
            document.path,
            document.title,
            document.fingerprint,
            project=document.project,
        )
        plan_unsaved = document.plan_unsaved
        if best:
            self.worker.call(lambda: self._write(_with_run(snapshot, best, plan_unsaved)))
        else:
            write = partial(self._write, snapshot if state else None)
            self.worker.call(document.turns.afterwards(write))

    def _write(self, snapshot: Snapshot | None) -> None:
        text = snapshot and dumps(snapshot)
        with self._writing:
            if text and not self._closed:
                write_atomically(self.path, text)
            elif self.path.exists():
                self.path.unlink()
