"""The dialog in which one of an adapter's studies runs and fills its table."""

from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QProgressBar,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from travis.gui.adapters.base import Finding, Study
from travis.gui.background import Worker
from travis.gui.document.document import Document
from travis.gui.forms import ErrorLabel, plain_label, resize_within_screen


class StudyDialog(QDialog):
    def __init__(self, study: Study, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.study = study
        self.document = document
        self.state = document.shown.state
        self.findings: list[Finding] = []
        self.worker = Worker(self)
        self.error = ErrorLabel()
        self.progress = QProgressBar(maximum=0)
        self.table = QTableWidget(0, len(study.columns))
        self.table.setHorizontalHeaderLabels(list(study.columns))
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.adopt = buttons.addButton("Show this plan", QDialogButtonBox.ButtonRole.ActionRole)
        self.adopt.setEnabled(False)
        layout = QVBoxLayout(self)
        for widget in (plain_label(study.help), self.table, self.error, self.progress, buttons):
            layout.addWidget(widget)
        self.setWindowTitle(study.title)
        resize_within_screen(self, 720, 360)
        buttons.rejected.connect(self.reject)
        self.adopt.clicked.connect(self._adopt)
        self.table.itemActivated.connect(self._adopt)
        self.table.itemSelectionChanged.connect(self._picked)
        self.worker.produced.connect(self._add)
        self.worker.failed.connect(self.error.say)
        self.worker.finished.connect(self.progress.hide)
        self.finished.connect(self.worker.cancel)
        state = self.state
        self.worker.stream(lambda stopped: study.run(state, stopped))

    def _add(self, finding: Finding) -> None:
        self.findings.append(finding)
        self.table.setRowCount(len(self.findings))
        for column, text in enumerate(finding.cells):
            self.table.setItem(len(self.findings) - 1, column, QTableWidgetItem(text))

    def _picked(self) -> None:
        row = self.table.currentRow()
        self.adopt.setEnabled(row >= 0 and self.findings[row].state is not None)

    def _adopt(self) -> None:
        if self.adopt.isEnabled() and (state := self.findings[self.table.currentRow()].state):
            self.document.apply(self.study.title, state)
