"""Unsaved work, kept on disk so that it outlives a killed process.

Each window owns a snapshot and a lock beside it. A snapshot whose lock can be taken has lost its window.
"""

import json
import secrets
import threading
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from travis.core.errors import InputError
from travis.core.files import state_folder, write_atomically
from travis.formats import catalogue
from travis.gui.background import Worker
from travis.gui.document import Document
from travis.gui.state import State
from travis.problems.catalogue import problem_of
from travis.solvers.protocol import Pins

FORMAT = "travis-recovery/1"
MILLISECONDS = 700


class Snapshot(NamedTuple):
    state: State
    path: Path | None
    title: str


def dumps(snapshot: Snapshot) -> str:
    state, problem = snapshot.state, problem_of(snapshot.state.instance)
    plan = None
    if state.plan is not None:
        complete = problem.complete(state.instance, state.model, state.plan)
        plan = problem.encode(complete, problem.settings(state.instance))
    return json.dumps(
        {
            "format": FORMAT,
            "title": snapshot.title,
            "path": snapshot.path and str(snapshot.path),
            "model": state.model,
            "instance": catalogue.dumps(state.instance),
            "plan": plan,
            "by_hand": state.by_hand or state.costly,
            "pins": sorted(state.pins.customers),
            "pinned_tours": [tour.customers[0] for tour in state.pins.tours],
        }
    )


def read(path: Path) -> Snapshot:
    try:
        data = json.loads(path.read_bytes())
        if data["format"] != FORMAT:
            raise InputError(f"it has the format {data['format']}, of a newer Travis")
        instance = catalogue.loads(data["instance"])
        plan = None if data["plan"] is None else problem_of(instance).decode(data["plan"])[0]
        tours = tuple(tour for tour in getattr(plan, "tours", ()) if tour.customers[0] in data["pinned_tours"])
        state = State(instance, data["model"], plan, Pins(frozenset(data["pins"]), tours), by_hand=data["by_hand"])
        return Snapshot(state, data["path"] and Path(data["path"]), data["title"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: cannot be recovered: {error}") from error


def describe(path: Path) -> str:
    """Which work a snapshot holds, so that nobody discards it blindly."""
    try:
        kept = datetime.fromtimestamp(path.stat().st_mtime)
        return f"your work on {json.loads(path.read_bytes())['title']}, and kept a copy at {kept:%Y-%m-%d %H:%M}"
    except (OSError, ValueError, KeyError, TypeError):
        return "your work, and kept a copy"


def _lock(snapshot: Path) -> QLockFile:
    lock = QLockFile(str(snapshot.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


class Recovery(QObject):
    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document, self.worker = document, Worker(self)
        self.path = state_folder() / "recovery" / f"{secrets.token_hex(8)}.json"
        self._lock, self._writing, self._closed = _lock(self.path), threading.Lock(), False
        self._kept: State | None = None
        self._timer = QTimer(self, singleShot=True, interval=MILLISECONDS)
        self._timer.timeout.connect(self._keep)
        document.changed.connect(self._changed)
        self.worker.failed.connect(lambda reason: document.refused.emit(f"no recovery copy was kept: {reason}"))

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
        """Make a recovered snapshot this window's own, so that the work is on disk at every moment."""
        with self._writing:
            self._lock.tryLock(0)
            orphan.replace(self.path)

    def close(self) -> None:
        self._closed = True
        self._timer.stop()
        self.worker.shutdown()
        self._write(None)
        self._lock.unlock()

    def _changed(self) -> None:
        if not self._timer.isActive() and not self._closed:
            self._timer.start()

    def _keep(self) -> None:
        document = self.document
        if document.dragging:  # writing would take time from the drag, whose end comes here again
            return
        state = document.state if document.modified or document.plan_unsaved else None
        if state is self._kept and (state is not None or not self.path.exists()):
            return
        self._kept = state
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            self.worker.failed.emit(f"{self.path.parent}: {error.strerror}")
            return
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        self.worker.call(partial(self._write, Snapshot(state, document.path, document.title) if state else None))

    def _write(self, snapshot: Snapshot | None) -> None:
        text = snapshot and dumps(snapshot)
        with self._writing:
            if text and not self._closed:
                write_atomically(self.path, text)
            elif self.path.exists():
                self.path.unlink()
