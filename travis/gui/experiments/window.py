"""Build a plan on the left; run it, watch its table fill and replay a run on the right."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QModelIndex, QStandardPaths, Qt, QTimer, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QCheckBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QMainWindow,
    QMessageBox,
    QProgressBar,
    QPushButton,
    QSplitter,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.experiments.runner import Resources
from travis.gui import theme
from travis.gui.experiments.plan_editor import PlanEditor
from travis.gui.experiments.run_table import RunTable
from travis.gui.experiments.session import Order, Session
from travis.gui.forms import (
    ErrorLabel,
    OptionsForm,
    action,
    complain,
    plain_label,
    resize_within_screen,
)
from travis.gui.shell.file_dialogs import Answer, ask_overwrite, ask_save

_PLANS = "Experiment plans (*.toml)"
_INVITATION = "Double-click a row, or press Enter on it, to open its instance and replay the run."


class ExperimentWindow(QMainWindow):
    """`run_chosen` carries the `Request` of a run to replay, and its objective.

    Closing leaves a campaign running.
    """

    run_chosen = Signal(object, object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.editor = PlanEditor()
        self.session = Session(self)
        self.runs = RunTable(self)
        self.folder = QLineEdit()
        self.quick = QCheckBox("The plan's quick size")
        self.resources = OptionsForm(Resources)
        self.outlook = plain_label()
        self.error = ErrorLabel()
        self.conclusion = plain_label()
        self.run_button, self.stop_button, self.report_button = map(
            QPushButton, ("&Run", "&Stop", "&Open the report")
        )
        self.bar = QProgressBar(maximum=1000, value=0, format="")
        self.table = QTableView()
        self._checker = QTimer(self, singleShot=True, interval=300)
        self._lay_out()
        self._add_menu()
        self._connect()
        self._suggest_folder()
        self._plan_changed()
        self._enable()
        resize_within_screen(self, 1180, 680)

    def open_plan(self, path: Path | None) -> None:
        """Open a plan, or with None begin a new one, after asking about unsaved changes."""

        def load() -> None:
            if self._attempt("The plan cannot be opened.", lambda: self.editor.load(path)):
                self.quick.setChecked(False)
                self._suggest_folder()

        if not self.editor.modified:
            load()
            return
        button = QMessageBox.StandardButton
        choices = button.Save | button.Discard | button.Cancel
        box = QMessageBox(
            QMessageBox.Icon.Question, "Travis", "Save the changes to the plan?", choices, self
        )
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.button(button.Save).clicked.connect(lambda: load() if self.save_plan() else None)
        box.button(button.Discard).clicked.connect(load)
        box.open()

    def save_plan(self, ask: bool = False) -> bool:
        path = self.editor.path
        answer = (
            Answer.RENAME
            if ask or path is None
            else ask_overwrite(self, path, self.editor.fingerprint)
        )
        if answer is Answer.CANCEL:
            return False
        if answer is Answer.RENAME or path is None:
            stem = path.name.removesuffix(".toml") if path else "plan"
            kinds = {"Experiment plans": ".toml"}
            if not (
                chosen := ask_save(
                    self, "Save the plan", stem, kinds, (), path.parent if path else None
                )
            ):
                return False
            path = chosen[0]
        return self._attempt("The plan cannot be saved.", lambda: self.editor.save(path))

    def run(self) -> None:
        if not self.session.running and (order := self._order()):
            self._say("Checking the plan…")
            self.session.run(order)
            self._enable()

    def shutdown(self) -> None:
        """Stop the campaign, which keeps what is finished, and keep the plan for the next start."""
        self._checker.stop()
        self.editor.keep()
        self.editor.form.methods.loader.shutdown()
        self.session.shutdown()

    def _lay_out(self) -> None:
        choose = QPushButton("Choose…")
        choose.clicked.connect(
            lambda: self._ask_folder("The folder for the results", self.folder.setText)
        )
        self.folder.setAccessibleName("Folder")
        self.folder.setToolTip(
            theme.tooltip("Where the runs and the report go. What it holds is not run again.")
        )
        self.quick.setToolTip(
            theme.tooltip("Run the smaller size that the plan's [quick] table gives.")
        )
        for name, hint in (
            ("jobs", "one for each core"),
            ("scheduler", "none: run on this machine"),
        ):
            self.resources.editors[name].setProperty("placeholderText", hint)
        form = self.resources.layout()
        assert isinstance(form, QFormLayout)
        form.insertRow(0, "Folder", _beside(self.folder, choose))
        self.table.setModel(self.runs)
        self.table.setAccessibleName("Finished runs")
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.table.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().horizontalAdvance("0" * 10)
        )
        self.table.setColumnWidth(0, self.fontMetrics().horizontalAdvance("0" * 16))
        self.table.setSortingEnabled(True)
        self.conclusion.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = QVBoxLayout(right := QWidget())
        for widget in (self.resources, self.outlook, self.error):
            layout.addWidget(widget)
        layout.addLayout(
            _beside(self.run_button, self.stop_button, self.quick, self.bar, self.report_button)
        )
        layout.addWidget(self.table, 1)
        layout.addWidget(self.conclusion)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(self.editor)
        splitter.addWidget(right)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([420, 760])
        self.setCentralWidget(splitter)
        self.statusBar().addWidget(plain_label(_INVITATION, wrap=False))

    def _add_menu(self) -> None:
        self._run_action = action(self, "&Run", self.run, "F5")
        self._stop_action = action(self, "S&top", self.session.stop, "Shift+F5")
        self._results_action = action(
            self,
            "Open r&esults…",
            lambda: self._ask_folder("An experiment's folder", self._open_results),
        )
        self._report_action = action(self, "Open the re&port", self._open_report)
        menu = self.menuBar().addMenu("&Experiment")
        menu.addAction(action(self, "&New plan", lambda: self.open_plan(None), "Ctrl+N"))
        menu.addAction(action(self, "&Open a plan…", self._ask_plan, "Ctrl+O"))
        menu.addAction(action(self, "&Save the plan", self.save_plan, "Ctrl+S"))
        menu.addAction(
            action(self, "Save the plan &as…", lambda: self.save_plan(ask=True), "Ctrl+Shift+S")
        )
        menu.addSeparator()
        menu.addActions(
            [self._run_action, self._stop_action, self._report_action, self._results_action]
        )
        menu.addSeparator()
        menu.addAction(action(self, "&Close", self.close, "Ctrl+W"))

    def _connect(self) -> None:
        session = self.session
        for signal in (
            self.editor.changed,
            self.folder.textChanged,
            self.quick.toggled,
            self.resources.changed,
        ):
            signal.connect(self._plan_changed)
        self._checker.timeout.connect(self._check)
        self.run_button.clicked.connect(self.run)
        self.stop_button.clicked.connect(session.stop)
        self.report_button.clicked.connect(self._open_report)
        self.table.activated.connect(self._replay)
        session.said.connect(self._say)
        session.refused.connect(self._refuse)
        session.shown.connect(self._show_campaign)
        session.stored.connect(self._add_row)
        session.progressed.connect(self._show_progress)
        session.concluded.connect(self.conclusion.setText)
        session.ended.connect(self._enable)
        session.replayable.connect(self.run_chosen)

    def _plan_changed(self) -> None:
        self.setWindowTitle(
            f"{self.editor.path.name if self.editor.path else 'New plan'}[*] · Travis experiment"
        )
        self.setWindowModified(self.editor.modified)
        self.quick.setVisible("quick" in self.editor.source or self.quick.isChecked())
        self._checker.start()

    def _check(self) -> None:
        if not self.session.running and (order := self._order()):
            self.session.check(order)

    def _order(self) -> Order | None:
        try:
            if not (folder := self.folder.text().strip()):
                raise InputError("name a folder for the results")
            path = self.editor.path or Path("plan")
            resources = self.resources.options()
            return Order(
                self.editor.source,
                path,
                self.quick.isChecked(),
                Path(folder).expanduser(),
                resources,
            )
        except (InputError, RuntimeError) as error:
            self._refuse(str(error))
            return None

    def _enable(self) -> None:
        running = self.session.running
        folder = self.session.folder
        for part in (self.run_button, self._run_action, self._results_action):
            part.setEnabled(not running)
        for part in (self.stop_button, self._stop_action):
            part.setEnabled(running)
        for part in (self.report_button, self._report_action):
            part.setEnabled(not running and folder is not None and folder.report.is_file())

    def _say(self, text: str) -> None:
        self.error.say()
        self.outlook.setText(text)
        self.outlook.show()

    def _refuse(self, reason: str) -> None:
        self.outlook.hide()
        self.error.say(reason)

    def _show_campaign(self, campaign: Any, results: Any) -> None:
        self.runs.show_campaign(campaign, results)
        self.conclusion.clear()
        self._enable()

    def _add_row(self, key: str, result: Any) -> None:
        bar = self.table.verticalScrollBar()
        following = bar.value() == bar.maximum() and not self.table.selectionModel().hasSelection()
        self.runs.add(key, result)
        if following:
            self.table.scrollToBottom()

    def _show_progress(self, text: str, share: float) -> None:
        self.bar.setFormat(text)
        self.bar.setValue(round(share * self.bar.maximum()))

    def _replay(self, index: QModelIndex) -> None:
        run, result, cells = self.runs.rows[index.row()]
        self.session.replay(run, cells[0], result.objective)

    def _suggest_folder(self) -> None:
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        plan = self.editor.path or Path(documents) / "travis"
        self.folder.setText(str(plan.with_name(f"{plan.stem}-results")))

    def _ask_plan(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Open a plan", "", _PLANS)[0]:
            self.open_plan(Path(name))

    def _ask_folder(self, title: str, chosen: Callable[[str], None]) -> None:
        if name := QFileDialog.getExistingDirectory(self, title, self.folder.text()):
            chosen(name)

    def _open_results(self, name: str) -> None:
        self.session.open_folder(Path(name))

    def _open_report(self) -> None:
        folder = self.session.folder
        if folder is None:
            return
        self._say(f"The report is {folder.report}.")  # a browser may fail after it was started
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(folder.report.resolve()))):
            complain(self, "No browser could be started.", f"The report is {folder.report}.")

    def _attempt(self, failure: str, work: Callable[[], None]) -> bool:
        try:
            work()
        except InputError as error:
            complain(self, failure, str(error))
            return False
        return True


def _beside(*widgets: QWidget) -> QHBoxLayout:
    layout = QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget)
    return layout
