"""The plan being edited: a form and a text over one another, and the file that they belong to."""

import contextlib
import json
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QFontDatabase, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QScrollArea, QTabWidget

from travis.core.errors import InputError
from travis.core.files import fingerprint, state_folder, write_atomically
from travis.experiments.plan import read_text
from travis.gui.experiments import draft
from travis.gui.experiments.plan_form import PlanForm


class PlanEditor(QTabWidget):
    """The text is the plan; the form edits it. Whatever it holds is kept for the next start."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.path: Path | None = None
        self.fingerprint: str | None = None  # of the file, when it was last read or written
        self._saved = draft.NEW_PLAN
        self._kept = state_folder() / "experiment-draft.json"
        self.form = PlanForm()
        self.text = QPlainTextEdit()
        scroller = QScrollArea(widgetResizable=True)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setAccessibleName("The plan as text")
        self.text.setTabChangesFocus(True)
        scroller.setWidget(self.form)
        scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        self.addTab(scroller, "Pla&n")
        self.addTab(self.text, "As &text")
        self._restore()
        self._keeper = QTimer(self, singleShot=True, interval=500)
        self._keeper.timeout.connect(self.keep)
        self.text.textChanged.connect(self._keeper.start)
        self.text.textChanged.connect(self.changed)
        self.form.edited.connect(self._edit)
        self.currentChanged.connect(self._refill)

    @property
    def source(self) -> str:
        return self.text.toPlainText()

    @property
    def modified(self) -> bool:
        return self.source != self._saved

    def load(self, path: Path | None) -> None:
        """Open a plan, or with None begin a new one."""
        before = fingerprint(path) if path else None
        self._show(draft.NEW_PLAN if path is None else read_text(path), path)
        self.fingerprint = before
        self._saved = self.source
        self.changed.emit()

    def save(self, path: Path) -> None:
        write_atomically(path, self.source)
        self._move_to(path)
        self._saved = self.source
        self.fingerprint = fingerprint(path)
        self.keep()
        self.changed.emit()

    def keep(self) -> None:
        self._keeper.stop()
        with contextlib.suppress(OSError, InputError):
            self._kept.parent.mkdir(parents=True, exist_ok=True)
            state = {
                "text": self.source,
                "saved": self._saved,
                "path": self.path and str(self.path),
            }
            write_atomically(self._kept, json.dumps({**state, "fingerprint": self.fingerprint}))

    def _restore(self) -> None:
        try:
            state = json.loads(self._kept.read_bytes())
            path = state["path"] and Path(state["path"])
            text = state["text"]
            self._saved = state["saved"]
            self.fingerprint = state.get("fingerprint")
            if path and text == self._saved:  # the file may have been edited since
                self.fingerprint = fingerprint(path)
                text = self._saved = read_text(path)
            self._show(text, path)
        except (OSError, ValueError, LookupError, TypeError):
            self._saved = draft.NEW_PLAN
            self._show(draft.NEW_PLAN, None)

    def _show(self, text: str, path: Path | None) -> None:
        self._move_to(path)
        self.text.setPlainText(text)
        self._refill()

    def _refill(self) -> None:
        try:
            self.form.show_plan(draft.contents(self.source))
            self.form.setEnabled(True)
        except InputError:  # the window says what is wrong with the text
            self.form.setEnabled(False)

    def _edit(self, key: str, value: object) -> None:
        cursor = QTextCursor(self.text.document())
        cursor.select(QTextCursor.SelectionType.Document)
        cursor.insertText(draft.edited(self.source, key, value))

    def _move_to(self, path: Path | None) -> None:
        self.path = path
        self.form.methods.folder = path.parent if path else Path.cwd()
