"""The main window. It lays the parts out and introduces them to each other; they do the work."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QVBoxLayout, QWidget

from travis.core.errors import InputError
from travis.gui import theme
from travis.gui.adapters.base import Study
from travis.gui.background import Worker
from travis.gui.debugger.assembly import Debugger
from travis.gui.dialogs.study import StudyDialog
from travis.gui.document import recovery
from travis.gui.document.document import Document
from travis.gui.document.opening import Opened
from travis.gui.forms import complain, resize_within_screen
from travis.gui.panels.advice import Advice
from travis.gui.panels.banner import Banner
from travis.gui.panels.inspector import Inspector
from travis.gui.panels.instance import InstancePanel
from travis.gui.panels.status import StatusBar
from travis.gui.panels.table import SiteTable
from travis.gui.panels.workspace import Workspace
from travis.gui.shell import commands, settings
from travis.gui.shell.docks import Docks
from travis.gui.shell.files import Files
from travis.gui.shell.keyboard import TypingFirst
from travis.gui.shell.menus import Commands, Menus, Parts
from travis.solvers.search import Request


class Window(QMainWindow):
    def __init__(self, opened: Opened) -> None:
        super().__init__()
        self.document = document = Document(opened.state, self)
        document.path = opened.path
        document.title = opened.title
        document.fingerprint = opened.fingerprint
        self.files = Files(document, self)
        self.recovery = recovery.Recovery(document, self)
        self.debugger = Debugger(document, self)
        self.debugger.may_discard = lambda: self.files.may_replace()
        self.banner = Banner()
        self.rescue = Banner()
        self.workspace = Workspace(document, self.debugger.tabs)
        self.advice = Advice(document)
        self.parameters = InstancePanel(document)
        self.table = SiteTable(document)
        self.inspector = Inspector(document)
        self.status = StatusBar(document)
        self.laboratory: Any = None
        self.docks = Docks(self, self.parameters, self.table, self.debugger.panel, self.inspector)
        self._lay_out()
        TypingFirst(self, self.table)
        self.menus = self._make_menus()
        self.setAcceptDrops(True)
        self._connect()
        self._retitle()
        self._restore_layout()
        self._offer_recovery()
        self.workspace.map.plot.setFocus()

    def _make_menus(self) -> Menus:
        parts = Parts(self.document, self.files, self.workspace, self.docks, self.debugger.actions)
        asks = Commands(
            take_typing=self.take_typing,
            generate=self.generate,
            rescale=self.rescale,
            adopt_order=self.adopt_order,
            study=self.study,
            experiments=self.experiments,
            export_figure=self.export_figure,
            go_to=self.go_to,
            reset_layout=self.reset_layout,
            set_theme=self.set_theme,
        )
        return Menus(self, parts, asks)

    def _connect(self) -> None:
        self.document.changed.connect(self._retitle)
        self.files.noticed.connect(self.banner.say)
        self.files.offered.connect(self.banner.say)
        self.files.file_opened.connect(self.advice.offer)
        driver = self.debugger.driver
        for progress in (driver.changed, driver.ticked, driver.runs.changed):
            progress.connect(self.recovery.request)
        self.debugger.take_typing = self.take_typing
        self.files.run_wanted.connect(self.debugger.open_run)
        self.parameters.refilled.connect(lambda: QTimer.singleShot(20, self, self.docks.fit_fields))
        self.workspace.enlarged.connect(self.docks.set_aside)
        self.debugger.panel.wanted.connect(partial(self._reveal, self.docks[2]))
        self.table.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.view.customContextMenuRequested.connect(self._table_menu)

    def _lay_out(self) -> None:
        middle = QWidget()
        column = QVBoxLayout(middle)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.rescue)
        column.addWidget(self.banner)
        column.addWidget(self.advice)
        column.addWidget(self.debugger.bar)
        column.addWidget(self.workspace, 1)
        self.setCentralWidget(middle)
        self.setStatusBar(self.status)
        resize_within_screen(self, 1600, 960)
        self.reset_layout()

    def reset_layout(self) -> None:
        self.workspace.enlarge(False)
        self.workspace.reset_sizes()
        self.docks.reset()

    def _remembered(
        self,
    ) -> dict[str, tuple[Callable[[], QByteArray], Callable[[QByteArray], object]]]:
        return {
            "geometry": (self.saveGeometry, self.restoreGeometry),
            "docks": (self.saveState, self.restoreState),
            "charts": (self.workspace.saveState, self.workspace.restoreState),
        }

    def _restore_layout(self) -> None:
        store = settings.store()
        for key, (_, restore) in self._remembered().items():
            if isinstance(value := store.value(key), QByteArray):
                restore(value)

    def _retitle(self) -> None:
        document = self.document
        edited = "*" if document.dragging or document.modified or document.plan_unsaved else ""
        self.setWindowTitle(f"{document.title.replace('[*]', '[*][*]')}{edited} - Travis")

    def _offer_recovery(self) -> None:
        if orphans := self.recovery.orphans():
            answers = {
                "Recover": partial(self._recover, orphans[0]),
                "Discard": partial(self._discard, orphans[0]),
            }
            self.rescue.say(
                f"Travis ended without saving {recovery.describe(orphans[0])}.", answers
            )

    def _recover(self, orphan: Path) -> None:
        try:
            copy = recovery.read(orphan)
        except InputError as error:
            complain(self, "The copy was not opened.", str(error))
            return
        first = Opened(copy.earlier or copy.state, copy.title, copy.path, (), copy.fingerprint)
        if self.files.show(first, unsaved=True):
            if copy.earlier:
                self.document.apply("Recover", copy.state)
                self.banner.say("The copy holds two plans. Undo shows the other one.")
            self.recovery.adopt(orphan)
        self._offer_recovery()

    def _discard(self, orphan: Path) -> None:
        orphan.unlink(missing_ok=True)
        self._offer_recovery()

    def take_typing(self) -> bool:
        """Take an entry that is still being typed. False if it is refused."""
        taken = self.parameters.commit()
        return self.table.commit() and taken

    def generate(self) -> None:
        from travis.gui.dialogs.generate import ask_generate

        if (instance := ask_generate(self, like=self.document.state.instance)) is not None:
            self.files.start(instance, unsaved=True)

    def rescale(self) -> None:
        from travis.gui.dialogs.rescale import ask_rescale

        document = self.document
        state = self.document.shown.state
        if (instance := ask_rescale(self, state.instance)) is not None:
            document.attempt(
                "Rescale",
                lambda: document.adapter.with_model(state.edited(instance=instance), state.model),
            )

    def adopt_order(self) -> None:
        commands.reorder(self.document, self.table.order())
        self.table.unsort()

    def study(self, study: Study) -> StudyDialog:
        for old in self.findChildren(StudyDialog):
            if not old.worker.busy:
                old.deleteLater()
        dialog = StudyDialog(study, self.document, self)
        dialog.open()
        return dialog

    def experiments(self) -> None:
        from travis.gui.experiments import ExperimentWindow

        if self.laboratory is None:
            self.laboratory = ExperimentWindow(self)
            self.laboratory.run_chosen.connect(self._replay)
        self.laboratory.show()
        self.laboratory.raise_()
        self.laboratory.activateWindow()

    def _replay(self, request: Request, objective: float | None) -> None:
        self.raise_()
        self.activateWindow()
        self.debugger.run(request, objective)

    def export_figure(self, title: str) -> None:
        self.files.export_figure(title, self.workspace.figures()[title].figure())

    def _reveal(self, dock: QDockWidget) -> None:
        self.workspace.enlarge(False)
        dock.show()
        dock.raise_()

    def go_to(self, dock: QDockWidget) -> None:
        self._reveal(dock)
        fields = (
            child
            for child in dock.widget().findChildren(QWidget)
            if child.isVisible() and child.isEnabled()
        )
        next(
            (child for child in fields if child.focusPolicy() & Qt.FocusPolicy.TabFocus),
            dock.widget(),
        ).setFocus()

    def set_theme(self, name: str) -> None:
        settings.store().setValue("theme", name)
        theme.use(name)

    def _table_menu(self, where: QPoint) -> None:
        self.menus.pop_up(self.table.view.viewport().mapToGlobal(where))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            for entry in self.findChildren(QAction):
                if name := entry.property("icon_name"):
                    entry.setIcon(theme.icon(name))
            QTimer.singleShot(0, self, partial(theme.restyle, self))
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open(
            next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        )

    def closeEvent(self, event: QCloseEvent) -> None:
        self.take_typing()
        if not self.files.may_replace():
            event.ignore()
            return
        self.workspace.enlarge(False)
        store = settings.store()
        for key, (save, _) in self._remembered().items():
            store.setValue(key, save())
        self.shutdown()

    def shutdown(self) -> None:
        """Cancel all background work, and wait for it."""
        self.debugger.shutdown()
        self.status.shutdown()
        if self.laboratory is not None:
            self.laboratory.shutdown()
            self.laboratory.close()
        for worker in self.findChildren(Worker):
            worker.shutdown(60 if worker is self.files.exporter else 2)
        self.recovery.close()
